/** Newton's method for Θ = 0, from a surface that is near it. */
import { orFault, SamplingError } from "../errors.ts";
import { euclideanNorm, extent, inner, scaled } from "../math/arrays.ts";
import { distance, type Vec3, vec3 } from "../math/vector.ts";
import { asData } from "../plain/plain_slice.ts";
import type { DataSlice } from "../data/data_slice.ts";
import type { Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { withDegree } from "../sphere/harmonics.ts";
import { gridForDegree, nextDegree } from "../sphere/spectrum.ts";
import type { Jet } from "../sphere/transform.ts";
import {
  advanced,
  centroid,
  lmaxOf,
  meanRadius,
  positionsOf,
  recentered,
  type Shape,
  volumeRadius,
  withLmax,
} from "../surface/shape.ts";
import {
  deficit,
  displacement,
  evaluate,
  solveLinearized,
  type Trial,
} from "./expansion_equation.ts";
import { type Path, type SearchStatus, stoppedBy } from "./path.ts";

const MOST_STEPS = 40;
/** Sizes of a step, relative to the radius: the longest, one that is nearly linear, and the last. */
const LONGEST = 0.1;
export const LINEAR = 2e-3;
const CONVERGED = 1e-9;
/** Steps that go back and forth locate a horizon if they are shorter than this. */
export const BRACKET = 0.02;
/** With this much of F beyond the surface's degree, a zero of the rest is no horizon. */
export const UNRESOLVED = 0.2;

export function stepAt(
  trial: Trial,
  finest: number,
): { step: Float64Array; size: number; tolerance: number } | undefined {
  const tolerance = Math.min(1e-2, Math.max(finest, trial.spectrum.resolved));
  const step = solveLinearized(trial, deficit(trial), tolerance);
  if (!step) return undefined;
  const size = euclideanNorm(step) / trial.shape.coefficients[0];
  return { step: size > LONGEST ? scaled(step, LONGEST / size) : step, size, tolerance };
}

/**
 * A marginal surface is strictly stable exactly when some outward displacement raises Θ everywhere
 * (Andersson, Mars and Simon, gr-qc/0506013), and then δF = 1 has a positive solution.
 */
function stabilityOf(trial: Trial): SearchStatus {
  const response = solveLinearized(
    trial,
    withDegree(Float64Array.of(1), lmaxOf(trial.shape)),
    1e-2,
  );
  if (!response) return "stalled";
  return extent(displacement(trial, response))[0] > 0 ? "found" : "unstable";
}

/** About a fixed center, with the degree rising from the surface's own to `maxLmax`. */
export function converge(data: Slice, start: Shape, maxLmax: number, first?: Trial): Path {
  const slice = asData(data);
  const history: number[] = [];
  let shape = start;
  let partials: Jet | undefined;
  let last: Float64Array | undefined;
  let reversals = 0;
  while (history.length < MOST_STEPS) {
    const trial = history.length === 0 && first || evaluate(slice, shape, partials);
    if (trial instanceof SamplingError) return { ...stoppedBy(trial), shape, history };
    const { resolved, remainder } = trial.spectrum;
    const lmax = lmaxOf(shape);
    history.push(resolved);
    const isLimited = lmaxOf(start) < maxLmax &&
      slice.needsMoreDegrees(shape, lmax, trial.spectrum);
    if (isLimited && resolved < remainder && lmax < maxLmax) {
      shape = withLmax(shape, Math.min(maxLmax, nextDegree(lmax)));
      [partials, last, reversals] = [undefined, undefined, 0];
      continue;
    }

    const newton = stepAt(trial, 1e-6);
    if (!newton) break;
    const { step, size, tolerance } = newton;
    // On a grid F jumps when a point changes its cell. If the zero falls into such a jump, the steps
    // go back and forth across it: they bracket the horizon, and the middle is the answer.
    if (last && inner(step, last) < -0.25 * inner(last, last)) reversals++;
    const straddles = slice.hasJumps && reversals >= 3 && size < BRACKET;
    shape = advanced(shape, step, straddles ? 0.5 : 1);
    // A fresh Jacobian squares the error, up to what the linear solver leaves.
    const error = slice.hasJumps && !partials && !isLimited ? size * (10 * size + tolerance) : size;
    if (error < CONVERGED || straddles) {
      if (resolved > UNRESOLVED / 2 || (isLimited && remainder > UNRESOLVED)) break;
      return { status: stabilityOf(trial), shape, history, partials: trial.partials };
    }
    // The last Jacobian serves again as long as it gains a digit with each step.
    const isFast = !last || resolved < 0.1 * history[history.length - 2];
    partials = size < LINEAR && isFast ? trial.partials : undefined;
    last = step;
  }
  return { status: "stalled", shape, history };
}

/**
 * Where a horizon moves under a small change of the data or of its degree. One Newton step gives the
 * shift to a few per cent, which is enough for an error estimate; a large shift takes a few more.
 */
export function newtonStep(slice: Slice, start: Shape, partials?: Jet): Shape | undefined {
  let shape = start;
  let size = Infinity;
  for (let steps = 0; steps < 6 && size > LINEAR; steps++) {
    const trial = evaluate(slice, shape, steps === 0 ? partials : undefined);
    const newton = trial instanceof SamplingError ? undefined : stepAt(trial, 1e-2);
    if (!newton) return undefined;
    shape = advanced(shape, newton.step);
    size = newton.size;
  }
  return size < BRACKET ? shape : undefined;
}

/** The view of the data that suits a surface. `trials` gets the equation in each view that is tried. */
export function viewFor(slice: DataSlice, shape: Shape, trials: Trial[] = []): DataSlice {
  return slice.viewFor((view) => {
    const trial = evaluate(view, shape, undefined, gridForDegree(Math.max(8, lmaxOf(shape))));
    if (trial instanceof SamplingError) return NaN;
    trials.push(trial);
    return trial.spectrum.remainder;
  });
}

function roundedCenter(shape: Shape): Vec3 {
  const middle = centroid(shape);
  const pitch = 2 ** Math.round(Math.log2(meanRadius(shape) / 24));
  return vec3((i) => Math.round(middle[i] / pitch) * pitch);
}

/**
 * An intricate or lopsided surface keeps its smoothest center and its degree; any other starts afresh
 * about its centroid. On a grid the noise depends on where the points fall, and a jump in F may leave two zeros.
 * So there the start is the solution of degree 4 about a rounded center, whatever way led to it.
 */
function startFor(slice: DataSlice, located: Shape, lmax?: number): Shape {
  const isLopsided = distance(located.center, centroid(located)) > meanRadius(located) / 4;
  if (lmaxOf(located) > 12 || isLopsided) return withLmax(located, lmax ?? lmaxOf(located));
  if (!slice.hasJumps) return recentered(located, centroid(located), lmax ?? 8);
  const low = lmaxOf(located) > 8
    ? undefined
    : newtonStep(slice.rough(), recentered(located, roundedCenter(located), 4));
  const isNear = low && Math.abs(volumeRadius(low) / volumeRadius(located) - 1) < BRACKET;
  const shape = isNear ? low : located;
  const center = roundedCenter(shape);
  const isThere = distance(center, shape.center) === 0;
  return isThere ? withLmax(shape, lmax ?? 8) : recentered(shape, center, lmax ?? 8);
}

/** Takes a located surface to full accuracy. */
export function polish(slice: DataSlice, located: Shape, lmax?: number): Path {
  const start = startFor(slice, located, lmax);
  const trials: Trial[] = [];
  const view = viewFor(slice, start, trials);
  const first = trials.length === 1 && lmaxOf(start) >= 8 ? trials[0] : undefined;
  const end = { ...converge(view, start, lmax ?? slice.highestDegree, first), slice: view };
  if (!end.partials) return end;
  // The measures use other points than the finder, so the data must reach a little beyond the surface.
  const beyond = positionsOf(advanced(end.shape, end.shape.coefficients, 0.003), gaussGrid(32));
  const fault = orFault(() => view.requireData(beyond));
  return fault instanceof SamplingError ? { ...end, ...stoppedBy(fault) } : end;
}
