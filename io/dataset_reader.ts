/** Boxes out of 3D datasets, through a cache of bounded size. */
import { InputError } from "../core/errors.ts";
import { LIMITS } from "../core/limits.ts";
import { type Vec3, vec3 } from "../core/math/vector.ts";
import { boxOfSize, countOf, intersection, sizeOf } from "../core/slice/box.ts";
import { copyField, type FieldArray, type Layout, layoutIn } from "../core/slice/patch.ts";
import type { Box } from "../core/slice/slice.ts";
import type { Geometry } from "./data_file.ts";
import type { Dataset, Hdf5Reader } from "./hdf5.ts";

/** A dataset of up to this many points is read whole; a larger one in tiles, long in the stored direction. */
const SMALL = 80 ** 3;
const TILE: Vec3 = [64, 16, 16];
const BUDGET = 96 * 2 ** 20;
/** The most fields that one grid point has. */
const MAX_FIELDS = 16;

/** Forgets the oldest tiles when it is full. It always has room for one tile of every field. */
export class TileCache {
  readonly #order: { tiles: Map<number, FieldArray>; key: number; bytes: number }[] = [];
  #bytes = 0;
  #budget = BUDGET;

  add(tiles: Map<number, FieldArray>, key: number, values: FieldArray): void {
    this.#budget = Math.max(this.#budget, 2 * MAX_FIELDS * values.byteLength);
    tiles.set(key, values);
    this.#order.push({ tiles, key, bytes: values.byteLength });
    for (this.#bytes += values.byteLength; this.#bytes > this.#budget;) {
      const [oldest] = this.#order.splice(0, 1);
      oldest.tiles.delete(oldest.key);
      this.#bytes -= oldest.bytes;
    }
  }
}

export interface DatasetLocation {
  hdf5: Hdf5Reader;
  cache: TileCache;
  path: string;
  name: string;
}

export class DatasetReader {
  readonly path: string;
  readonly isSingle: boolean;
  readonly #location: DatasetLocation;
  readonly #whole: Box;
  readonly #transposed: boolean;
  readonly #tile: Vec3;
  readonly #compressed: boolean;
  readonly #tiles = new Map<number, FieldArray>();

  constructor(location: DatasetLocation, { size, transposed = false }: Geometry) {
    const { path, name } = location;
    this.path = path;
    this.#location = location;
    this.#whole = boxOfSize(size);
    this.#transposed = transposed;
    const { metadata, compressed } = this.#use((dataset) => ({
      metadata: dataset.metadata,
      compressed: dataset.metadata.chunks !== null && dataset.filters.length > 0,
    }));
    if (metadata.type !== 1 || ![4, 8].includes(metadata.size)) {
      throw new InputError(
        `Cannot read ${path}: "${name}" is neither of single nor of double precision`,
      );
    }
    this.isSingle = metadata.size === 4;
    this.#compressed = compressed;
    const stored = (i: number): number => transposed ? i : 2 - i, chunks = metadata.chunks ?? [];
    const chunk = vec3((i) => compressed ? chunks[stored(i)] : 1);
    if (chunk[0] * chunk[1] * chunk[2] * metadata.size > LIMITS.chunkBytes) {
      throw new InputError(
        `Cannot read ${path}: "${name}" has a compressed chunk above 512 MB; use h5repack -l CHUNK=32x32x32`,
      );
    }
    this.#tile = countOf(this.#whole) <= SMALL
      ? size
      : vec3((i) => Math.min(size[i], chunk[i] * Math.ceil(TILE[2 - stored(i)] / chunk[i])));
  }

  /** Copies every `step`-th point of a box to `out[field]`, `out[field + fields]`, … */
  readInto(box: Box, step: number, out: Float64Array, field: number, fields: number): void {
    const copy = (part: Box, values: FieldArray, held: Box, heldStep: number): void => {
      const to = layoutIn(box, part, step, fields);
      to.start += field;
      copyField(sizeOf(part, step), values, this.#layout(held, heldStep, part, step), out, to);
    };
    const tile = this.#tile, tiled = tile.some((n, i) => n <= this.#whole.hi[i]);
    // A coarse scan of a large dataset would pull in every tile.
    if (step > 1 && tiled && !this.#compressed) return copy(box, this.#fetch(box, step), box, step);
    const [first, last] = [box.lo, box.hi].map((corner) =>
      vec3((i) => Math.floor(corner[i] / tile[i]))
    );
    for (let k = first[2]; k <= last[2]; k++) {
      for (let j = first[1]; j <= last[1]; j++) {
        for (let i = first[0]; i <= last[0]; i++) {
          const held = tiled
            ? intersection(
              boxOfSize(tile, [i * tile[0], j * tile[1], k * tile[2]]),
              this.#whole,
            ) as Box
            : this.#whole;
          const part = tiled ? intersection(box, held, step) : box,
            key = i + 2 ** 17 * (j + 2 ** 17 * k);
          if (!part) continue;
          if (!this.#tiles.has(key)) {
            this.#location.cache.add(this.#tiles, key, this.#fetch(held, 1));
          }
          copy(part, this.#tiles.get(key) as FieldArray, held, 1);
        }
      }
    }
  }

  /** Where `part`, at `step`, lies in an array that holds `held` at `heldStep`. */
  #layout(held: Box, heldStep: number, part: Box, step: number): Layout {
    const [nx, ny, nz] = sizeOf(held, heldStep),
      unit = this.#transposed ? [ny * nz, nz, 1] : [1, nx, nx * ny];
    let start = 0;
    for (let i = 0; i < 3; i++) start += unit[i] * (part.lo[i] - held.lo[i]) / heldStep;
    return { start, strides: vec3((i) => unit[i] * step / heldStep) };
  }

  #fetch({ lo, hi }: Box, step: number): FieldArray {
    const axes = this.#transposed ? [0, 1, 2] : [2, 1, 0];
    const ranges = axes.map((i): [number, number, number] => [lo[i], hi[i] + 1, step]);
    return this.#use((dataset) => dataset.slice(ranges) as FieldArray);
  }

  #use<T>(read: (dataset: Dataset) => T): T {
    const { hdf5, path, name } = this.#location;
    return hdf5.with(path, (file) => read(file.get(name) as Dataset));
  }
}
