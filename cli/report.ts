import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import type { Result } from "../core/analysis/result.ts";
import { InputError } from "../core/errors.ts";
import type { Quoting } from "../core/series/story.ts";
import { writeText } from "../io/atomic_write.ts";
import { SeriesFolder } from "../io/series/folder.ts";
import { withCatalog } from "../io/catalog/catalog.ts";
import { readText } from "../io/text.ts";
import { type AnalysisFlags, analyzePaths, reportProblems } from "./analyze.ts";
import type { Self } from "./self.ts";
import { requireReportPath } from "./report_path.ts";
import { type Html, page } from "../report/page.ts";
import { seriesPage } from "../report/series_page.ts";
import { slicePage } from "../report/slice_page.ts";
import { requireReferenceTime } from "../run/merge.ts";
import { withStoredResult } from "../run/stored_runs.ts";
import { analyzeSeries } from "./series.ts";

/** A finished result is drawn as it is, so a flag of the analysis could only mislead. */
function requireOnly(allowed: readonly string[], flags: AnalysisFlags, path: string): void {
  const name = Object.keys(flags).find((key) => !["out", "title", ...allowed].includes(key));
  if (!name) return;
  const flag = name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
  throw new InputError(`Cannot use --${flag} with ${path}, which holds finished results`);
}

function storedSlice(folder: SeriesFolder, { iteration, time = NaN }: AnalysisFlags): Result {
  for (const { result } of folder.steps()) {
    if (!result) continue;
    if (result.iteration === iteration || Math.abs(result.time - time) <= 1e-5 * Math.abs(time)) {
      return result;
    }
  }
  const asked = iteration === undefined ? `time ${time}` : `iteration ${iteration}`;
  throw new InputError(`Cannot find a result for ${asked} in ${folder.path}; see its series.csv`);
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
  const [first] = paths, isJson = /\.json$/i.test(first), folder = new SeriesFolder(first);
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
      return { body: seriesPage(folder, flags), status: 0 };
    }
    refuseReferenceTime(flags);
    return { body: slicePage(storedSlice(folder, flags)), status: 0 };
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
    return { body: seriesPage(new SeriesFolder(out), flags), status: 0 };
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

export async function reportCommand(
  paths: string[],
  flags: AnalysisFlags & Quoting & { out: string; title?: string },
  self: Self,
): Promise<number> {
  await requireReportPath(flags.out);
  const { body, status } = await bodyFor(paths, flags, self);
  writeText(flags.out, page(flags.title ?? `Horizons of ${basename(resolve(paths[0]))}`, body));
  console.log(`Wrote ${flags.out}`);
  return status;
}
