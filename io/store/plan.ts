/** What a series does about each slice, given what is stored and what is present. It reads no file. */
import type { Result } from "../../core/analysis/result.ts";
import { differenceOf } from "../catalog/runs.ts";
import { listOf } from "../text.ts";
import type { FinishedSlice, Manifest, Rank, SliceRecord, Source, Verdict } from "./records.ts";

/** As much of a finished slice as the plan needs, so that a long series is never held whole. */
export interface Stored extends Pick<FinishedSlice, "iteration" | "time" | "source"> {
  hasHorizons: boolean;
}

/** A slice of the input. */
export interface Present extends Rank, Pick<Source, "key"> {
  /** The catalog's. For a counted slice it changes as files come and go. */
  iteration: number;
  /** Given for counted slices only. */
  time?: number;
  isComplete: boolean;
}

export interface SeriesSlice {
  /** Its name in the folder, and its iteration in the tables. */
  number: number;
  stored?: Stored;
  present?: Present;
  /** Where both are there and were compared. `isNew` is false for files that an earlier run has seen. */
  data?: { verdict: Verdict; isNew: boolean };
  /** The fingerprint of the next stored slice. */
  next?: string;
  /** True where the series keeps extracts, and this slice's is missing or damaged. */
  lacksExtract?: boolean;
}

/** A slice is known by its time. Slice files without times all have the time 0, and so their iterations. */
export function keyOf(
  time: number,
  { key, isCounted }: Omit<Source, "fingerprint">,
  iteration: number,
): string {
  return key ??
    (time === 0 && iteration > 0 && !isCounted ? `iteration ${iteration}` : time.toPrecision(12));
}

/**
 * Joins the stored and the present slices, in the order of the tables. A counted slice keeps the number
 * under which its time is stored, and a new one takes the first free number after that of the one before.
 */
export function slicesOf(
  listed: readonly number[],
  stored: readonly Stored[],
  present: readonly Present[],
): SeriesSlice[] {
  const slices = new Map<number, SeriesSlice>(listed.map((number) => [number, { number }]));
  const enter = (number: number, part: Partial<SeriesSlice>): unknown =>
    slices.set(number, { ...slices.get(number), number, ...part });
  for (const one of stored) enter(one.iteration, { stored: one });
  for (const one of present) if (!one.isCounted) enter(one.iteration, { present: one });
  const numbers = new Map(
    stored.map(({ time, source, iteration }) => [keyOf(time, source, iteration), iteration]),
  );
  const counted = present.filter(({ isCounted }) => isCounted);
  const timeline = [...stored, ...counted].sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
  let last = -1;
  for (const one of timeline) {
    if ("source" in one) {
      last = one.iteration;
      continue;
    }
    const known = numbers.get(keyOf(one.time ?? 0, one, one.iteration));
    last = known ?? Math.max(last + 1, one.iteration);
    while (known === undefined && (slices.get(last)?.stored ?? slices.get(last)?.present)) last++;
    if (!slices.get(last)?.present) enter(last, { present: one });
  }
  const ordered = [...slices.values()].sort((a, b) => a.number - b.number);
  if (counted.length === 0 && !stored.some(({ source }) => source.isCounted)) return ordered;
  let time = -Infinity;
  return ordered.map((slice) => ({
    slice,
    time: time = slice.stored?.time ?? slice.present?.time ?? time,
  }))
    .sort((a, b) => a.time - b.time).map(({ slice }) => slice);
}

/** Whether what was used is gone, and only a part of it or a copy of lower rank is left. */
function isLeftOver(present: Present, source: Source): boolean {
  if (!present.isComplete || (present.restart >= 0 && present.restart < source.restart)) {
    return true;
  }
  if (present.isCounted && source.key && !source.isCounted) return true;
  return present.isCheckpoint === true && source.isCheckpoint === false &&
    present.restart <= source.restart;
}

export type Action = "keep" | "analyse" | "wait";

function actionFor({ stored, present, data, lacksExtract }: SeriesSlice): Action {
  if (!stored) return present ? "analyse" : "wait";
  if (!present || !data || isLeftOver(present, stored.source)) return "keep";
  if (stored.source.isCounted && !present.isCounted) return "analyse";
  if (data.verdict === "same") return lacksExtract ? "analyse" : "keep";
  // Without an extract the files that were used are gone because the user wants the other branch.
  return data.isNew || (data.verdict === "other" && !stored.source.extract) ? "analyse" : "keep";
}

export interface Situation {
  /** Undefined for a new series. */
  earlier?: Manifest;
  manifest: Manifest;
  /** Whether the input lies where that of the earlier runs did. */
  isInPlace: boolean;
  /** Whether theirs is still there. Another job may then be at work on it. */
  isEarlierThere: boolean;
  slices: readonly SeriesSlice[];
}

function isInitial({ stored }: SeriesSlice): boolean {
  return stored?.iteration === 0 && !stored.source.isCounted || stored?.time === 0;
}

/**
 * A restart may rewrite any slice but the initial data. In another place the data must show that the run
 * has moved: runs can share their initial data, so those are enough only if no other slice differs.
 */
function whyAnotherRun(
  { earlier, isInPlace, isEarlierThere, slices }: Situation,
): string | undefined {
  const finished = slices.filter(({ stored }) => stored);
  const same = finished.filter(({ data }) => data?.verdict === "same");
  const changed = finished.filter(({ stored, present, data }) =>
    stored && present && data?.verdict === "other" && data.isNew &&
    !isLeftOver(present, stored.source) &&
    present.isCounted === (stored.source.isCounted ?? present.isCounted) &&
    !(isInPlace && stored.source.restart >= 0 && present.restart > stored.source.restart)
  );
  // Initial data that are alone in the folder may have been half written, and can mix with nothing.
  if (changed[0] === finished[0] && finished.length > 1 && isInitial(finished[0])) {
    return `iteration ${finished[0].number}, with which the run began, is not the same`;
  }
  if (isInPlace || same.some((slice) => slice !== finished[0] || !isInitial(slice))) {
    return undefined;
  }
  if (changed.length > 0) return `iteration ${changed[0].number} is not the same`;
  const isOpen = isEarlierThere && finished.length < (earlier?.iterations.length ?? 0);
  return !isOpen && (same.length > 0 || finished.length === 0)
    ? undefined
    : "no slice in common shows that the run has moved";
}

/** For each slice, by its number, what to do; or why the request does not continue this series. */
export function plan(situation: Situation): Map<number, Action> | { refusal: string } {
  const { earlier, manifest, slices } = situation;
  for (const [name, value] of Object.entries(earlier ? manifest.settings : {})) {
    const before = earlier?.settings[name] ?? null;
    if (before !== value) {
      return { refusal: `it was made with ${name} = ${before}, and now that is ${value}` };
    }
  }
  const why = earlier &&
    (differenceOf(earlier.record ?? {}, manifest.record ?? {}) ?? whyAnotherRun(situation));
  if (why) {
    return { refusal: `it was made from other data, at ${listOf(earlier.inputs, 3)}: ${why}` };
  }
  return new Map(slices.map((slice) => [slice.number, actionFor(slice)]));
}

export function isCoarser(one?: Pick<Source, "spacing">, other?: Pick<Source, "spacing">): boolean {
  return (one?.spacing ?? NaN) > 1.01 * (other?.spacing ?? NaN);
}

/** Why a new record must not replace a result, if it must not. Coarser data may still be being written. */
export function objectionTo(
  record: SliceRecord,
  old: FinishedSlice,
): { state: "broken" | "pending"; cause: string } | undefined {
  if ("error" in record) return { state: "broken", cause: record.error };
  const [key, oldKey] = [record, old].map(({ time, source, iteration }) =>
    keyOf(time, source, iteration)
  );
  if (
    key !== oldKey && old.time !== 0 && !record.source.key && !old.source.key &&
    !old.source.isCounted
  ) {
    return {
      state: "broken",
      cause: `Their time is ${record.time}, and it was ${old.time}. Use another --out for them`,
    };
  }
  const count = ({ horizons }: Result): number =>
    horizons.filter(({ unstable }) => !unstable).length;
  if (
    count(record) < count(old) &&
    (count(record) === 0 || record.failures.length > old.failures.length)
  ) {
    return { state: "broken", cause: record.failures.at(0)?.message ?? "They show no horizon" };
  }
  if (count(old) === 0 || !isCoarser(record.source, old.source)) return undefined;
  const cause =
    `Their finest spacing is ${record.source.spacing}, and it was ${old.source.spacing}`;
  return { state: "pending", cause };
}
