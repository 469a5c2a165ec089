/** The error of a simulation, from one value at several resolutions (paper, section VI B). */
import { extent, range } from "../../math/arrays.ts";
import { bisect } from "../../math/roots.ts";

export interface Measured {
  value: number;
  error: number;
}

/** A run's value. Without `hasBar` its error is unknown, and `error` is only that of interpolating in time. */
export interface Sample extends Measured {
  hasBar: boolean;
}

/** What the runs show; `docs/merger.md` explains each. */
export type Verdict =
  | "converges"
  | "within-bars"
  | "does-not-converge"
  | "unconfirmed"
  | "no-bars";

export interface Converged {
  value: number;
  /** Null where the finest run has no error estimate, and the runs differ only by round-off. */
  error: number | null;
  /** Null unless the verdict is `converges`, or `unconfirmed`, where it is the expected order. */
  order: number | null;
  extrapolated: number | null;
  verdict: Verdict;
}

/** Orders outside this range come about by chance. */
const ORDERS = [1, 10] as const;
/** Where the scheme's order is not given, errors rely on no more than this. */
const USUAL_ORDER = 4;
/** A scheme's next term is at most two orders higher. Beyond this excess, two runs have crossed by chance. */
const EXCESS_ORDER = 3;
/** Refinement boundaries and interpolation in time leave errors of this order in any scheme. */
const BOUNDARY_ORDER = 2;
/** Roache's factors of safety: in general, and where the orders are known. */
const SAFETY = 3;
const CONFIRMED_SAFETY = 1.25;
/** For two runs, at the order of the boundaries; `validate --filter converge` calibrates it. */
const BOUNDARY_SAFETY = 2.5;
/** Relative differences below this measure no error. */
const ROUND_OFF = 1e-12;

/** (f₂ − f₁) over the error of f₁, for an error of order p. */
function gain([h1, h2]: readonly number[], p: number): number {
  return (h2 / h1) ** p - 1;
}

/** (f₃ − f₂)/(f₂ − f₁) for an error of order p. */
export function ratioOfDifferences([h1, h2, h3]: readonly number[], p: number): number {
  return ((h3 / h1) ** p - (h2 / h1) ** p) / ((h2 / h1) ** p - 1);
}

function uncertaintyOf(a: Measured, b: Measured): number {
  return Math.hypot(a.error, b.error);
}

/** The most by which the two finest runs may differ, given their error estimates. */
function greatestDifference([f1, f2]: readonly Measured[]): number {
  return Math.abs(f2.value - f1.value) + uncertaintyOf(f1, f2);
}

/** Whether two values differ by more than their error estimates. */
function isClear(a: Measured, b: Measured): boolean {
  return Math.abs(a.value - b.value) > uncertaintyOf(a, b);
}

/** The order that three values show, if their differences stand out from the error estimates and shrink. */
function observedOrder(
  [f1, f2, f3]: readonly Measured[],
  spacings: readonly number[],
  expectedOrder = Infinity,
): number | null {
  const highest = Math.min(ORDERS[1], expectedOrder + EXCESS_ORDER);
  const ratio = (f3.value - f2.value) / (f2.value - f1.value);
  const miss = (p: number): number => ratioOfDifferences(spacings, p) - ratio;
  const isPossible = miss(ORDERS[0]) <= 0 && miss(highest) >= 0;
  return isClear(f1, f2) && isClear(f2, f3) && isPossible ? bisect(miss, ORDERS[0], highest) : null;
}

/**
 * The error a + b of f₁, where f = f₀ + a (h/h₁)^p + b (h/h₁)^q passes through three runs. Terms of
 * opposite sign cancel in a difference of the runs, but not in this.
 */
function twoTermError(
  [f1, f2, f3]: readonly Measured[],
  spacings: readonly number[],
  [p, q]: readonly number[],
): Measured {
  const [p2, p3, q2, q3] = [p, q].flatMap((order) =>
    [1, 2].map((k) => gain([spacings[0], spacings[k]], order))
  );
  const [w2, w3] = [q3 - p3, p2 - q2].map((minor) => minor / (p2 * q3 - p3 * q2));
  return {
    value: w2 * (f2.value - f1.value) + w3 * (f3.value - f1.value),
    error: Math.hypot((w2 + w3) * f1.error, w2 * f2.error, w3 * f3.error),
  };
}

/** The same for a term of the scheme's order and one of each other order, up to its next two. */
function twoTermErrors(
  runs: readonly Measured[],
  spacings: readonly number[],
  expectedOrder?: number,
): Measured[] {
  const order = expectedOrder ?? USUAL_ORDER;
  const errors = range(ORDERS[0], order + 2).filter((other) => Math.abs(other - order) > 0.1)
    .map((other) => twoTermError(runs, spacings, [order, other]));
  if (expectedOrder !== undefined) return errors;
  // Terms of the first and second order can mimic the fourth. That is rare, and counts for less.
  const { value, error } = twoTermError(runs, spacings, [ORDERS[0], BOUNDARY_ORDER]);
  return [...errors, { value: value / SAFETY, error: error / SAFETY }];
}

/** Why three values show no order. */
function verdictWithoutOrder(
  [f1, f2, f3]: readonly Sample[],
  spacings: readonly number[],
): Verdict {
  if (![f1, f2, f3].every(({ hasBar }) => hasBar)) return "no-bars";
  if (!isClear(f1, f2)) return "within-bars";
  // The coarsest run's error estimate may be wide enough to hide a difference that would give an order.
  const fine = f2.value - f1.value;
  const greatestRatio = (f3.value - f2.value) / fine + uncertaintyOf(f2, f3) / Math.abs(fine);
  const isHidden = !isClear(f2, f3) && greatestRatio >= ratioOfDifferences(spacings, ORDERS[0]);
  return isHidden ? "within-bars" : "does-not-converge";
}

/** Joins the error that the runs' differences give with the finest run's own error estimate. */
function wholeError(ofRuns: number, { value, error, hasBar }: Sample): number | null {
  const whole = Math.hypot(ofRuns, error);
  return hasBar || whole > ROUND_OFF * Math.abs(value) ? whole : null;
}

/** The finest run's value with its whole error. The runs go from fine to coarse; the first three count. */
export function richardson(
  runs: readonly Sample[],
  spacings: readonly number[],
  expectedOrder?: number,
): Converged {
  const [f1, f2] = runs;
  const { value } = f1;
  const order = observedOrder(runs, spacings, expectedOrder);
  const errors = twoTermErrors(runs, spacings, expectedOrder);
  const ofTwoTerms = (correction: number): number =>
    CONFIRMED_SAFETY *
    Math.max(...errors.map((one) => Math.abs(one.value - correction) + one.error));
  if (order === null) {
    const [least, greatest] = extent(runs.slice(0, 3).map((run) => run.value));
    const spread = Math.max(greatest - least, uncertaintyOf(f1, f2));
    const error = wholeError(Math.max(SAFETY * spread, ofTwoTerms(0)), f1);
    return {
      value,
      error,
      order,
      extrapolated: null,
      verdict: verdictWithoutOrder(runs, spacings),
    };
  }
  const isConfirmed = Math.abs(order / (expectedOrder ?? NaN) - 1) < 0.1;
  const ofOneTerm = (isConfirmed ? CONFIRMED_SAFETY : SAFETY) *
    (greatestDifference(runs) / gain(spacings, Math.min(order, expectedOrder ?? USUAL_ORDER)));
  const extrapolated = value -
    (f2.value - value) / gain(spacings, Math.min(order, expectedOrder ?? order));
  const ofRuns = Math.max(ofOneTerm, ofTwoTerms(0), ofTwoTerms(value - extrapolated));
  return { value, error: wholeError(ofRuns, f1), order, extrapolated, verdict: "converges" };
}

/**
 * The same for two runs. They cannot confirm the order, so the error allows for the second too,
 * and is never less than their difference. That can pass through 0 by chance, so the pairs at the
 * neighbouring times count too.
 */
export function fromTwoRuns(
  pair: readonly Sample[],
  neighbours: readonly (readonly Sample[])[],
  { spacings, expectedOrder }: { spacings: readonly number[]; expectedOrder: number },
): Converged {
  const [f1, f2] = pair;
  const { value } = f1;
  const divisor = gain(spacings, expectedOrder);
  const difference = Math.max(...[pair, ...neighbours].map(greatestDifference));
  const leastGain = gain(spacings, Math.min(expectedOrder, BOUNDARY_ORDER));
  const error = wholeError(
    difference * Math.max(1, SAFETY / divisor, BOUNDARY_SAFETY / leastGain),
    f1,
  );
  if (isClear(f1, f2)) {
    const extrapolated = value - (f2.value - value) / divisor;
    return { value, error, order: expectedOrder, extrapolated, verdict: "unconfirmed" };
  }
  const verdict = f1.hasBar && f2.hasBar ? "within-bars" : "no-bars";
  return { value, error, order: null, extrapolated: null, verdict };
}
