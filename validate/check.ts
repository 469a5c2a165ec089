/** A check declares what it measures, the bound, and why the bound is what it is. */
import type { Warning, WarningCode } from "../core/warnings.ts";

export interface Bound {
  least?: number;
  most?: number;
}

/** Errors against a resolution, for a log-log plot. */
export interface ConvergencePlot {
  x: string;
  y: string;
  curves: { label: string; x: number[]; y: number[]; slope?: number }[];
}

export interface Measured {
  value: number;
  /** Which case gave the value. */
  detail?: string;
  plot?: ConvergencePlot;
}

export interface Check {
  /** `family: statement` */
  name: string;
  what: string;
  bound: Bound;
  why: string;
  measure(): number | Measured | Promise<number | Measured>;
}

export interface Outcome extends Omit<Check, "measure">, Omit<Measured, "value"> {
  /** Null when the check gave no finite number. */
  measured: number | null;
  passed: boolean;
  seconds: number;
}

export function describeBound({ least, most }: Bound): string {
  const text = (x: number): string => x !== 0 && Math.abs(x) < 0.01 ? x.toExponential() : String(x);
  if (least !== undefined && most !== undefined) {
    return least === most ? `= ${least}` : `${text(least)} to ${text(most)}`;
  }
  return least === undefined ? `≤ ${text(most ?? NaN)}` : `≥ ${text(least)}`;
}

/** A check that throws, or gives NaN, has failed. */
export async function runCheck({ measure, ...check }: Check): Promise<Outcome> {
  const start = performance.now();
  const { least = -Infinity, most = Infinity } = check.bound;
  let measured: Measured;
  try {
    const result = await measure();
    measured = typeof result === "number" ? { value: result } : result;
  } catch (error) {
    measured = { value: NaN, detail: (error as Error).message };
  }
  const { value, ...rest } = measured;
  const finite = Number.isFinite(value);
  const seconds = Math.round(performance.now() - start) / 1000;
  return {
    ...check,
    measured: finite ? value : null,
    passed: finite && value >= least && value <= most,
    ...rest,
    seconds,
  };
}

export function hasWarning({ warnings }: { warnings: Warning[] }, code: WarningCode): boolean {
  return warnings.some((warning) => warning.code === code);
}

export function relativeError(found: number, exact: number): number {
  return Math.abs(found / exact - 1);
}

/** The greatest of some named values. NaN wins, and so does an empty list. */
export function worst(cases: Iterable<readonly [string, number]>): Measured {
  let result: Measured | undefined;
  for (const [detail, value] of cases) {
    if (!result || Number.isNaN(value) || value > result.value) result = { value, detail };
  }
  return result ?? { value: NaN, detail: "no cases" };
}

/** For checks made of `overTolerance`. */
export const IN_TOLERANCE: Pick<Check, "what" | "bound"> = {
  what: "the largest ratio of an error to its tolerance",
  bound: { most: 1 },
};

/** The worst of some errors, each given as [name, error, tolerance]. */
export function overTolerance(errors: readonly (readonly [string, number, number])[]): Measured {
  return worst(errors.map(([name, error, tolerance]) => [
    `${name}: ${error.toExponential(1)} against ${tolerance}`,
    error / tolerance,
  ]));
}

export function lowest(cases: Iterable<readonly [string, number]>): Measured {
  const { value, detail } = worst([...cases].map(([name, x]) => [name, -x]));
  return { value: -value, detail };
}

/** The number of statements that do not hold, with their names. */
export function violations(statements: Record<string, boolean>): Measured {
  const broken = Object.keys(statements).filter((name) => !statements[name]);
  return { value: broken.length, detail: broken.join("; ") || undefined };
}

/** For checks made of `violations`. */
export const ALL_HOLD: Pick<Check, "what" | "bound"> = {
  what: "the number of statements that fail",
  bound: { most: 0 },
};

/** The least-squares slope of ln y against ln x, without the points on the floor; NaN with fewer than three. */
export function slopeOf(x: readonly number[], y: readonly number[], floor = 0): number {
  const points = x.flatMap((value, i) => y[i] <= floor ? [] : [[Math.log(value), Math.log(y[i])]]);
  const mean = (f: (point: number[]) => number): number =>
    points.reduce((sum, point) => sum + f(point), 0) / points.length;
  const [meanX, meanY] = [mean(([a]) => a), mean(([, b]) => b)];
  return points.length < 3
    ? NaN
    : mean(([a, b]) => (a - meanX) * (b - meanY)) / mean(([a]) => (a - meanX) ** 2);
}
