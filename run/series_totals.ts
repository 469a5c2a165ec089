/** A series takes its totals on the first slice that can be read, and keeps them in that result. */
import { InputError, orMistake } from "../core/errors.ts";
import type { Catalog } from "../io/catalog/catalog.ts";
import type { FinishedSlice, SeriesFolder } from "../io/store/folder.ts";
import type { IterationOptions } from "./analyze_iteration.ts";
import type { Plan } from "./series_plan.ts";
import { totalsOfLoaded } from "./slice_totals.ts";

/** Undefined while that slice is pending, or if all are broken. */
export function firstSliceOf(
  folder: SeriesFolder,
  iterations: readonly number[],
): FinishedSlice | undefined {
  for (const iteration of iterations) {
    const record = folder.readSlice(iteration);
    if (!record || !("error" in record)) return record;
  }
  return undefined;
}

/**
 * Adds the totals to a first result that lacks them, if its data are still there: one of an earlier
 * release, or one that is the first only because those before it are broken.
 */
export function completeTotals(
  folder: SeriesFolder,
  catalog: Catalog,
  { manifest, ledger, options }: Plan & { options: IterationOptions },
): void {
  const first = firstSliceOf(folder, manifest.iterations);
  if (!first || first.totals) return;
  const { iteration, horizons, source } = first;
  if (!ledger.isPresent(iteration)) return;
  if (ledger.finished.has(iteration) && ledger.fateOf(iteration) !== "same") return;
  const loaded = orMistake(() => catalog.load(iteration, options));
  if (loaded instanceof InputError) return;
  const totals = totalsOfLoaded(loaded, horizons, options.order);
  // Another job may have replaced the result meanwhile, or given it an extract.
  const latest = folder.readSlice(iteration);
  if (!latest || "error" in latest || latest.source.fingerprint !== source.fingerprint) return;
  folder.writeSlice({ ...latest, totals });
}
