/** From one iteration of a simulation to its result. */
import { analyze, type AnalyzeOptions, shapeOf } from "../../core/analysis/analyze.ts";
import {
  type Analysis,
  type Result,
  RESULT_FORMAT,
  type Settings,
  type SurfaceRecord,
} from "../../core/analysis/result.ts";
import { USUAL_ORDER } from "../../core/data/data_slice.ts";
import { InputError, JumpError, SamplingError } from "../../core/errors.ts";
import { mirrorPlanes, planesOf, type Symmetry } from "../../core/grid/symmetry.ts";
import { SOFTWARE } from "../../core/software.ts";
import { meanRadius, type Shape } from "../../core/surface/shape.ts";
import { inputWarning } from "../../core/warnings.ts";
import { type Listing, restartOf } from "../../io/listing.ts";
import { readRoughShape, shapeFilesAmong } from "../../io/shapes/shape_file.ts";
import { type HorizonTrack, shapesAtTime } from "../../io/shapes/spectre_horizons.ts";
import type { Catalog, LoadedSlice, ReadOptions } from "../../io/catalog/catalog.ts";
import { admQuantitiesOfLoaded } from "./adm_quantities.ts";
import { misreading } from "./misreading.ts";

export interface IterationOptions extends AnalyzeOptions, ReadOptions {}

export interface TrackedOptions extends IterationOptions {
  /** Horizons whose shapes at each slice's time join the `shapes` or the `guesses`. */
  tracked?: { tracks: HorizonTrack[]; role: "shapes" | "guesses" };
  /** The iterations to which the given shapes belong, where their files say so. */
  shapeIterations?: number[];
}

/** What an analysis needs of the catalog. Data in memory have a name, and no files. */
type Origin = Pick<Catalog, "name" | "warnings"> & {
  contents: { listing: Pick<Listing, "files"> };
};

/** The options for the slice of one time. */
export function optionsAt(
  { tracked, ...options }: TrackedOptions,
  time: number,
): { options: IterationOptions; notes: string[] } {
  if (!tracked) return { options, notes: [] };
  const { shapes, notes } = shapesAtTime(tracked.tracks, time);
  const { role } = tracked;
  return { options: { ...options, [role]: [...options[role] ?? [], ...shapes] }, notes };
}

/** Wraps an analysis as the result of one slice. */
export function resultOf(
  analysis: Analysis,
  { order = USUAL_ORDER, lmax, quick = false, momentSystem = "recommended", frame = "spin" }:
    AnalyzeOptions,
  source:
    & Pick<Result, "iteration" | "time" | "warnings">
    & Pick<
      Settings,
      "symmetry" | "mirrorPlanes" | "periodicCell" | "symmetrySource" | "variables" | "precision"
    >,
): Result {
  const { iteration, time, warnings, ...about } = source;
  const settings = { order, lmax: lmax ?? null, quick, momentSystem, frame, ...about };
  return {
    format: RESULT_FORMAT,
    software: SOFTWARE,
    iteration,
    time,
    settings,
    ...analysis,
    warnings,
  };
}

/** The shapes that the run's own finder left at this iteration, from the latest restart that has any. */
function shapesBeside(catalog: Origin, iteration: number, warnings: string[]): Shape[] {
  const files = shapeFilesAmong(catalog.contents.listing.files).filter((file) =>
    file.iteration === iteration
  );
  const restart = (path: string): number => restartOf(path)?.number ?? -1;
  const latest = Math.max(...files.map(({ path }) => restart(path)));
  return files.filter(({ path }) => restart(path) === latest).flatMap(({ path }) => {
    try {
      return [readRoughShape(path)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(`${error.message}. It is not used as a guess`);
      return [];
    }
  });
}

/**
 * Finds and measures the horizons of one iteration. Without `shapes` or `guesses`, the search starts
 * from the shape files among the simulation's own output, and from the data.
 */
export function analyzeIteration(
  catalog: Catalog,
  iteration: number,
  options: TrackedOptions = {},
): Result {
  return analyzeLoaded(catalog, catalog.load(iteration, options), options);
}

export function analyzeLoaded(
  catalog: Origin,
  loaded: LoadedSlice,
  asked: TrackedOptions,
): Result {
  const { slice, iteration, time, symmetries, description, precision } = loaded;
  const { options, notes } = optionsAt(asked, time);
  const warnings = [...catalog.warnings, ...loaded.warnings, ...notes];
  const refusal = (message: string): InputError =>
    new InputError([message, ...loaded.warnings].join("\n"));
  const guesses = options.guesses ??
    (options.shapes ? [] : shapesBeside(catalog, iteration, warnings));
  const previous = [...loaded.horizons ?? [], ...options.previous ?? []];
  let analysis: Analysis;
  try {
    const found = analyze(slice, { ...options, guesses, previous, totals: false });
    analysis = withoutRepeats(found, symmetries);
  } catch (error) {
    if (error instanceof JumpError && loaded.causeOfJumps) {
      throw refusal(`${error.message}. ${loaded.causeOfJumps}`);
    }
    if (!(error instanceof SamplingError) || error.fault !== "no-data") throw error;
    const hint = loaded.doubtNear?.(options.shapes ?? []);
    throw hint ? refusal(`${error.message}. ${hint}`) : error;
  }
  for (const warning of analysis.horizons.flatMap((horizon) => horizon.warnings)) {
    if (warning.code === "data-jump" && loaded.causeOfJumps) {
      warning.message += `. ${loaded.causeOfJumps}`;
    }
  }
  const left = analysis.failures.filter(({ status }) => status === "left-the-grid");
  if (loaded.beyond && analysis.horizons.length === 0 && left.length > 0) {
    throw refusal(loaded.beyond);
  }
  const [cut, missed] = [analysis.horizons, analysis.failures].map((list) =>
    loaded.doubtNear?.(list.map(({ surface }) => shapeOf(surface)))
  );
  if (cut && !options.shapes && options.keep !== "guessed") {
    throw refusal(
      `Cannot determine whether the surface found in ${catalog.name} lies inside a horizon that a face cuts. ${cut}; if it had none, --symmetry none`,
    );
  }
  for (const text of [cut ?? missed, misreading(loaded, analysis, options)]) {
    if (text && !warnings.includes(text)) warnings.push(text);
  }
  if (options.totals) {
    analysis.totals = admQuantitiesOfLoaded(loaded, analysis.horizons, options.order);
  }
  const planes = mirrorPlanes(symmetries);
  return resultOf(analysis, options, {
    iteration,
    time,
    symmetry: [...new Set(symmetries.map(({ name }) => name))],
    ...planes && { mirrorPlanes: planes },
    ...slice.cell?.length ? { periodicCell: slice.cell } : {},
    symmetrySource: [...new Set(symmetries.map(({ source }) => source))].join(" and ") || null,
    variables: description,
    precision,
    warnings: warnings.map(inputWarning),
  });
}

/** Two reflections on one axis repeat the domain without end. Only what lies between them is reported. */
function withoutRepeats(
  { horizons, failures, groups = [] }: Analysis,
  symmetries: readonly Symmetry[],
): Analysis {
  const isBetween = ({ surface }: { surface: SurfaceRecord }): boolean =>
    surface.center.every((x, axis) => {
      const planes = planesOf(symmetries, axis);
      const margin = meanRadius(shapeOf(surface)) / 2;
      return planes.length < 2 ||
        (x > Math.min(...planes) - margin && x < Math.max(...planes) + margin);
    });
  const kept = horizons.filter(isBetween);
  const whole = groups
    .map((group) => ({ ...group, horizons: group.horizons.map((k) => kept.indexOf(horizons[k])) }))
    .filter((group) => !group.horizons.includes(-1));
  return {
    horizons: kept,
    failures: failures.filter(isBetween),
    ...whole.length > 0 && { groups: whole },
  };
}
