/** `series` and `merge`: follow the horizons through a run, and write the tables. */
import { inputWarning, type Notice } from "../core/warnings.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import {
  type MergedSeries,
  mergeSeries,
  requireReferenceTime,
  type SummaryOptions,
} from "./merge.ts";
import { type AnalysisFlags, optionsFrom } from "./options.ts";
import { extractReport } from "./series/extract_report.ts";
import type { SeriesOutcome } from "./series/outcome.ts";
import { runSeries, type SeriesRequest } from "./series/pass.ts";
import type { Threads } from "./series/threads.ts";

export interface MergeFlags extends SummaryOptions {
  export?: string[];
}

export interface SeriesFlags
  extends
    AnalysisFlags,
    MergeFlags,
    Pick<SeriesRequest, "out" | "from" | "to" | "shard" | "extract" | "strict"> {
  jobs?: number;
}

/** What depends on who calls. */
export interface SeriesHost extends Pick<Threads, "worker">, Pick<SeriesRequest, "onProgress"> {}

export interface SeriesReport {
  /** Absent for `merge`. */
  outcome?: SeriesOutcome;
  /** What the extracts hold. */
  extracts: string[];
  /** Absent for a shard that leaves the tables to a later one. */
  merged?: MergedSeries;
  notices: Notice[];
  status: number;
}

/** The exit status: 2 if no slice could be read, and 1 if none has a horizon or some are still to do. */
export function statusOfSeries({ histories, gaps }: MergedSeries): number {
  if (histories.length === 0 && gaps.every(({ kind }) => kind === "broken")) return 2;
  return histories.length === 0 || gaps.some(({ kind }) => kind === "pending") ? 1 : 0;
}

export async function merge(path: string, flags: MergeFlags = {}): Promise<SeriesReport> {
  const folder = new SeriesFolder(path);
  requireReferenceTime(folder, flags);
  const { lines, warnings } = extractReport(folder);
  const merged = await mergeSeries(folder, flags.export, flags);
  const notices = [...warnings.map(inputWarning), ...merged.summary.warnings];
  return {
    extracts: lines,
    merged,
    notices,
    status: Math.max(statusOfSeries(merged), Math.min(1, warnings.length)),
  };
}

/** The slices alone, without the tables. */
export async function analyzeSeries(
  paths: readonly string[],
  flags: SeriesFlags,
  { worker, onProgress }: SeriesHost,
): Promise<SeriesOutcome> {
  const { out, shard, extract, strict, time, iteration, jobs, from = iteration, to = iteration } =
    flags;
  const options = await optionsFrom(flags);
  return runSeries({
    paths,
    out,
    shard,
    extract,
    strict,
    from,
    to,
    time,
    options,
    threads: { jobs, worker },
    onProgress,
  });
}

export async function series(
  paths: readonly string[],
  flags: SeriesFlags,
  host: SeriesHost,
): Promise<SeriesReport> {
  const outcome = await analyzeSeries(paths, flags, host);
  const folder = new SeriesFolder(flags.out);
  const { lines, warnings } = extractReport(folder);
  const isLast = !flags.shard ||
    folder.readManifest().iterations.every((iteration) => folder.readSlice(iteration));
  const merged = isLast ? await mergeSeries(folder, flags.export, flags) : undefined;
  const own = [
    ...outcome.notes,
    ...warnings,
    ...outcome.unsafe.map((cause) => `--strict: ${cause}`),
  ];
  return {
    outcome,
    extracts: lines,
    merged,
    notices: [
      ...own.map(inputWarning),
      ...merged?.summary.warnings ?? outcome.warnings.map(inputWarning),
    ],
    status: Math.max(
      Math.min(1, outcome.broken + outcome.unsafe.length),
      merged ? statusOfSeries(merged) : 0,
    ),
  };
}
