/** Compares runs of one system at several resolutions: it pairs their horizons, and then their times. */
import { InputError } from "../../errors.ts";
import { cached } from "../../math/memo.ts";
import { distance } from "../../math/vector.ts";
import { inputWarning, type Warning } from "../../warnings.ts";
import { assign } from "../tracking/assignment.ts";
import { type RunAt, type Samples, samplesOf, valueAtTime } from "./convergence_samples.ts";
import {
  capitalized,
  describeTimes,
  formatTime,
  type History,
  type TimeSample,
  unbroken,
} from "../history.ts";
import { epochsOf } from "../orientation.ts";
import { whyNotBetween } from "./between_slices.ts";
import { type Converged, fromTwoRuns, richardson } from "./richardson.ts";
import { isSameTime, samplesAbout } from "../polynomials.ts";

export interface Run {
  name: string;
  histories: readonly History[];
  /** Without it, the finest spacing in the results serves. */
  spacing?: number;
  /** Its own warnings that put a number in doubt. */
  doubts?: readonly Warning[];
}

export interface ConvergenceRow {
  time: number;
  /** Its number in the finest run. */
  horizon: number;
  /** Set on an unstable surface, which is no hole. */
  unstable?: true;
  /** Set between two slices of the finest run. The errors lack whatever is faster than its slices. */
  interpolated?: true;
  /**
   * By path. `runs` has the value of each run, and `bars` its error, or null where that is unknown.
   * `epoch` is there after the quantity's axes have changed: only values of one epoch form a curve.
   */
  values: Record<string, Converged & { runs: number[]; bars: (number | null)[]; epoch?: number }>;
  /** The paths that are left out, as the runs refer them to different axes. */
  otherAxes?: string[];
}

export interface Convergence {
  format: number;
  /** From the finest run to the coarsest, as is every list here. */
  spacings: number[];
  inputs: string[];
  expectedOrder: number | null;
  rows: ConvergenceRow[];
  warnings: Warning[];
}

export interface ConvergenceOptions {
  expectedOrder?: number;
  /** One time, in place of those of the finest run. */
  time?: number;
}

/** Two runs of one system agree at least this well in the mass, relative to itself, and in J/M². */
const SAME_MASS = 0.02;
const SAME_SPIN = 0.05;
/** The cost of having no counterpart. It exceeds that of any two like horizons, wherever they begin. */
const UNPAIRED = 100;

/** A horizon of one run, with the stretches within which its values may be interpolated. */
interface MatchedHorizon {
  history: History;
  stretches: TimeSample[][];
  /** By path, as they are needed: the epoch of each moment. */
  epochs: Map<string, number[]>;
}

function spanOf({ histories }: Run): [number, number] {
  const ends = histories.flatMap(({ times }) => [times[0], times[times.length - 1]]);
  return [Math.min(...ends), Math.max(...ends)];
}

/** An unstable surface may reach a finer level, and one run may have it where another has not. */
function momentsOfHorizons({ histories }: Run): TimeSample[] {
  const horizons = histories.filter(({ unstable }) => !unstable);
  return (horizons.length > 0 ? horizons : histories).flatMap(({ timeSamples }) => timeSamples);
}

/** Infinity where none is recorded. */
function finestSpacing(timeSamples: readonly TimeSample[]): number {
  return timeSamples.reduce((least, { spacing }) => Math.min(least, spacing ?? Infinity), Infinity);
}

/** The finest spacing under any horizon, within the times that all runs share if it has a slice there. */
function spacingOf(run: Run, [from, to]: readonly number[]): number {
  const all = momentsOfHorizons(run);
  const shared = all.filter(({ time }) => time >= from && time <= to);
  const spacing = run.spacing ?? finestSpacing(shared.length > 0 ? shared : all);
  if (spacing < Infinity) return spacing;
  throw new InputError(
    `Cannot find the grid spacing in ${run.name}: give --spacing, with one number for each PATH`,
  );
}

/** The median difference in mass and spin, in units of what one system allows; NaN with no time in common. */
function unlikeness(a: MatchedHorizon, b: MatchedHorizon): { size: number; cost: number } {
  const samples = [[a, b], [b, a]].flatMap(([one, other]) =>
    one.history.timeSamples.flatMap((timeSample) => {
      const about = samplesAbout(other.stretches, timeSample.time);
      if (about.length === 0) return [];
      const [mass, spin] = ["irreducibleMass", "dimensionlessSpin"].map((path) => [
        one.history.values(path, [timeSample])[0],
        valueAtTime({ history: other.history, about }, path, timeSample.time).value,
      ]);
      const size = Math.max(
        Math.abs(Math.log(mass[0] / mass[1])) / SAME_MASS,
        Math.abs(spin[0] - spin[1]) / SAME_SPIN || 0,
      );
      return [{
        size,
        time: timeSample.time,
        apart: distance(timeSample.center, about[0].center) / mass[0],
      }];
    })
  );
  if (samples.length === 0) return { size: NaN, cost: NaN };
  const size = samples.map((sample) => sample.size).sort((x, y) => x - y)[samples.length >> 1];
  // Equal holes are told apart by where they begin, before the runs drift out of phase.
  const first = samples.reduce((early, sample) => sample.time < early.time ? sample : early);
  return { size, cost: size + Math.log1p(first.apart) };
}

/** For each horizon of the finest run its counterpart in another, where there is one. */
function counterparts(
  finest: { name: string; tracks: MatchedHorizon[] },
  other: { name: string; tracks: MatchedHorizon[] },
): Map<MatchedHorizon, MatchedHorizon> {
  const table = finest.tracks.map((own) =>
    other.tracks.map((track) => {
      const isSameKind = track.history.unstable === own.history.unstable;
      return { own, track, ...isSameKind ? unlikeness(own, track) : { size: NaN, cost: NaN } };
    })
  );
  const costs = table.map((row) => row.map(({ size, cost }) => size < 1 ? cost : Infinity));
  const matches = new Map(
    assign(costs, UNPAIRED).flatMap((column, row) =>
      column < 0 ? [] : [[finest.tracks[row], other.tracks[column]]]
    ),
  );
  const pairs = table.flat().filter(({ size }) => size >= 0).sort((a, b) => a.cost - b.cost);
  // Horizons that are left over on both sides, and exist at the same time, are different holes.
  const stray = pairs.find(({ own, track }) =>
    !own.history.unstable && !matches.has(own) && ![...matches.values()].includes(track)
  );
  if (!stray) return matches;
  const [a, b] = [stray.own, stray.track].map(({ history }) => {
    const [mass, spin] = ["mass", "dimensionlessSpin"].map((path) =>
      history.values(path)[0].toFixed(3)
    );
    return `M = ${mass} and J/M² = ${spin}`;
  });
  throw new InputError(
    `Cannot compare ${finest.name} with ${other.name}: they seem to be different systems, ` +
      `as a horizon has ${a} in one, and ${b} in the other`,
  );
}

function bySpacing(runs: readonly Run[]): (Run & { spacing: number })[] {
  const empty = runs.find(({ histories }) => histories.length === 0);
  if (empty) throw new InputError(`Cannot compare ${empty.name}: it has no horizon`);
  const spans = runs.map(spanOf);
  const shared = [Math.max(...spans.map(([from]) => from)), Math.min(...spans.map(([, to]) => to))];
  const sorted = runs.map((run) => ({ ...run, spacing: spacingOf(run, shared) })).sort((a, b) =>
    a.spacing - b.spacing
  );
  const twin = sorted.findIndex((run, k) => run.spacing < 1.001 * sorted[k - 1]?.spacing);
  if (twin < 0) return sorted;
  const [a, b] = sorted.slice(twin - 1);
  throw new InputError(
    `Cannot compare ${a.name} with ${b.name}: both have the spacing ${a.spacing}`,
  );
}

/** Given spacings may overrule the recorded ones, but mostly they are then in the wrong order. */
function spacingWarnings(runs: readonly Run[]): Warning[] {
  const recorded = runs.map((run) => finestSpacing(momentsOfHorizons(run)));
  const k = runs.findIndex((_, k) =>
    recorded[k] < Infinity && recorded[k] > 1.001 * recorded[k + 1]
  );
  if (k < 0) return [];
  const [first, second] = recorded.slice(k);
  const message = `By --spacing, ${runs[k].name} is finer than ${runs[k + 1].name}, but their ` +
    `results record ${first} and ${second}. If those are right, every value here is wrong`;
  return [{ code: "input", message }];
}

/** Undefined if a run lacks the horizon at that time. */
function samplesAt(
  tracks: readonly (MatchedHorizon | undefined)[],
  time: number,
): Samples | undefined {
  const runs = tracks.flatMap((track): RunAt[] => {
    const about = samplesAbout(track?.stretches ?? [], time);
    return track && about.length > 0 ? [{ history: track.history, about }] : [];
  });
  return runs.length === tracks.length ? samplesOf(runs, time) : undefined;
}

/** The last of some ascending times before this one, and the first after it. */
function timesBeside(times: readonly number[], time: number): number[] {
  const others = times.filter((other) => !isSameTime(other, time));
  return [others.findLast((other) => other < time), others.find((other) => other > time)]
    .filter((other) => other !== undefined);
}

/** Compares one horizon, whose track in the finest run comes first. */
function rowAt(
  tracks: readonly [MatchedHorizon, ...(MatchedHorizon | undefined)[]],
  time: number,
  { spacings, expectedOrder }: { spacings: readonly number[]; expectedOrder?: number },
): ConvergenceRow | undefined {
  const samples = samplesAt(tracks, time);
  if (!samples) return undefined;
  const [{ history: { number, unstable, times, timeSamples }, stretches, epochs }] = tracks;
  const about = samplesAbout(stretches, time);
  const nearest = timeSamples.indexOf(about[0]);
  const { byPath, otherAxes } = samples;
  const isPair = tracks.length === 2 && expectedOrder !== undefined;
  const beside = isPair ? timesBeside(times, time).map((other) => samplesAt(tracks, other)) : [];
  const values = [...byPath].map(([path, all]) => {
    const neighbours = beside.map((other) => other?.byPath.get(path)).filter((pair) =>
      pair !== undefined
    );
    const epoch = cached(epochs, path, () => epochsOf(timeSamples, path))[nearest];
    return [path, {
      ...isPair
        ? fromTwoRuns(all, neighbours, { spacings, expectedOrder })
        : richardson(all, spacings, expectedOrder),
      runs: all.map(({ value }) => value),
      bars: all.map(({ error, hasBar }) => hasBar ? error : null),
      ...(epoch > 0 && { epoch }),
    }];
  });
  return {
    time,
    horizon: number,
    ...(unstable && { unstable }),
    ...(about.length > 1 && { interpolated: true }),
    values: Object.fromEntries(values),
    ...(otherAxes.length > 0 && { otherAxes }),
  };
}

/** `rows` has an entry for each of the horizon's moments, or one for the time that was `asked`. */
function axisWarnings(
  { name, timeSamples }: History,
  rows: readonly (ConvergenceRow | undefined)[],
  asked?: number,
): Warning[] {
  if (!rows.some((row) => row?.otherAxes)) return [];
  const when = asked === undefined
    ? describeTimes(timeSamples.filter((_, k) => rows[k]?.otherAxes))
    : `t = ${formatTime(asked)}`;
  const message = `The runs give ${name} different axes at ${when}, or one changes them between ` +
    "its slices. The multipoles and spins that refer to those axes are left out there";
  return [{ code: "axis-changes", message }];
}

/** What the study cannot show, and then what each run doubts of itself. */
function warningsOfStudy(runs: readonly Run[], rows: readonly ConvergenceRow[]): Warning[] {
  const warnings: Warning[] = [];
  if (runs.length === 2) {
    const message =
      "Two runs cannot show that they converge, and may agree by chance. The errors " +
      "rest on their largest difference at each time and its neighbours; a third run tests them";
    warnings.push({ code: "unconfirmed-order", message });
  }
  const bare = runs.filter((_, k) => rows.some(({ values }) => values.area?.bars[k] === null));
  if (bare.length > 0) {
    const message = `There are no error estimates in ${
      bare.map(({ name }) => name).join(", ")
    }, so the ` +
      "errors lack what the runs have in common, and an order may be noise. Analyse those runs again";
    warnings.push({ code: "incomplete-error", message });
  }
  const carried = runs.flatMap(({ name, doubts = [] }) =>
    doubts.map(({ code, message }) => ({ code, message: `In ${name}: ${message}` }))
  );
  return [...warnings, ...carried];
}

export function converge(given: readonly Run[], options: ConvergenceOptions = {}): Convergence {
  const { expectedOrder, time: asked } = options;
  if (given.length < 2) throw new InputError("Cannot compare one run: give two or more");
  if (given.length === 2 && expectedOrder === undefined) {
    throw new InputError("Cannot find the order from two runs: give a third, or --expected-order");
  }
  const runs = bySpacing(given);
  const spacings = runs.map(({ spacing }) => spacing);
  const [finest, ...others] = runs.map(({ name, histories }) => ({
    name,
    tracks: histories.map((history) => ({
      history,
      stretches: unbroken(history.timeSamples),
      epochs: new Map(),
    })),
  }));
  const matches = others.map((other) => counterparts(finest, other));
  const rows: ConvergenceRow[] = [];
  const warnings = given[0].spacing === undefined ? [] : spacingWarnings(runs);
  const refusals: string[] = [];
  for (const own of finest.tracks) {
    const tracks = [own, ...matches.map((match) => match.get(own))] as const;
    const { name, timeSamples, times } = own.history;
    const about = asked === undefined ? [] : samplesAbout(own.stretches, asked);
    const reason = about.length > 1 && whyNotBetween(own.history, about, runs[0].histories);
    if (reason) {
      const [a, b] = about.slice(0, 2).map(({ time }) => time).sort((a, b) => a - b).map(
        formatTime,
      );
      refusals.push(
        `Cannot interpolate ${name} of ${finest.name} between t = ${a} and ${b}: ${reason}. Give one of these times`,
      );
      continue;
    }
    const found = (asked === undefined ? times : [asked]).map((time) =>
      rowAt(tracks, time, { spacings, expectedOrder })
    );
    rows.push(...found.filter((row) => row !== undefined));
    warnings.push(...axisWarnings(own.history, found, asked));
    const left = asked === undefined ? timeSamples.filter((_, k) => !found[k]) : [];
    const isLost = asked !== undefined && !found[0] && about.length > 0;
    if (left.length === 0 && !isLost) continue;
    const when = isLost ? `t = ${formatTime(asked)}` : describeTimes(left);
    const message = `${capitalized(name)} is left out at ${when}, where not every run has it`;
    warnings.push({ code: "input", message });
  }
  if (rows.length === 0) {
    if (refusals.length > 0) throw new InputError(refusals[0]);
    const spans = runs.map((run) =>
      `${run.name} has t = ${[...new Set(spanOf(run).map(formatTime))].join(" to ")}`
    );
    const when = asked === undefined ? "any one time" : `t = ${formatTime(asked)}`;
    throw new InputError(`Cannot find a horizon in every run at ${when}: ${spans.join(", and ")}`);
  }
  rows.sort((a, b) => a.time - b.time || a.horizon - b.horizon);
  warnings.push(...refusals.map(inputWarning), ...warningsOfStudy(runs, rows));
  const inputs = runs.map(({ name }) => name);
  return { format: 1, spacings, inputs, expectedOrder: expectedOrder ?? null, rows, warnings };
}
