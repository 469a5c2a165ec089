/** Whether two versions of an iteration hold the same slice. */
import { admValues, fieldCount } from "../../core/grid/evolved_variables.ts";
import { buildLevels } from "../../core/grid/hierarchy.ts";
import type { Level } from "../../core/grid/level.ts";
import { largestMagnitude, minimumBy, range } from "../../core/math/arrays.ts";
import { isPositiveDefinite } from "../../core/math/symmetric.ts";
import { countOf, intersection, sizeOf } from "../../core/slice/box.ts";
import type { Box } from "../../core/slice/slice.ts";
import type { Snapshot } from "../codes/code.ts";
import { digestOf } from "../digest.ts";

/** Some ten times the round-off of single precision. */
const SAME = 1e-6;

/**
 * Compares γ_ij and K_ij on the finest level that both have: at some 200 points, or `everywhere`.
 * Undefined where they have no points in common.
 */
export function holdSameData(
  a: Snapshot,
  b: Snapshot,
  { everywhere = false } = {},
): boolean | undefined {
  if (a.patches.length === 0 || b.patches.length === 0) {
    const [one, other] = [a, b].map((snapshot) => snapshot.excerpt());
    const isOneMesh = a.description === b.description && a.precision === b.precision &&
      String(one[0]) === String(other[0]);
    return isOneMesh ? digestOf(one) === digestOf(other) : undefined;
  }
  const [own, others] = [a, b].map(({ patches, variables }) =>
    buildLevels(patches, fieldCount(variables))
  );
  let isCompared: true | undefined;
  for (const level of own) {
    const alike = others.filter((candidate) => shareLattice(level, candidate));
    const other = alike.find(({ number }) => number === level.number) ?? alike.at(0);
    const shared = level.regions.evolved.flatMap((box) =>
      other?.regions.evolved.flatMap((part) => intersection(box, part) ?? []) ?? []
    );
    if (!other || shared.length === 0) continue;
    const agreeIn = (box: Box, step: number): boolean =>
      agree(
        admValues(level.read(box, step), a.variables),
        admValues(other.read(box, step), b.variables),
      );
    const largest = minimumBy(shared, (part) => -countOf(part));
    if (!everywhere) return agreeIn(largest, Math.ceil(Math.max(...sizeOf(largest)) / 5));
    if (!shared.flatMap(planesOf).every((plane) => agreeIn(plane, 1))) return false;
    isCompared = true;
  }
  return isCompared;
}

function planesOf({ lo, hi }: Box): Box[] {
  return range(lo[2], hi[2]).map((z) => ({ lo: [lo[0], lo[1], z], hi: [hi[0], hi[1], z] }));
}

/** The round-off of a component follows the largest at its point, since they are made from one another. */
function agree(a: Float64Array, b: Float64Array): boolean {
  return range(0, a.length - 1, 12).every((at) => {
    const point = a.subarray(at, at + 12);
    const tolerance = SAME * (1 + largestMagnitude(point));
    // At a puncture one output may hold NaN, and another a negative metric.
    return point.every((value, k) =>
      value === b[at + k] || Math.abs(value - b[at + k]) <= tolerance
    ) ||
      [a, b].every((values) =>
        !isPositiveDefinite(values, at) ||
        !Number.isFinite(largestMagnitude(values.subarray(at, at + 12)))
      );
  });
}

function shareLattice(a: Level, b: Level): boolean {
  return a.spacing.every((step, i) =>
    Math.abs(step - b.spacing[i]) + Math.abs(a.origin[i] - b.origin[i]) < 1e-5 * step
  );
}
