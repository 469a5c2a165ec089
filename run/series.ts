/** Decides which slices of a series are still to do, and has them analysed. */
import { createHash } from "node:crypto";
import { realpathSync } from "node:fs";
import { resolve, sep } from "node:path";
import { InputError, orMistake } from "../core/errors.ts";
import { SOFTWARE } from "../core/software.ts";
import { restartOf } from "../io/listing.ts";
import { type Manifest, SERIES_FORMAT, SeriesFolder, type Source } from "../io/series/folder.ts";
import { type Catalog, withCatalog } from "../io/catalog/catalog.ts";
import { listOf } from "../io/text.ts";
import type { TrackedOptions } from "./analyze_iteration.ts";
import { digestOf } from "./series_analyst.ts";
import { analyzeAll, type Threads } from "./series_threads.ts";

export interface SeriesRequest {
  paths: readonly string[];
  out: string;
  options?: TrackedOptions;
  /** The range of iterations, or one time. */
  from?: number;
  to?: number;
  time?: number;
  shard?: { index: number; count: number };
  threads?: Threads;
  onProgress?(done: number, total: number): void;
}

/** Analyses the slices that the folder still lacks. It says how many that were, and how many it had. */
export async function runSeries(
  request: SeriesRequest,
): Promise<{ analysed: number; kept: number; warnings: string[] }> {
  const { paths, out, options = {}, shard = { index: 0, count: 1 } } = request;
  const folder = new SeriesFolder(out);
  return await withCatalog(paths, async (catalog) => {
    const asked = iterationsOf(catalog, request),
      inputs = paths.map((path) => realpathSync(path)).sort();
    const manifest = {
      format: SERIES_FORMAT,
      software: SOFTWARE,
      settings: settingsOf(options),
      inputs,
      iterations: asked,
    };
    folder.requireUnused();
    const earlier = folder.exists ? folder.readManifest() : undefined;
    const finished = earlier ? finishedSlices(folder, catalog, earlier) : new Map<number, Source>();
    // A run that could read no slice has left nothing to mix with.
    const isVoid = earlier?.iterations.every((i) => "error" in (folder.readSlice(i) ?? {}));
    const warnings = earlier && !isVoid
      ? requireSame(folder, { earlier, manifest }, () => sameData(catalog, finished, options))
      : [];
    folder.writeManifest({
      ...manifest,
      iterations: [...new Set([...earlier?.iterations ?? [], ...asked])].sort((a, b) => a - b),
      warnings: catalog.warnings,
    });

    const [first, end] = [shard.index, shard.index + 1].map((k) =>
      Math.ceil(k * asked.length / shard.count)
    );
    const iterations = asked.slice(first, end).filter((iteration) => !finished.has(iteration));
    let done = 0;
    request.onProgress?.(0, iterations.length);
    await analyzeAll(
      catalog,
      { paths, out, options, iterations },
      () => request.onProgress?.(++done, iterations.length),
      request.threads,
    );
    return { analysed: iterations.length, kept: end - first - iterations.length, warnings };
  });
}

function iterationsOf(
  catalog: Catalog,
  { from = 0, to = Infinity, time, options }: SeriesRequest,
): number[] {
  catalog.requireData();
  catalog.requireOneHistory();
  const all = catalog.iterations,
    asked = time === undefined
      ? all.filter((i) => i >= from && i <= to)
      : [catalog.iterationAt(time)];
  if (asked.length === 0) {
    throw new InputError(
      `Cannot find an iteration from ${from} to ${to} in ${catalog.name}: it has ${listOf(all)}`,
    );
  }
  // A fault of the request or of every file is an error, and not a gap in each slice.
  const trials = [asked[0], asked[asked.length >> 1], asked[asked.length - 1]];
  const fails = (iteration: number): boolean =>
    orMistake(() => catalog.load(iteration, options)) instanceof InputError;
  if (trials.every(fails)) catalog.load(trials[0], options);
  return asked;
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
    value ? createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16) : null;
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
  };
}

/** A slice is done again if it was broken or half written, or if a later restart has written it anew. */
function finishedSlices(
  folder: SeriesFolder,
  catalog: Catalog,
  { iterations }: Manifest,
): Map<number, Source> {
  const present = new Set(catalog.iterations);
  return new Map(iterations.flatMap((iteration): [number, Source][] => {
    const record = folder.readSlice(iteration);
    if (!record || "error" in record) return [];
    const { restart, datasets } = record.source;
    const isOutdated = present.has(iteration) &&
      ((restart >= 0 && catalog.saved(iteration).restart > restart) ||
        (datasets !== undefined && catalog.saved(iteration).size() > datasets));
    return isOutdated ? [] : [[iteration, record.source]];
  }));
}

/** Whether the first and the last finished slice still have the same data; undefined when neither is there. */
function sameData(
  catalog: Catalog,
  finished: Map<number, Source>,
  options: TrackedOptions,
): boolean | undefined {
  const shared = catalog.iterations.filter((iteration) => finished.has(iteration));
  const verdicts = [...new Set([shared[0], shared[shared.length - 1]])].flatMap((iteration) => {
    try {
      return iteration === undefined
        ? []
        : [digestOf(catalog.load(iteration, options)) === finished.get(iteration)?.digest];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
  return verdicts.length > 0 ? verdicts.every(Boolean) : undefined;
}

/** Gives a warning where only the paths say that the data are the same. */
function requireSame(
  folder: SeriesFolder,
  { earlier, manifest }: { earlier: Manifest; manifest: Manifest },
  hasSameData: () => boolean | undefined,
): string[] {
  const refuse = (cause: string): InputError =>
    new InputError(`Cannot continue the series in ${folder.path}: ${cause}. Use another --out`);
  for (const [name, value] of Object.entries(manifest.settings)) {
    const before = earlier.settings[name] ?? null;
    if (before !== value) {
      throw refuse(
        `it was made with ${name} = ${before}, and now that is ${value}`,
      );
    }
  }
  // The data decide, so a simulation may move; without a slice in common, the paths do.
  const runs = ({ inputs }: Manifest): string[] =>
    inputs.map((path) => resolve(restartOf(path + sep)?.run ?? path));
  const same = hasSameData();
  if (!(same ?? runs(earlier).some((run) => runs(manifest).includes(run)))) {
    throw refuse(`it was made from other data, at ${listOf(earlier.inputs, 3)}`);
  }
  const isUnchecked = same === undefined &&
    earlier.iterations.some((i) => !manifest.iterations.includes(i) && folder.readSlice(i));
  return isUnchecked
    ? [
      `The input holds none of the slices that ${folder.path} already has. Only its path says that ` +
      "it is the same simulation",
    ]
    : [];
}
