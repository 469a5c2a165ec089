/**
 * The search around two horizons that lie close together. A common horizon that has just formed has
 * only a thin trapped layer under it, and passes a much smaller hole in a narrow bulge. The usual
 * approach slips through both; this one has short steps, a high degree and the full stencil.
 */
import { add, distance, subtract, unit } from "../math/vector.ts";
import type { DataSlice } from "../slice/data_slice.ts";
import { centroid, recentered, type Shape, sphereShape, volumeRadius } from "../surface/shape.ts";
import { relax, type Relaxation } from "./implicit_flow.ts";

/** Holes come to share a horizon when their gap is about 2.2 times the geometric mean of their radii. */
const CLOSE = 3.2;

/** Undefined where the two are too far apart for a common horizon. */
export function approachPair(slice: DataSlice, a: Shape, b: Shape): Relaxation | undefined {
  const pair = volumeRadius(a) > volumeRadius(b) ? [a, b] : [b, a];
  const [large, small] = pair.map(volumeRadius), [from, to] = pair.map(centroid);
  const line = unit(subtract(to, from)), gap = distance(from, to) - large - small;
  if (gap > CLOSE * Math.sqrt(large * small)) return undefined;
  // A sphere that passes behind each hole, with room for the bulge.
  const near = large + small, far = near + gap + 2 * small * (large / small) ** 0.25;
  const sphere = sphereShape(add(from, line, (far - near) / 2), (far + near) / 2);
  // Seen from the gap, the bulge is wide: it needs half the degree that it needs from the centroid.
  const center = add(from, line, large + gap / 2 * Math.sqrt(small / large));
  return relax(slice, recentered(sphere, center, 16), {
    maxLmax: 32,
    isLimited: (_, { remainder }) => remainder > 5e-3,
    stepTolerance: 5e-4,
    longestStep: 0.15,
    hasJumps: slice.hasJumps,
    recenter: false,
    smallestRadius: small,
    givesUp: true,
  });
}
