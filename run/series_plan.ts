/** Enters a request in the manifest of its series folder, unless that belongs to another series. */
import { realpathSync } from "node:fs";
import { InputError, orMistake } from "../core/errors.ts";
import { SOFTWARE } from "../core/software.ts";
import type { Catalog } from "../io/catalog/catalog.ts";
import { digestOf, fingerprintOf } from "../io/catalog/same_data.ts";
import { type Manifest, SERIES_FORMAT, type SeriesFolder } from "../io/store/folder.ts";
import { withLock } from "../io/store/lock.ts";
import { listOf } from "../io/text.ts";
import type { TrackedOptions } from "./analyze_iteration.ts";
import { Ledger } from "./ledger.ts";
import { placesOf, requireSameSeries } from "./same_run.ts";
import { requireExtractableRun } from "./series_extracts.ts";

export interface Selection {
  paths: readonly string[];
  options?: TrackedOptions;
  /** The range of iterations, or one time. */
  from?: number;
  to?: number;
  time?: number;
  /** Whether to keep the data around the horizons. */
  extract?: boolean;
}

export interface Plan {
  manifest: Manifest;
  ledger: Ledger;
  /** The iterations of the input that the request selects. */
  asked: number[];
  /** Stored slices that have no place under their number. */
  stale: number[];
}

export function isInRange({ from = 0, to = Infinity }: Selection, iteration: number): boolean {
  return iteration >= from && iteration <= to;
}

/** A series that has results in the range needs no input there, which may all have been deleted. */
function iterationsOf(catalog: Catalog, selection: Selection, hasResults: boolean): number[] {
  const { from = 0, to = Infinity, time } = selection;
  if (!hasResults) catalog.requireData();
  catalog.requireOneHistory();
  if (time !== undefined) return [catalog.iterationAt(time)];
  const asked = catalog.iterations.filter((iteration) => isInRange(selection, iteration));
  if (asked.length > 0 || hasResults) return asked;
  throw new InputError(
    `Cannot find an iteration from ${from} to ${to} in ${catalog.name}: it has ` +
      listOf(catalog.iterations),
  );
}

/** Of the last, the middle or the first slice; or why the first fails, if none can be read. */
function markOf(
  catalog: Catalog,
  asked: readonly number[],
  options: TrackedOptions,
): Manifest["mark"] | InputError {
  let failure: InputError | undefined;
  for (const iteration of new Set([asked.at(-1), asked[asked.length >> 1], asked[0]])) {
    if (iteration === undefined) continue;
    const loaded = orMistake(() => catalog.load(iteration, options));
    const fingerprint = loaded instanceof InputError
      ? loaded
      : orMistake(() => fingerprintOf(loaded));
    if (typeof fingerprint === "string") return { iteration, fingerprint };
    failure = fingerprint;
  }
  return failure;
}

function settingsOf(options: TrackedOptions): Manifest["settings"] {
  const {
    order = 4,
    lmax = null,
    quick = false,
    momentSystem = "recommended",
    conformalFactor = null,
  } = options;
  const digest = (value: unknown): string | null =>
    value ? digestOf([JSON.stringify(value)]) : null;
  const symmetry = options.symmetry ? options.symmetry.toSorted().join(",") || "none" : null;
  // A run that goes on adds times and segments to its horizons, so only their names count.
  const given = (role: "shapes" | "guesses"): unknown => {
    const { tracked } = options;
    if (tracked?.role !== role) return options[role];
    return [options[role], [...new Set(tracked.tracks.map(({ subfile }) => subfile))].sort()];
  };
  return {
    order,
    lmax,
    quick,
    momentSystem,
    conformalFactor,
    symmetry,
    shapes: digest(given("shapes")),
    guesses: digest(given("guesses")),
    unstable: options.unstable || null,
    frame: options.frame ?? "spin",
  };
}

/** Counted slices move up when an earlier one arrives. They are then done again, if they still can be. */
function displaced(ledger: Ledger, countedTimes: readonly number[], out: string): number[] {
  if (countedTimes.length === 0) return [];
  const counts = new Map(countedTimes.map((time, k) => [time, k]));
  return [...ledger.finished.values()].flatMap(({ iteration, time }) => {
    const count = counts.get(time) ?? iteration;
    if (count === iteration) return [];
    if (ledger.isPresent(count)) return iteration;
    throw new InputError(
      `Cannot continue the series in ${out}: a new slice lies before the deleted one of time ` +
        `${time}, and would take its number. Give the slice files the attribute "iteration"`,
    );
  });
}

function planAfter(
  stored: Manifest | undefined,
  folder: SeriesFolder,
  catalog: Catalog,
  selection: Selection,
): Plan {
  const { paths, options = {} } = selection;
  const ledger = new Ledger(folder, catalog, { options, iterations: stored?.iterations ?? [] });
  // A run that could read no slice has left nothing to mix with.
  const earlier = stored?.iterations.every((i) => ledger.broken.has(i)) ? undefined : stored;
  const finished = [...ledger.finished.values()];
  if (earlier && catalog.countedTimes.length > 0) {
    catalog.countWith(earlier.countedTimes ?? finished.map(({ time }) => time));
  }
  const countedTimes = catalog.countedTimes.length > 0
    ? catalog.countedTimes
    : earlier?.countedTimes;
  const hasResults = finished.some(({ iteration }) => iteration <= (selection.to ?? Infinity));
  const { stale, repeats } = ledger.doubles();
  for (const iteration of stale) ledger.finished.delete(iteration);
  const asked = iterationsOf(catalog, selection, hasResults).filter((i) => !repeats.includes(i));
  const mark = markOf(catalog, asked, options);
  // At the start, a fault of the request or of every file is an error, and not a gap in each slice.
  if (mark instanceof InputError && !hasResults) throw mark;
  const extract = selection.extract || earlier?.extract || undefined;
  const sample = mark instanceof InputError ? undefined : mark?.iteration;
  if (extract) requireExtractableRun(folder, catalog, { options, sample });
  const known = earlier?.iterations.filter((i) => !stale.includes(i)) ?? [];
  const manifest: Manifest = {
    format: SERIES_FORMAT,
    software: SOFTWARE,
    settings: settingsOf(options),
    inputs: paths.map((path) => realpathSync(path)).sort(),
    places: catalog.iterations.length > 0 ? placesOf(catalog) : earlier?.places,
    record: { ...earlier?.record, ...catalog.record },
    mark: mark instanceof InputError ? earlier?.mark : mark ?? earlier?.mark,
    iterations: [...new Set([...known, ...asked])].sort((a, b) => a - b),
    countedTimes,
    extract,
    warnings: catalog.warnings,
  };
  if (!earlier) return { manifest, ledger, asked, stale: [...ledger.broken] };
  requireSameSeries(folder.path, { earlier, manifest, ledger, catalog, options });
  stale.push(...displaced(ledger, catalog.countedTimes, folder.path));
  return { manifest, ledger, asked, stale };
}

/**
 * The comparison may read data, so it holds no lock. If another job has changed the manifest
 * meanwhile, it is made again: of two runs that start at once, the second then meets the first.
 */
export async function enterRequest(
  folder: SeriesFolder,
  catalog: Catalog,
  selection: Selection,
): Promise<Plan> {
  const read = (): Manifest | undefined => folder.exists ? folder.readManifest() : undefined;
  folder.requireUnused();
  while (true) {
    const stored = read();
    const plan = planAfter(stored, folder, catalog, selection);
    const [before, after] = [stored, plan.manifest].map((manifest) => JSON.stringify(manifest));
    if (before === after && plan.stale.length === 0) return plan;
    const isEntered = await withLock(folder.path, () => {
      if (JSON.stringify(read()) !== before) return false;
      for (const iteration of plan.stale) plan.ledger.discard(iteration);
      folder.writeManifest(plan.manifest);
      return true;
    });
    if (isEntered) return plan;
  }
}
