/** Finds one horizon from a guess: a cheap approach, and then a polish at full accuracy. */
import { orFault, SamplingError } from "../errors.ts";
import { scaled } from "../math/arrays.ts";
import { vec3, vectorAt } from "../math/vector.ts";
import { GridSlice } from "../grid/grid_slice.ts";
import type { Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { gridForDegree, isTruncated, type Spectrum, spectrumOf } from "../sphere/spectrum.ts";
import { highestDegree, needsMoreDegrees } from "../surface/adaptivity.ts";
import { weightedExpansion } from "./expansion_equation.ts";
import { relax, type Relaxation, stoppedBy, UNRESOLVED } from "./implicit_flow.ts";
import {
  centroid,
  lmaxOf,
  meanRadius,
  positionsOf,
  recentered,
  type Shape,
  withLmax,
} from "../surface/shape.ts";

/** The end of a search, with the slice under the stencil that it settled on. */
export interface Search extends Relaxation {
  slice?: Slice;
}

/** This much noise in F is a sign of a singularity, or of a jump in the data, under the stencil. */
const SPOILED = 1e-2;

/** The slice under its own stencil, unless that is spoiled and a narrower one has half the noise. */
export function viewFor(slice: Slice, shape: Shape): Slice {
  if (!(slice instanceof GridSlice)) return slice;
  const grid = gridForDegree(Math.max(8, lmaxOf(shape)));
  const noiseOf = (view: Slice): number => {
    const values = orFault(() => weightedExpansion(view, shape, grid));
    return values instanceof SamplingError
      ? NaN
      : spectrumOf(grid, values, lmaxOf(shape)).remainder;
  };
  let best = slice, least = noiseOf(slice);
  for (let width = slice.width - 1; width >= 4 && least > SPOILED; width--) {
    const narrower = slice.withWidth(width), noise = noiseOf(narrower);
    if (noise < least / 2) [best, least] = [narrower, noise];
  }
  return best;
}

/** The slice under its cheapest stencil, which also reaches least far toward a singularity. */
export function roughView(slice: Slice): Slice {
  return slice instanceof GridSlice ? slice.withWidth(4) : slice;
}

/** A surface below this radius cannot be told from a point. */
function smallestRadius(slice: Slice, guess: Shape): number {
  const fromGuess = 1e-3 * meanRadius(guess);
  if (!(slice instanceof GridSlice)) return fromGuess;
  return Math.max(fromGuess, Math.min(...slice.hierarchy.levels[0].spacing));
}

/** Locates a horizon to about a part in a thousand. A guess that lies in bad data is resized. */
export function approach(slice: Slice, guess: Shape, longestStep?: number): Relaxation {
  const start = withLmax(guess, Math.max(4, Math.min(8, lmaxOf(guess))));
  const options = {
    maxLmax: 24,
    isLimited: (shape: Shape, spectrum: Spectrum): boolean =>
      isTruncated(spectrum, 2e-2) ||
      spectrum.remainder > UNRESOLVED && needsMoreDegrees(slice, shape, lmaxOf(shape), spectrum),
    stepTolerance: 3e-3,
    longestStep,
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
  return relax(slice, shape, {
    maxLmax,
    isLimited: (trial, spectrum) =>
      lmaxOf(shape) < maxLmax && needsMoreDegrees(slice, trial, lmaxOf(trial), spectrum),
    stepTolerance: 1e-9,
    hasJumps: slice instanceof GridSlice,
    recenter: false,
    smallestRadius: meanRadius(shape) / 2,
  });
}

/** The measures use other points than the finder, so the data must reach a little beyond the surface. */
function requireData(slice: Slice, { center, coefficients }: Shape): void {
  if (!(slice instanceof GridSlice)) return;
  const points = positionsOf({ center, coefficients: scaled(coefficients, 1.003) }, gaussGrid(32));
  for (let p = 0; p < points.length / 3; p++) slice.placeAgain(vectorAt(points, p));
}

/**
 * Takes a located horizon to full accuracy. On a grid, the noise of the result depends on where the
 * surface's points fall; so the center is rounded and the degree starts afresh, and any guess leads
 * to the same numbers. An intricate surface keeps the center and the degree that resolved it.
 */
export function polish(slice: Slice, located: Relaxation, lmax?: number): Search {
  const rough = located.shape, isIntricate = lmaxOf(rough) > 12;
  const middle = isIntricate ? rough.center : centroid(rough);
  const pitch = 2 ** Math.round(Math.log2(meanRadius(rough) / 24));
  const rounded = vec3((i) => Math.round(middle[i] / pitch) * pitch);
  const center = slice instanceof GridSlice ? rounded : middle;
  const start = recentered(rough, center, lmax ?? (isIntricate ? lmaxOf(rough) : 8));
  const view = viewFor(slice, start), end = converge(view, start, lmax ?? highestDegree(slice));
  const result = { ...end, history: [...located.history, ...end.history], slice: view };
  const fault = end.status === "found" && orFault(() => requireData(view, end.shape));
  return fault instanceof SamplingError ? stoppedBy(fault, result) : result;
}

/** Finds the horizon that a guess leads to. Without `lmax` the degree adapts. */
export function findHorizon(slice: Slice, guess: Shape, lmax?: number): Search {
  const located = approach(slice, guess);
  return located.status === "found" ? polish(slice, located, lmax) : located;
}
