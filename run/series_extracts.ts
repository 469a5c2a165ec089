/** The extracts of a series: which slices have theirs, and what to tell the user of the rest. */
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { InputError, orMistake } from "../core/errors.ts";
import type { Catalog } from "../io/catalog/catalog.ts";
import { EXTRACTS, isWithin } from "../io/listing.ts";
import {
  clearTemporaries,
  extractPath,
  hasExtract,
  requireExtractable,
} from "../io/store/extracts.ts";
import { SeriesFolder, type SliceRecord } from "../io/store/folder.ts";
import { listOf } from "../io/text.ts";
import type { TrackedOptions } from "./analyze_iteration.ts";
import { keepExtract } from "./extract.ts";

/** Refuses at the start what would fail on every slice. `sample` is an iteration that can be read. */
export function requireExtractableRun(
  folder: SeriesFolder,
  catalog: Catalog,
  { options, sample }: { options: TrackedOptions; sample?: number },
): void {
  const loaded = sample === undefined ? undefined : orMistake(() => catalog.load(sample, options));
  if (loaded && !(loaded instanceof InputError)) requireExtractable(loaded);
  if (!folder.exists || catalog.iterations.length === 0) return;
  const own = join(realpathSync(folder.path), EXTRACTS);
  if (!isWithin(realpathSync(catalog.saved(catalog.iterations[0]).path), own)) return;
  throw new InputError(
    `Cannot keep extracts in ${join(folder.path, EXTRACTS)}: that is the input. Use another --out`,
  );
}

/** The record with the size of the slice's extract, or with the reason why it has none. */
export async function withExtract(
  record: SliceRecord,
  catalog: Catalog,
  { out, options }: { out: string; options: TrackedOptions },
): Promise<SliceRecord> {
  if ("error" in record) return record;
  const { iteration, source } = record;
  try {
    const slice = { loaded: catalog.load(iteration, options), result: record, options };
    const bytes = await keepExtract(extractPath(out, iteration), slice);
    return { ...record, source: { ...source, extract: { bytes } } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Another job may have finished the slice, and deleted its input.
    const other = new SeriesFolder(out).readSlice(iteration);
    if (other && !("error" in other) && hasExtract(out, iteration, other.source)) return other;
    return { ...record, source: { ...source, extract: { error: error.message } } };
  }
}

/** Whether a slice has horizons, and no extract that belongs to them. */
export function lacksExtract(folder: SeriesFolder, record?: SliceRecord): boolean {
  return record !== undefined && !("error" in record) && record.horizons.length > 0 &&
    !hasExtract(folder.path, record.iteration, record.source);
}

/** Clears away what killed jobs have left among the extracts. */
export function tidyExtracts(folder: SeriesFolder): void {
  clearTemporaries(folder.path, (iteration) => {
    const record = folder.readSlice(iteration);
    return record !== undefined && !("error" in record) && !lacksExtract(folder, record);
  });
}

/** For a series that keeps extracts: what they hold, and a warning for each way in which some lack. */
export function extractReport(folder: SeriesFolder): { lines: string[]; warnings: string[] } {
  const { iterations, extract } = folder.readManifest();
  if (!extract) return { lines: [], warnings: [] };
  const kept = { count: 0, bytes: 0 };
  const empty: number[] = [];
  const lacking: number[] = [];
  let cause: string | undefined;
  for (const iteration of iterations) {
    const record = folder.readSlice(iteration);
    if (!record || "error" in record) continue;
    if (record.horizons.length === 0) empty.push(iteration);
    else if (lacksExtract(folder, record)) {
      lacking.push(iteration);
      cause ??= record.source.extract?.error;
    } else {
      kept.count++;
      kept.bytes += record.source.extract?.bytes ?? 0;
    }
  }
  const size = Number((kept.bytes / 1e6).toPrecision(3));
  const lines = [`${join(folder.path, EXTRACTS)} holds ${kept.count} extracts, of ${size} MB`];
  if (empty.length > 0) {
    lines.push(`Nothing is kept of iteration ${listOf(empty)}, where no horizon was found`);
  }
  const warning = `Iteration ${listOf(lacking)} has a result, but no extract. ` +
    (cause ?? "Where the input is still there, series makes it");
  return { lines, warnings: lacking.length > 0 ? [warning] : [] };
}
