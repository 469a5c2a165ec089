import { inflateSync } from "node:zlib";
import { cached } from "../../../core/math/memo.ts";
import type { FieldArray } from "../../../core/slice/patch.ts";
import {
  type Bytes,
  FILTER,
  filtersOf,
  layoutOf,
  leavesOf,
  MESSAGE,
  NotClassic,
  type RawFile,
  shapeOf,
  typeOf,
  valueOf,
  type ValueType,
} from "./classic_structures.ts";
import type { DatasetInfo, Range } from "./file.ts";

/** Rows that are closer than this many bytes are read together. */
const NEAR = 16384;
let scratch = new Uint8Array(0);

function countOf([first, end, step]: Range): number {
  return Math.ceil((end - first) / step);
}

/** A dataset of fewer dimensions is read as one of three. */
function inThree<T>(list: readonly T[], filler: T): T[] {
  return [filler, filler, ...list].slice(-3);
}

function bytesOf(values: FieldArray): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** The shuffle filter stores all first bytes, then all second bytes, and so on. */
function unshuffled(bytes: Uint8Array, size: number): Uint8Array {
  const count = Math.floor(bytes.length / size),
    words = new Uint32Array(Math.ceil(bytes.length / 4)),
    perValue = size / 4;
  for (let word = 0; word < perValue; word++) {
    for (let i = 0, at = 4 * word * count; i < count; i++, at++) {
      words[i * perValue + word] = bytes[at] | bytes[at + count] << 8 |
        bytes[at + 2 * count] << 16 | bytes[at + 3 * count] << 24;
    }
  }
  return new Uint8Array(words.buffer, 0, bytes.length);
}

/** A contiguous or a chunked dataset. */
export class ClassicDataset {
  readonly info: DatasetInfo;
  readonly #file: RawFile;
  readonly #type: ValueType;
  readonly #layout: { address: number; chunk?: number[] };
  readonly #filters: number[];
  readonly #index = new Map<"chunks", Map<string, { key: Bytes; address: number }>>();

  constructor(file: RawFile, message: (type: number) => Bytes | undefined) {
    const [space, type, layout, filters] = [
      MESSAGE.space,
      MESSAGE.type,
      MESSAGE.layout,
      MESSAGE.filters,
    ].map(message);
    if (!space || !type || !layout) throw new NotClassic();
    this.#file = file;
    this.#type = typeOf(type);
    this.#layout = layoutOf(file, layout);
    this.#filters = filters ? filtersOf(filters) : [];
    const floatBytes = this.#type.kind === "float" ? this.#type.size : undefined;
    if (this.#layout.chunk && !floatBytes) throw new NotClassic();
    this.info = { shape: shapeOf(space), floatBytes, packedChunk: filters && this.#layout.chunk };
  }

  #whole(): Bytes {
    const length = this.info.shape.reduce((a, b) => a * b, this.#type.size);
    return this.#file.at(this.#layout.address, length);
  }

  text(): string {
    return this.#whole().text();
  }

  numbers(): number[] {
    const { shape, floatBytes } = this.info;
    if (floatBytes) return [...this.read(shape.map((n) => [0, n, 1]))];
    const whole = this.#whole();
    return valueOf(this.#type, whole.bytes.length / this.#type.size, whole) as number[];
  }

  read(ranges: readonly Range[]): FieldArray {
    const { shape } = this.info, { address, chunk } = this.#layout;
    const whole = ranges.every((range, i) => countOf(range) === shape[i]),
      count = ranges.map(countOf).reduce((a, b) => a * b);
    if (whole && String(chunk) === String(shape)) return this.#chunkAt([0, 0, 0]);
    const out = this.#type.size === 4 ? new Float32Array(count) : new Float64Array(count);
    if (chunk) this.#readChunks(inThree(ranges, [0, 1, 1]), inThree(chunk, 1), out);
    else if (whole || (shape.length === 1 && ranges[0][2] === 1)) {
      this.#file.readInto(bytesOf(out), address + ranges[0][0] * this.#type.size);
    } else this.#readRows(inThree(ranges, [0, 1, 1]), out);
    return out;
  }

  #view({ buffer, byteOffset, length }: Uint8Array): FieldArray {
    const { size } = this.#type;
    return new (size === 4 ? Float32Array : Float64Array)(
      buffer as ArrayBuffer,
      byteOffset,
      length / size,
    );
  }

  #readRows([[z0, z1, dz], [y0, y1, dy], [x0, x1, dx]]: readonly Range[], out: FieldArray): void {
    const [, ny, nx] = inThree(this.info.shape, 1), { size } = this.#type;
    const together = dy * nx * size < NEAR ? countOf([y0, y1, dy]) : 1,
      length = ((together - 1) * dy * nx + x1 - x0) * size;
    if (scratch.length < length) scratch = new Uint8Array(length);
    const bytes = scratch.subarray(0, length), values = this.#view(bytes);
    for (let z = z0, at = 0; z < z1; z += dz) {
      for (let y = y0; y < y1; y += together * dy) {
        this.#file.readInto(bytes, this.#layout.address + ((z * ny + y) * nx + x0) * size);
        for (let row = 0; row < together; row++) {
          for (let x = 0; x < x1 - x0; x += dx) out[at++] = values[row * dy * nx + x];
        }
      }
    }
  }

  #readChunks(ranges: readonly Range[], chunk: readonly number[], out: FieldArray): void {
    // Along each axis: for each chunk that is touched, the pairs (place in the output, place in the chunk).
    const [alongZ, alongY, alongX] = ranges.map(([first, end, step], i) => {
      const touched = new Map<number, [number, number][]>();
      for (let index = first, n = 0; index < end; index += step, n++) {
        cached(touched, index - index % chunk[i], () => []).push([n, index % chunk[i]]);
      }
      return [...touched];
    });
    const [, rows, columns] = ranges.map(countOf);
    for (const [cz, zs] of alongZ) {
      for (const [cy, ys] of alongY) {
        for (const [cx, xs] of alongX) {
          const values = this.#chunkAt([cz, cy, cx]), [[x, first]] = xs, step = ranges[2][2];
          for (const [z, k] of zs) {
            for (const [y, j] of ys) {
              const to = (z * rows + y) * columns + x, from = (k * chunk[1] + j) * chunk[2] + first;
              for (let i = 0; i < xs.length; i++) out[to + i] = values[from + i * step];
            }
          }
        }
      }
    }
  }

  #chunkAt(corner: readonly number[]): FieldArray {
    const { address: tree, chunk = [] } = this.#layout,
      { size } = this.#type,
      expected = chunk.reduce((a, b) => a * b, size);
    const chunks = cached(
      this.#index,
      "chunks",
      () =>
        new Map(
          leavesOf(this.#file, tree, 16 + 8 * chunk.length).map((leaf) => [
            String(inThree(chunk.map((_, i) => leaf.key.uint(8 + 8 * i, 8)), 0)),
            leaf,
          ]),
        ),
    );
    const leaf = chunks.get(String(corner));
    if (!leaf) throw new Error("a chunk was never written");
    const stored = this.#file.readInto(
      new Uint8Array(Math.min(leaf.key.uint(0, 4), this.#file.size)),
      leaf.address,
    );
    const bytes = this.#filters.reduceRight((packed, filter, k) => {
      if (leaf.key.uint(4, 4) & 1 << k) return packed; // skipped for this chunk
      if (filter === FILTER.checksum) return packed.subarray(0, -4);
      return filter === FILTER.shuffle
        ? unshuffled(packed, size)
        : inflateSync(packed, { chunkSize: expected + 64 });
    }, stored);
    if (bytes.length !== expected) throw new Error("a chunk has the wrong size");
    return this.#view(bytes.byteOffset % size === 0 ? bytes : Uint8Array.from(bytes));
  }
}
