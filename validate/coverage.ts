/** Judges an error estimate on seeded runs whose answers are planted. */
import { range } from "../core/math/arrays.ts";
import { once } from "../core/math/memo.ts";
import type { Quantity } from "../core/quantity.ts";
import { type Check, IN_TOLERANCE, worst } from "./check.ts";

/** One quoted number of one run. */
export interface Trial {
  name: string;
  /** How far it is from the truth, and its error estimate. Absent where a reason stands in its place. */
  found?: { miss: number; error: number };
  /** Decided from the planted parameters alone. */
  isWellSampled: boolean;
}

/** A value without an error estimate counts as withheld. */
export function against(quantity: Quantity | null | undefined, truth: number): Trial["found"] {
  if (!quantity || quantity.value === null || quantity.error === null) return undefined;
  return { miss: Math.abs(quantity.value - truth), error: quantity.error };
}

/** Factors are tuned on the seeds below this, and certified on those from it on. */
const FIRST_CERTIFYING_SEED = 500_001;

export function certifyingSeeds(count: number): number[] {
  return range(FIRST_CERTIFYING_SEED, FIRST_CERTIFYING_SEED + count - 1);
}

export interface Coverage {
  /** The share of the values within their error estimate. */
  within: number;
  /** The largest miss in error estimates, and its trial. */
  worst: [string, number];
  /** Of the estimate over the true error. */
  median: number;
  /** The shares of the trials that are well sampled, and of those that are withheld. */
  wellSampled: number;
  withheld: number;
}

export function coverageOf(trials: readonly Trial[]): Coverage {
  const ratios = trials.flatMap(({ name, found }): [string, number][] =>
    found ? [[name, found.miss && found.miss / found.error]] : []
  );
  const sorted = ratios.map(([, ratio]) => ratio).sort((a, b) => a - b);
  const well = trials.filter(({ isWellSampled }) => isWellSampled);
  const { detail = "", value } = worst(ratios);
  return {
    within: sorted.filter((ratio) => ratio <= 1).length / sorted.length,
    worst: [detail, value],
    median: 1 / sorted[sorted.length >> 1],
    wellSampled: well.length / trials.length,
    withheld: well.filter(({ found }) => !found).length / well.length,
  };
}

/** The most of the values outside their estimate, and the largest median of the estimate over the truth. */
export interface Demands {
  outside: number;
  median: number;
}

function verdictOf(trials: readonly Trial[], demands: Demands): { value: number; detail: string } {
  const { within, worst: [name, most], median, wellSampled, withheld } = coverageOf(trials);
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  return {
    value: Math.max(
      (1 - within) / demands.outside,
      most / 3,
      median / demands.median,
      0.5 / wellSampled,
      withheld / 0.05,
    ),
    detail: `${percent(within)} within; median ${median.toPrecision(2)}; ` +
      `${percent(wellSampled)} well sampled, of which ${percent(withheld)} withheld; ` +
      `worst ${most.toPrecision(2)} in ${name}`,
  };
}

/** One check for each of the `numbers`. `trialsOf` plants the run of a seed, and gives its trials by number. */
export function coverageChecks<Name extends string>(
  family: string,
  numbers: readonly Name[],
  count: number,
  trialsOf: (seed: number) => Partial<Record<Name, Trial | Trial[]>>,
  demands: Demands = { outside: 0.05, median: 30 },
): Check[] {
  const runs = once(() => certifyingSeeds(count).map(trialsOf));
  return numbers.map((number) => ({
    name: `${family}: the error of ${number} holds, over ${count} planted cases`,
    ...IN_TOLERANCE,
    why: `${100 * (1 - demands.outside)}% lie within one estimate and all within three, the ` +
      `median estimate is under ${demands.median} true errors, and half the cases are well ` +
      "sampled, of which at most 5% are withheld",
    measure: () => verdictOf(runs().flatMap((run) => run[number] ?? []), demands),
  }));
}
