import process from "node:process";
import type { Quoting } from "../core/series/story.ts";
import { SeriesFolder } from "../io/series/folder.ts";
import { mergeSeries, requireReferenceTime, type SeriesSummary } from "../run/merge.ts";
import { runSeries, type SeriesRequest } from "../run/series.ts";
import { extractReport } from "../run/series_extracts.ts";
import { type AnalysisFlags, notePlainKernels, optionsFrom } from "./analyze.ts";
import { summarySections, warningLines } from "../report/series_rows.ts";
import { sectionLines } from "./text_table.ts";
import type { Self } from "./self.ts";

export interface SeriesFlags
  extends AnalysisFlags, Quoting, Pick<SeriesRequest, "out" | "from" | "to" | "shard" | "extract"> {
  jobs?: number;
  /** For a caller that shows the progress itself. */
  onProgress?: SeriesRequest["onProgress"];
  strict?: boolean;
  export?: string[];
}

type MergeFlags = Pick<SeriesFlags, "export" | "referenceTime">;

/** It gives 1 if a slice lacks its extract. */
function reportExtracts(path: string): number {
  const { lines, warnings } = extractReport(new SeriesFolder(path));
  for (const line of lines) console.log(line);
  for (const warning of warnings) console.error(`warning: ${warning}`);
  return Math.min(1, warnings.length);
}

export async function mergeCommand(path: string, flags: MergeFlags): Promise<number> {
  requireReferenceTime(new SeriesFolder(path), flags);
  return Math.max(reportExtracts(path), await writeTables(path, flags));
}

export function reportSeriesProblems(summary: SeriesSummary): void {
  for (const line of warningLines(summary, "doubt")) console.error(`warning: ${line}`);
  for (const line of warningLines(summary, "physics")) console.error(`note: ${line}`);
}

async function writeTables(path: string, flags: MergeFlags): Promise<number> {
  const summary = await mergeSeries(new SeriesFolder(path), flags.export, flags);
  const written =
    `Wrote summary.json, series.csv, orbit.csv, gaps.csv and ringdown.json in ${path}`;
  console.log([written, ...sectionLines(summarySections(summary)), ""].join("\n"));
  reportSeriesProblems(summary);
  return statusOf(summary);
}

/** 2 if no slice could be read, and 1 if none has a horizon or some are still to do. */
export function statusOf({ histories, gaps }: SeriesSummary): number {
  if (histories.length === 0 && gaps.every(({ kind }) => kind === "broken")) return 2;
  return histories.length === 0 || gaps.some(({ kind }) => kind === "pending") ? 1 : 0;
}

/** Runs the slices, with a progress bar where standard error is a terminal. */
export async function analyzeSeries(
  paths: string[],
  flags: SeriesFlags,
  self: Self,
): ReturnType<typeof runSeries> {
  const { out, shard, time, iteration, jobs, from = iteration, to = iteration } = flags;
  notePlainKernels();
  const format = "[{bar}] {value}/{total} slices, {eta_formatted} left";
  const bar = process.stderr.isTTY
    ? new (await import("cli-progress")).default.SingleBar({
      format,
      clearOnComplete: true,
      linewrap: true,
      etaBuffer: 30,
    })
    : undefined;
  try {
    return await runSeries({
      paths,
      out,
      shard,
      extract: flags.extract,
      from,
      to,
      time,
      options: await optionsFrom(flags),
      threads: { jobs, worker: self.worker },
      onProgress: flags.onProgress ??
        ((done, total) => done === 0 ? bar?.start(total, 0) : bar?.update(done)),
    });
  } finally {
    bar?.stop();
  }
}

export async function seriesCommand(
  paths: string[],
  flags: SeriesFlags,
  self: Self,
): Promise<number> {
  const { analysed, kept, broken, pending, warnings } = await analyzeSeries(paths, flags, self);
  const folder = new SeriesFolder(flags.out);
  console.log(
    `Analysed ${analysed} slices; ${kept} were already done and kept; ` +
      `${broken} broken, ${pending} pending`,
  );
  for (const warning of warnings) console.error(`warning: ${warning}`);
  reportExtracts(flags.out);
  const status = flags.strict && broken + pending > 0 ? 1 : 0;
  if (
    !flags.shard ||
    folder.readManifest().iterations.every((iteration) => folder.readSlice(iteration))
  ) {
    return Math.max(status, await writeTables(flags.out, flags));
  }
  console.log("The shard that finishes last writes the tables; so does `quasilocal merge`.");
  return status;
}
