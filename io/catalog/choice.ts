/** Chooses among the versions of one iteration that restarts, outputs and checkpoints have left. */
import { InputError, orMistake } from "../../core/errors.ts";
import { finestLevel } from "../../core/grid/patch.ts";
import { groupBy, minimumBy } from "../../core/math/arrays.ts";
import { memoize } from "../../core/math/memo.ts";
import type { Code, CodeOptions, Output, Snapshot, Version } from "../codes/code.ts";
import { byRestart, type Entry, restartNumberOf, type Runs } from "./runs.ts";
import { holdSameData } from "./same_data.ts";

/** The data that are used for an iteration. */
export interface Chosen extends Snapshot {
  /** Absent for data in memory. */
  version?: Entry;
  /** The other versions of its iteration. */
  passedOver?: readonly Entry[];
}

/** What is known of an iteration before it is read. */
export interface SavedIteration {
  code: Code;
  /** A file that holds it, for messages. */
  path: string;
  /** The share of the needed variables that were not saved. */
  lacking: number;
  /** The restart that supplies it; −1 outside restart folders. */
  restart: number;
  /** True where no output has all of it. */
  isCheckpoint: boolean;
  /** True where no version has the code's own iteration. */
  isCounted: boolean;
  /** See `Version`. */
  key?: string;
  versions: readonly Entry[];
  time(): number;
  read(options: CodeOptions): Chosen;
}

/** Stands for a file that cannot be used, so that its iteration is a gap and not absent. */
export function brokenEntries(code: Code, output: Output, versions: readonly Version[]): Entry[] {
  const streams = groupBy(versions, ({ stream }) => stream);
  return output.unreadable.flatMap(({ path, message }) => {
    const name = output.nameOf?.(path);
    const siblings = name && streams.get(name.stream);
    if (!name || (siblings ?? versions).every(({ lacking }) => lacking > 0)) return [];
    const fail = (): never => {
      throw new InputError(message);
    };
    const isCheckpoint = siblings?.[0].isCheckpoint ?? false;
    const version = { path, iteration: name.iteration, isCheckpoint, stream: path, lacking: 0 };
    return [{ ...version, code, isBroken: true, time: fail, read: fail }];
  });
}

/** Within a restart, the job that has resumed another comes first, and then the more accurate. */
function ranked(entries: readonly Entry[], runs: Runs): Entry[] {
  const accuracyOf = memoize((entry: Entry) => orMistake(() => entry.accuracy?.() ?? []));
  const byAccuracy = (a: Entry, b: Entry): number => {
    const [own, other] = [a, b].map(accuracyOf);
    if (own instanceof InputError || other instanceof InputError) return 0;
    return own.map((value, k) => other[k] - value).find(Boolean) ?? 0;
  };
  return entries.toSorted((a, b) =>
    byRestart(a, b) || runs.predecessorsOf(b, entries) - runs.predecessorsOf(a, entries) ||
    byAccuracy(a, b)
  );
}

/** The best of the versions of an iteration. Nothing is read until it is asked for. */
export function bestOf(entries: readonly Entry[], runs: Runs): SavedIteration {
  const latestFirst = entries.toSorted(byRestart);
  const [latest] = latestFirst;
  const fullest = minimumBy(latestFirst, ({ lacking }) => lacking);
  const candidates = latestFirst.filter((entry) => entry === fullest || entry.lacking === 0);
  const read = (options: CodeOptions): Chosen => {
    runs.requireOneRun(entries);
    const chosen = readBest(ranked(candidates, runs), restartNumberOf(latest), options);
    return { ...chosen, passedOver: entries.filter((entry) => entry !== chosen.version) };
  };
  return {
    code: fullest.code,
    path: fullest.path,
    lacking: fullest.lacking,
    restart: restartNumberOf(fullest.lacking === 0 ? fullest : latest),
    isCheckpoint: candidates.every(({ isCheckpoint }) => isCheckpoint),
    isCounted: entries.every(({ isCounted }) => isCounted),
    key: entries.every(({ key }) => key) ? fullest.key : undefined,
    versions: entries,
    time: () =>
      latestFirst.map(({ time }) => orMistake(time)).find((t) => typeof t === "number") ??
        latest.time(),
    read,
  };
}

/** Where the first is broken, or stops short of the finest level, another serves, with a warning. */
function readBest(candidates: readonly Entry[], latest: number, options: CodeOptions): Chosen {
  let chosen: Chosen | undefined;
  let firstError: InputError | undefined;
  for (const entry of candidates) {
    const hasMoreThan = (snapshot: Snapshot): boolean =>
      !entry.isCheckpoint &&
      (entry.finestLevel?.() ?? -1) > finestLevel(snapshot.patches);
    if (chosen && !hasMoreThan(chosen)) continue;
    const snapshot = orMistake(() => entry.read(options));
    if (snapshot instanceof InputError) {
      firstError ??= snapshot;
      continue;
    }
    // A job that was killed between levels has repeated the coarser ones.
    if (chosen && !holdSameData(chosen, snapshot)) continue;
    if (chosen || restartNumberOf(entry) < latest || firstError) {
      const cause = firstError?.message ??
        `The latest restart lacks some ${chosen ? "levels" : "variables"}`;
      snapshot.warnings.push(
        `${cause}. Iteration ${entry.iteration} is taken from ${entry.path} instead`,
      );
    }
    chosen = { ...snapshot, version: entry };
  }
  if (chosen) return chosen;
  throw firstError;
}
