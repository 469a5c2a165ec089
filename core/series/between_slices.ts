/** Any function of a few neighbouring slices, at a time between them, with an error that holds the interpolation. */
import { minimumBy, range, sumOver } from "../math/arrays.ts";
import { distance, type Vec3, vec3 } from "../math/vector.ts";
import type { Measured } from "./convergence/richardson.ts";
import { lagrangeWeights } from "./time_interpolation.ts";

/** A scalar is the first component. The error is a length, and NaN where it is unknown. */
export interface UncertainVector {
  value: Vec3;
  error: number;
}

/** The polynomial through some slices, as weights for its value and for its rate of change. */
export interface Weights {
  value: number[];
  rate: number[];
}

/** The terms that are left out are taken to add up to at most this many times the nearest ones. */
const SAFETY = 3;

function weightsAt(nodes: readonly number[], time: number): Weights {
  // dℓ_i/dt = Σ_j ℓ_i^(j)/(t_i − t_j), where ℓ_i^(j) is the weight without the node j.
  const without = nodes.map((_, j) => lagrangeWeights(nodes.toSpliced(j, 1), time));
  const rate = nodes.map((node, i) =>
    sumOver(nodes.length, (j) => i === j ? 0 : without[j][i < j ? i : i - 1] / (node - nodes[j]))
  );
  return { value: lagrangeWeights(nodes, time), rate };
}

/** The error estimates add up plainly, since neighbouring slices are wrong alike. */
export function weighted(
  weights: readonly number[],
  samples: readonly UncertainVector[],
): UncertainVector {
  const sum = (term: (weight: number, sample: UncertainVector) => number): number =>
    sumOver(weights.length, (k) => weights[k] && term(weights[k], samples[k]));
  return {
    value: vec3((i) => sum((weight, { value }) => weight * value[i])),
    error: sum((weight, { error }) => Math.abs(weight) * error),
  };
}

/** The first `least` of the times, then one more, and so on: the nodes of polynomials of rising degree. */
function growing(times: readonly number[], least: number): number[][] {
  return range(least, times.length).map((count) => times.slice(0, count));
}

/**
 * Evaluates `estimate` on the polynomials through the first 2, 3, … of the `times`, and takes the one
 * with the least error. That joins its own with its largest difference from the two degrees on either
 * side, as one difference alone may vanish by chance. Two slices show no such difference.
 */
export function steadiest(
  times: readonly number[],
  time: number,
  estimate: (weights: Weights) => UncertainVector,
): UncertainVector {
  const fits = growing(times, 2).map((nodes) => estimate(weightsAt(nodes, time)));
  if (fits.length === 1) return { value: fits[0].value, error: NaN };
  const judged = fits.map(({ value, error }, k) => {
    const others = fits.slice(Math.max(0, k - 2), k + 3);
    const change = SAFETY * Math.max(...others.map((other) => distance(other.value, value)));
    return { value, change, error: Math.hypot(error, change) };
  });
  // Among equals, the higher degree is the better one.
  const { value, error } = minimumBy(
    judged.reverse(),
    ({ change, error }) => Number.isNaN(change) ? Infinity : error || change,
  );
  return { value, error };
}

/** The value of samples, which come in the order of `momentsAbout`. */
export function interpolated(
  times: readonly number[],
  samples: readonly UncertainVector[],
  time: number,
): UncertainVector {
  if (samples.length === 1) return samples[0];
  return steadiest(times, time, ({ value }) => weighted(value, samples));
}

/**
 * The same for comparing runs, where a cautious error estimate would hide their differences and so their order.
 * It takes as many slices as make the last two additions smallest, and joins those with the slices'
 * error estimates in quadrature.
 */
export function sharplyInterpolated(
  times: readonly number[],
  samples: readonly Measured[],
  time: number,
): Measured {
  if (samples.length === 1) return samples[0];
  const fits = growing(times, 1).map((nodes) => {
    const weights = lagrangeWeights(nodes, time);
    const error = Math.hypot(...weights.map((weight, i) => weight * samples[i].error));
    return { value: sumOver(nodes.length, (i) => weights[i] * samples[i].value), error };
  });
  const judged = fits.slice(1).map(({ value, error }, k) => {
    // A line has one addition only, which vanishes at an extremum. So the next one judges it too.
    const others = k === 0 ? fits.slice(0, 3) : fits.slice(k - 1, k + 1);
    const changes = others.map((fit) => Math.abs(value - fit.value));
    return { value, error: Math.hypot(error, Math.max(...changes)) };
  });
  return minimumBy(judged, ({ error }) => Number.isNaN(error) ? Infinity : error);
}

/** As JSON has it. */
export function withEstimate(
  value: number,
  error: number,
): { value: number; error: number | null } {
  return { value, error: Number.isNaN(error) ? null : error };
}
