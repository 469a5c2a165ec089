/** Opens HDF5 files for reading. Damage becomes one plain message that names the file. */
import { Malformed, parsing, TRUNCATED, withFile } from "../bytes.ts";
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
    return parsing(path, () => this.#with(path, read));
  }

  /** Any error but the two that speak of the file's bytes passes on, since it is not the file's fault. */
  #with<T>(path: string, read: (file: Hdf5File) => T): T {
    try {
      return read(this.#open.get(path) ?? this.#reopen(path));
    } catch (error) {
      if (error instanceof Unwritten) {
        throw new Malformed("a part of its data was never written, as by a job that was killed");
      }
      if (!(error instanceof Malformed)) throw error;
      if (!hasHdf5Signature(path)) throw new Malformed("it is not an HDF5 file");
      // The library loses a descriptor with each file that it fails on, and a killed job leaves many.
      if (this.#foreign.has(path) || error.message === TRUNCATED) throw error;
      this.#close(path);
      this.#foreign.add(path);
      return this.#with(path, read);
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
