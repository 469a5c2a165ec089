/** Boxes out of 3D datasets, through a cache of bounded size. */
import { InputError } from "../core/errors.ts";
import { LIMITS } from "../core/limits.ts";
import { type Vec3, vec3 } from "../core/math/vector.ts";
import { boxOfSize, contains, countOf, intersection, sizeOf } from "../core/slice/box.ts";
import { copyFields, type FieldArray, type Layout, layoutIn } from "../core/slice/patch.ts";
import type { Box } from "../core/slice/slice.ts";
import type { Geometry } from "./data_file.ts";
import type { Range } from "./containers/hdf5/file.ts";
import type { Hdf5Reader } from "./containers/hdf5/reader.ts";

/** A dataset of up to this many points is read whole; a larger one in tiles, long in the stored direction. */
const SMALL = 80 ** 3;
const TILE: Vec3 = [64, 16, 16];
const BUDGET = 96 * 2 ** 20;

type Tiles = Map<number, FieldArray[]>;

/** Forgets the oldest tiles when it is full. It always has room for two. */
export class TileCache {
  readonly #order: { tiles: Tiles; key: number; bytes: number }[] = [];
  #bytes = 0;

  add(tiles: Tiles, key: number, fields: FieldArray[]): FieldArray[] {
    const bytes = fields.reduce((sum, field) => sum + field.byteLength, 0);
    tiles.set(key, fields);
    this.#order.push({ tiles, key, bytes });
    for (
      this.#bytes += bytes;
      this.#bytes > Math.max(BUDGET, 8 * Math.min(bytes, BUDGET)) && this.#order.length > 2;
    ) {
      const [oldest] = this.#order.splice(0, 1);
      oldest.tiles.delete(oldest.key);
      this.#bytes -= oldest.bytes;
    }
    return fields;
  }
}

/** One field of a component. `shift` takes the component's indices to the dataset's. */
export interface FieldSource {
  path: string;
  dataset: string;
  shift: Vec3;
}

/** Reads all the fields of one component together. */
export class ComponentReader {
  readonly isSingle: boolean;
  readonly #hdf5: Hdf5Reader;
  readonly #cache: TileCache;
  readonly #sources: readonly FieldSource[];
  readonly #whole: Box;
  readonly #transposed: boolean;
  readonly #tile: Vec3;
  readonly #compressed: boolean;
  readonly #tiles: Tiles = new Map();

  constructor(
    { hdf5, cache }: { hdf5: Hdf5Reader; cache: TileCache },
    sources: readonly FieldSource[],
    { size, transposed = false }: Geometry,
  ) {
    this.#hdf5 = hdf5;
    this.#cache = cache;
    this.#sources = sources;
    this.#whole = boxOfSize(size);
    this.#transposed = transposed;
    const infos = sources.map(({ path, dataset }) => {
      const { floatBytes, packedChunk } = hdf5.with(path, (file) => file.info(dataset));
      if (!floatBytes) {
        throw new InputError(
          `Cannot read ${path}: "${dataset}" is neither of single nor of double precision`,
        );
      }
      if ((packedChunk ?? []).reduce((a, b) => a * b, floatBytes) <= LIMITS.chunkBytes) {
        return { floatBytes, packedChunk };
      }
      throw new InputError(
        `Cannot read ${path}: "${dataset}" has a compressed chunk above 512 MB; use h5repack -l CHUNK=32x32x32`,
      );
    });
    this.isSingle = infos.some(({ floatBytes }) => floatBytes === 4);
    this.#compressed = infos.some(({ packedChunk }) => packedChunk);
    // A compressed chunk is unpacked whole, so a tile is made of whole chunks.
    this.#tile = vec3((i) => {
      const stored = transposed ? i : 2 - i,
        chunk = Math.max(...infos.map(({ packedChunk }) => packedChunk?.[stored] ?? 1));
      return countOf(this.#whole) <= SMALL
        ? size[i]
        : Math.min(size[i], chunk * Math.ceil(TILE[2 - stored] / chunk));
    });
  }

  /** As `Patch.read`. */
  read(
    box: Box,
    step: number,
    out: Float64Array = new Float64Array(countOf(box, step) * this.#sources.length),
  ): Float64Array {
    const copy = (part: Box, fields: FieldArray[], held: Box, heldStep: number): Float64Array =>
      copyFields(
        sizeOf(part, step),
        fields,
        this.#layout(held, heldStep, part, step),
        out,
        layoutIn(box, part, step, fields.length),
      );
    const tile = this.#tile;
    // A coarse scan of a large dataset would pull in every tile.
    if (step > 1 && !this.#compressed && !contains(boxOfSize(tile), this.#whole)) {
      return copy(box, this.#fetch(box, step), box, step);
    }
    for (let k = Math.floor(box.lo[2] / tile[2]); k * tile[2] <= box.hi[2]; k++) {
      for (let j = Math.floor(box.lo[1] / tile[1]); j * tile[1] <= box.hi[1]; j++) {
        for (let i = Math.floor(box.lo[0] / tile[0]); i * tile[0] <= box.hi[0]; i++) {
          const held = intersection(
            boxOfSize(tile, [i * tile[0], j * tile[1], k * tile[2]]),
            this.#whole,
          ) as Box;
          const part = intersection(box, held, step), key = i + 2 ** 17 * (j + 2 ** 17 * k);
          if (part) {
            copy(
              part,
              this.#tiles.get(key) ?? this.#cache.add(this.#tiles, key, this.#fetch(held, 1)),
              held,
              1,
            );
          }
        }
      }
    }
    return out;
  }

  /** Where `part`, at `step`, lies in an array that holds `held` at `heldStep`. */
  #layout(held: Box, heldStep: number, part: Box, step: number): Layout {
    const [nx, ny, nz] = sizeOf(held, heldStep),
      unit = this.#transposed ? [ny * nz, nz, 1] : [1, nx, nx * ny];
    let start = 0;
    for (let i = 0; i < 3; i++) start += unit[i] * (part.lo[i] - held.lo[i]) / heldStep;
    return { start, strides: vec3((i) => unit[i] * step / heldStep) };
  }

  #fetch({ lo, hi }: Box, step: number): FieldArray[] {
    return this.#sources.map(({ path, dataset, shift }) => {
      const ranges = (this.#transposed ? [0, 1, 2] : [2, 1, 0]).map((
        i,
      ): Range => [lo[i] + shift[i], hi[i] + shift[i] + 1, step]);
      return this.#hdf5.with(path, (file) => file.read(dataset, ranges));
    });
  }
}
