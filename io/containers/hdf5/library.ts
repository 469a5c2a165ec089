/** HDF5 through h5wasm, the reference library compiled to WebAssembly. It is loaded on first use. */
import type { Dataset, File, Group } from "h5wasm/node";
import { firstWhere } from "../../../core/math/arrays.ts";
import { cached } from "../../../core/math/memo.ts";
import type { FieldArray } from "../../../core/grid/patch.ts";
import { replaceFile } from "../../atomic_write.ts";
import { Malformed, TRUNCATED } from "../bytes.ts";
import { type Hdf5File, textOf } from "./file.ts";

export type { Dataset, Group };

/** The class of HDF5's floating-point types. */
const FLOAT = 1;

let library: Promise<typeof import("h5wasm/node")> | undefined;

function loadLibrary(): Promise<typeof import("h5wasm/node")> {
  return library ??= import("h5wasm/node").then(async (module) => {
    // Otherwise the library prints its diagnostics.
    (await module.ready).activate_throwing_error_handler();
    return module;
  });
}

function causeOf(error: unknown): string {
  const text = String((error as Error)?.message ?? error);
  if (/truncated file|addr overflow/.test(text)) return TRUNCATED;
  if (/is not registered/.test(text)) {
    return "it is compressed with a filter that is not built in; write it with gzip, or without compression";
  }
  return "the HDF5 file is damaged or unfinished";
}

/** On a damaged file the library throws errors of any class, so all of its own count as the file's. */
function guarded<A extends unknown[], T>(call: (...args: A) => T): (...args: A) => T {
  return (...args) => {
    try {
      return call(...args);
    } catch (error) {
      throw new Malformed(causeOf(error), { cause: error });
    }
  };
}

/** Gives a function that opens any HDF5 file for reading. */
export async function libraryOpener(): Promise<(path: string) => Hdf5File> {
  const { File, ready } = await loadLibrary();
  const wasm = await ready;
  const open = (filename: string): Hdf5File => {
    const file = new File(filename, "r");
    const dataset = (path: string): Dataset => file.get(path) as Dataset;
    const groups = new Map<string, string[] | null>();
    return {
      members(path, { from = "", prefix = "", most = Infinity } = {}) {
        const all = cached(groups, path, () => {
          const group = file.get(path) as Group | null;
          return group?.type === "Group" ? group.keys().sort() : null;
        });
        if (!all) return undefined;
        const first = firstWhere(all.length, (k) => all[k] >= from && all[k] >= prefix);
        const end = firstWhere(all.length, (k) => k >= first && !all[k].startsWith(prefix));
        return all.slice(first, Math.min(end, first + most));
      },
      attribute(path, name) {
        if (!wasm.get_attribute_names(file.file_id, path).includes(name)) return undefined;
        const values = [dataset(path).get_attribute(name, true)].flat(2);
        return typeof values[0] === "string" ? values.join(",") : values.map(Number);
      },
      info(path) {
        const object = dataset(path);
        const { shape, type, size, chunks } = object.metadata;
        const floatBytes = type === FLOAT && (size === 4 || size === 8) ? size : undefined;
        return {
          shape: shape ?? [],
          floatBytes,
          packedChunk: chunks && object.filters.length > 0 ? chunks : undefined,
        };
      },
      read: (path, ranges) => dataset(path).slice([...ranges]) as FieldArray,
      numbers: (path) => [dataset(path).json_value as number[][]].flat(2).map(Number),
      text: (path) => textOf(dataset(path).value as string),
      close: () => void file.close(),
    };
  };
  return (filename) => {
    const { members, attribute, info, read, numbers, text, close } = guarded(open)(filename);
    return {
      members: guarded(members),
      attribute: guarded(attribute),
      info: guarded(info),
      read: guarded(read),
      numbers: guarded(numbers),
      text: guarded(text),
      close,
    };
  };
}

/** Writes a new file, which appears only when it is complete. Every version of HDF5 can read it. */
export async function writeHdf5(path: string, fill: (file: File) => void): Promise<void> {
  const { File } = await loadLibrary();
  replaceFile(path, (temporary) => {
    const file = new File(temporary, "w", { libver: ["earliest", "v108"] });
    try {
      fill(file);
    } finally {
      file.close();
    }
  });
}

/** The type of a string of fixed length, as Carpet writes them. */
export function fixedString(text: string): string {
  return `S${new TextEncoder().encode(text).length + 1}`;
}
