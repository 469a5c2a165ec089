/** Finds one horizon from a guess: a cheap approach, and then a polish at full accuracy. */
import { orFault, SamplingError } from "../errors.ts";
import { scaled } from "../math/arrays.ts";
import { vec3 } from "../math/vector.ts";
import { asData } from "../plain/plain_slice.ts";
import type { DataSlice } from "../slice/data_slice.ts";
import type { Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { gridForDegree, isTruncated, type Spectrum, spectrumOf } from "../sphere/spectrum.ts";
import {
  centroid,
  lmaxOf,
  meanRadius,
  positionsOf,
  recentered,
  type Shape,
  withLmax,
} from "../surface/shape.ts";
import { weightedExpansion } from "./expansion_equation.ts";
import { relax, type Relaxation, stoppedBy, UNRESOLVED } from "./implicit_flow.ts";

/** The end of a search, with the slice under the stencil that it settled on. */
export interface Search extends Relaxation {
  slice?: DataSlice;
}

/** The view of the data that suits a surface. */
export function viewFor(slice: DataSlice, shape: Shape): DataSlice {
  const grid = gridForDegree(Math.max(8, lmaxOf(shape)));
  return slice.viewFor((view) => {
    const values = orFault(() => weightedExpansion(view, shape, grid));
    return values instanceof SamplingError
      ? NaN
      : spectrumOf(grid, values, lmaxOf(shape)).remainder;
  });
}

/** A surface below this radius cannot be told from a point. */
function smallestRadius(slice: DataSlice, guess: Shape): number {
  const cell = slice.bounds ? Math.min(...slice.finestSpacing(slice.bounds)) : 0;
  return Math.max(1e-3 * meanRadius(guess), cell);
}

/** Locates a horizon to about a part in a thousand. A guess that lies in bad data is resized. */
export function approach(slice: DataSlice, guess: Shape, longestStep?: number): Relaxation {
  const start = withLmax(guess, Math.max(4, Math.min(8, lmaxOf(guess))));
  const options = {
    maxLmax: 24,
    isLimited: (shape: Shape, spectrum: Spectrum): boolean =>
      isTruncated(spectrum, 2e-2) ||
      spectrum.remainder > UNRESOLVED && slice.needsMoreDegrees(shape, lmaxOf(shape), spectrum),
    stepTolerance: 3e-3,
    longestStep,
    hasJumps: slice.hasJumps,
    recenter: true,
    smallestRadius: smallestRadius(slice, guess),
  };
  const from = ({ center, coefficients }: Shape, factor: number): Relaxation =>
    relax(slice.rough(), { center, coefficients: scaled(coefficients, factor) }, options);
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
export function converge(data: Slice, shape: Shape, maxLmax: number): Relaxation {
  const slice = asData(data);
  return relax(slice, shape, {
    maxLmax,
    isLimited: (trial, spectrum) =>
      lmaxOf(shape) < maxLmax && slice.needsMoreDegrees(trial, lmaxOf(trial), spectrum),
    stepTolerance: 1e-9,
    hasJumps: slice.hasJumps,
    recenter: false,
    smallestRadius: meanRadius(shape) / 2,
  });
}

/** The measures use other points than the finder, so the data must reach a little beyond the surface. */
function requireData(slice: DataSlice, { center, coefficients }: Shape): void {
  slice.requireData(
    positionsOf({ center, coefficients: scaled(coefficients, 1.003) }, gaussGrid(32)),
  );
}

/**
 * Takes a located horizon to full accuracy. On a grid, the noise of the result depends on where the
 * surface's points fall; so the center is rounded and the degree starts afresh, and any guess leads
 * to the same numbers. An intricate surface keeps the center and the degree that resolved it.
 */
export function polish(slice: DataSlice, located: Relaxation, lmax?: number): Search {
  const rough = located.shape, isIntricate = lmaxOf(rough) > 12;
  const middle = isIntricate ? rough.center : centroid(rough);
  const pitch = 2 ** Math.round(Math.log2(meanRadius(rough) / 24));
  const rounded = vec3((i) => Math.round(middle[i] / pitch) * pitch);
  const center = slice.hasJumps ? rounded : middle;
  const start = recentered(rough, center, lmax ?? (isIntricate ? lmaxOf(rough) : 8));
  const view = viewFor(slice, start), end = converge(view, start, lmax ?? slice.highestDegree);
  const result = { ...end, history: [...located.history, ...end.history], slice: view };
  const fault = end.status === "found" && orFault(() => requireData(view, end.shape));
  return fault instanceof SamplingError ? stoppedBy(fault, result) : result;
}

/** Finds the horizon that a guess leads to. Without `lmax` the degree adapts. */
export function findHorizon(data: Slice, guess: Shape, lmax?: number): Search {
  const slice = asData(data);
  const located = approach(slice, guess);
  return located.status === "found" ? polish(slice, located, lmax) : located;
}
