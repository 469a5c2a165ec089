import {
  chmodSync,
  closeSync,
  existsSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../core/errors.ts";
import { fileError } from "./text.ts";

/** Where a chain of symbolic links ends, whether or not a file is there yet. */
function targetOf(path: string): string {
  // stat throws where the links form a loop.
  statSync(path, { throwIfNoEntry: false });
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return targetOf(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

/** A hidden name beside `path`, which no other job uses. */
export function temporaryFor(path: string): string {
  return join(dirname(path), `.${basename(path)}.${crypto.randomUUID()}.tmp`);
}

/** The name of the file that a temporary one was to become, perhaps by way of another. */
export function finalNameOf(temporary: string): string | undefined {
  const name = /^\.(.+)\.[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.tmp$/.exec(temporary)?.[1];
  return name && (finalNameOf(name) ?? name);
}

/**
 * Has `write` fill a temporary file, which then takes the place of `path` in one step. It keeps the
 * mode of the file that it replaces, and goes where a symbolic link points.
 */
export function replaceFile(path: string, write: (temporary: string) => void): void {
  let target: string;
  let temporary: string;
  let mode: number | undefined;
  try {
    target = targetOf(path);
    temporary = temporaryFor(target);
    mode = statSync(target, { throwIfNoEntry: false })?.mode;
    mkdirSync(dirname(target), { recursive: true });
    closeSync(openSync(temporary, "wx", mode === undefined ? 0o666 : 0o600));
  } catch (error) {
    throw fileError("write", path, error);
  }
  try {
    write(temporary);
    const descriptor = openSync(temporary, "r+");
    fsyncSync(descriptor);
    closeSync(descriptor);
    if (mode !== undefined) chmodSync(temporary, mode & 0o7777);
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error instanceof InputError ? error : fileError("write", path, error);
  }
}

/** Puts a folder's list of names on the disk, where the file system can be told to. */
export function syncFolder(path: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    fsyncSync(descriptor);
  } catch (error) {
    // Windows and some network file systems do not take a folder here.
    if (["EIO", "ENOSPC", "EDQUOT"].includes((error as { code: string }).code)) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** An output may replace an empty file, or one that `isOwn` knows as this program's. */
export async function requireReplaceable(
  path: string,
  kind: string,
  isOwn: (size: number) => boolean | Promise<boolean>,
): Promise<void> {
  if (!existsSync(path)) return;
  const stats = statSync(path);
  if (stats.isFile() && (stats.size === 0 || await isOwn(stats.size))) return;
  throw new InputError(`Cannot write ${path}: it exists and is no ${kind}`);
}

export function writeText(path: string, text: string): void {
  writeLines(path, [text.trimEnd()]);
}

/** Indented JSON, with each quantity and each list of numbers on one line. */
export function formatJson(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  const isList = Array.isArray(value);
  const [open, close] = isList ? "[]" : "{}";
  const deeper = `${indent}  `;
  const parts = entries.map(([key, entry]) =>
    (isList ? "" : `${JSON.stringify(key)}: `) + formatJson(entry, deeper)
  );
  const flat = entries.every(([, entry]) => typeof entry !== "object" || entry === null);
  return flat && (isList || entries.length <= 2)
    ? `${open}${parts.join(", ")}${close}`
    : `${open}\n${deeper}${parts.join(`,\n${deeper}`)}\n${indent}${close}`;
}

/** Writes lines as they are made, so that a long table is never held whole. */
export function writeLines(path: string, lines: Iterable<string>): void {
  replaceFile(path, (temporary) => {
    const descriptor = openSync(temporary, "a");
    try {
      let pending = "";
      for (const line of lines) {
        pending += `${line}\n`;
        if (pending.length > 2 ** 18) writeFileSync(descriptor, pending), pending = "";
      }
      writeFileSync(descriptor, pending);
    } finally {
      closeSync(descriptor);
    }
  });
}
