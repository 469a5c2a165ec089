/** First surfaces for the flow, from the expansion of a nested family of them about a point. */
import { orFault, SamplingError } from "../errors.ts";
import { extent, inner } from "../math/arrays.ts";
import { norm, type Vec3, vec3 } from "../math/vector.ts";
import { asData } from "../plain/plain_slice.ts";
import type { DataSlice } from "../slice/data_slice.ts";
import { type Box, SAMPLE, type Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { type Shape, shapeFromRadius } from "../surface/shape.ts";
import { weightedExpansion } from "./expansion_equation.ts";

/** The mean F of a sphere about twice as large as a horizon. Far away it is 2, on the horizon 0. */
const NEAR = 0.6;
/** Where no surface comes below this, no horizon surrounds the point. */
const HOPELESS = 1.2;
const GROWTH = 1.3;
const MOST_ELONGATED = 2.5;

export interface SphereScan {
  center: Vec3;
  /** The least and the greatest radius to try. */
  radii: readonly [number, number];
  /** Spheres are shifted and squeezed to stay in this box. */
  bounds: Box;
}

/** A surface with the mean and the least of F on it; NaN where it meets bad data. */
export interface Start {
  shape: Shape;
  mean: number;
  least: number;
}

/**
 * The flow cannot cross a horizon from a surface with F > 0 everywhere. Each dip of the mean F may
 * be a horizon, so this gives for each, from the outside in, such a surface and the deepest one.
 */
export function startingSurfaces(slice: DataSlice, { center, radii, bounds }: SphereScan): Start[] {
  const reach = Math.max(
    ...vec3((i) => Math.max(center[i] - bounds.lo[i], bounds.hi[i] - center[i])),
  );
  const largest = Math.min(radii[1], reach), slopes: Start[][] = [];
  let last: Start | undefined;
  for (let radius = largest; radius > radii[0] || radius === largest; radius /= GROWTH) {
    if (!(radius > 0)) break;
    const shape = fitted(center, radius, bounds), start = shape && probe(slice, shape);
    if (!start || Number.isNaN(start.mean)) continue;
    if (last && start.mean < last.mean) slopes[slopes.length - 1].push(start);
    else slopes.push([start]);
    last = start;
    if (start.mean < 0 && slopes[slopes.length - 1][0].mean > 0) break;
  }
  return slopes.flatMap((slope, k) => {
    const deepest = slope[slope.length - 1];
    // Where F falls outward there is no dip, unless the data end within one.
    const isDip = slope.length > 1 || k === 0 && (slopes.length === 1 || !isCosmic(slice, deepest));
    if (!isDip || deepest.mean > HOPELESS) return [];
    const near = slope.findIndex((start) =>
      start.mean < NEAR || start.least < 0 || start === deepest
    );
    const outside = slope[slope[near].least > 0 ? near : Math.max(0, near - 1)];
    return [...new Set([outside, slope.find(({ mean }) => mean < 0) ?? deepest])];
  });
}

/** Whether K_ij alone lowers F, as in a contracting universe. */
function isCosmic(slice: DataSlice, { shape }: Start): boolean {
  const sample: Slice["sample"] = (points, depth) =>
    slice.rough().sample(points, depth).map((x, k) => k % SAMPLE.size < SAMPLE.k ? x : 0);
  return probe(asData({ sample }), shape).mean > NEAR;
}

function probe(slice: DataSlice, shape: Shape): Start {
  const grid = gaussGrid(4),
    values = orFault(() => weightedExpansion(slice.rough(), shape, grid));
  if (values instanceof SamplingError) return { shape, mean: NaN, least: NaN };
  return { shape, mean: inner(values, grid.weights) / (4 * Math.PI), least: extent(values)[0] };
}

/** The ellipsoid in that part of a cube about the point which lies in the bounds, if it is of use. */
function fitted(point: Vec3, radius: number, { lo, hi }: Box): Shape | undefined {
  const below = vec3((i) => Math.min(radius, 0.97 * (point[i] - lo[i])));
  const above = vec3((i) => Math.min(radius, 0.97 * (hi[i] - point[i])));
  const axes = vec3((i) => (above[i] + below[i]) / 2), shift = vec3((i) => above[i] - axes[i]);
  const gauge = (x: Vec3): number => norm(vec3((i) => x[i] / axes[i]));
  if (!(gauge(shift) < 0.95) || Math.max(...axes) > MOST_ELONGATED * Math.min(...axes)) return;
  return shapeFromRadius(vec3((i) => point[i] + shift[i]), (n) => 1 / gauge(n), 4);
}
