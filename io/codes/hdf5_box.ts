/** A box whose fields are 3D datasets of HDF5 files. */
import { InputError } from "../../core/errors.ts";
import type { FieldArray } from "../../core/grid/patch.ts";
import { LIMITS } from "../../core/limits.ts";
import { type Vec3, vec3 } from "../../core/math/vector.ts";
import type { Box } from "../../core/slice/slice.ts";
import type { DatasetInfo, Range } from "../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../containers/hdf5/reader.ts";
import type { StoredBox } from "./box_reader.ts";

/** A dataset of up to this many points is read whole; a larger one in tiles, long in the stored direction. */
const SMALL = 80 ** 3;
const TILE: Vec3 = [64, 16, 16];

/** One field of a box. `shift` takes the box's indices to the dataset's. */
export interface FieldSource {
  path: string;
  dataset: string;
  shift: Vec3;
  /** The indices before the last three, in a dataset that has more. */
  leading?: readonly number[];
}

/** The dataset's description, if it holds floating-point numbers that can be unpacked. */
export function readableInfo(hdf5: Hdf5Reader, path: string, dataset: string): DatasetInfo {
  const info = hdf5.with(path, (file) => file.info(dataset));
  const { floatBytes, packedChunk = [] } = info;
  if (!floatBytes) {
    throw new InputError(
      `Cannot read ${path}: "${dataset}" is neither of single nor of double precision`,
    );
  }
  if (packedChunk.reduce((a, b) => a * b, floatBytes) <= LIMITS.chunkBytes) return info;
  throw new InputError(
    `Cannot read ${path}: "${dataset}" has a compressed chunk above 512 MB; write it in smaller chunks`,
  );
}

export function hdf5Box(
  hdf5: Hdf5Reader,
  sources: readonly FieldSource[],
  { size, transposed = false, allowsFill }: {
    size: Vec3;
    transposed?: boolean;
    allowsFill?: boolean;
  },
): StoredBox & { isSingle: boolean } {
  const infos = sources.map(({ path, dataset }) => readableInfo(hdf5, path, dataset));
  const isSmall = size[0] * size[1] * size[2] <= SMALL;
  const axes = transposed ? [0, 1, 2] : [2, 1, 0];
  // A compressed chunk is unpacked whole, so a tile is one chunk, or a few small ones.
  const tile = isSmall ? size : vec3((i) => {
    const chunk = Math.max(...infos.map(({ packedChunk }) => packedChunk?.at(axes[i] - 3) ?? 1));
    const least = chunk > 1 ? TILE[2] / 2 : TILE[2 - axes[i]];
    return Math.min(size[i], chunk * Math.ceil(least / chunk));
  });
  const isPacked = infos.some(({ packedChunk }) => packedChunk);
  const read = (source: FieldSource, { lo, hi }: Box, step: number): FieldArray => {
    const { path, dataset, shift, leading = [] } = source;
    const ranges = axes.map((i): Range => [lo[i] + shift[i], hi[i] + shift[i] + 1, step]);
    ranges.unshift(...leading.map((k): Range => [k, k + 1, 1]));
    return hdf5.with(path, (file) => file.read(dataset, ranges, allowsFill));
  };
  // A scan would inflate every chunk of every field. It needs only γ_xx, or the conformal factor.
  const sketch = (box: Box, step: number): FieldArray[] => {
    const key = sources.length > 12 ? 12 : 0;
    const own = read(sources[key], box, step);
    const [zero, diagonal] = [own.map(() => 0), key ? own.map(() => 1) : own];
    return sources.map((_, f) => f === key ? own : [0, 3, 5].includes(f) ? diagonal : zero);
  };
  return {
    size,
    tile,
    transposed,
    fields: sources.length,
    isSingle: infos.some(({ floatBytes }) => floatBytes === 4),
    canSkip: !isSmall && !isPacked,
    fetch: (box, step) => sources.map((source) => read(source, box, step)),
    sketch: !isSmall && isPacked ? sketch : undefined,
  };
}
