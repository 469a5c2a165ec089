/** Finds one horizon from a guess: a cheap approach, and then a polish at full accuracy. */
import { SamplingError } from "../errors.ts";
import { scaled } from "../math/arrays.ts";
import { vec3, vectorAt } from "../math/vector.ts";
import { GridSlice } from "../slice/grid_slice.ts";
import { avoidPunctures, MIN_WIDTH } from "../slice/puncture.ts";
import type { Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { isTruncated, type Spectrum } from "../sphere/spectrum.ts";
import { highestDegree, needsMoreDegrees } from "../surface/adaptivity.ts";
import { relax, type Relaxation } from "./implicit_flow.ts";
import {
  centroid,
  lmaxOf,
  meanRadius,
  positionsOf,
  probePoints,
  recentered,
  type Shape,
  withLmax,
} from "../surface/shape.ts";

/** The end of a search, with the slice under the stencil that it settled on. */
export interface Search extends Relaxation {
  slice: Slice;
}

/** The slice under its cheapest stencil, which also reaches least far toward a singularity. */
export function roughView(slice: Slice): Slice {
  return slice instanceof GridSlice ? slice.withWidth(MIN_WIDTH) : slice;
}

/** The slice under the stencil that suits this surface. */
export function viewFor(slice: Slice, shape: Shape): Slice {
  return slice instanceof GridSlice ? avoidPunctures(slice, probePoints(shape)) : slice;
}

/** A surface below this radius cannot be told from a point. */
function smallestRadius(slice: Slice, guess: Shape): number {
  const fromGuess = 1e-3 * meanRadius(guess);
  if (!(slice instanceof GridSlice)) return fromGuess;
  return Math.max(fromGuess, Math.min(...slice.hierarchy.levels[0].spacing));
}

/** Locates a horizon to about a part in a thousand. A guess that lies in bad data is resized. */
export function approach(slice: Slice, guess: Shape): Relaxation {
  const start = withLmax(guess, Math.max(4, Math.min(8, lmaxOf(guess))));
  const options = {
    maxLmax: 24,
    isLimited: (_: Shape, spectrum: Spectrum): boolean => isTruncated(spectrum, 2e-2),
    stepTolerance: 3e-3,
    hasJumps: slice instanceof GridSlice,
    recenter: true,
    smallestRadius: smallestRadius(slice, guess),
  };
  const from = ({ center, coefficients }: Shape, factor: number): Relaxation =>
    relax(roughView(slice), { center, coefficients: scaled(coefficients, factor) }, options);
  let result = from(start, 1);
  for (const factor of [0.8, 1.3, 0.6, 1.8, 0.4, 2.7, 0.25, 4]) {
    if (result.history.length > 0) break;
    const resized = from(start, factor);
    if (resized.history.length > 0) result = resized;
  }
  if (result.status !== "unstable") return result;
  // The horizon lies outside an unstable surface, and the flow carries a larger one there.
  const outer = from(result.shape, 1.15);
  return outer.status === "found" ? outer : result;
}

/** Newton's method about a fixed center, with the degree rising from the surface's own to `maxLmax`. */
export function converge(slice: Slice, shape: Shape, maxLmax: number): Relaxation {
  const onGrid = slice instanceof GridSlice;
  return relax(slice, shape, {
    maxLmax,
    isLimited: (trial, spectrum) => needsMoreDegrees(slice, trial, lmaxOf(trial), spectrum),
    stepTolerance: onGrid ? 1e-8 : 1e-9,
    hasJumps: onGrid,
    recenter: false,
    smallestRadius: meanRadius(shape) / 2,
  });
}

/** The measures use other points than the finder, so the data must reach a little beyond the surface. */
function requireData(slice: Slice, { center, coefficients }: Shape): void {
  if (!(slice instanceof GridSlice)) return;
  const points = positionsOf({ center, coefficients: scaled(coefficients, 1.003) }, gaussGrid(32));
  for (let p = 0; p < points.length / 3; p++) slice.place(vectorAt(points, p));
}

/**
 * Takes a located horizon to full accuracy. On a grid, the noise of the result depends on where the
 * surface's points fall; so the center is rounded and the degree starts afresh, and any guess leads
 * to the same numbers.
 */
export function polish(slice: Slice, located: Relaxation, lmax?: number): Search {
  const rough = located.shape, middle = centroid(rough), onGrid = slice instanceof GridSlice;
  const pitch = 2 ** Math.round(Math.log2(meanRadius(rough) / 24));
  const center = onGrid ? vec3((i) => Math.round(middle[i] / pitch) * pitch) : middle;
  const start = recentered(rough, center, lmax ?? (lmaxOf(rough) > 12 ? lmaxOf(rough) : 8));
  try {
    const view = viewFor(slice, start);
    const result = converge(view, start, lmax ?? highestDegree(slice));
    if (result.status === "found") requireData(view, result.shape);
    return { ...result, history: [...located.history, ...result.history], slice: view };
  } catch (error) {
    if (!(error instanceof SamplingError)) throw error;
    return { ...located, status: "left-the-grid", fault: error, slice };
  }
}

/** Finds the horizon that a guess leads to. Without `lmax` the degree adapts. */
export function findHorizon(slice: Slice, guess: Shape, lmax?: number): Search {
  const located = approach(slice, guess);
  return located.status === "found" ? polish(slice, located, lmax) : { ...located, slice };
}
