import process from "node:process";
import type { Quoting } from "../core/series/summary.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import { type MergedSeries, mergeSeries, requireReferenceTime } from "../run/merge.ts";
import { runSeries, type SeriesRequest } from "../run/series/pass.ts";
import { extractReport } from "../run/series/extract_report.ts";
import { type AnalysisFlags, notePlainKernels, optionsFrom } from "./analyze.ts";
import { shortSections, summarySections, warningLines } from "../report/tables/series.ts";
import { isShort, say, type ViewFlags, warn } from "./terminal.ts";
import { fittedLines, sectionLines } from "./text_table.ts";
import type { Self } from "./self.ts";

export interface SeriesFlags
  extends
    AnalysisFlags,
    Quoting,
    ViewFlags,
    Pick<SeriesRequest, "out" | "from" | "to" | "shard" | "extract" | "strict"> {
  jobs?: number;
  /** For a caller that shows the progress itself. */
  onProgress?: SeriesRequest["onProgress"];
  export?: string[];
}

type MergeFlags = Pick<SeriesFlags, "export" | "referenceTime" | "all">;

/** It gives 1 if a slice lacks its extract. */
function reportExtracts(path: string): number {
  const { lines, warnings } = extractReport(new SeriesFolder(path));
  for (const line of lines) say(line);
  for (const warning of warnings) warn(`warning: ${warning}`);
  return Math.min(1, warnings.length);
}

export async function mergeCommand(path: string, flags: MergeFlags): Promise<number> {
  requireReferenceTime(new SeriesFolder(path), flags);
  return Math.max(reportExtracts(path), await writeTables(path, flags));
}

/** Every doubt is given whole. Of the notes on the physics, a `short` list has only the codes. */
export function reportSeriesProblems(merged: MergedSeries, short = false): void {
  for (const line of warningLines(merged, "doubt")) warn(`warning: ${line}`);
  const notes = merged.summary.warnings.filter(({ kind }) => kind === "physics");
  if (short && notes.length > 0) {
    const codes = new Set(notes.map(({ code }) => `[${code}]`));
    warn(`note: On the physics: ${[...codes].join(" ")}; --all says where and when`);
  } else for (const line of warningLines(merged, "physics")) warn(`note: ${line}`);
}

function shortSummary(merged: MergedSeries): string[] {
  const rest = "--all adds why other numbers are missing, and when each horizon was found.";
  return [
    ...fittedLines(shortSections(merged)),
    ...merged.histories.length > 0 ? ["", rest] : [],
  ];
}

async function writeTables(path: string, flags: MergeFlags): Promise<number> {
  const merged = await mergeSeries(new SeriesFolder(path), flags.export, flags);
  say(`Wrote summary.json, series.csv, orbit.csv, gaps.csv and ringdown.json in ${path}`);
  const lines = isShort(flags) ? shortSummary(merged) : sectionLines(summarySections(merged));
  console.log([...lines, ""].join("\n"));
  reportSeriesProblems(merged, isShort(flags) && isShort(flags, "stderr"));
  return statusOf(merged);
}

/** 2 if no slice could be read, and 1 if none has a horizon or some are still to do. */
export function statusOf({ histories, gaps }: MergedSeries): number {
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
      strict: flags.strict,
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
  const { analysed, kept, broken, pending, notes, warnings, unsafe } = await analyzeSeries(
    paths,
    flags,
    self,
  );
  const folder = new SeriesFolder(flags.out);
  say(
    `Analysed ${analysed} slices; ${kept} were already done and kept; ` +
      `${broken} broken, ${pending} pending`,
  );
  for (const note of notes) warn(`warning: ${note}`);
  reportExtracts(flags.out);
  for (const cause of unsafe) warn(`--strict: ${cause}`);
  const status = broken + unsafe.length > 0 ? 1 : 0;
  if (
    !flags.shard ||
    folder.readManifest().iterations.every((iteration) => folder.readSlice(iteration))
  ) {
    return Math.max(status, await writeTables(flags.out, flags));
  }
  for (const warning of warnings) warn(`warning: ${warning}`);
  say("The shard that finishes last writes the tables; so does `quasilocal merge`.");
  return status;
}
