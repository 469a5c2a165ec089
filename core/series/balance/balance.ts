/**
 * How each horizon changes from slice to slice, beside what gravitational radiation explains of that. In
 * vacuum the remainder is the simulation's own error; with matter it is what was accreted.
 */
import type { Quantity } from "../../quantity.ts";
import type { History, TimeSample } from "../history.ts";
import {
  integralsOf,
  quantityOf,
  rateAt,
  type TimedValue,
  type Uncertain,
} from "../polynomials.ts";

export const BALANCED = { area: "area", spin: "spin.approximateKilling", mass: "mass" } as const;
type Name = keyof typeof BALANCED;

/** A row of `balance.csv`. */
export interface BalanceRow extends Record<Name, { rate: Quantity; vacuumRate: Quantity }> {
  time: number;
  horizon: number;
}

type Account = Record<"change" | "vacuum" | "remainder", Quantity>;

export interface Balance extends Record<"area" | "spin", Account> {
  horizon: number;
  from: number;
  to: number;
}

/** A variable u(t) in which the horizon changes smoothly, with dt/du. */
type Clock = (time: number) => [u: number, slope: number];

/**
 * After its birth at t₀ a horizon changes as √(t − t₀), and so does its stability eigenvalue λ. Where λ²
 * rises, its line through the first slice and the second, or the third, gives t₀. Else u is the time.
 */
function clocksOf(history: History): Clock[] {
  const { times } = history;
  const [first, ...others] = history.values("stability").slice(0, 3).map((value) => value ** 2);
  return others.map((square, k) => {
    const age = first * (times[k + 1] - times[0]) / (square - first);
    if (!(age > 0 && age < Infinity)) return (time) => [time, 1];
    return (time) => {
      const root = Math.sqrt(1 + (time - times[0]) / age);
      return [2 * (time - times[0]) / (1 + root), root];
    };
  });
}

/** By the first clock. Twice the difference from the other is a part of the error. */
function byClocks([own, other]: readonly Uncertain[]): Quantity {
  const change = other ? 2 * (other.value[0] - own.value[0]) : 0;
  return quantityOf({ value: own.value, error: Math.hypot(own.error, change) });
}

function inClock(run: readonly TimedValue[], clock: Clock, isRate = false): TimedValue[] {
  return run.map(({ time, value: [value], error }) => {
    const [u, slope] = clock(time);
    return {
      time: u,
      value: [isRate ? slope * value : value],
      error: isRate ? slope * error : error,
    };
  });
}

function isInOrder({ times }: History): boolean {
  return times.length > 1 && times.every((time, k) => k === 0 || time > times[k - 1]);
}

/** The area that radiation has added since the first slice with a rate, on each such slice. */
export function radiatedGrowthOf(history: History): TimedValue[] {
  const run = isInOrder(history) ? history.timed("vacuumRates.area") : [];
  if (run.length < 2) return [];
  return integralsOf(inClock(run, clocksOf(history)[0], true)).map((sum, k) => ({
    ...sum,
    time: run[k].time,
  }));
}

export function balanceRowsOf(history: History): BalanceRow[] {
  const clocks = clocksOf(history);
  const rates = Object.entries(BALANCED).map(([name, path]) => {
    const run = isInOrder(history) ? history.timed(path) : [];
    const runs = clocks.map((clock) => inClock(run, clock));
    return (sample: TimeSample): [string, BalanceRow[Name]] => {
      const isKnown = run.length > 1 && history.quantity(path, sample).value !== null;
      const rate: Quantity = isKnown
        ? byClocks(clocks.map((clock, k) => {
          const [u, slope] = clock(sample.time);
          const { value, error } = rateAt(runs[k], u);
          return { value: [value[0] / slope], error: error / slope };
        }))
        : { value: null, reason: "it needs two slices" };
      return [name, { rate, vacuumRate: history.quantity(`vacuumRates.${name}`, sample) }];
    };
  });
  return history.timeSamples.map((sample) => ({
    time: sample.time,
    horizon: history.number,
    ...Object.fromEntries(rates.map((rateOn) => rateOn(sample))),
  } as BalanceRow));
}

function difference(a: Quantity, b: Quantity): Quantity {
  if (a.value === null || b.value === null) return a.value === null ? a : b;
  return quantityOf({
    value: [a.value - b.value],
    error: Math.hypot(a.error ?? NaN, b.error ?? NaN),
  });
}

/** From the first slice with a vacuum rate to the last, or else over all its slices. */
export function balanceOf(history: History): Balance[] {
  if (!isInOrder(history)) return [];
  const rated = history.timeSamples.filter((sample) =>
    history.quantity("vacuumRates.area", sample).value !== null
  );
  const span = rated.length > 1 ? rated : history.timeSamples;
  const [first, last] = [span[0], span[span.length - 1]];
  const accountOf = (name: Name): Account => {
    const change = difference(
      history.quantity(BALANCED[name], last),
      history.quantity(BALANCED[name], first),
    );
    const run = history.timed(`vacuumRates.${name}`, span);
    const vacuum: Quantity = run[0]?.time === first.time && run.at(-1)?.time === last.time
      ? byClocks(
        clocksOf(history).map((clock) => integralsOf(inClock(run, clock, true))[run.length - 1]),
      )
      : {
        value: null,
        reason: rated.length > 1 ? "a slice at one end has no vacuum rate" : NO_RATES,
      };
    return { change, vacuum, remainder: difference(change, vacuum) };
  };
  return [{
    horizon: history.number,
    from: first.time,
    to: last.time,
    area: accountOf("area"),
    spin: accountOf("spin"),
  }];
}

const NO_RATES =
  "fewer than two slices have vacuum rates, which need the lapse and a series without --quick";
