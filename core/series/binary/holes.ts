/** The holes of a series at the time at which they are quoted. */
import { norm, type Vec3 } from "../../math/vector.ts";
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

/** The errors are those of the analysis. At a reference time they hold the interpolation and the drift too. */
export interface Hole {
  horizon: number;
  time: number;
  mass: Quantity;
  dimensionlessSpin: Quantity;
  spinVector: Vec3 | null;
  vectorErrors: { spinVector?: number };
}

/** The slices about a time on which the hole is outermost. A slice that misses it is bridged. */
function outermostAbout(history: History, time: number): TimeSample[] {
  const runs = runsOf(outermostSamples(history), (a, b) => b.time > a.time);
  return samplesAbout(runs, time).sort((a, b) => a.time - b.time);
}

function whyAbsent(history: History, time: number): string {
  return `${history.name} is a hole of its own at ${describeTimes(outermostSamples(history))}, ` +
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

function holeFrom(
  history: History,
  timeSamples: readonly TimeSample[],
  time: number,
  drift: (path: string, value: number) => number,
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
  return {
    horizon: history.number,
    time,
    mass: quantity("mass"),
    dimensionlessSpin: quantity("dimensionlessSpin"),
    spinVector: spin ? spin.value as Vec3 : null,
    vectorErrors: { spinVector: error >= 0 ? error : undefined },
  };
}

/** A hole on one of its slices. */
export function holeOn(history: History, timeSample: TimeSample): Hole {
  return holeFrom(history, [timeSample], timeSample.time, () => 0);
}

/** A hole at a time, by default on its first slice. */
export function holeAt(history: History, time?: number): Hole {
  if (time === undefined) return holeOn(history, history.timeSamples[0]);
  const drift = (path: string, value: number): number => driftOf(history, path, time, value);
  return holeFrom(history, outermostAbout(history, time), time, drift);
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
