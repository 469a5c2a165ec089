/** First guesses from the mean expansion of coordinate spheres about a point. */
import { SamplingError } from "../errors.ts";
import { inner, minimumBy } from "../math/arrays.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import type { Box, Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { weightedExpansion } from "./expansion_equation.ts";
import { roughView } from "./finder.ts";
import { type Shape, shapeFromRadius, sphereShape } from "./shape.ts";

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
  const room = vec3((i) => 0.97 * Math.min(center[i] - bounds.lo[i], bounds.hi[i] - center[i]));
  const largest = Math.min(radii[1], Math.max(...room), 2.5 * Math.min(...room));
  const view = roughView(slice), grid = gaussGrid(4), scan: { shape: Shape; mean: number }[] = [];
  for (let radius = largest; radius > radii[0] || radius === largest; radius /= GROWTH) {
    if (!(radius > 0)) break;
    const shape = squeezedSphere(center, radius, room);
    try {
      const mean = inner(weightedExpansion(view, shape, grid), grid.weights) / (4 * Math.PI);
      if (Number.isFinite(mean)) scan.push({ shape, mean });
      if (mean < 0) break;
    } catch (error) {
      if (!(error instanceof SamplingError)) throw error;
    }
  }
  if (scan.length === 0) return [];
  const lowest = minimumBy(scan, ({ mean }) => mean);
  if (lowest.mean > HOPELESS) return [];
  const outer = scan.find(({ mean }) => mean < NEAR) ?? lowest;
  return [...new Set([outer.shape, lowest.shape])];
}

function squeezedSphere(center: Vec3, radius: number, room: Vec3): Shape {
  if (radius <= Math.min(...room)) return sphereShape(center, radius);
  const [a, b, c] = vec3((i) => Math.min(radius, room[i]));
  return shapeFromRadius(center, ([x, y, z]) => 1 / Math.hypot(x / a, y / b, z / c), 4);
}
