/** Two horizons so close that a common one may surround them. */
import { orFault, SamplingError } from "../errors.ts";
import { add, distance, subtract, unit, type Vec3 } from "../math/vector.ts";
import { GridSlice } from "../slice/grid_slice.ts";
import type { Slice } from "../slice/slice.ts";
import { roughView } from "./single_horizon.ts";
import { relax, type Relaxation } from "./implicit_flow.ts";
import {
  centroid,
  meanRadius,
  probePoints,
  type Shape,
  sphereShape,
  withLmax,
} from "../surface/shape.ts";

export interface Pair {
  centers: [Vec3, Vec3];
  /** The mean radii, the larger first. */
  radii: [number, number];
}

/** Equal holes come to share a horizon at about 2.1 times the sum of their radii; others come closer. */
const CLOSE = 2.6;

/** The pair, if its horizons are that close. */
export function closePair(a: Shape, b: Shape): Pair | undefined {
  const [large, small] = meanRadius(a) > meanRadius(b) ? [a, b] : [b, a];
  const pair: Pair = {
    centers: [centroid(large), centroid(small)],
    radii: [meanRadius(large), meanRadius(small)],
  };
  return distance(...pair.centers) < CLOSE * (pair.radii[0] + pair.radii[1]) ? pair : undefined;
}

/** The sphere that passes each hole, on its far side, at so many of that hole's radii. */
function sphereAround({ centers, radii }: Pair, behindLarge: number, behindSmall: number): Shape {
  const near = behindLarge * radii[0], far = distance(...centers) + behindSmall * radii[1];
  const line = unit(subtract(centers[1], centers[0]));
  return sphereShape(add(centers[0], line, (far - near) / 2), (far + near) / 2);
}

/** Whether the data end too near for a search around both horizons. */
export function lacksRoom(slice: Slice, pair: Pair): boolean {
  const share = pair.radii[1] / pair.radii[0];
  const points = probePoints(sphereAround(pair, 1 + share, 2));
  const sample = orFault(() => roughView(slice).sample(points, "values"));
  return sample instanceof SamplingError && sample.fault === "no-data";
}

/**
 * A common horizon passes a much smaller hole in a narrow bulge. The usual approach, at a low degree
 * and with long steps, slips through that; this one takes its degree and its steps from the small
 * hole. Undefined where the holes are alike, or too far apart for a bulge.
 */
export function approachBulge(slice: Slice, pair: Pair): Relaxation | undefined {
  const [large, small] = pair.radii, gap = distance(...pair.centers) - large - small;
  if (small > 0.4 * large || gap > 20 * small) return undefined;
  const sphere = sphereAround(pair, 1.05 + small / large, 4);
  const ratio = small / meanRadius(sphere), lmax = ratio > 0.04 ? 24 : ratio > 0.015 ? 32 : 48;
  return relax(roughView(slice), withLmax(sphere, lmax), {
    maxLmax: lmax,
    isLimited: () => false,
    stepTolerance: Math.min(3e-3, 0.02 * ratio),
    longestStep: Math.min(0.3, 2 * ratio),
    hasJumps: slice instanceof GridSlice,
    recenter: false,
    smallestRadius: large / 2,
  });
}
