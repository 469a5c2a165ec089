/** The hole that is left at the end of a series, with errors that hold the simulation's drift. */
import { extent, sumOver } from "../math/arrays.ts";
import type { Quantity } from "../quantity.ts";
import { distance, norm, type Vec3 } from "../math/vector.ts";
import type { Inapplicable } from "../measures/measure.ts";
import { lineThrough, quantityOf, type TimedValue, type Uncertain } from "./polynomials.ts";
import { successorOf } from "./tracking/lost_horizons.ts";
import { formatTime, type History, type TimeSample } from "./history.ts";

export interface Remnant {
  horizon: number;
  /** The times over which it counts as settled. */
  window: [number, number];
  area: Quantity;
  mass: Quantity;
  spin: Quantity;
  dimensionlessSpin: Quantity;
  spinVector: Vec3;
  /** Of the center, in the simulation's coordinates. Null where the slices have no times. */
  velocity: Vec3 | null;
  /** That it is no recoil, for those who read only the JSON. */
  velocityNote: string;
  /** Null, like the other errors, where the slices have no error estimates. */
  vectorErrors: { spinVector: number | null; velocity?: number | null };
}

const NO_RECOIL = "The velocity is the center's drift through the coordinates, and no recoil: " +
  "a kick needs the momentum of the waves.";

/** In units of M. The flux that changes M and J falls like e^{−2t/τ}, with τ near 11 M. */
const [SETTLING, DECAY] = [20, 5.5];
/** The most that M, relative to itself, or J/M² may range once that time has passed; and before it. */
const DRIFTING = 0.02;
const QUIET = 2e-3;

/**
 * The mean over the window, which ends the run. Its error joins that of the analysis, what is left of
 * the settling, and the whole range. A drift has gone on since the run began, so the range of a late and
 * short window counts for that time. Without the analysis' error it is unknown: slices that agree may
 * all be wrong alike.
 */
function overWindow(run: readonly TimedValue[], from: number, mass: number): Uncertain {
  const window = run.filter(({ time }) => time >= from);
  const { mean } = lineThrough(window);
  const [first, to] = [run[0], run[run.length - 1].time];
  // In a short window a wobble may also hide the drift, so that counts for a little more.
  const reach = Math.max(1, ((from + to) / 2 - first.time) / (to - from) || 0) ** 1.3;
  const left = ({ time }: TimedValue): number => Math.exp((first.time - time) / (DECAY * mass));
  const unsettled = from > first.time
    ? sumOver(window.length, (k) => left(window[k])) / window.length
    : 0;
  const parts = mean.map((level, c) => {
    const [least, greatest] = extent(window.map(({ value }) => value[c]));
    return 1.25 * reach * (greatest - least) + unsettled * Math.abs(first.value[c] - level);
  });
  const own = window.reduce((most, { error }) => Math.max(most, error), 0);
  return { value: mean, error: Math.hypot(own, ...parts) };
}

function rangeOver(history: History, window: readonly TimeSample[]): number {
  const [mass, spin] = ["mass", "dimensionlessSpin"].map((path) =>
    extent(history.values(path, window))
  );
  return Math.max(mass[1] / mass[0] - 1, spin[1] - spin[0]);
}

function settledWindow(history: History): TimeSample[] | Inapplicable {
  const masses = history.values("mass");
  const all = history.timeSamples.filter(({ inner }, k) => !inner && masses[k] > 0);
  const name = `horizon ${history.number}`;
  if (all.length < 2) return { reason: `${name} is on one slice only, which shows no drift` };
  const last = all[all.length - 1];
  const [mass] = history.values("mass", [last]);
  const late = all.filter(({ time }) => time >= all[0].time + SETTLING * mass);
  const changing = (window: TimeSample[]): Inapplicable => {
    const share = (100 * rangeOver(history, window)).toPrecision(2);
    return { reason: `the mass or the spin of ${name} still changes by ${share}%` };
  };
  if (late.length >= 3) {
    const windows = [late, late.slice(Math.min(late.length >> 1, late.length - 3))];
    return windows.find((window) => rangeOver(history, window) < DRIFTING) ?? changing(windows[1]);
  }
  // A lone hole that is at rest from the start need not wait.
  if (history.parents.length === 0 && !last.warnings.includes("not-isolated")) {
    return rangeOver(history, all) < QUIET ? all : changing(all);
  }
  const age = ((last.time - all[0].time) / mass).toPrecision(2);
  return { reason: `${name} is followed for ${age} M, and needs three slices after ${SETTLING} M` };
}

/** The velocity's error joins its change between the window's halves with the error of the centers. */
function motionOver(window: readonly TimeSample[]): { velocity: Vec3 | null; error?: number } {
  const duration = window[window.length - 1].time - window[0].time;
  if (duration <= 0) return { velocity: null };
  const velocityOver = (part: readonly TimeSample[]): Vec3 =>
    lineThrough(part.map(({ time, place }) => ({ time, value: place, error: 0 }))).slope as Vec3;
  const velocity = velocityOver(window);
  const half = window.length >> 1;
  const halves = [window.slice(0, half + 1), window.slice(half)].map(velocityOver);
  // Two slices show no change of the velocity, so then all of it is in doubt.
  const change = window.length > 2 ? distance(halves[0], halves[1]) : norm(velocity);
  const [, misplaced] = extent(window.map(({ vectorErrors }) => vectorErrors?.center ?? 0));
  return { velocity, error: Math.hypot(change, 2 * misplaced / duration) };
}

function lastStep({ timeSamples }: History): number {
  return timeSamples[timeSamples.length - 1].step;
}

/** The outermost horizons at the end, and any that were lost beside them and never swallowed. */
function survivors(histories: readonly History[]): History[] {
  const free = histories.filter((history) =>
    !history.last.inner && !successorOf(history, histories)
  );
  const final = free.filter((history) => lastStep(history) === Math.max(...free.map(lastStep)));
  return free.filter((history) =>
    final.some(({ timeSamples }) => timeSamples[0].step <= lastStep(history))
  );
}

export function remnantOf(histories: readonly History[]): Remnant | Inapplicable {
  const left = survivors(histories);
  if (left.length === 0) return { reason: "no outermost horizon was found" };
  if (left.length > 1) {
    const names = left.map(({ number }) => number).join(" and ");
    const end = Math.max(...left.map(({ times }) => times[times.length - 1]));
    const lost = left.find((history) => left.some((other) => lastStep(other) > lastStep(history)));
    if (lost) {
      return {
        reason: `${lost.name} is lost, so the horizons ${names} are not known to have merged`,
      };
    }
    return { reason: `the horizons ${names} have not merged by t = ${formatTime(end)}` };
  }
  const [history] = left;
  const window = settledWindow(history);
  if (!Array.isArray(window)) return window;
  const [from, last] = [window[0], window[window.length - 1]];
  const [mass] = history.values("mass", [last]);
  const all = history.timeSamples.filter(({ step, inner }) => step <= last.step && !inner);
  const settled = (path: string): Quantity & { value: number } =>
    quantityOf(overWindow(history.timed(path, all), from.time, mass));
  const vector = overWindow(
    all.flatMap(({ time, spinVector, vectorErrors }) =>
      spinVector ? { time, value: spinVector, error: vectorErrors?.spinVector ?? NaN } : []
    ),
    from.time,
    mass,
  );
  const spinVector = vector.value as Vec3;
  const motion = motionOver(window);
  const spin = settled("spin.approximateKilling");
  return {
    horizon: history.number,
    window: [from.time, last.time],
    area: settled("area"),
    mass: settled("mass"),
    spin,
    dimensionlessSpin: settled("dimensionlessSpin"),
    spinVector,
    velocity: motion.velocity,
    velocityNote: NO_RECOIL,
    vectorErrors: spin.error === null ? { spinVector: null, velocity: null } : {
      spinVector: Math.max(vector.error, spin.error),
      velocity: motion.error,
    },
  };
}
