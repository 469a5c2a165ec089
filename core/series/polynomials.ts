/**
 * Interpolates, differentiates and integrates values with errors in time, by Newton's polynomial through
 * the nearest slices. Its next terms give the error. One term may vanish by chance, so each counts with
 * the largest divided difference of its order among neighbouring sets of slices.
 */
import { firstWhere, minimumBy, range, sumOver } from "../math/arrays.ts";
import type { Quantity } from "../quantity.ts";
import { gaussLegendre } from "../sphere/legendre.ts";

/** A scalar has one component. The error is a length, and NaN where it is unknown. */
export interface Uncertain {
  value: readonly number[];
  error: number;
}

/** Lists of these are in the order of time. */
export interface TimedValue extends Uncertain {
  time: number;
}

export const MOST_POINTS = 9;
/** The weight of the two terms that are left out first; `validate --filter series:` calibrates it. */
const SAFETY = 2;

/** A slice's true error is typically this share of its estimate. */
const TYPICAL = 0.2;

export function isSameTime(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-7 * Math.max(Math.abs(a), Math.abs(b));
}

/** The slices `next` − 1 and `next` of a run, and then the others that are nearest to a time. */
function nearestFirst<T extends { time: number }>(
  run: readonly T[],
  next: number,
  time: number,
): T[] {
  const nearness = (a: T, b: T): number => Math.abs(a.time - time) - Math.abs(b.time - time);
  const pair = [run[next - 1], run[next]].sort(nearness);
  const others = run.slice(Math.max(0, next - MOST_POINTS), next + MOST_POINTS);
  return [...pair, ...others.filter((one) => !pair.includes(one)).sort(nearness)].slice(
    0,
    MOST_POINTS,
  );
}

/** The slice at a time, or else those about it, the nearest first; none outside a run of them. */
export function samplesAbout<T extends { time: number }>(
  runs: readonly (readonly T[])[],
  time: number,
): T[] {
  for (const run of runs) {
    const same = run.find((one) => isSameTime(one.time, time));
    if (same) return [same];
    const next = run.findIndex((one) => one.time > time);
    if (next > 0) return nearestFirst(run, next, time);
  }
  return [];
}

/** The size of the divided differences of each order, for each first slice. */
function differencesOf(run: readonly TimedValue[]): number[][] {
  let level = run.map(({ value }) => value);
  return run.map((_, order) => {
    const sizes = level.map((value) => Math.hypot(...value));
    level = level.slice(1).map((next, k) =>
      next.map((x, i) => (x - level[k][i]) / (run[k + order + 1].time - run[k].time))
    );
    return sizes;
  });
}

/** Σ weight · f(time), or the same of df/dt. */
interface Functional {
  times: readonly number[];
  weights: readonly number[];
  isRate?: boolean;
}

/** The functional of ω_k = Π_{j<k} (t − t_j) for each k. With `Math.abs` no terms cancel in it. */
function ofBasis(
  nodes: readonly TimedValue[],
  { times, weights, isRate }: Functional,
  distance: (difference: number) => number,
): number[] {
  const sums = new Array<number>(nodes.length).fill(0);
  times.forEach((time, q) => {
    let [value, rate] = [1, 0];
    nodes.forEach((node, k) => {
      sums[k] += weights[q] * (isRate ? rate : value);
      [value, rate] = [
        value * distance(time - node.time),
        rate * distance(time - node.time) + value,
      ];
    });
  });
  return sums;
}

/** On as many slices as give the least error. Their own errors add up plainly, as they are wrong alike. */
function estimate(run: readonly TimedValue[], time: number, functional: Functional): Uncertain {
  const next = firstWhere(run.length, (k) => run[k].time > time);
  const nodes = nearestFirst(run, Math.min(run.length - 1, Math.max(1, next)), time);
  const inOrder = nodes.toSorted((a, b) => a.time - b.time);
  const differences = differencesOf(inOrder);
  const basis = ofBasis(nodes, functional, (x) => x);
  let first = Infinity;
  const terms = ofBasis(nodes, functional, Math.abs).map((size, k) => {
    first = Math.min(first, inOrder.indexOf(nodes[k]));
    return size * Math.max(...differences[k].slice(Math.max(0, first - 1), first + 2));
  });
  // The last term has no neighbours, so it falls no faster than the one before did.
  const top = nodes.length - 1;
  if (top > 2) {
    terms[top] = Math.max(
      terms[top],
      terms[top - 1] * Math.min(1, terms[top - 1] / terms[top - 2]) || 0,
    );
  }
  const weights = nodes.map(() => 0);
  const fits = nodes.map((_, k) => {
    for (let i = 0; i <= k; i++) {
      let share = basis[k];
      for (let j = 0; j <= k; j++) if (j !== i) share /= nodes[i].time - nodes[j].time;
      weights[i] += share;
    }
    const own = sumOver(k + 1, (i) => weights[i] && Math.abs(weights[i]) * nodes[i].error);
    const omitted = SAFETY * (terms[k + 1] + (terms[k + 2] ?? terms[k + 1]));
    return {
      weights: weights.slice(0, k + 1),
      error: own + omitted,
      cost: (TYPICAL * own || 0) + omitted,
    };
  });
  // Two slices show nothing of the error.
  const best = top === 1 ? fits[1] : minimumBy(fits.slice(1, top).reverse(), ({ cost }) => cost);
  const value = range(0, nodes[0].value.length - 1).map((c) =>
    sumOver(best.weights.length, (i) => best.weights[i] * nodes[i].value[c])
  );
  return { value, error: best.error };
}

export function valueBetween(run: readonly TimedValue[], time: number): Uncertain {
  return run.find((one) => isSameTime(one.time, time)) ??
    estimate(run, time, { times: [time], weights: [1] });
}

export function rateAt(run: readonly TimedValue[], time: number): Uncertain {
  return estimate(run, time, { times: [time], weights: [1], isRate: true });
}

/** From the first slice to each. */
export function integralsOf(run: readonly TimedValue[]): Uncertain[] {
  const { nodes, weights } = gaussLegendre(Math.ceil(MOST_POINTS / 2));
  let sum: Uncertain = { value: run[0].value.map(() => 0), error: 0 };
  return run.map(({ time }, k) => {
    if (k === 0) return sum;
    const half = (time - run[k - 1].time) / 2;
    const { value, error } = estimate(run, time - half, {
      times: Array.from(nodes, (x) => time - half * (1 - x)),
      weights: Array.from(weights, (weight) => half * weight),
    });
    return sum = { value: sum.value.map((x, c) => x + value[c]), error: sum.error + error };
  });
}

/** The least-squares line: its value at the mean time, and its slope. */
export function lineThrough(
  run: readonly TimedValue[],
): Record<"mean" | "slope", readonly number[]> {
  const meanOf = (f: (one: TimedValue) => number): number =>
    sumOver(run.length, (k) => f(run[k])) / run.length;
  const middle = meanOf(({ time }) => time);
  const spread = meanOf(({ time }) => (time - middle) ** 2);
  const mean = run[0].value.map((_, c) => meanOf(({ value }) => value[c]));
  const slope = mean.map((level, c) =>
    meanOf(({ time, value }) => (time - middle) * (value[c] - level)) / spread || 0
  );
  return { mean, slope };
}

/** As JSON has it. */
export function quantityOf({ value: [value], error }: Uncertain): Quantity & { value: number } {
  return { value, error: Number.isNaN(error) ? null : error };
}
