/** The error of a simulation, from one value at several resolutions (paper, section VI B). */
import { extent } from "../math/arrays.ts";
import { bisect } from "../math/roots.ts";

export interface Measured {
  value: number;
  error: number;
}

export interface Converged extends Measured {
  /** Null where the runs do not converge. With two runs it is the expected order. */
  order: number | null;
  extrapolated: number | null;
}

/** Orders outside this range come about by chance. */
const ORDERS = [1, 10] as const;
/** Where the scheme's order is not given, errors rely on no more than this. */
const USUAL_ORDER = 4;
/** Roache's factors of safety: in general, and where the observed order is within 10% of the scheme's. */
const SAFETY = 3;
const CONFIRMED_SAFETY = 1.25;

/** (f₃ − f₂)/(f₂ − f₁) for an error of order p. */
export function ratioOfDifferences([h1, h2, h3]: readonly number[], p: number): number {
  return ((h3 / h1) ** p - (h2 / h1) ** p) / ((h2 / h1) ** p - 1);
}

/** The order that three values show, if their differences stand out from the bars and shrink. */
function observedOrder(
  [f1, f2, f3]: readonly Measured[],
  spacings: readonly number[],
): number | null {
  const isClear = (a: Measured, b: Measured): boolean =>
    Math.abs(a.value - b.value) > Math.hypot(a.error, b.error);
  const ratio = (f3.value - f2.value) / (f2.value - f1.value);
  const miss = (p: number): number => ratioOfDifferences(spacings, p) - ratio;
  const isPossible = miss(ORDERS[0]) <= 0 && miss(ORDERS[1]) >= 0;
  return isClear(f1, f2) && isClear(f2, f3) && isPossible ? bisect(miss, ...ORDERS) : null;
}

/** The finest run's value with its whole error. The runs go from fine to coarse; the first three count. */
export function richardson(
  runs: readonly Measured[],
  spacings: readonly number[],
  expectedOrder?: number,
): Converged {
  const [f1, f2] = runs, { value } = f1, refinement = spacings[1] / spacings[0];
  const difference = f2.value - value, blur = Math.hypot(f1.error, f2.error);
  const errorAt = (p: number): number => (Math.abs(difference) + blur) / (refinement ** p - 1);
  const assumed = Math.abs(difference) > blur ? expectedOrder ?? null : null;
  const order = runs.length > 2 ? observedOrder(runs, spacings) : assumed;
  if (order === null) {
    const [least, greatest] = extent(runs.slice(0, 3).map((run) => run.value));
    // Runs of nearly equal spacing differ by far less than their error.
    const widest = spacings[Math.min(2, runs.length - 1)] / spacings[0];
    const spread = Math.max(greatest - least, blur) * Math.max(1, 1 / (widest ** 2 - 1));
    return { value, error: Math.hypot(SAFETY * spread, f1.error), order, extrapolated: null };
  }
  const isConfirmed = runs.length > 2 && Math.abs(order / (expectedOrder ?? NaN) - 1) < 0.1;
  const error = (isConfirmed ? CONFIRMED_SAFETY : SAFETY) *
    errorAt(Math.min(order, expectedOrder ?? USUAL_ORDER));
  const extrapolated = value -
    difference / (refinement ** Math.min(order, expectedOrder ?? order) - 1);
  return { value, error: Math.hypot(error, f1.error), order, extrapolated };
}
