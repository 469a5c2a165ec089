/** How large a sphere the data hold. */
import { orFault, SamplingError } from "../errors.ts";
import type { Vec3 } from "../math/vector.ts";
import type { DataSlice } from "../data/data_slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { positionsOf, sphereShape } from "../surface/shape.ts";

const SHRINK = 0.8;
const BISECTIONS = 5;

/** A plain slice shows where it ends only when it is sampled. Other data know without reading. */
function holdsSphere(slice: DataSlice, center: Vec3, radius: number): boolean {
  const points = positionsOf(sphereShape(center, radius), gaussGrid(9, 16));
  const fault = orFault(() =>
    slice.bounds ? slice.requireData(points) : slice.sample(points, "values")
  );
  return !(fault instanceof SamplingError);
}

/**
 * The radius of the largest sphere in the data, to 1%; or 0 if that is less than `least`.
 * Data that have no bounds are tried from `unbounded` inward.
 */
export function reachOf(
  slice: DataSlice,
  center: Vec3,
  { least, unbounded }: { least: number; unbounded: number },
): number {
  const { bounds } = slice;
  let outside = bounds
    ? Math.min(...center.flatMap((x, i) => [x - bounds.lo[i], bounds.hi[i] - x]))
    : unbounded;
  let inside = outside;
  while (inside > least && !holdsSphere(slice, center, inside)) {
    outside = inside;
    inside *= SHRINK;
  }
  if (!(inside > least)) return 0;
  for (let step = 0; step < BISECTIONS && inside < outside; step++) {
    const middle = (inside + outside) / 2;
    if (holdsSphere(slice, center, middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}
