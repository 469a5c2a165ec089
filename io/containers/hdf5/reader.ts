/** Opens HDF5 files for reading. Damage becomes one plain message that names the file. */
import { LRUCache } from "lru-cache";
import { orMistake } from "../../../core/errors.ts";
import { cached } from "../../../core/math/memo.ts";
import { Malformed, parsing, TRUNCATED, withFile } from "../bytes.ts";
import { isClassic, openClassic } from "./classic.ts";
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

let openByLibrary: ((path: string) => Hdf5File) | undefined;

export async function loadLibrary(): Promise<void> {
  openByLibrary ??= await (await import("./library.ts")).libraryOpener();
}

/** Reading is synchronous and loading the library is not, so whether some files need it is decided first. */
export async function prepareFor(paths: readonly string[]): Promise<void> {
  // Of the many pieces of a run, one object shows whether the file was repacked.
  const needsLibrary = (path: string, k: number): boolean =>
    orMistake(() =>
      !withFile(path, (file) => isClassic(file, k < 32 ? undefined : 1)) && hasHdf5Signature(path)
    ) === true;
  if (!openByLibrary && paths.some(needsLibrary)) await loadLibrary();
}

export class Hdf5Reader {
  readonly #open = new LRUCache<string, Hdf5File>({
    max: maxOpen,
    dispose: (file) => file.close(),
  });
  /** The files in which the classic reader has met something that it does not know. */
  readonly #foreign = new Set<string>();

  /** `read` may be called a second time, with the library's view of the file. */
  with<T>(path: string, read: (file: Hdf5File) => T): T {
    return parsing(path, () => this.#with(path, read));
  }

  /** Any error but the two that speak of the file's bytes passes on, since it is not the file's fault. */
  #with<T>(path: string, read: (file: Hdf5File) => T): T {
    try {
      const open = this.#foreign.has(path) && openByLibrary || openClassic;
      return read(cached(this.#open, path, () => open(path)));
    } catch (error) {
      if (error instanceof Unwritten) {
        throw new Malformed("a part of its data was never written, as by a job that was killed");
      }
      if (!(error instanceof Malformed)) throw error;
      if (!hasHdf5Signature(path)) throw new Malformed("it is not an HDF5 file");
      if (!openByLibrary || this.#foreign.has(path) || error.message === TRUNCATED) throw error;
      this.#open.delete(path);
      this.#foreign.add(path);
      return this.#with(path, read);
    }
  }

  close(): void {
    this.#open.clear();
  }
}
