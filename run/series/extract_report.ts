/** What the extracts of a series hold, and for which slices they are no substitute for the input. */
import { join } from "node:path";
import { stepsWithLostHorizon } from "../../core/series/tracking/lost_horizons.ts";
import { type History, record } from "../../core/series/history.ts";
import { EXTRACTS } from "../../io/listing.ts";
import type { SeriesFolder } from "../../io/store/folder.ts";
import { listOf } from "../../io/text.ts";

export const DOUBTS = {
  lost: "a horizon is lost",
  undecided: "the search is undecided (maybe-inner or too-many-holes)",
  misread: "another reading of the files solves the constraints",
} as const;

/** By iteration, why a result may have missed something that only the whole data can show. */
export function uncertainSlices(folder: SeriesFolder): Map<number, keyof typeof DOUBTS> {
  const doubts = new Map<number, keyof typeof DOUBTS>();
  const histories = new Map<number, History>();
  const iterations: number[] = [];
  for (const { iteration, result, horizons } of folder.steps()) {
    const step = iterations.push(iteration) - 1;
    if (!result) continue;
    const warnings = result.horizons.flatMap((horizon) => horizon.warnings);
    if (result.horizons.length === 0 && histories.size > 0) doubts.set(iteration, "lost");
    if (warnings.some(({ misread }) => misread)) doubts.set(iteration, "misread");
    if (warnings.some(({ code }) => code === "maybe-inner" || code === "too-many-holes")) {
      doubts.set(iteration, "undecided");
    }
    record(histories, { step, time: result.time }, horizons, result);
  }
  for (
    const step of stepsWithLostHorizon([...histories.values()].filter(({ unstable }) => !unstable))
  ) {
    doubts.set(iterations[step], "lost");
  }
  return doubts;
}

/** For a series that keeps extracts: what they hold, and a warning if some are missing or damaged. */
export function extractReport(folder: SeriesFolder): { lines: string[]; warnings: string[] } {
  const { iterations, extract } = folder.readManifest();
  if (!extract) return { lines: [], warnings: [] };
  const kept = { count: 0, bytes: 0 };
  const empty: number[] = [];
  const lacking: number[] = [];
  let cause: string | undefined;
  for (const iteration of iterations) {
    const result = folder.readResult(iteration);
    if (!result) continue;
    if (result.horizons.length === 0) empty.push(iteration);
    else if (!folder.hasExtract(result, folder.readSeen(iteration, result))) {
      lacking.push(iteration);
      cause ??= result.source.extract?.error;
    } else {
      kept.count++;
      kept.bytes += result.source.extract?.bytes ?? 0;
    }
  }
  const size = Number((kept.bytes / 1e6).toPrecision(3));
  const lines = [`${join(folder.path, EXTRACTS)} contains ${kept.count} extracts, of ${size} MB`];
  if (empty.length > 0) {
    lines.push(`Nothing is kept of iteration ${listOf(empty)}, where no horizon was found`);
  }
  const warning =
    `Iteration ${listOf(lacking)} has a result, but its extract is missing or damaged. ` +
    (cause ?? "Where the input is still there, series makes it");
  return { lines, warnings: lacking.length > 0 ? [warning] : [] };
}
