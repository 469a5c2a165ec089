/** First guesses from the mean expansion of coordinate spheres about a point. */
import { orFault, SamplingError } from "../errors.ts";
import { inner, minimumBy } from "../math/arrays.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import type { Box, Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { weightedExpansion } from "./expansion_equation.ts";
import { roughView } from "./single_horizon.ts";
import { type Shape, shapeFromRadius, sphereShape } from "../surface/shape.ts";

/** The mean F of a sphere about twice as large as a horizon. Far away it is 2, on the horizon 0. */
const NEAR = 0.6;
/** Where no sphere comes below this, no horizon surrounds the point. */
const HOPELESS = 1.2;
const GROWTH = 1.3;

export interface SphereScan {
  center: Vec3;
  /** The least and the greatest radius to try. */
  radii: readonly [number, number];
  /** Spheres are squeezed into ellipsoids to stay in this box. */
  bounds: Box;
}

/**
 * Surfaces from which the flow should reach the outermost horizon about the center, the most
 * promising first: one safely outside the last nearly trapped sphere, then that sphere itself.
 */
export function startingSurfaces(slice: Slice, { center, radii, bounds }: SphereScan): Shape[] {
  const room = roomAbout(center, bounds);
  const largest = Math.min(radii[1], Math.max(...room), 2.5 * Math.min(...room));
  const scan: { shape: Shape; mean: number }[] = [];
  for (let radius = largest; radius > radii[0] || radius === largest; radius /= GROWTH) {
    if (!(radius > 0)) break;
    const shape = squeezedSphere(center, radius, room), mean = meanExpansion(slice, shape);
    if (Number.isFinite(mean)) scan.push({ shape, mean });
    if (mean < 0) break;
  }
  if (scan.length === 0) return [];
  const lowest = minimumBy(scan, ({ mean }) => mean);
  if (lowest.mean > HOPELESS) return [];
  const outer = scan.find(({ mean }) => mean < NEAR) ?? lowest;
  return [...new Set([outer.shape, lowest.shape])];
}

/** Whether even the largest sphere about a point that fits in the bounds is nearly trapped. */
export function isCramped(slice: Slice, center: Vec3, bounds: Box): boolean {
  return meanExpansion(slice, sphereShape(center, Math.min(...roomAbout(center, bounds)))) < NEAR;
}

function roomAbout(center: Vec3, { lo, hi }: Box): Vec3 {
  return vec3((i) => 0.97 * Math.min(center[i] - lo[i], hi[i] - center[i]));
}

/** The mean of F over a few points; NaN where they meet bad data. */
function meanExpansion(slice: Slice, shape: Shape): number {
  const grid = gaussGrid(4);
  const values = orFault(() => weightedExpansion(roughView(slice), shape, grid));
  return values instanceof SamplingError ? NaN : inner(values, grid.weights) / (4 * Math.PI);
}

function squeezedSphere(center: Vec3, radius: number, room: Vec3): Shape {
  if (radius <= Math.min(...room)) return sphereShape(center, radius);
  const [a, b, c] = vec3((i) => Math.min(radius, room[i]));
  return shapeFromRadius(center, ([x, y, z]) => 1 / Math.hypot(x / a, y / b, z / c), 4);
}
