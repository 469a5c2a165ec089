/** Arrays that another process holds. Only the parts that the analysis reads are asked for. */
import { typicalGap } from "../core/grid/hierarchy.ts";
import { centredBox } from "../core/grid/level.ts";
import {
  copyFields,
  type FieldArray,
  type Lattice,
  layoutIn,
  type Patch,
} from "../core/grid/patch.ts";
import { range } from "../core/math/arrays.ts";
import { type Vec3, vec3, vectorAt } from "../core/math/vector.ts";
import { boxOfSize, contains, countOf, sizeOf } from "../core/slice/box.ts";
import type { Box } from "../core/slice/slice.ts";
import { boxReader } from "../io/codes/box_reader.ts";

/** For each field, one array [corner, i, j, k] in C order, of every `step`-th point from each corner on. */
export type Cubes = (corners: Vec3[], size: Vec3, step: number) => FieldArray[];

/** An array of up to so many points crosses whole, and a larger one in tiles. */
const SMALL = 64 ** 3;
const TILE = 16;

export interface RemotePatch extends Patch {
  /** Asks at once for the stencils at these points, where they lie too far apart to share tiles. */
  expect(points: Float64Array, width: number): void;
}

/** `axes` are those of the arrays that stand for x, y and z. */
export function remotePatch(
  lattice: Lattice,
  cubes: Cubes,
  fields: number,
  axes: readonly number[] = [0, 1, 2],
): RemotePatch {
  const size = vec3((i) => lattice.size[axes[i]]);
  const isSmall = countOf(boxOfSize(size)) <= SMALL;
  const stored = (own: Vec3): Vec3 => vec3((j) => own[axes.indexOf(j)]);
  const stridesOf = (count: Vec3): Vec3 => {
    const [, ny, nz] = stored(count);
    return vec3((i) => [ny * nz, nz, 1][axes[i]]);
  };
  const fetch = (box: Box, step: number): FieldArray[] =>
    cubes([stored(box.lo)], stored(sizeOf(box, step)), step);
  const tile = isSmall ? size : vec3(() => TILE);
  const tiled = boxReader({ size, fields, tile, stridesOf, canSkip: !isSmall, fetch });
  let batch = { arrays: [] as FieldArray[], starts: new Map<string, number>() };
  return {
    ...lattice,
    size,
    level: 0,
    read(box, step, out) {
      const start = step === 1 ? batch.starts.get(`${box.lo} ${box.hi}`) : undefined;
      // A line of points, as in the test for a symmetry, is not worth a tile.
      if (start === undefined && (isSmall || countOf(box) > TILE)) return tiled(box, step, out);
      const [count, arrays] = [
        sizeOf(box, step),
        start === undefined ? fetch(box, step) : batch.arrays,
      ];
      const target = out ?? new Float64Array(countOf(box, step) * fields);
      const from = { start: start ?? 0, strides: stridesOf(count) };
      return copyFields(count, arrays, from, target, layoutIn(box, box, step, fields));
    },
    expect(points, width) {
      if (isSmall || typicalGap(points) <= width * lattice.spacing[0]) return;
      const boxes = range(0, points.length / 3 - 1).map((p) => {
        const point = vectorAt(points, p);
        return centredBox(vec3((i) => (point[i] - lattice.origin[i]) / lattice.spacing[i]), width);
      }).filter((box) => contains(boxOfSize(size), box));
      if (boxes.length === 0) return;
      batch = {
        arrays: cubes(boxes.map(({ lo }) => stored(lo)), [width, width, width], 1),
        starts: new Map(boxes.map(({ lo, hi }, k) => [`${lo} ${hi}`, k * width ** 3])),
      };
    },
  };
}
