/** Decides which slices of a series are still to do, has them analysed, and counts how each stands. */
import { type Catalog, withCatalog } from "../io/catalog/catalog.ts";
import { withLibraryAtNeed } from "../io/containers/hdf5/reader.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import { listOf } from "../io/text.ts";
import type { Ledger } from "./ledger.ts";
import { lacksExtract, tidyExtracts } from "./series_extracts.ts";
import { enterRequest, isInRange, type Plan, type Selection } from "./series_plan.ts";
import { analyzeAll, type Threads } from "./series_threads.ts";
import { completeTotals } from "./series_totals.ts";

export interface SeriesRequest extends Selection {
  out: string;
  shard?: { index: number; count: number };
  threads?: Threads;
  onProgress?(done: number, total: number): void;
}

/** Each slice of the request's range or shard counts once. */
export interface SeriesOutcome {
  analysed: number;
  /** Done before, whether or not their input is still there. */
  kept: number;
  /** With the files that cannot be opened, and whose names give no iteration. */
  broken: number;
  /** Not analysed, or still being written. */
  pending: number;
  warnings: string[];
}

/** The iterations that this job answers for. */
function scopeOf({ asked, manifest }: Plan, request: SeriesRequest): number[] {
  if (request.shard) {
    const { index, count } = request.shard;
    const [first, end] = [index, index + 1].map((k) => Math.ceil(k * asked.length / count));
    return asked.slice(first, end);
  }
  if (request.time !== undefined) return asked;
  return manifest.iterations.filter((iteration) => isInRange(request, iteration));
}

/** Drops the results of data that have changed. It gives the iterations of which that cannot be told yet. */
function discardOutdated(ledger: Ledger, iterations: readonly number[]): number[] {
  const fates = iterations.filter((iteration) => ledger.finished.has(iteration))
    .map((iteration) => ({ iteration, fate: ledger.fateOf(iteration) }));
  for (const { iteration, fate } of fates) {
    if (fate === "changed" || fate === "renewed") ledger.discard(iteration);
  }
  return fates.filter(({ fate }) => fate === "unreadable").map(({ iteration }) => iteration);
}

/** The newest slice, if it lacks the finest level of the one before. Codes write from coarse to fine. */
function shallowEnd(folder: SeriesFolder, catalog: Catalog, { manifest }: Plan): number[] {
  const [before, last] = manifest.iterations.slice(-2);
  if (last === undefined || last !== catalog.iterations.at(-1)) return [];
  const [expected, found] = [before, last].map((iteration) => {
    const record = folder.readSlice(iteration);
    return (record && !("error" in record) ? record.source.finestLevel : undefined) ?? NaN;
  });
  return found < expected ? [last] : [];
}

/** Analyses the slices that the folder lacks, or whose data have changed. */
export async function runSeries(request: SeriesRequest): Promise<SeriesOutcome> {
  const { paths, out, shard } = request;
  const options = { ...request.options, settlements: new Map() };
  const folder = new SeriesFolder(out);
  const start = performance.now();
  return await withCatalog(paths, async (catalog) => {
    const opening = performance.now() - start;
    const plan = await enterRequest(folder, catalog, { ...request, options });
    const { ledger, manifest } = plan;
    const scope = scopeOf(plan, request);
    // The tables show every slice, so one outside the range must not stay outdated either.
    const unreadable = discardOutdated(ledger, shard ? scope : manifest.iterations);
    ledger.saveConfirmations({ sawAll: !shard });

    const { extract } = manifest;
    // This frees the disk for the new extracts. The rest can go only when their slices are done.
    if (extract) tidyExtracts(folder);
    // Such a result stays in the folder until one with an extract takes its place.
    for (const iteration of extract ? scope : []) {
      if (!ledger.finished.has(iteration) || ledger.fateOf(iteration) !== "same") continue;
      if (lacksExtract(folder, folder.readSlice(iteration))) ledger.finished.delete(iteration);
    }
    const asked = new Set(plan.asked);
    const iterations = scope.filter((i) => asked.has(i) && !ledger.finished.has(i));
    const [first] = manifest.iterations;
    let done = 0;
    request.onProgress?.(0, iterations.length);
    await analyzeAll(
      catalog,
      { paths, out, options, iterations, first, extract, countedTimes: catalog.countedTimes },
      () => request.onProgress?.(++done, iterations.length),
      request.threads && { ...request.threads, opening },
    );
    if (extract) tidyExtracts(folder);
    await withLibraryAtNeed(() => completeTotals(folder, catalog, { ...plan, options }));

    const isOpenEnded = (request.to ?? request.time) === undefined;
    const unfinished = isOpenEnded ? [...catalog.begun, ...shallowEnd(folder, catalog, plan)] : [];
    const outcome: SeriesOutcome = {
      analysed: 0,
      kept: 0,
      broken: catalog.unreadable.filter(({ iteration }) => iteration === undefined).length,
      pending: 0,
      warnings: warningsOf({ unreadable, unfinished }),
    };
    for (const iteration of new Set([...scope, ...shard ? [] : unfinished])) {
      const isWaiting = unreadable.includes(iteration) || unfinished.includes(iteration);
      outcome[isWaiting ? "pending" : stateOf(iteration, plan, folder)]++;
    }
    return outcome;
  });
}

function stateOf(
  iteration: number,
  { ledger, manifest }: Plan,
  folder: SeriesFolder,
): Exclude<keyof SeriesOutcome, "warnings"> {
  if (ledger.finished.has(iteration)) return "kept";
  const record = folder.readSlice(iteration);
  if (!record) return "pending";
  const isUnsafe = manifest.extract && lacksExtract(folder, record);
  return "error" in record || isUnsafe ? "broken" : "analysed";
}

function warningsOf(
  { unreadable, unfinished }: Record<"unreadable" | "unfinished", number[]>,
): string[] {
  const warnings: string[] = [];
  if (unreadable.length > 0) {
    warnings.push(
      `The files of iteration ${
        listOf(unreadable)
      } have changed, and cannot be read. The earlier ` +
        "results stay until they can",
    );
  }
  if (unfinished.length > 0) {
    warnings.push(
      `Iteration ${
        listOf(unfinished)
      } has fewer variables or levels than the one before, and may ` +
        "be half written. If the run has ended, --to says which is its last",
    );
  }
  return warnings;
}
