/**
 * When a horizon is born, in a merger or a collapse. The least expansion c of the surfaces there is
 * smooth in time, and changes sign then, so its zero dates the birth between two slices.
 */
import type { Result, SearchFailure } from "../analysis/result.ts";
import { bisect } from "../math/roots.ts";
import { distance, type Vec3 } from "../math/vector.ts";
import type { Quantity } from "../quantity.ts";
import type { Measured } from "./convergence/richardson.ts";
import { formatTime, History, runsOf, type TimeSample } from "./history.ts";
import { valueBetween } from "./polynomials.ts";
import { successorOf } from "./tracking/lost_horizons.ts";

export interface Merger {
  /**
   * The zero of the least expansion. Without one, the middle between the last slice without the common
   * horizon and the first with it.
   */
  time: { value: number; error: number };
  /** The times of those two slices, where the zero dates it more closely. */
  between?: [number, number];
  of: readonly number[];
  into: number;
}

export interface Formation extends Pick<Merger, "between"> {
  horizon: number;
  time: Quantity;
}

/** A slice that was analysed, with the searches on it that found nothing. */
export interface Searched {
  time: number;
  failures: (Pick<SearchFailure, "status" | "leastExpansion"> & { center: Vec3 })[];
}

export function searchedOf({ time, failures }: Pick<Result, "time" | "failures">): Searched {
  return {
    time,
    failures: failures.map(({ status, leastExpansion, surface: { center } }) => (
      { status, leastExpansion, center }
    )),
  };
}

interface LeastExpansion {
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
function birthTime(
  before: readonly LeastExpansion[],
  after: readonly LeastExpansion[],
): Measured | undefined {
  const [last, first] = [before.at(0), after.at(0)];
  if (!last || !first || !(last.value > 0 && last.value < Infinity && first.value <= 0)) {
    return undefined;
  }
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

/** The least expansion around exactly these horizons, on as many of the slices as have one in a row. */
function leastExpansions(
  timeSamples: readonly TimeSample[],
  numbers: readonly number[],
): LeastExpansion[] {
  const members = String(numbers.toSorted((a, b) => a - b));
  const found: LeastExpansion[] = [];
  for (const { time, groups } of timeSamples) {
    const group = groups.find(({ horizons }) => String(horizons) === members);
    if (!group) break;
    found.push({ time, value: group.leastExpansion });
  }
  return found;
}

/** By the zero, or else by the middle between `before` and the horizon's first slice. */
function dated(
  earlier: readonly LeastExpansion[],
  { number, timeSamples }: History,
  before: number,
): Pick<Merger, "time" | "between"> {
  const after = timeSamples[0].time;
  const time = birthTime(earlier, leastExpansions(timeSamples, [number]));
  return time
    ? { time, between: [before, after] }
    : { time: { value: (before + after) / 2, error: (after - before) / 2 } };
}

export function mergerOf(history: History, histories: readonly History[]): Merger {
  const { number, parents, timeSamples } = history;
  const after = timeSamples[0].time;
  // The holes were apart as long as all of them were seen as outermost.
  const holes = histories.filter((hole) =>
    parents.includes(hole.number) && hole.timeSamples[0].step < timeSamples[0].step
  );
  const before = Math.min(
    ...holes.map((hole) =>
      hole.timeSamples.findLast(({ time, inner }) => time < after && !inner)?.time ?? after
    ),
  );
  const earlier = holes[0].timeSamples.filter(({ time }) => time <= before).reverse();
  return {
    ...dated(leastExpansions(earlier, parents), history, before),
    of: parents,
    into: number,
  };
}

/** The ends of a search that rule a horizon out. */
const EXCLUDING = ["flat-space", "shrank-to-a-point", "not-star-shaped"];
/** A search counts if its center is within this many of the new hole's masses. */
const NEARBY = 4;

/** None for a hole that is there from the first slice, or that may be one which was lost. */
export function formationOf(
  hole: History,
  histories: readonly History[],
  searched: readonly Searched[],
): Formation[] {
  const [first] = hole.timeSamples;
  const isLost = (other: History): boolean =>
    !other.last.inner && !successorOf(other, histories) &&
    other.times[other.times.length - 1] < first.time;
  const reach = NEARBY * hole.values("irreducibleMass")[0];
  const earlier = searched.filter(({ time }) => time < first.time).reverse().map((slice) => ({
    time: slice.time,
    near: slice.failures.filter(({ center }) => distance(center, first.center) < reach),
  }));
  if (earlier.length === 0 || histories.some(isLost)) return [];
  const before = earlier[0].time;
  if (earlier[0].near.some(({ status }) => !EXCLUDING.includes(status))) {
    const reason = `the search at t = ${formatTime(before)} is undecided, so it may be older`;
    return [{ horizon: hole.number, time: { value: null, reason } }];
  }
  const least = earlier.map(({ time, near }) => (
    { time, value: Math.min(...near.map(({ leastExpansion = Infinity }) => leastExpansion)) }
  ));
  const [run] = runsOf(least, (_, { value }) => value < Infinity);
  return [{ horizon: hole.number, ...dated(run, hole, before) }];
}
