/** Enters a request in the manifest of its series folder, unless that belongs to another series. */
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { USUAL_ORDER } from "../../core/data/data_slice.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import { SOFTWARE } from "../../core/software.ts";
import type { Catalog } from "../../io/catalog/catalog.ts";
import { digestOf } from "../../io/digest.ts";
import { isWithin, restartOf } from "../../io/listing.ts";
import { requireExtractable } from "../../io/store/extracts.ts";
import { withLock } from "../../io/store/lock.ts";
import { plan, type SeriesSlice } from "../../io/store/plan.ts";
import { type Manifest, SERIES_FORMAT } from "../../io/store/records.ts";
import { listOf } from "../../io/text.ts";
import type { TrackedOptions } from "../slice/iteration.ts";
import { type Context, examine, survey } from "./input.ts";

export interface Selection {
  paths: readonly string[];
  options?: TrackedOptions;
  /** The range of iterations, or one time. */
  from?: number;
  to?: number;
  time?: number;
  shard?: { index: number; count: number };
  /** Whether to keep the data around the horizons. */
  extract?: boolean;
  /** Whether to find out if it is safe to delete the input. */
  strict?: boolean;
}

export interface Entered {
  manifest: Manifest;
  /** The slices that this job answers for. */
  scope: SeriesSlice[];
  /** Those, and any other whose data have changed: the tables show every slice. */
  todo: SeriesSlice[];
}

function settingsOf(options: TrackedOptions): Manifest["settings"] {
  const {
    order = USUAL_ORDER,
    lmax = null,
    quick = false,
    momentSystem = "recommended",
    conformalFactor = null,
    tracked,
  } = options;
  const symmetry = options.symmetry ? options.symmetry.toSorted().join(",") || "none" : null;
  const [shapes, guesses] = (["shapes", "guesses"] as const).map((role) => {
    // A run that goes on adds times and segments to its horizons, so only their names count.
    const names = [...new Set(tracked?.tracks.map(({ subfile }) => subfile))].sort();
    const given = tracked?.role === role ? [options[role], names] : options[role];
    return given ? digestOf([JSON.stringify(given)]) : null;
  });
  const { unstable, frame = "spin" } = options;
  return {
    order,
    lmax,
    quick,
    momentSystem,
    conformalFactor,
    centring: options.centring ?? null,
    symmetry,
    shapes,
    guesses,
    unstable: unstable || null,
    frame,
  };
}

function runAround(path: string): string {
  return resolve(restartOf(path + sep)?.run ?? path);
}

/** The digits of .h5, .bp5 and .3d.hdf5 are no iteration. */
const NUMBER = /(?<!\.h|\.hdf|\.bp|\d)\d+(?!\d|d\.)/g;

/** Where the run has written its last few slices, with # for their iteration. It holds however they were named. */
function placesOf(catalog: Catalog): string[] {
  const places = catalog.iterations.slice(-4).flatMap((iteration) => {
    const { path } = catalog.saved(iteration);
    const name = basename(path).replace(
      NUMBER,
      (digits) => Number(digits) === iteration ? "#" : digits,
    );
    return existsSync(dirname(path)) ? runAround(join(realpathSync(dirname(path)), name)) : [];
  });
  return [...new Set(places)];
}

/** At the start, a fault of the request or of every file is an error, and not a gap in each slice. */
function requireUsable(
  { catalog, options }: Context,
  asked: readonly SeriesSlice[],
  { extract, hasResults }: Record<"extract" | "hasResults", boolean>,
): void {
  let failure: InputError | undefined;
  for (const slice of new Set([asked.at(-1), asked[asked.length >> 1], asked[0]])) {
    if (!slice?.present || (hasResults && !extract)) continue;
    const { iteration } = slice.present;
    const loaded = orMistake(() => catalog.load(iteration, options));
    const excerpt = loaded instanceof InputError ? loaded : orMistake(() => loaded.excerpt());
    if (excerpt instanceof InputError) failure = excerpt;
    if (excerpt instanceof InputError || loaded instanceof InputError) continue;
    return void (extract && requireExtractable(loaded));
  }
  if (failure && !hasResults) throw failure;
}

/** It changes nothing. `notes` are what the folder may remember once the request is entered. */
async function planAfter(
  stored: Manifest | undefined,
  context: Context,
  selection: Selection,
): Promise<Entered & { notes: (() => void)[] }> {
  const { folder, catalog } = context;
  const { paths, options = {}, from = 0, to = Infinity, time, shard } = selection;
  const named = paths.map((path) => realpathSync(path));
  const own = folder.ownData.find((data) => named.some((path) => isWithin(path, data)));
  if (own) {
    throw new InputError(`Cannot keep extracts in ${own}: that is the input. Use another --out`);
  }
  // A run that could read no slice has left nothing to mix with.
  const earlier = stored?.iterations.every((i) => "error" in (folder.readSlice(i) ?? {}))
    ? undefined
    : stored;
  const { slices } = survey(context, earlier?.iterations ?? []);
  // A series that has results in the range needs no input there, which may all have been deleted.
  const hasResults = slices.some(({ number, stored }) => stored && number <= to);
  if (!hasResults) catalog.requireData();
  catalog.requireOneHistory();
  const atTime = time === undefined ? undefined : catalog.iterationAt(time);
  const selected = slices.filter(({ number, present }) =>
    atTime === undefined ? number >= from && number <= to : present?.iteration === atTime
  );
  const asked = selected.filter(({ present }) => present);
  if (asked.length === 0 && !hasResults) {
    throw new InputError(
      `Cannot find an iteration from ${from} to ${to} in ${catalog.name}: it has ${
        listOf(catalog.iterations)
      }`,
    );
  }
  const extract = selection.extract || earlier?.extract || undefined;
  requireUsable(context, asked, { extract: Boolean(extract), hasResults });
  const remaining = earlier?.inputs.filter((path) => existsSync(path)) ?? [];
  const listed = new Set([...earlier?.iterations ?? [], ...asked.map(({ number }) => number)]);
  const manifest: Manifest = {
    format: SERIES_FORMAT,
    software: SOFTWARE,
    settings: settingsOf(options),
    quoting: earlier?.quoting,
    inputs: [...new Set([...remaining, ...named])].sort(),
    places: catalog.iterations.length > 0 ? placesOf(catalog) : earlier?.places,
    record: { ...earlier?.record, ...catalog.record },
    iterations: slices.map(({ number }) => number).filter((number) => listed.has(number)),
    extract,
    warnings: earlier?.warnings ?? catalog.warnings,
  };
  const before = [...earlier?.places ?? [], ...earlier?.inputs.map(runAround) ?? []];
  const finished = slices.filter(({ stored }) => stored);
  const isInPlace = [...manifest.places ?? [], ...named.map(runAround)].some((place) =>
    before.includes(place)
  );
  const [first, end] = shard
    ? [0, 1].map((k) => Math.ceil((shard.index + k) * asked.length / shard.count))
    : [];
  const scope = shard ? asked.slice(first, end) : selected;
  const inScope = new Set(scope);
  const isOwn = (slice: SeriesSlice): boolean => inScope.has(slice) || (!shard && !!slice.stored);
  const notes = new Map<SeriesSlice, (isKept: boolean) => void>();
  for (const slice of finished.filter((slice, k) => k === 0 || !isInPlace || isOwn(slice))) {
    notes.set(slice, await examine(context, slice, Boolean(extract) && inScope.has(slice)));
  }
  const actions = plan({
    earlier,
    manifest,
    isInPlace,
    isEarlierThere: remaining.length > 0,
    slices,
  });
  if ("refusal" in actions) {
    throw new InputError(
      `Cannot continue the series in ${folder.path}: ${actions.refusal}. Use another --out`,
    );
  }
  finished.forEach((slice, k) => slice.next = finished[k + 1]?.stored?.source.fingerprint);
  const todo = slices.filter((slice) => actions.get(slice.number) === "analyse" && isOwn(slice));
  return {
    manifest,
    scope,
    todo,
    notes: [...notes].map(([{ number }, note]) => () => note(actions.get(number) === "keep")),
  };
}

/**
 * The comparison may read data, so it holds no lock. If another job has changed the manifest
 * meanwhile, it is made again: of two runs that start at once, the second then meets the first.
 */
export async function enterRequest(context: Context, selection: Selection): Promise<Entered> {
  const { folder } = context;
  const read = (): Manifest | undefined => folder.exists ? folder.readManifest() : undefined;
  folder.requireUnused();
  while (true) {
    const stored = read();
    const { notes, ...entered } = await planAfter(stored, context, selection);
    const [before, after] = [stored, entered.manifest].map((manifest) => JSON.stringify(manifest));
    const isEntered = before === after || await withLock(folder.path, () => {
      if (JSON.stringify(read()) !== before) return false;
      folder.writeManifest(entered.manifest);
      return true;
    });
    if (!isEntered) continue;
    // The initial data come last: a kill must not leave them dated later than the other steps of their file.
    for (const note of notes.toReversed()) note();
    return entered;
  }
}
