/** Analyses the slices that a series folder lacks, or whose data have changed, and says how each stands. */
import type { Order } from "../../core/data/data_slice.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { clearTemporaries } from "../../io/store/extracts.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { retireStrays } from "./branches.ts";
import type { Context } from "./input.ts";
import { outcomeOf, type SeriesOutcome } from "./outcome.ts";
import { type Entered, enterRequest, type Selection } from "./request.ts";
import type { Job, Objection } from "./slice.ts";
import { analyzeAll, type Threads } from "./threads.ts";
import { admQuantitiesOfLoaded } from "../slice/adm_quantities.ts";

export interface SeriesRequest extends Selection {
  out: string;
  threads?: Threads;
  onProgress?(done: number, total: number): void;
}

export function runSeries(request: SeriesRequest): Promise<SeriesOutcome> {
  const { paths, out } = request;
  const { options = {} } = request;
  const folder = new SeriesFolder(out);
  const start = performance.now();
  return withCatalog(paths, async (catalog) => {
    const opening = performance.now() - start;
    const context = { folder, catalog, options };
    const entered = await enterRequest(context, { ...request, options });
    const { manifest: { extract, iterations: [first] }, todo } = entered;
    const tidy = (): void =>
      clearTemporaries(
        out,
        (number) => Boolean(folder.readResult(number)?.source.extract?.bytes) && !busy.has(number),
      );
    const busy = new Set(todo.map(({ number }) => number));
    // This frees the disk for the new extracts. The rest can go only when their slices are done.
    if (extract) tidy();
    const objections: Objection[] = [];
    let done = 0;
    request.onProgress?.(0, todo.length);
    const jobs = todo as Job[];
    await analyzeAll(catalog, { paths, out, options, jobs, first, extract }, (objection) => {
      if (objection) objections.push(objection);
      request.onProgress?.(++done, todo.length);
    }, request.threads && { ...request.threads, opening });
    busy.clear();
    if (extract) tidy();
    await retireStrays(context);
    completeAdmQuantities(context, entered, options.order);
    const outcome = outcomeOf(context, request, { ...entered, objections });
    await folder.updateManifest(() => ({ warnings: outcome.warnings }));
    return outcome;
  }, folder.ownData);
}

/** The first result lacks its totals if it is of an earlier release, or if those before it are broken. */
function completeAdmQuantities(
  { folder, catalog, options }: Context,
  { scope, todo }: Entered,
  order?: Order,
): void {
  const first = folder.firstResult();
  const slice = scope.find(({ number }) => number === first?.iteration);
  if (
    !first || first.totals || !slice?.present ||
    !(todo.includes(slice) || slice.data?.verdict === "same")
  ) return;
  const { iteration } = slice.present;
  const loaded = orMistake(() => catalog.load(iteration, options));
  if (!(loaded instanceof InputError)) {
    folder.amend(first, { totals: admQuantitiesOfLoaded(loaded, first.horizons, order) });
  }
}
