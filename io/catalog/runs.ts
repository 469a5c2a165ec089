/** Tells the files of one simulation from those of another, by what they record. */
import { dirname } from "node:path";
import { InputError, orMistake } from "../../core/errors.ts";
import { groupBy, minimumBy } from "../../core/math/arrays.ts";
import { cached, once } from "../../core/math/memo.ts";
import type { Code, RunRecord, Version } from "../codes/code.ts";
import { isWithin, restartOf } from "../listing.ts";
import { listOf } from "../text.ts";
import { holdSameData } from "./same_data.ts";

/** A version with what the catalog knows of it. */
export interface Entry extends Version {
  code: Code;
  /** It stands for a file that cannot be opened, and so belongs to no run. */
  isBroken?: boolean;
}

/** −1 outside restart folders. */
export function restartNumberOf(version: Version): number {
  return restartFolderOf(version)?.number ?? -1;
}

/** The later restart comes first, and output before a checkpoint. */
export function byRestart(a: Entry, b: Entry): number {
  return restartNumberOf(b) - restartNumberOf(a) || Number(a.isCheckpoint) - Number(b.isCheckpoint);
}

function restartFolderOf({ restart, path }: Version): Version["restart"] {
  return restart ?? restartOf(path);
}

function isComplete({ lacking, isBroken }: Entry): boolean {
  return lacking === 0 && !isBroken;
}

/** One job writes one stream of each kind. */
function kindOf({ kind = "", isCheckpoint }: Entry): string {
  return `${isCheckpoint} ${kind}`;
}

export function streamOf(entry: Entry): string {
  return [entry.code.name, restartNumberOf(entry), kindOf(entry), entry.stream].join("\n");
}

/** The first thing that two records both give, and on which they differ, in words. */
export function differenceOf(a: RunRecord, b: RunRecord): string | undefined {
  // A code may write a number with more digits in one file than in another.
  const areEqual = (x: string, y: string): boolean =>
    x === y || Math.abs(Number(x) - Number(y)) <= 1e-6 * Math.abs(Number(x));
  const key = Object.keys(a).find((name) => name in b && !areEqual(a[name], b[name]));
  return key && `${key} is ${a[key]} in one, and ${b[key]} in the other`;
}

function severalRuns(a: Entry, b: Entry, what: string, why?: string): InputError {
  return new InputError(
    `Cannot choose among several simulations that contain ${what}: ${listOf([a.path, b.path])}. ` +
      `${why ? `They differ: ${why}. ` : ""}Name one of them`,
  );
}

/** What the files of some versions record together. It throws where two contradict each other. */
function jointRecord(entries: readonly Entry[]): RunRecord {
  const seen = new Map<string, { entry: Entry; record: RunRecord }>();
  for (const entry of entries) {
    // A file that cannot be read says so when its slice is.
    const record = orMistake(() => entry.record?.() ?? {});
    if (record instanceof InputError) continue;
    for (const { entry: other, record: known } of seen.values()) {
      const why = differenceOf(known, record);
      if (!why) continue;
      const iterations = [...new Set([other.iteration, entry.iteration])];
      const what = `iteration${iterations.length > 1 ? "s" : ""} ${iterations.join(" and ")}`;
      throw severalRuns(other, entry, what, why);
    }
    cached(seen, JSON.stringify(record), () => ({ entry, record }));
  }
  return Object.assign({}, ...[...seen.values()].map(({ record }) => record));
}

/** The complete versions that one output of one job wrote, in ascending order. */
type Stream = Entry[];

export class Runs {
  readonly #streams: () => Map<string, Stream>;
  /** For each pair of streams that was asked about, why they are two runs. */
  readonly #refusals = new Map<string, InputError | null>();

  /** `all` lists the versions, which takes a while. It is called only where streams meet. */
  constructor(all: () => readonly Entry[]) {
    this.#streams = once(() => {
      const complete = all().filter(isComplete);
      return groupBy(complete.sort((a, b) => a.iteration - b.iteration), streamOf);
    });
  }

  /** What the run records of itself, at both ends of each stream. It throws for a mixture. */
  record(): RunRecord {
    return jointRecord([...this.#streams().values()].flatMap((own) => [own[0], ...own.slice(-1)]));
  }

  /** Throws when the iterations come from more than one simulation. */
  requireOneHistory(): void {
    this.record();
    // The streams are in the order of their beginnings. Each meets only those that have not ended.
    let running: Stream[] = [];
    for (const stream of this.#streams().values()) {
      running = running.filter((own) => own[own.length - 1].iteration >= stream[0].iteration);
      for (const own of running) {
        this.#requireOne(own[0], stream[0]);
        if (areLaidOutAsOne(own[0], stream[0])) requireOneBeginning(own, stream);
      }
      running.push(stream);
    }
  }

  /** Throws unless the versions of one iteration are of one simulation. */
  requireOneRun(entries: readonly Entry[]): void {
    const complete = entries.filter(isComplete);
    if (complete.length < 2) return;
    jointRecord(complete);
    const forms = groupBy(complete, (entry) => `${streamOf(entry)}\n${entry.form}`);
    for (const [a, b] of forms.values()) {
      if (b) throw severalRuns(a, b, `iteration ${a.iteration}`);
    }
    for (const [k, b] of complete.entries()) {
      for (const a of complete.slice(0, k)) this.#requireOne(a, b);
    }
  }

  /** How many of the other versions of its iteration come from jobs that this one's has resumed. */
  predecessorsOf(entry: Entry, others: readonly Entry[]): number {
    const start = (one: Entry): number => this.#streams().get(streamOf(one))?.[0].iteration ?? NaN;
    return others.filter((other) =>
      kindOf(other) === kindOf(entry) && restartNumberOf(other) === restartNumberOf(entry) &&
      streamOf(other) !== streamOf(entry) && start(other) < start(entry)
    ).length;
  }

  /** Throws unless the streams of two versions are of one simulation. */
  #requireOne(a: Entry, b: Entry): void {
    if (areLaidOutAsOne(a, b)) return;
    const keys = [a, b].map(streamOf);
    const refusal = cached(this.#refusals, keys.join("\n"), () => {
      const [one, other] = keys.map((key) => this.#streams().get(key));
      return (one && other && refusalOf(one, other)) ?? null;
    });
    if (refusal) throw refusal;
  }
}

/**
 * No restart changes the initial data, and every output shows the same. Streams that differ there
 * must not both supply slices, though a later restart may begin anew and replace all of an earlier.
 */
function requireOneBeginning(one: Stream, other: Stream): void {
  if (one[0].iteration !== 0 || other[0].iteration !== 0) return;
  const covers = (upper: Stream, lower: Stream): boolean => {
    const held = new Set(upper.map(({ iteration }) => iteration));
    return byRestart(upper[0], lower[0]) <= 0 &&
      lower.every(({ iteration }) => held.has(iteration));
  };
  if (covers(one, other) || covers(other, one)) return;
  if (orMistake(() => areSameSlice(one[0], other[0])) !== false) return;
  throw severalRuns(one[0], other[0], "iteration 0", "their initial data are not the same");
}

/** Numbered restarts, and different outputs in one place, may differ where they overlap after that. */
function areLaidOutAsOne(a: Entry, b: Entry): boolean {
  if (a.code !== b.code) return false;
  const [one, other] = [a, b].map(restartFolderOf);
  if (one && other && one.run === other.run && one.number !== other.number) return true;
  if (kindOf(a) === kindOf(b)) return streamOf(a) === streamOf(b);
  if (one && other) return one.run === other.run;
  const [here, there] = [one?.run ?? dirname(a.path), other?.run ?? dirname(b.path)];
  return isWithin(here, there) || isWithin(there, here);
}

/**
 * Streams that follow one another in time are one run. Where they overlap, the first slice that they
 * share decides, unless that is the initial data: a restart begins with a later slice of the job that it
 * resumes. Outputs of different kinds need only not contradict each other.
 */
function refusalOf(one: Stream, other: Stream): InputError | undefined {
  const from = Math.max(one[0].iteration, other[0].iteration);
  const to = Math.min(one[one.length - 1].iteration, other[other.length - 1].iteration);
  if (from > to) return undefined;
  const [a, b] = [one, other].map((stream) =>
    minimumBy(stream, ({ iteration }) => Math.abs(iteration - from))
  );
  const what = from === to ? `iteration ${from}` : `the iterations ${from} to ${to}`;
  const isOneKind = kindOf(a) === kindOf(b);
  if (a.code !== b.code || (isOneKind && from === 0)) {
    return severalRuns(a, b, what);
  }
  const counterparts = groupBy(other, ({ iteration }) => iteration);
  const pairs = one.flatMap((own) => counterparts.get(own.iteration)?.map((b) => [own, b]) ?? []);
  for (const [own, counterpart] of pairs) {
    const isSame = orMistake(() => areSameSlice(own, counterpart));
    if (isSame === true || (isSame === undefined && !isOneKind)) return undefined;
    if (isSame !== false) continue;
    return severalRuns(own, counterpart, what, `their iteration ${own.iteration} is not the same`);
  }
  return isOneKind ? severalRuns(a, b, what) : undefined;
}

function areSameSlice(a: Entry, b: Entry): boolean | undefined {
  if (Math.abs(a.time() - b.time()) > 1e-6 * Math.abs(a.time())) return false;
  // The stored values are compared, so it does not matter what they mean.
  const [one, other] = [a, b].map((entry) => entry.read({ conformalFactor: "chi" }));
  return one.description === other.description ? holdSameData(one, other) : undefined;
}
