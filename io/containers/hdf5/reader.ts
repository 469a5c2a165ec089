/** Opens HDF5 files for reading. Whatever goes wrong becomes one plain message that names the file. */
import { closeSync, openSync, readSync } from "node:fs";
import { InputError } from "../../../core/errors.ts";
import { fileError } from "../../text.ts";
import { openClassic } from "./classic.ts";
import type { Hdf5File } from "./file.ts";

/** Files that stay open; a simulation may have more pieces than a process has descriptors. */
const MAX_OPEN = 48;

/** The signature stands at the start, or after a user block of 512, 1024, … bytes. */
export function hasHdf5Signature(path: string): boolean {
  const bytes = new Uint8Array(8);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    for (let at = 0; readSync(descriptor, bytes, 0, 8, at) === 8; at = Math.max(512, 2 * at)) {
      if (String.fromCharCode(...bytes) === "\x89HDF\r\n\x1a\n") return true;
    }
    return false;
  } catch (error) {
    throw fileError("read", path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function causeOf(error: unknown): string {
  const text = String((error as Error)?.message ?? error);
  if (/truncated file|addr overflow/.test(text)) {
    return "the file is truncated, as by a job that was killed";
  }
  if (/is not registered/.test(text)) {
    return "it is compressed with a filter that is not built in; use h5repack -f GZIP=1";
  }
  if (/big-endian/.test(text)) {
    return "its numbers are big-endian; convert them with h5repack --native";
  }
  return "the HDF5 file is damaged or unfinished";
}

export class Hdf5Reader {
  readonly #open = new Map<string, Hdf5File>();
  readonly #classic = new Set<string>();
  #openByLibrary?: (path: string) => Hdf5File;

  /** A reader for these files. It loads the library only if one of them needs it. */
  static async for(paths: readonly string[]): Promise<Hdf5Reader> {
    const reader = new Hdf5Reader();
    for (const path of paths) {
      try {
        if (!hasHdf5Signature(path)) continue;
        const file = openClassic(path, { inspect: true });
        if (file) reader.#classic.add(path), reader.#keep(path, file);
      } catch {
        // The fault is reported when the file is used.
      }
      if (!reader.#classic.has(path)) {
        reader.#openByLibrary ??= await (await import("./library.ts")).libraryOpener();
      }
    }
    return reader;
  }

  with<T>(path: string, read: (file: Hdf5File) => T): T {
    try {
      return read(this.#open.get(path) ?? this.#reopen(path));
    } catch (error) {
      throw error instanceof InputError
        ? error
        : new InputError(`Cannot read ${path}: ${causeOf(error)}`);
    }
  }

  close(): void {
    for (const file of this.#open.values()) file.close();
    this.#open.clear();
  }

  #reopen(path: string): Hdf5File {
    if (!hasHdf5Signature(path)) {
      throw new InputError(`Cannot read ${path}: it is not an HDF5 file`);
    }
    const file = this.#classic.has(path)
      ? openClassic(path, { inspect: false })
      : this.#openByLibrary?.(path);
    if (!file) throw new InputError(`Cannot read ${path}: it changed while it was being read`);
    return this.#keep(path, file);
  }

  #keep(path: string, file: Hdf5File): Hdf5File {
    if (this.#open.size >= MAX_OPEN) {
      const [[oldest, handle]] = this.#open;
      handle.close();
      this.#open.delete(oldest);
    }
    this.#open.set(path, file);
    return file;
  }
}
