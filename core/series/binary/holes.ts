/** The holes of a series at the time at which they are quoted. */
import { norm, scale, type Vec3 } from "../../math/vector.ts";
import { nearestImage } from "../../slice/periodic_cell.ts";
import type { Quantity } from "../../quantity.ts";
import {
  quantityOf,
  samplesAbout,
  type TimedValue,
  type Uncertain,
  valueBetween,
} from "../polynomials.ts";
import { firstBeside, outermostSamples } from "../tracking/lost_horizons.ts";
import { describeTimes, formatTime, type History, runsOf, type TimeSample } from "../history.ts";
import type { SeriesWarning } from "../series_warnings.ts";
import { pairSamplesOf, stretchesOf } from "./orbit.ts";
import { settlingValue, swingAt } from "./unseen.ts";

/** The errors are those of the analysis. At a reference time they hold the interpolation and the drift too. */
export interface Hole {
  horizon: number;
  time: number;
  mass: Quantity;
  dimensionlessSpin: Quantity;
  spinVector: Vec3 | null;
  dimensionlessSpinVector: Vec3 | null;
  /** Null between slices that do not resolve the orbit. */
  center: Vec3 | null;
  vectorErrors: { spinVector?: number; dimensionlessSpinVector?: number; center?: number };
}

/** The error of a vector as the summary has it. */
export function known(error = NaN): number | undefined {
  return error >= 0 ? error : undefined;
}

/** χ = J/M², with δχ = δJ/M² + 2|χ| δM/M. */
export function dimensionlessSpinOf(
  mass: Quantity,
  spin: Vec3,
  spinError: number,
): (Uncertain & { value: Vec3 }) | undefined {
  if (mass.value === null) return undefined;
  const value = scale(spin, 1 / mass.value ** 2);
  const error = spinError / mass.value ** 2 + 2 * norm(value) * (mass.error ?? NaN) / mass.value;
  return { value, error };
}

/** The slices about a time on which the hole is outermost. A slice that misses it is bridged. */
function outermostAbout(history: History, time: number): TimeSample[] {
  const runs = runsOf(outermostSamples(history), (a, b) => b.time > a.time);
  return samplesAbout(runs, time).sort((a, b) => a.time - b.time);
}

function whyAbsent(history: History, time: number): string {
  return `${history.name} is a separate black hole only at ${
    describeTimes(outermostSamples(history))
  }, ` +
    `and not at t = ${formatTime(time)}`;
}

/**
 * How far a magnitude moves from `value`, on the slices from t = 0 to twice the time and on the two
 * about it. The simulation's error grows from t = 0, and this is what the series shows of it.
 */
function driftOf(history: History, path: string, time: number, value: number): number {
  const run = history.timed(path, outermostSamples(history));
  const near = run.filter((one) => Math.abs(one.time - time) <= Math.abs(time));
  return [...near, ...samplesAbout([run], time).slice(0, 2)]
    .reduce((most, one) => Math.max(most, Math.abs(one.value[0] - value)), 0);
}

/** Two slices show nothing of the error between them, so all of their difference counts. */
function interpolated(run: readonly TimedValue[], time: number): Uncertain {
  const between = valueBetween(run, time);
  if (run.length !== 2) return between;
  const [a, b] = run;
  const difference = Math.hypot(...a.value.map((x, i) => x - b.value[i]));
  return { ...between, error: difference + Math.max(a.error, b.error) };
}

/** A polynomial follows a center that turns by up to this angle between slices. */
const MOST_TURN = 1;

/** Between slices a hole must be alone, or in a pair whose orbit they resolve. */
function centerAt(
  history: History,
  timeSamples: readonly TimeSample[],
  time: number,
  holes: readonly History[],
): Uncertain | undefined {
  if (timeSamples.length === 0) return undefined;
  const near = timeSamples.find((one) => one.time >= time) ?? timeSamples[0];
  const run = timeSamples.map(({ time, center, vectorErrors }) => ({
    time,
    value: nearestImage(history.cell, center, near.center),
    error: vectorErrors?.center ?? NaN,
  }));
  if (run.length === 1 || holes.length < 2) return interpolated(run, time);
  if (holes.length > 2) return undefined;
  const stretch = stretchesOf(pairSamplesOf(holes)).find((pairs) =>
    pairs[0].time <= run[0].time && run[run.length - 1].time <= pairs[pairs.length - 1].time
  );
  const pairs = stretch && samplesAbout([stretch], time).slice(0, 4);
  if (!pairs || run.length < 3 || pairs.some(({ turn }) => turn && turn.angle > MOST_TURN)) {
    return undefined;
  }
  const { value, error } = settlingValue(run, time, pairs[0].mass);
  // Holes that start from rest can miss the estimate by a factor of 1.6, in planted orbits.
  return { value, error: 2 * error + swingAt(stretch, time) * pairs[0].separation };
}

function holeFrom(
  history: History,
  timeSamples: readonly TimeSample[],
  time: number,
  drift: (path: string, value: number) => number,
  holes: readonly History[] = [],
): Hole {
  const quantity = (path: string): Quantity => {
    if (timeSamples.length === 0) return { value: null, reason: whyAbsent(history, time) };
    const run = history.timed(path, timeSamples);
    if (run.length < timeSamples.length) {
      return { value: null, reason: "it has no value on a slice at or near that time" };
    }
    const { value: [value], error } = interpolated(run, time);
    // Both are magnitudes, which a polynomial may carry through zero.
    return quantityOf({ value: [Math.max(0, value)], error: error + drift(path, value) });
  };
  const spins = timeSamples.flatMap(({ time, spinVector, vectorErrors }) =>
    spinVector ? { time, value: spinVector, error: vectorErrors?.spinVector ?? NaN } : []
  );
  const spin = spins.length > 0 && spins.length === timeSamples.length
    ? interpolated(spins, time)
    : undefined;
  // A spin precesses by rights, so only its length can drift.
  const error = spin
    ? spin.error + drift("spin.approximateKilling", norm(spin.value as Vec3))
    : NaN;
  const mass = quantity("mass");
  const chi = spin && dimensionlessSpinOf(mass, spin.value as Vec3, error);
  const center = centerAt(history, timeSamples, time, holes);
  return {
    horizon: history.number,
    time,
    mass,
    dimensionlessSpin: quantity("dimensionlessSpin"),
    spinVector: spin ? spin.value as Vec3 : null,
    dimensionlessSpinVector: chi?.value ?? null,
    center: center ? center.value as Vec3 : null,
    vectorErrors: {
      spinVector: known(error),
      dimensionlessSpinVector: known(chi?.error),
      center: known(center?.error),
    },
  };
}

/** A hole on one of its slices. */
export function holeOn(history: History, timeSample: TimeSample): Hole {
  return holeFrom(history, [timeSample], timeSample.time, () => 0);
}

/** One of the `holes` at a time, by default on its first slice. */
export function holeAt(
  history: History,
  time?: number,
  holes: readonly History[] = [history],
): Hole {
  if (time === undefined) return holeOn(history, history.timeSamples[0]);
  const drift = (path: string, value: number): number => driftOf(history, path, time, value);
  return holeFrom(history, outermostAbout(history, time), time, drift, holes);
}

/** The larger mass over the smaller at a time, by default on the first slice with both holes. */
export function massRatioOf(holes: readonly History[], time?: number): Quantity | null {
  if (holes.length !== 2) return null;
  const [a, b] = holes.map((hole, k) => {
    if (time !== undefined) return holeAt(hole, time).mass;
    const timeSample = firstBeside(hole, holes[1 - k]);
    return timeSample && hole.quantity("mass", timeSample);
  });
  if (!a || !b || a.value === null || b.value === null) return null;
  const value = Math.max(a.value / b.value, b.value / a.value);
  if (a.error === null || b.error === null) return { value, error: null };
  return { value, error: value * (a.error / a.value + b.error / b.value) };
}

export function referenceTimeWarnings(holes: readonly History[], time?: number): SeriesWarning[] {
  if (time === undefined) return [];
  return holes.filter((hole) => outermostAbout(hole, time).length === 0).map((hole) => ({
    code: "input",
    kind: "doubt",
    horizon: hole.number,
    message: `No numbers at the reference time: ${whyAbsent(hole, time)}`,
  }));
}
