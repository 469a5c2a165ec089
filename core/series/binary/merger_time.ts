/**
 * When a common horizon is born. The least expansion c of the surfaces around its holes is smooth in
 * time, and changes sign then, so its zero dates the merger between two slices.
 */
import { sumOver } from "../../math/arrays.ts";
import { bisect } from "../../math/roots.ts";
import type { Measured } from "../convergence/richardson.ts";
import { lagrangeWeights } from "../time_interpolation.ts";

export interface LeastExpansion {
  time: number;
  value: number;
}

/** c depends a little on the surfaces' center and degree: by this share of itself, and by this much. */
const RELATIVE_ERROR = 0.1;
const ABSOLUTE_ERROR = 2e-3;
/** The weight of the difference between two interpolations. */
const FACTOR = 2;

function zeroOf(samples: readonly LeastExpansion[], from: number, to: number): number {
  const times = samples.map(({ time }) => time);
  const interpolated = (time: number): number => {
    const weights = lagrangeWeights(times, time);
    return sumOver(samples.length, (k) => weights[k] * samples[k].value);
  };
  return bisect((time) => -interpolated(time), from, to);
}

/**
 * `before` and `after` run away from the merger, over slices that follow one another. The zero is that
 * of the polynomial through two of each, and its error comes from those of lower degree. Undefined
 * unless c changes sign, and the zero says more than the interval does.
 */
export function birthTime(
  before: readonly LeastExpansion[],
  after: readonly LeastExpansion[],
): Measured | undefined {
  const [last, first] = [before.at(0), after.at(0)];
  if (!last || !first || !(last.value > 0 && first.value <= 0 && first.time > last.time)) {
    return undefined;
  }
  const interval = first.time - last.time;
  const further = [
    ...before.slice(1, 2).filter(({ time }) => time < last.time),
    ...after.slice(1, 2).filter(({ time }) => time > first.time),
  ];
  const zeroWith = (others: readonly LeastExpansion[]): number =>
    zeroOf([last, first, ...others], last.time, first.time);
  const value = zeroWith(further);
  const lower = further.map((omitted) => zeroWith(further.filter((other) => other !== omitted)));
  const fall = last.value - first.value;
  const share = last.value / fall;
  // Two slices show no bend, so the slope is then taken to change by up to a factor of two.
  const bend = lower.length > 0
    ? FACTOR * Math.max(...lower.map((other) => Math.abs(other - value)))
    : interval * share * (1 - share);
  const [errorBefore, errorAfter] = [last, first].map(({ value: c }) =>
    ABSOLUTE_ERROR + RELATIVE_ERROR * Math.abs(c)
  );
  const uncertainty = interval / fall * Math.hypot((1 - share) * errorBefore, share * errorAfter);
  const error = Math.hypot(bend, uncertainty);
  return error < interval / 2 ? { value, error } : undefined;
}
