/**
 * When a common horizon is born. The least expansion c of the surfaces around its holes is smooth in
 * time, and changes sign then, so its zero dates the merger between two slices.
 */
import { bisect } from "../../math/roots.ts";
import type { Measured } from "../convergence/richardson.ts";
import { valueBetween } from "../polynomials.ts";

export interface LeastExpansion {
  time: number;
  value: number;
}

/** c depends a little on the surfaces' center and degree: by this share of itself, and by this much. */
const RELATIVE_ERROR = 0.1;
const ABSOLUTE_ERROR = 2e-3;
/** On each side. Further off, c has turned away from its line. */
const MOST_SLICES = 3;

/**
 * `before` and `after` run away from the birth, over slices that follow one another. Undefined unless c
 * changes sign, and its zero says more than the interval does.
 */
export function birthTime(
  before: readonly LeastExpansion[],
  after: readonly LeastExpansion[],
): Measured | undefined {
  const [last, first] = [before.at(0), after.at(0)];
  if (!last || !first || !(last.value > 0 && first.value <= 0)) return undefined;
  const run = [...before.slice(0, MOST_SLICES).reverse(), ...after.slice(0, MOST_SLICES)]
    .map(({ time, value }) => ({ time, value: [value], error: 0 }));
  if (run.some(({ time }, k) => time <= run[k - 1]?.time)) return undefined;
  const value = bisect((time) => -valueBetween(run, time).value[0], last.time, first.time);
  const [interval, fall] = [first.time - last.time, last.value - first.value];
  const share = last.value / fall;
  // Two slices show no bend, so the slope is then taken to change by up to a factor of two.
  const bend = interval *
    (run.length > 2 ? valueBetween(run, value).error / fall : share * (1 - share));
  const [errorBefore, errorAfter] = [last, first].map(({ value: c }) =>
    ABSOLUTE_ERROR + RELATIVE_ERROR * Math.abs(c)
  );
  const uncertainty = interval / fall * Math.hypot((1 - share) * errorBefore, share * errorAfter);
  const error = Math.hypot(bend, uncertainty);
  return error < interval / 2 ? { value, error } : undefined;
}
