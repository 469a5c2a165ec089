/** Opens HDF5 files for reading. Whatever goes wrong becomes one plain message that names the file. */
import { InputError } from "../../../core/errors.ts";
import { Malformed, TRUNCATED, withFile } from "../bytes.ts";
import { openClassic } from "./classic.ts";
import { type Hdf5File, Unwritten } from "./file.ts";

/** Files that stay open in one thread, and in all together: a process usually has 1024 descriptors. */
const MAX_OPEN = { thread: 48, process: 512 };
let maxOpen = MAX_OPEN.thread;

export function shareDescriptors(threads: number): void {
  maxOpen = Math.max(1, Math.min(MAX_OPEN.thread, Math.floor(MAX_OPEN.process / threads)));
}

/** The signature stands at the start, or after a user block of 512, 1024, … bytes. */
export function hasHdf5Signature(path: string): boolean {
  return withFile(path, (file) => {
    for (let at = 0; at + 8 <= file.size; at = Math.max(512, 2 * at)) {
      if (String.fromCharCode(...file.read(at, 8).bytes) === "\x89HDF\r\n\x1a\n") return true;
    }
    return false;
  });
}

function causeOf(error: unknown): string {
  const text = String((error as Error)?.message ?? error);
  if (error instanceof Unwritten) {
    return "a part of its data was never written, as by a job that was killed";
  }
  if (text === TRUNCATED || /truncated file|addr overflow/.test(text)) return TRUNCATED;
  if (/is not registered/.test(text)) {
    return "it is compressed with a filter that is not built in; write it with gzip, or without compression";
  }
  return "the HDF5 file is damaged or unfinished";
}

/** Reading is synchronous and loading the library is not, so this passes up to `withLibraryAtNeed`. */
export class NeedsLibrary extends Error {}

let openByLibrary: ((path: string) => Hdf5File) | undefined;

export async function loadLibrary(): Promise<void> {
  openByLibrary ??= await (await import("./library.ts")).libraryOpener();
}

/** Does some work that reads files; and again with the library, if one of them turns out to need it. */
export async function withLibraryAtNeed<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof NeedsLibrary)) throw error;
    await loadLibrary();
    return await work();
  }
}

export class Hdf5Reader {
  readonly #open = new Map<string, Hdf5File>();
  /** The files in which the classic reader has met something that it does not know. */
  readonly #foreign = new Set<string>();

  /** `read` may be called a second time, with the library's view of the file. */
  with<T>(path: string, read: (file: Hdf5File) => T): T {
    try {
      return read(this.#open.get(path) ?? this.#reopen(path));
    } catch (error) {
      if (error instanceof InputError || error instanceof NeedsLibrary) throw error;
      if (!hasHdf5Signature(path)) {
        throw new InputError(`Cannot read ${path}: it is not an HDF5 file`);
      }
      if (!(error instanceof Malformed) || this.#foreign.has(path)) {
        throw new InputError(`Cannot read ${path}: ${causeOf(error)}`);
      }
      this.#close(path);
      this.#foreign.add(path);
      return this.with(path, read);
    }
  }

  close(): void {
    for (const path of this.#open.keys()) this.#close(path);
  }

  #close(path: string): void {
    this.#open.get(path)?.close();
    this.#open.delete(path);
  }

  #reopen(path: string): Hdf5File {
    const open = this.#foreign.has(path) ? openByLibrary : openClassic;
    if (!open) throw new NeedsLibrary(path);
    const [oldest] = this.#open.keys();
    if (this.#open.size >= maxOpen) this.#close(oldest);
    const file = open(path);
    this.#open.set(path, file);
    return file;
  }
}
