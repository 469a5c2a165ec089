/** The holes of a series at the time at which they are quoted. */
import type { Quantity } from "../../quantity.ts";
import type { Vec3 } from "../../math/vector.ts";
import { quantityOf, samplesAbout, valueBetween } from "../polynomials.ts";
import { firstBeside, outermostSamples } from "../tracking/lost_horizons.ts";
import { describeTimes, formatTime, type History, runsOf, type TimeSample } from "../history.ts";
import type { SeriesWarning } from "../series_warnings.ts";

/** The errors are those of the analysis, and between slices those of the interpolation too. */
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

function holeFrom(history: History, timeSamples: readonly TimeSample[], time: number): Hole {
  const quantity = (path: string): Quantity => {
    if (timeSamples.length === 0) return { value: null, reason: whyAbsent(history, time) };
    if (timeSamples.length === 1) return history.quantity(path, timeSamples[0]);
    const run = history.timed(path, timeSamples);
    if (run.length < timeSamples.length) {
      return { value: null, reason: "it has no value on a slice nearby" };
    }
    const { value: [value], error } = valueBetween(run, time);
    // Both are magnitudes, which a polynomial may carry through zero.
    return quantityOf({ value: [Math.max(0, value)], error });
  };
  const spins = timeSamples.flatMap(({ time, spinVector, vectorErrors }) =>
    spinVector ? { time, value: spinVector, error: vectorErrors?.spinVector ?? NaN } : []
  );
  const spin = spins.length > 0 && spins.length === timeSamples.length
    ? valueBetween(spins, time)
    : undefined;
  return {
    horizon: history.number,
    time,
    mass: quantity("mass"),
    dimensionlessSpin: quantity("dimensionlessSpin"),
    spinVector: spin ? spin.value as Vec3 : null,
    vectorErrors: { spinVector: spin && spin.error >= 0 ? spin.error : undefined },
  };
}

/** A hole on one of its slices. */
export function holeOn(history: History, timeSample: TimeSample): Hole {
  return holeFrom(history, [timeSample], timeSample.time);
}

/** A hole at a time, by default on its first slice. */
export function holeAt(history: History, time?: number): Hole {
  if (time === undefined) return holeOn(history, history.timeSamples[0]);
  return holeFrom(history, outermostAbout(history, time), time);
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
  return { value, error: value * Math.hypot(a.error / a.value, b.error / b.value) };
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
