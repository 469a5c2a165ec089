import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import type { Result } from "../core/analysis/result.ts";
import { InputError } from "../core/errors.ts";
import type { Quoting } from "../core/series/summary.ts";
import type { NumberedHorizon } from "../core/series/tracking/tracking.ts";
import { writeText } from "../io/atomic_write.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import { withCatalog } from "../io/catalog/catalog.ts";
import { readText } from "../io/text.ts";
import { type AnalysisFlags, analyzePaths, reportProblems } from "./analyze.ts";
import type { Self } from "./self.ts";
import { requireFiguresFolder, requireReportPath, writeFigures } from "./report_path.ts";
import { figuresIn, type Html } from "../report/html.ts";
import { page } from "../report/pages/page.ts";
import { seriesPage } from "../report/pages/series.ts";
import { slicePage } from "../report/pages/slice.ts";
import { requireReferenceTime, summarize } from "../run/merge.ts";
import { withStoredResult } from "../run/converge.ts";
import { analyzeSeries, reportSeriesProblems, statusOf } from "./series.ts";

/** A finished result is drawn as it is, so a flag of the analysis could only mislead. */
function requireOnly(allowed: readonly string[], flags: AnalysisFlags, path: string): void {
  const name = Object.keys(flags).find((key) =>
    !["out", "title", "figures", ...allowed].includes(key)
  );
  if (!name) return;
  const flag = name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
  throw new InputError(`Cannot use --${flag} with ${path}, which holds finished results`);
}

/** The series' number of each horizon. It follows no inner one of unknown origin: those get letters. */
function numbersOf(result: Result, followed: readonly NumberedHorizon[]): (number | string)[] {
  const numbers = new Map(followed.map(({ horizon, number }) => [horizon, number]));
  const others = result.horizons.filter((horizon) => !numbers.has(horizon));
  return result.horizons.map((horizon) =>
    numbers.get(horizon) ?? (10 + others.indexOf(horizon)).toString(36).toUpperCase()
  );
}

function storedSlicePage(folder: SeriesFolder, { iteration, time = NaN }: AnalysisFlags): Html[] {
  for (const { result, horizons } of folder.steps()) {
    if (!result) continue;
    if (result.iteration === iteration || Math.abs(result.time - time) <= 1e-5 * Math.abs(time)) {
      return slicePage(result, numbersOf(result, horizons));
    }
  }
  const asked = iteration === undefined ? `time ${time}` : `iteration ${iteration}`;
  throw new InputError(`Cannot find a result for ${asked} in ${folder.path}; see its series.csv`);
}

/** A series with no horizon at all says why, and ends as `series` does. */
function reportIfEmpty(folder: SeriesFolder): number {
  for (const { horizons } of folder.steps()) if (horizons.length > 0) return 0;
  const summary = summarize(folder);
  reportSeriesProblems(summary);
  return statusOf(summary);
}

function refuseReferenceTime({ referenceTime }: Quoting): void {
  if (referenceTime === undefined) return;
  throw new InputError("Cannot use --reference-time in the report of one slice: it needs a series");
}

async function bodyFor(
  paths: string[],
  flags: AnalysisFlags & Quoting,
  self: Self,
): Promise<{ body: Html[]; status: number }> {
  const [first] = paths;
  const isJson = /\.json$/i.test(first);
  const folder = new SeriesFolder(first);
  if (paths.length > 1 && (folder.exists || isJson)) {
    throw new InputError(
      `Cannot draw ${
        paths[1]
      } with ${first}: a report shows one run, and converge compares several`,
    );
  }
  if (folder.exists) {
    requireOnly(["iteration", "time", "referenceTime"], flags, first);
    if ((flags.iteration ?? flags.time) === undefined) {
      requireReferenceTime(folder, flags);
      return { body: seriesPage(folder, flags), status: reportIfEmpty(folder) };
    }
    refuseReferenceTime(flags);
    return { body: storedSlicePage(folder, flags), status: reportIfEmpty(folder) };
  }
  if (isJson && !/"(metric|fourMetric)"\s*:/.test(readText(first))) {
    requireOnly([], flags, first);
    return { body: withStoredResult(first, slicePage), status: 0 };
  }
  if (
    isJson || (flags.iteration ?? flags.time ?? flags.shape) !== undefined ||
    await withCatalog(paths, ({ iterations }) => iterations.length <= 1)
  ) {
    refuseReferenceTime(flags);
    const result = await analyzePaths(paths, flags);
    return { body: slicePage(result), status: reportProblems(result, flags) };
  }
  const out = mkdtempSync(join(tmpdir(), "quasilocal-"));
  try {
    await analyzeSeries(paths, { ...flags, out }, self);
    const fresh = new SeriesFolder(out);
    return { body: seriesPage(fresh, flags), status: reportIfEmpty(fresh) };
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

export async function reportCommand(
  paths: string[],
  flags: AnalysisFlags & Quoting & { out: string; title?: string; figures?: string },
  self: Self,
): Promise<number> {
  await requireReportPath(flags.out);
  if (flags.figures) requireFiguresFolder(flags.figures);
  const { body, status } = await bodyFor(paths, flags, self);
  writeText(flags.out, page(flags.title ?? `Horizons of ${basename(resolve(paths[0]))}`, body));
  console.log(`Wrote ${flags.out}`);
  if (flags.figures) {
    const figures = figuresIn(body);
    await writeFigures(flags.figures, figures);
    console.log(`Wrote ${figures.length} figures in ${flags.figures}`);
  }
  return status;
}
