/**
 * Moves a surface to Θ = 0 by implicit steps of the flow ∂h/∂t = −h F. The time step grows as the
 * residual falls, so the flow turns into Newton's method (pseudo-transient continuation). Like the
 * flow, it is drawn to stable horizons; like Newton's method, it does not slow down at high spin.
 */
import { orFault, SamplingError, type SamplingFault } from "../errors.ts";
import { addInto, euclideanNorm, extent, inner, largestMagnitude, scaled } from "../math/arrays.ts";
import { norm } from "../math/vector.ts";
import type { Slice } from "../slice/slice.ts";
import type { SphereGrid } from "../sphere/grid.ts";
import { withDegree } from "../sphere/harmonics.ts";
import { gridForDegree, nextDegree, type Spectrum, spectrumOf } from "../sphere/spectrum.ts";
import type { Jet } from "../sphere/transform.ts";
import { linearizedExpansion, solveLinearized, weightedExpansion } from "./expansion_equation.ts";
import {
  centroid,
  lmaxOf,
  meanRadius,
  radiusJet,
  recentered,
  type Shape,
  withLmax,
} from "../surface/shape.ts";

export type SearchStatus =
  | "found"
  | "flat-space"
  | "left-the-grid"
  | "invalid-data"
  | "met-a-singularity"
  | "shrank-to-a-point"
  | "not-star-shaped"
  | "unstable"
  | "stalled";

export interface RelaxOptions {
  /** The degree rises from that of the first surface up to this. */
  maxLmax: number;
  /** Whether what F has beyond the surface's degree calls for a higher one. */
  isLimited(shape: Shape, spectrum: Spectrum): boolean;
  /** Converged when a Newton step, relative to the radius, is below this. */
  stepTolerance: number;
  /** Whether the fields are interpolated, and so only piecewise smooth. */
  hasJumps: boolean;
  /** Whether the center follows the surface. */
  recenter: boolean;
  /** A mean radius below this counts as a point. */
  smallestRadius: number;
  /** No point moves by more than this share of its radius in one step. */
  longestStep?: number;
  /** Whether to stop once the residual rises again: the surface has passed its best place. */
  givesUp?: boolean;
}

export interface Relaxation {
  status: SearchStatus;
  /** The horizon, or the last surface that was tried. */
  shape: Shape;
  /** The root mean square of F's resolved part, step by step. */
  history: number[];
  /** What stopped the surface, where that was the data. */
  fault?: SamplingError;
  /** The last Jacobian on a horizon, which serves for slightly different data too. */
  partials?: Jet;
}

const STATUS_OF_FAULT: Record<SamplingFault, SearchStatus> = {
  "no-data": "left-the-grid",
  "not-finite": "invalid-data",
  "not-positive-definite": "invalid-data",
  "singular": "met-a-singularity",
};

export function stoppedBy(fault: SamplingError, path: Omit<Relaxation, "status">): Relaxation {
  return { ...path, status: STATUS_OF_FAULT[fault.fault], fault };
}

const MAX_STEPS = 100;
const LONGEST_STEP = 0.3;
/** Steps in which bad data may hold the surface back before the search gives up. */
const MAX_BLOCKED = 8;
/** Steps that go back and forth locate a horizon if they are shorter than this share of its radius. */
const BRACKET = 0.02;
/** With this much of F beyond the surface's degree, a zero of the rest is no horizon. */
export const UNRESOLVED = 0.2;

/** A surface with the equation evaluated on it. */
interface Trial {
  shape: Shape;
  grid: SphereGrid;
  radius: Jet;
  values: Float64Array;
  partials: Jet;
  spectrum: Spectrum;
}

/** `partials` of a surface close by save the second derivatives of the metric. */
function evaluate(slice: Slice, shape: Shape, partials?: Jet): Trial | SamplingError {
  const lmax = lmaxOf(shape), grid = gridForDegree(lmax), radius = radiusJet(shape, grid, 2);
  return orFault(() => {
    const equation = partials
      ? { values: weightedExpansion(slice, shape, grid, radius), partials }
      : linearizedExpansion(slice, shape, grid, radius);
    return { shape, grid, radius, ...equation, spectrum: spectrumOf(grid, equation.values, lmax) };
  });
}

export function relax(slice: Slice, start: Shape, options: RelaxOptions): Relaxation {
  const history: number[] = [];
  let trial = evaluate(slice, start),
    shape = start,
    blocked = 0,
    lastStep: Float64Array | undefined,
    reversals = 0,
    flat = true;
  const end = (status: SearchStatus): Relaxation => ({ status, shape, history });
  while (history.length < MAX_STEPS) {
    if (trial instanceof SamplingError) return stoppedBy(trial, { shape, history });
    shape = trial.shape;
    const { spectrum, radius } = trial, lmax = lmaxOf(shape);
    if (!Number.isFinite(spectrum.resolved)) return end("met-a-singularity");
    history.push(spectrum.resolved);
    flat &&= Math.abs(spectrum.resolved - 2) < 1e-6;
    if (meanRadius(shape) < options.smallestRadius) {
      return end(flat ? "flat-space" : "shrank-to-a-point");
    }
    const hasPassed = options.givesUp && spectrum.resolved > 2 * Math.min(...history) + 0.1;
    if (isPinched(radius) || hasPassed) return end("not-star-shaped");

    const limited = spectrum.resolved < spectrum.remainder && options.isLimited(shape, spectrum);
    if (limited && lmax < options.maxLmax) {
      trial = evaluate(slice, withLmax(shape, Math.min(options.maxLmax, nextDegree(lmax))));
      lastStep = undefined, reversals = 0;
      continue;
    }

    const step = flowStep(trial, 1e-6, options.longestStep),
      size = euclideanNorm(step) / shape.coefficients[0];
    // On a grid F jumps when a point changes its cell. If the zero falls into such a jump, the steps
    // go back and forth across it: they bracket the horizon, and the middle is the answer.
    if (lastStep && undoes(step, lastStep)) reversals++;
    const straddling = options.hasJumps && reversals >= 3 && size < BRACKET;
    if ((size < options.stepTolerance || straddling) && spectrum.resolved < 0.1) {
      shape = advanced(shape, step, straddling ? 0.5 : 1);
      const isFalse = spectrum.remainder > UNRESOLVED && options.isLimited(shape, spectrum);
      if (isFalse) return end("stalled");
      return { ...end(isStable(trial) ? "found" : "unstable"), partials: trial.partials };
    }

    // The last Jacobian serves again as long as it gains a digit with each step.
    const isFast = !lastStep || spectrum.resolved < 0.1 * history[history.length - 2];
    lastStep = step;
    const partials: Jet | undefined = size < 2e-3 && isFast ? trial.partials : undefined;
    let next: Trial | SamplingError = evaluate(slice, advanced(shape, step, 1), partials);
    if (next instanceof SamplingError && ++blocked > MAX_BLOCKED) {
      return stoppedBy(next, { shape, history });
    }
    for (let length = 0.5; length > 0.05 && next instanceof SamplingError; length /= 2) {
      next = evaluate(slice, advanced(shape, step, length));
    }
    trial = next;
    if (options.recenter && !(next instanceof SamplingError) && isOffCenter(next.shape)) {
      const centered = evaluate(slice, recentered(next.shape, centroid(next.shape)));
      if (!(centered instanceof SamplingError)) trial = centered;
    }
  }
  return end("stalled");
}

/**
 * Where a horizon moves under a small change of the data or of its degree. One Newton step gives the
 * shift to a few per cent, which is enough for an error bar; a large shift takes a few more.
 */
export function newtonStep(slice: Slice, start: Shape, partials?: Jet): Shape | undefined {
  let shape = start, size = Infinity;
  for (let iteration = 0; iteration < 6 && size > 2e-3; iteration++) {
    const trial = evaluate(slice, shape, iteration === 0 ? partials : undefined);
    if (trial instanceof SamplingError) return undefined;
    const step = flowStep(trial, 1e-2);
    shape = advanced(shape, step, 1);
    size = euclideanNorm(step) / shape.coefficients[0];
  }
  return size < BRACKET ? shape : undefined;
}

/** Whether a step takes back a good part of the one before. */
function undoes(step: Float64Array, before: Float64Array): boolean {
  return inner(step, before) < -0.25 * inner(before, before);
}

function advanced({ center, coefficients }: Shape, step: Float64Array, length: number): Shape {
  return { center, coefficients: addInto(coefficients.slice(), step, length) };
}

/** One implicit step, with the inverse time step σ in proportion to the residual. */
function flowStep(trial: Trial, finest: number, limit = LONGEST_STEP): Float64Array {
  const { shape, grid, spectrum } = trial, { resolved } = spectrum;
  const source = scaled(withDegree(spectrum.coefficients, lmaxOf(shape)), -1);
  const tolerance = Math.min(1e-2, Math.max(finest, resolved));
  let sigma = 2 * resolved, step = solveLinearized(trial, source, { sigma, tolerance });
  // A step against the flow heads for an unstable surface: shorten the time step until it turns.
  for (let attempt = 0; attempt < 5 && resolved > 1e-6 && inner(step, source) < 0; attempt++) {
    sigma = 4 * sigma + 0.05;
    step = solveLinearized(trial, source, { sigma, tolerance });
  }
  const [change] = radiusJet({ center: shape.center, coefficients: step }, grid);
  for (let p = 0; p < grid.size; p++) change[p] /= trial.radius[0][p];
  const longest = largestMagnitude(change);
  return longest > limit ? scaled(step, limit / longest) : step;
}

/**
 * A marginal surface is strictly stable exactly when some outward displacement raises Θ everywhere
 * (Andersson, Mars and Simon, gr-qc/0506013), and then δF = 1 has a positive solution.
 */
function isStable(trial: Trial): boolean {
  const { shape, grid } = trial, one = withDegree(Float64Array.of(1), lmaxOf(shape));
  const coefficients = solveLinearized(trial, one, { sigma: 0, tolerance: 1e-2 });
  return extent(radiusJet({ center: shape.center, coefficients }, grid)[0])[0] > 0;
}

/** A neck that closes in on the center, or a flank that turns almost radial. */
function isPinched([h, h1, h2]: Jet): boolean {
  const [least, greatest] = extent(h);
  return least < 0.1 * greatest || h.some((r, p) => h1[p] ** 2 + h2[p] ** 2 > 36 * r * r);
}

/** The dipole of h is about the offset of the surface from its center. */
function isOffCenter({ coefficients: c }: Shape): boolean {
  return Math.sqrt(3) * norm([c[1], c[2], c[3]]) > 0.12 * c[0];
}
