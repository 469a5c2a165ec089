/** Text files as people and their editors save them. */
import { readFileSync } from "node:fs";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { InputError } from "../core/errors.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or directory",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a directory",
  ENOTDIR: "a part of the path is not a directory",
  EEXIST: "a file is in the way",
  ELOOP: "its symbolic links form a loop",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

/** An error of the file system, in words. */
export function fileError(action: "read" | "write", path: string, error: unknown): InputError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(`Cannot ${action} ${path}: ${CAUSES[code] ?? message}`);
}

/** UTF-8, or what a byte-order mark says. Every kind of line break becomes \n. */
export function decodeText(bytes: Uint8Array): string {
  const text = legacyHookDecode(bytes);
  // deno-lint-ignore no-control-regex
  return text.replace(/\r+\n?/g, "\n").replace(/\ufeff|\x1a\s*$/g, "");
}

export function readText(path: string): string {
  try {
    const text = decodeText(readFileSync(path));
    if (!/^\0?([^\0]\0){4}/.test(text)) return text;
  } catch (error) {
    throw fileError("read", path, error);
  }
  throw new InputError(`Cannot read ${path}: it is no text, or UTF-16 without a byte-order mark`);
}

/** A finite decimal number, with Fortran's exponents 1.5D-3 and 1.5-103 too; otherwise undefined. */
export function parseNumber(text: string): number | undefined {
  // With a decimal point, what JavaScript takes for a number is one here too.
  if (text.includes(".") && Number.isFinite(+text)) return +text;
  const match = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([+-]?\d+)|([+-]\d{3}))?$/.exec(text.trim());
  const value = match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** A list for a message, cut short when it is long. */
export function listOf(items: readonly (string | number)[], most = 6): string {
  return items.length <= most
    ? items.join(", ")
    : `${items.slice(0, most - 1).join(", ")}, …, ${items.at(-1)} (${items.length} in all)`;
}
