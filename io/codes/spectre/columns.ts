/** Reads elements out of SpECTRE's one-dimensional datasets, and unpacks as few chunks as it can. */
import type { FieldArray } from "../../../core/grid/patch.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import type { Hdf5File } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import type { PlacedElement } from "./layout.ts";

/** A dataset that is not compressed is read in parts of so many values. */
const PART = 4096;
/** Unpacked chunks are kept up to this size, since each holds many elements in no order. */
const MOST_BYTES = 100 * 2 ** 20;

export class Columns {
  readonly #hdf5: Hdf5Reader;
  readonly #chunks = new Map<string, FieldArray>();
  #bytes = 0;

  constructor(hdf5: Hdf5Reader) {
    this.#hdf5 = hdf5;
  }

  /** For each element, its values in each dataset. `once` says that none will be asked for again. */
  read(
    elements: readonly PlacedElement[],
    datasets: readonly string[],
    { once = false } = {},
  ): Float64Array[][] {
    const values = elements.map(({ count }) => {
      const all = new Float64Array(count * datasets.length);
      return datasets.map((_, d) => all.subarray(d * count, (d + 1) * count));
    });
    for (const [piece, numbers] of groupBy(elements.keys(), (e) => elements[e].piece)) {
      numbers.sort((a, b) => elements[a].first - elements[b].first);
      this.#hdf5.with(piece.path, (file) =>
        datasets.forEach((name, d) => {
          const copy = this.#copier(file, piece.path, `${piece.group}/${name}`, once);
          for (const e of numbers) copy(elements[e].first, values[e][d]);
        }));
    }
    return values;
  }

  /** A function that fills an array with the dataset's entries from `first` on. */
  #copier(
    file: Hdf5File,
    path: string,
    dataset: string,
    once: boolean,
  ): (first: number, target: Float64Array) => void {
    const { shape: [length], packedChunk: [side] = [PART] } = file.info(dataset);
    let last: { start: number; chunk: FieldArray } | undefined;
    return (first, target) => {
      for (let done = 0; done < target.length;) {
        const start = first + done - (first + done) % side;
        if (last?.start !== start) {
          const unpack = (): FieldArray =>
            file.read(dataset, [[start, Math.min(length, start + side), 1]]);
          last = {
            start,
            chunk: once ? unpack() : this.#kept(`${start} ${dataset} ${path}`, unpack),
          };
        }
        const part = last.chunk.subarray(first + done - start, first + target.length - start);
        target.set(part, done);
        done += part.length;
      }
    };
  }

  /**
   * The chunk that was used longest ago gives its memory to the new one. Left to the collector, it
   * would linger, and the process would grow to twice the cache.
   */
  #kept(key: string, unpack: () => FieldArray): FieldArray {
    let chunk = this.#chunks.get(key);
    if (!chunk) {
      const fresh = unpack();
      for (const [oldest, spare] of this.#chunks) {
        if (this.#bytes + fresh.byteLength <= MOST_BYTES) break;
        this.#chunks.delete(oldest);
        this.#bytes -= spare.byteLength;
        if (spare.length === fresh.length && spare.byteLength === fresh.byteLength) chunk = spare;
      }
      chunk?.set(fresh);
      chunk ??= fresh;
      this.#bytes += chunk.byteLength;
    }
    this.#chunks.delete(key);
    this.#chunks.set(key, chunk);
    return chunk;
  }
}
