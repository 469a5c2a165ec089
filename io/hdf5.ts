/** HDF5 through h5wasm, which is loaded on first use. Its diagnostics never reach the user. */
import { closeSync, openSync, readSync } from "node:fs";
import type { Dataset, File, Group } from "h5wasm/node";
import { InputError } from "../core/errors.ts";
import { replaceFile } from "./atomic_write.ts";
import { fileError } from "./text.ts";

export type { Dataset, File, Group };

type Library = typeof import("h5wasm/node");

/** Files that stay open; a simulation may have more pieces than a process has descriptors. */
const MAX_OPEN = 48;

let library: Promise<Library> | undefined;
let attributeNames: (id: bigint, path: string) => string[];

function loadLibrary(): Promise<Library> {
  return library ??= import("h5wasm/node").then(async (module) => {
    const wasm = await module.ready;
    wasm.activate_throwing_error_handler();
    attributeNames = wasm.get_attribute_names;
    return module;
  });
}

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
  return "the HDF5 file is damaged or unfinished";
}

/** Opens files for reading, and keeps the most recent ones open. */
export class Hdf5Reader {
  readonly #library: Library;
  readonly #open = new Map<string, File>();

  private constructor(loaded: Library) {
    this.#library = loaded;
  }

  static async create(): Promise<Hdf5Reader> {
    return new Hdf5Reader(await loadLibrary());
  }

  /** Runs `read` on a file. Whatever goes wrong becomes an error that names the file. */
  with<T>(path: string, read: (file: File) => T): T {
    try {
      return read(this.#file(path));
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

  #file(path: string): File {
    let file = this.#open.get(path);
    if (file) return file;
    if (!hasHdf5Signature(path)) {
      throw new InputError(`Cannot read ${path}: it is not an HDF5 file`);
    }
    if (this.#open.size >= MAX_OPEN) {
      const [[oldest, handle]] = this.#open;
      handle.close();
      this.#open.delete(oldest);
    }
    this.#open.set(path, file = new this.#library.File(path, "r"));
    return file;
  }
}

/** The attributes of one object, each read when it is asked for. */
export class Attributes {
  readonly #owner: Group | Dataset;
  readonly #names: readonly string[];

  constructor(owner: Group | Dataset) {
    this.#owner = owner;
    this.#names = attributeNames(owner.file_id, owner.path);
  }

  has(name: string): boolean {
    return this.#names.includes(name);
  }

  numbers(name: string): number[] | undefined {
    return this.has(name) ? [this.#owner.get_attribute(name, true)].flat().map(Number) : undefined;
  }

  number(name: string): number | undefined {
    return this.numbers(name)?.[0];
  }

  text(name: string): string | undefined {
    return this.has(name) ? textOf(this.#owner.get_attribute(name, false)) : undefined;
  }
}

export function attributesOf(owner: Group | Dataset): Attributes {
  return new Attributes(owner);
}

/** A string, or in old files a list of characters that ends in zero. */
export function textOf(value: unknown): string {
  const text = ArrayBuffer.isView(value)
    ? new TextDecoder().decode(value as Uint8Array)
    : String(value);
  return text.split("\0")[0];
}

/** Writes a new file, which appears only when it is complete. */
export async function writeHdf5(path: string, fill: (file: File) => void): Promise<void> {
  const { File } = await loadLibrary();
  replaceFile(path, (temporary) => {
    const file = new File(temporary, "w");
    try {
      fill(file);
    } finally {
      file.close();
    }
  });
}
