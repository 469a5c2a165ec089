import { Buffer } from "node:buffer";
import { LRUCache } from "lru-cache";
import type { FieldArray } from "../../../core/grid/patch.ts";
import { cached } from "../../../core/math/memo.ts";
import { Bytes, expect, floatsOf, type RawFile } from "../bytes.ts";
import { takeArray } from "../spare_arrays.ts";
import { filtersOf, isDeflated, isKnownFilter, unfiltered } from "./classic_filters.ts";
import { chunkAt, MESSAGE } from "./classic_trees.ts";
import { countOf, shapeOf, typeOf, valueOf, type ValueType } from "./classic_values.ts";
import { type DatasetInfo, type Range, swapBytes, Unwritten } from "./file.ts";

/** Rows that are closer than this many bytes are read together. */
const NEAR = 16384;
/** From this length on, a row is copied faster in one call. */
const LONG_ROW = 64;
let scratch = new Uint8Array(0);
const packed = new Uint8Array(2 ** 18);

/** A chunk is unpacked whole, and may hold many fields of many boxes. Those of which only a part was wanted are kept. */
const recentChunks = new LRUCache<string, FieldArray>({
  max: 16,
  maxSize: 4 * 2 ** 20,
  sizeCalculation: ({ byteLength }) => byteLength,
});

/** With more than three axes, one chunk may hold a field of all blocks. */
const sharedChunks = new LRUCache<string, FieldArray>({
  maxSize: 128 * 2 ** 20,
  sizeCalculation: ({ byteLength }) => byteLength,
});

function lengthOf([first, end, step]: Range): number {
  return Math.ceil((end - first) / step);
}

const SMALL = 2048;

/** Where the part with some leading indices begins, in an array of a shape. */
function offsetOf(leading: readonly number[], shape: readonly number[]): number {
  return leading.reduce((sum, index, i) => sum + index * countOf(shape.slice(i + 1)), 0);
}

/** A dataset of fewer dimensions is read as one of three. */
function inThree<T>(list: readonly T[], filler: T): T[] {
  return [filler, filler, ...list].slice(-3);
}

function bytesOf(values: FieldArray): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** The part of a range in one chunk: the chunk's first index, the part's start in it and in the output. */
interface Stretch {
  corner: number;
  from: number;
  to: number;
  count: number;
}

function stretchesOf([first, end, step]: Range, side: number): Stretch[] {
  const stretches: Stretch[] = [];
  for (let index = first; index < end;) {
    const from = index % side;
    const corner = index - from;
    const count = lengthOf([index, Math.min(end, corner + side), step]);
    stretches.push({ corner, from, to: (index - first) / step, count });
    index += count * step;
  }
  return stretches;
}

/** A contiguous or a chunked dataset. */
export class ClassicDataset {
  readonly info: DatasetInfo;
  readonly #file: RawFile;
  readonly #type: ValueType;
  /** Where the values begin, or the B-tree of the chunks; undefined if nothing was written. */
  readonly #address?: number;
  readonly #chunk?: number[];
  readonly #filters: number[];
  readonly #fill?: Bytes;

  constructor(file: RawFile, message: (type: number) => Bytes | undefined) {
    const [space, type, layout, filters] = [
      MESSAGE.space,
      MESSAGE.type,
      MESSAGE.layout,
      MESSAGE.filters,
    ].map(message);
    expect(space && type && layout);
    const kind = layout.uint(1, 1);
    const isChunked = kind === 2;
    const shape = shapeOf(space);
    expect(layout.uint(0, 1) === 3 && (kind === 1 || isChunked));
    this.#file = file;
    this.#type = typeOf(type);
    this.#filters = filters ? filtersOf(filters) : [];
    this.#fill = message(MESSAGE.fill);
    if (layout.int(isChunked ? 3 : 2, 8) !== -1) this.#address = layout.uint(isChunked ? 3 : 2, 8);
    if (isChunked) {
      this.#chunk = layout.list(11, layout.uint(2, 1) - 1, 4, (at) => layout.uint(at, 4));
      expect(this.#chunk.length === shape.length && countOf(this.#chunk) > 0);
    } else expect(layout.uint(10, 8) === countOf(shape) * this.#type.size);
    const floatBytes = this.#type.kind === "float" ? this.#type.size : undefined;
    this.info = { shape, floatBytes, packedChunk: filters && this.#chunk };
    if (this.#address === undefined) this.info.isUnwritten = true;
  }

  get hasKnownFilters(): boolean {
    return this.#filters.every(isKnownFilter);
  }

  /** All its values, if they lie together or in chunks along one axis. */
  whole(): ReturnType<typeof valueOf> {
    const count = countOf(this.info.shape);
    const length = count * this.#type.size;
    expect(this.#address !== undefined);
    const bytes = this.#chunk ? this.#joinedChunks(length) : this.#file.at(this.#address, length);
    return valueOf(this.#file, this.#type, count, bytes);
  }

  #joinedChunks(length: number): Bytes {
    const [side, ...others] = this.#chunk ?? [];
    expect(others.length === 0);
    const parts: Uint8Array[] = [];
    for (let first = 0; first * this.#type.size < length; first += side) {
      const bytes = this.#chunkBytes([first]);
      if (!bytes) throw new Unwritten();
      parts.push(bytes);
    }
    return new Bytes(Buffer.concat(parts), 0, length);
  }

  read(ranges: readonly Range[], allowsFill = false): FieldArray {
    const { shape, floatBytes: size } = this.info;
    const chunk = this.#chunk;
    const address = this.#address;
    expect(
      size && ranges.length === shape.length &&
        ranges.every(([first, end], i) => first >= 0 && end <= shape[i]),
    );
    const isWhole = ranges.every((range, i) => lengthOf(range) === shape[i]);
    const isOneChunk = chunk &&
      ranges.every(([first, end, step], i) =>
        step === 1 && first % chunk[i] === 0 && end - first === chunk[i]
      );
    const only = isOneChunk && this.#chunkAt(ranges.map(([first]) => first), allowsFill);
    if (only) return only;
    const out = takeArray(size, countOf(ranges.map(lengthOf)));
    const leading = ranges.slice(0, -3).map(([first]) => first);
    if (chunk) return this.#readChunks(inThree(ranges, [0, 1, 1]), leading, out, allowsFill);
    if (address === undefined) {
      if (!allowsFill) throw new Unwritten();
      return out.fill(this.#fillValue());
    }
    if (isWhole || (shape.length === 1 && ranges[0][2] === 1)) {
      this.#readInto(bytesOf(out), address + ranges[0][0] * size);
    } else {this.#readRows(
        inThree(ranges, [0, 1, 1]),
        address + offsetOf(leading, shape) * size,
        out,
      );}
    return out;
  }

  #readInto(bytes: Uint8Array, address: number): void {
    // A small dataset often shares a page with others, or with its header.
    const isSmall = countOf(this.info.shape) * this.#type.size < SMALL;
    if (isSmall) bytes.set(this.#file.glance(address, bytes.length).bytes);
    else this.#file.readInto(bytes, address);
    if (this.#type.isBigEndian) swapBytes(bytes, this.#type.size);
  }

  /** The message has a flag for a defined value, its length, and the value. Without one it is 0. */
  #fillValue(): number {
    const fill = this.#fill;
    expect(fill && fill.uint(0, 1) <= 2);
    if (fill.uint(3, 1) === 0 || fill.int(4, 4) <= 0) return 0;
    return (valueOf(this.#file, this.#type, 1, fill.from(8)) as number[])[0];
  }

  #readRows(
    [[z0, z1, dz], [y0, y1, dy], [x0, x1, dx]]: readonly Range[],
    address: number,
    out: FieldArray,
  ): void {
    const [, ny, nx] = inThree(this.info.shape, 1);
    const { size } = this.#type;
    const together = dy * nx * size < NEAR ? lengthOf([y0, y1, dy]) : 1;
    const length = ((together - 1) * dy * nx + x1 - x0) * size;
    if (scratch.length < length) scratch = new Uint8Array(length);
    const bytes = scratch.subarray(0, length);
    const values = floatsOf(bytes, size);
    for (let z = z0, at = 0; z < z1; z += dz) {
      for (let y = y0; y < y1; y += together * dy) {
        this.#readInto(bytes, address + ((z * ny + y) * nx + x0) * size);
        for (let row = 0; row < together; row++) {
          for (let x = 0; x < x1 - x0; x += dx) out[at++] = values[row * dy * nx + x];
        }
      }
    }
  }

  #readChunks(
    ranges: readonly Range[],
    leading: number[],
    out: FieldArray,
    allowsFill: boolean,
  ): FieldArray {
    const sides = this.#chunk ?? [];
    const chunk = inThree(sides, 1);
    const within = offsetOf(leading.map((index, i) => index % sides[i]), sides);
    const outer = leading.map((index, i) => index - index % sides[i]);
    const [alongZ, alongY, alongX] = ranges.map((range, i) => stretchesOf(range, chunk[i]));
    const [, rows, columns] = ranges.map(lengthOf);
    const [dz, dy, dx] = ranges.map(([, , step]) => step);
    for (const z of alongZ) {
      for (const y of alongY) {
        for (const x of alongX) {
          const corner = [...outer, z.corner, y.corner, x.corner];
          const unpack = (): FieldArray | undefined => this.#chunkAt(corner, allowsFill);
          const isPart = z.count * y.count * x.count < countOf(sides);
          const values = isPart
            ? cached(
              leading.length > 0 ? sharedChunks : recentChunks,
              `${this.#file.id} ${this.#address} ${corner}`,
              unpack,
            )
            : unpack();
          const fill = values ? NaN : this.#fillValue();
          for (let k = 0; k < z.count; k++) {
            for (let j = 0; j < y.count; j++) {
              const to = ((z.to + k) * rows + y.to + j) * columns + x.to;
              const from = within + ((z.from + k * dz) * chunk[1] + y.from + j * dy) * chunk[2] +
                x.from;
              if (!values) out.fill(fill, to, to + x.count);
              else if (dx === 1 && x.count > LONG_ROW) {
                out.set(values.subarray(from, from + x.count), to);
              } else for (let i = 0; i < x.count; i++) out[to + i] = values[from + i * dx];
            }
          }
        }
      }
    }
    return out;
  }

  /** Undefined for a chunk that was never written. */
  #chunkAt(corner: readonly number[], allowsFill: boolean): FieldArray | undefined {
    const { size, isBigEndian } = this.#type;
    const bytes = this.#chunkBytes(corner);
    if (!bytes && !allowsFill) throw new Unwritten();
    if (!bytes) return undefined;
    if (isBigEndian) swapBytes(bytes, size);
    return floatsOf(bytes, size);
  }

  #chunkBytes(corner: readonly number[]): Uint8Array | undefined {
    const shape = this.#chunk ?? [];
    const { size } = this.#type;
    if (this.#address === undefined) return undefined;
    const chunk = chunkAt(this.#file, this.#address, corner.slice(-shape.length));
    if (!chunk) return undefined;
    const filters = this.#filters.filter((_, k) => !(chunk.skipped & 1 << k));
    // Inflating makes a copy, so what is stored needs no memory of its own.
    const isBrief = isDeflated(filters) && chunk.storedBytes <= packed.length;
    const stored = isBrief
      ? this.#file.readInto(packed.subarray(0, chunk.storedBytes), chunk.address)
      : this.#file.read(chunk.address, chunk.storedBytes).bytes;
    return unfiltered(stored, filters, { length: countOf(shape) * size, size });
  }
}
