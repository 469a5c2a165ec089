/** Reads elements out of SpECTRE's one-dimensional datasets, and unpacks as few chunks as it can. */
import type { FieldArray } from "../../../core/grid/patch.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import type { Hdf5File } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import type { PlacedElement } from "./layout.ts";

/** A dataset that is not compressed is read in parts of so many values. */
const PART = 4096;
/** A chunk holds many elements in no order. So much is kept: about all the chunks around one hole. */
const MOST_BYTES = 112 * 2 ** 20;

export class Columns {
  readonly #hdf5: Hdf5Reader;
  readonly #chunks = new Map<string, FieldArray>();
  #bytes = 0;

  constructor(hdf5: Hdf5Reader) {
    this.#hdf5 = hdf5;
  }

  /**
   * For each element, its values in each dataset. `once` says that none will be asked for again:
   * the chunks then stay out of the cache, and the values are views of them where they can be.
   */
  read(
    elements: readonly PlacedElement[],
    datasets: readonly string[],
    { once = false } = {},
  ): Float64Array[][] {
    const values = elements.map((): Float64Array[] => []);
    for (const [piece, numbers] of groupBy(elements.keys(), (e) => elements[e].piece)) {
      numbers.sort((a, b) => elements[a].first - elements[b].first);
      this.#hdf5.with(piece.path, (file) =>
        datasets.forEach((name, d) => {
          const entriesOf = this.#entries(file, piece.path, `${piece.group}/${name}`, once);
          for (const e of numbers) values[e][d] = entriesOf(elements[e]);
        }));
    }
    return values;
  }

  /** A function that gives an element's entries in the dataset. */
  #entries(
    file: Hdf5File,
    path: string,
    dataset: string,
    once: boolean,
  ): (element: PlacedElement) => Float64Array {
    const { shape: [length], packedChunk: [side] = [PART] } = file.info(dataset);
    let last: { start: number; chunk: FieldArray } | undefined;
    const partFrom = (first: number, end: number): FieldArray => {
      const start = first - first % side;
      if (last?.start !== start) {
        const unpack = (): FieldArray =>
          file.read(dataset, [[start, Math.min(length, start + side), 1]]);
        last = {
          start,
          chunk: once ? unpack() : this.#kept(`${start} ${dataset} ${path}`, unpack),
        };
      }
      return last.chunk.subarray(first - start, end - start);
    };
    return ({ first, count }) => {
      const head = partFrom(first, first + count);
      if (once && head.length === count && head instanceof Float64Array) return head;
      const values = new Float64Array(count);
      values.set(head);
      for (let done = head.length; done < count;) {
        const part = partFrom(first + done, first + count);
        values.set(part, done);
        done += part.length;
      }
      return values;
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
