/** `report`: what there is to draw in a result, a series folder or a simulation. */
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { tmpdir } from "node:os";
import type { Result } from "../core/analysis/result.ts";
import { InputError } from "../core/errors.ts";

import type { NumberedHorizon } from "../core/series/tracking/tracking.ts";
import type { Notice } from "../core/warnings.ts";
import { withCatalog } from "../io/catalog/catalog.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import { readText } from "../io/text.ts";
import { analyzePaths, noticesOf, statusOfResult } from "./analyze.ts";
import { readStoredResult } from "./converge.ts";
import {
  type MergedSeries,
  requireReferenceTime,
  summarize,
  type SummaryOptions,
} from "./merge.ts";
import type { AnalysisFlags } from "./options.ts";
import { analyzeSeries, type SeriesHost, statusOfSeries } from "./series.ts";

export type ReportSubject =
  & { notices: readonly Notice[]; status: number }
  & ({ result: Result; numbers?: (number | string)[] } | {
    result?: undefined;
    folder: SeriesFolder;
    merged: MergedSeries;
  });

const SERIES_FLAGS = ["referenceTime", "ringdownWindow", "overtones"] as const;

function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** A finished result is drawn as it is, so a flag of the analysis could only mislead. */
function requireOnly(allowed: readonly string[], flags: AnalysisFlags, path: string): void {
  const name = Object.keys(flags).find((key) =>
    !["out", "title", "figures", ...allowed].includes(key)
  );
  if (!name) return;
  throw new InputError(`Cannot use ${flagOf(name)} with ${path}, which contains finished results`);
}

/** The series' number of each horizon. It follows no inner one of unknown origin: those get letters. */
export function numbersOf(
  result: Result,
  followed: readonly NumberedHorizon[],
): (number | string)[] {
  const numbers = new Map(followed.map(({ horizon, number }) => [horizon, number]));
  const others = result.horizons.filter((horizon) => !numbers.has(horizon));
  return result.horizons.map((horizon) =>
    numbers.get(horizon) ?? (10 + others.indexOf(horizon)).toString(36).toUpperCase()
  );
}

function storedSlice(
  folder: SeriesFolder,
  { iteration, time = NaN }: AnalysisFlags,
): ReportSubject {
  for (const { result, horizons } of folder.steps()) {
    if (!result) continue;
    if (result.iteration === iteration || Math.abs(result.time - time) <= 1e-5 * Math.abs(time)) {
      return { result, numbers: numbersOf(result, horizons), notices: [], status: 0 };
    }
  }
  const asked = iteration === undefined ? `time ${time}` : `iteration ${iteration}`;
  throw new InputError(`Cannot find a result for ${asked} in ${folder.path}; see its series.csv`);
}

/** A series with no horizon at all says why, and ends as `series` does. */
function wholeSeries(folder: SeriesFolder, quoting: SummaryOptions): ReportSubject {
  const merged = summarize(folder, quoting);
  const isEmpty = merged.histories.length === 0;
  return {
    folder,
    merged,
    notices: isEmpty ? merged.summary.warnings : [],
    status: isEmpty ? statusOfSeries(merged) : 0,
  };
}

function refuseSeriesFlags(flags: SummaryOptions): void {
  const name = SERIES_FLAGS.find((key) => flags[key] !== undefined);
  if (!name) return;
  throw new InputError(`Cannot use ${flagOf(name)} in the report of one slice: it needs a series`);
}

/** Finds what the paths hold, analyses it if need be, and has it drawn while its folder exists. */
export async function withSubject<T>(
  paths: readonly string[],
  flags: AnalysisFlags & SummaryOptions,
  host: SeriesHost,
  draw: (subject: ReportSubject) => T,
): Promise<T> {
  const [first] = paths;
  const isJson = /\.json$/i.test(first);
  const folder = new SeriesFolder(first);
  const isOneSlice = (flags.iteration ?? flags.time) !== undefined;
  if (paths.length > 1 && (folder.exists || isJson)) {
    throw new InputError(
      `Cannot draw ${
        paths[1]
      } with ${first}: a report shows one run, and converge compares several`,
    );
  }
  if (isOneSlice) refuseSeriesFlags(flags);
  if (folder.exists) {
    requireOnly(["iteration", "time", ...SERIES_FLAGS], flags, first);
    requireReferenceTime(folder, flags);
    return draw(isOneSlice ? storedSlice(folder, flags) : wholeSeries(folder, flags));
  }
  if (isJson && !/"(metric|fourMetric)"\s*:/.test(readText(first))) {
    requireOnly([], flags, first);
    return draw({ result: readStoredResult(first), notices: [], status: 0 });
  }
  if (
    isJson || isOneSlice || flags.shape ||
    await withCatalog(paths, ({ iterations }) => iterations.length <= 1)
  ) {
    refuseSeriesFlags(flags);
    const result = await analyzePaths(paths, flags);
    return draw({ result, notices: noticesOf(result), status: statusOfResult(result, flags) });
  }
  const out = mkdtempSync(join(tmpdir(), "quasilocal-"));
  try {
    await analyzeSeries(paths, { ...flags, out }, host);
    return draw(wholeSeries(new SeriesFolder(out), flags));
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}
