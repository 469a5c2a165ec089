/** What stored data say about a symmetry. */
import { largestMagnitude, range } from "../math/arrays.ts";
import { PAIRS } from "../math/symmetric.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import { boundingBox, boxOfSize, countOf, covers, intersection, shifted } from "../slice/box.ts";
import type { Level } from "./level.ts";
import type { Patch } from "./patch.ts";
import { imageOf, symmetryGroup, type SymmetryName } from "./symmetry.ts";

/** Pieces that are compared with their own image, and about how many points of each. */
const PIECES = 3;
const POINTS = 500;

/** Whether stored points, such as those of a symmetry zone, disagree with the image that the symmetry puts there. */
export function differsFromImage(
  patches: readonly Patch[],
  name: SymmetryName,
  center: Vec3,
): boolean {
  const [, isometry] = symmetryGroup([name]);
  const pairs = [...patches].sort((a, b) => b.level - a.level).flatMap((patch) => {
    const image = imageOf(patch, isometry, center);
    const [valid] = image.valid ?? [boxOfSize(image.size)];
    const start = vec3((i) => Math.round((image.origin[i] - patch.origin[i]) / patch.spacing[i]));
    const box = valid && intersection(shifted(valid, start), boxOfSize(patch.size));
    return box ? [{ patch, image, start, box }] : [];
  });
  // Under a finer level, restriction may have changed the evolved points and not their copies.
  return pairs.filter(({ patch }) => patch.level === pairs[0].patch.level).slice(0, PIECES).some(
    ({ patch, image, start, box }) => {
      const step = Math.ceil(Math.cbrt(countOf(box) / POINTS));
      const count = countOf(box, step);
      const stored = patch.read(box, step);
      const reflected = image.read(shifted(box, start, -1), step);
      let different = 0;
      for (let at = 0, fields = stored.length / count; at < stored.length; at += fields) {
        const here = stored.subarray(at, at + 12);
        const change = here.map((value, f) => value - reflected[at + f]);
        const differs = (from: number, floor: number): boolean =>
          largestMagnitude(change.subarray(from, from + 6)) >
            1e-4 * largestMagnitude(here.subarray(from, from + 6)) + floor;
        if (differs(0, 1e-7) || differs(6, 1e-7 / patch.spacing[0])) different++;
      }
      return different > count / 4;
    },
  );
}

/** Columns of points, at right angles to a reflection, are taken at so many places along each other axis. */
const COLUMNS = 6;
const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];

export interface Seam {
  /** The finest level that ends at the plane. */
  level: number;
  /** The share of the columns in which the data and their image do not join smoothly. */
  kinked: number;
}

/**
 * Tests a reflection on data that end at its plane. A true reflection continues them smoothly, so their fourth
 * difference across the plane is about that beside it. A false one leaves a jump or a kink. Undefined
 * where no level ends at the plane.
 */
export function seamAt(levels: readonly Level[], axis: number, plane: number): Seam | undefined {
  const verdicts = levels.map((level) =>
    [1, -1].flatMap((side) => kinks(level, { axis, plane, side }))
  );
  const all = verdicts.flat();
  const finest = verdicts.findIndex((list) => list.length > 0);
  if (finest < 0) return undefined;
  return { level: levels[finest].number, kinked: all.filter(Boolean).length / all.length };
}

/** For each column of five points that leads away from the plane on one side, whether it has a kink. */
function kinks(
  level: Level,
  { axis, plane, side }: { axis: number; plane: number; side: number },
): boolean[] {
  const twice = Math.round(2 * level.indexOf([plane, plane, plane])[axis]);
  const first = side * Math.ceil(side * twice / 2);
  const region = level.regions.evolved;
  const ending = region.filter(({ lo, hi }) => (side > 0 ? lo : hi)[axis] === first);
  if (ending.length === 0) return [];
  const { lo, hi } = boundingBox(ending);
  const ends = [first, first + 4 * side];
  return range(0, COLUMNS ** 2 - 1).flatMap((n) => {
    const place = (i: number): number =>
      i === (axis + 1) % 3 ? n % COLUMNS : Math.floor(n / COLUMNS);
    const across = vec3((i) => Math.round(lo[i] + (hi[i] - lo[i]) * (place(i) + 0.5) / COLUMNS));
    const at = (index: number): Vec3 => vec3((i) => i === axis ? index : across[i]);
    const column = { lo: at(Math.min(...ends)), hi: at(Math.max(...ends)) };
    if (!covers(region, column)) return [];
    const values = level.read(column, 1);
    if (!values.every(Number.isFinite)) return [];
    // Point k counts from the plane. One that lies on the plane is its own image.
    const value = (k: number, field: number): number => {
      if (k >= 0) return values[(side > 0 ? k : 4 - k) * level.fields + field];
      const isOdd = field < 12 && PAIRS[field % 6].filter((i) => i === axis).length === 1;
      return (isOdd ? -1 : 1) * value(-k - Math.abs(twice % 2), field);
    };
    const hasKink = (fields: number[], floor: number): boolean => {
      const difference = (from: number): number =>
        largestMagnitude(
          fields.map((field) =>
            FOURTH_DIFFERENCE.reduce((sum, weight, k) => sum + weight * value(from + k, field), 0)
          ),
        );
      const size = largestMagnitude(fields.map((field) => value(0, field)));
      return difference(-2) > 8 * difference(0) + 1e-5 * size + floor;
    };
    const metric = [...range(0, 5), ...level.fields > 12 ? [12] : []];
    return [hasKink(metric, 1e-6) || hasKink(range(6, 11), 1e-6 / level.spacing[axis])];
  });
}
