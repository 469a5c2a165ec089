/** The values of one horizon in several runs at one time, as far as they can be compared. */
import { type History, runsOf, type TimeSample } from "../history.ts";
import { epochsOf } from "../orientation.ts";
import { valueBetween } from "../polynomials.ts";
import type { Measured, Sample } from "./richardson.ts";

/** A horizon in one run, with its slices about a time in the order of `samplesAbout`. */
export interface RunAt {
  history: History;
  about: readonly TimeSample[];
}

export interface Samples {
  /** One for each run. */
  byPath: Map<string, Sample[]>;
  /** The paths that every run has, but not with the same axes. */
  otherAxes: string[];
}

export function valueAtTime({ history, about }: RunAt, path: string, time: number): Measured {
  const run = history.timed(path, about.toSorted((a, b) => a.time - b.time));
  if (run.length < about.length) return { value: NaN, error: NaN };
  const { value: [value], error } = valueBetween(
    run.map((one) => ({ ...one, error: one.error || 0 })),
    time,
  );
  // Between two slices alone, their difference stands for the error.
  return { value, error: error >= 0 ? error : Math.abs(run[1].value[0] - run[0].value[0]) };
}

/** Without the slices beyond a change of the quantity's axes. Undefined if that lies about the time. */
function withinEpoch({ history, about }: RunAt, path: string): RunAt | undefined {
  const inOrder = about.toSorted((a, b) => a.step - b.step);
  const epochs = new Map(epochsOf(inOrder, path).map((epoch, k) => [inOrder[k], epoch]));
  const stretch = runsOf(inOrder, (a, b) => epochs.get(a) === epochs.get(b))
    .find((timeSamples) =>
      about.slice(0, 2).every((timeSample) => timeSamples.includes(timeSample))
    );
  return stretch && { history, about: about.filter((timeSample) => stretch.includes(timeSample)) };
}

function sampleOf(run: RunAt, path: string, time: number): Sample {
  const hasBar = run.history.errors(path, run.about.slice(0, 2), NaN).every(Number.isFinite);
  return { ...valueAtTime(run, path, time), hasBar };
}

/** Every quantity that all the runs have at a time. */
export function samplesOf(runs: readonly RunAt[], time: number): Samples {
  const byPath = new Map<string, Sample[]>();
  const otherAxes: string[] = [];
  for (const path of runs[0].history.paths) {
    const steady = runs.map((run) => withinEpoch(run, path));
    const samples = runs.map((run, k) => sampleOf(steady[k] ?? run, path, time));
    if (!samples.every(({ value, error }) => Number.isFinite(value + error))) continue;
    const epochs = epochsOf(runs.map(({ about }) => about[0]), path);
    if (steady.includes(undefined) || epochs.some((epoch) => epoch > 0)) otherAxes.push(path);
    else byPath.set(path, samples);
  }
  return { byPath, otherAxes };
}
