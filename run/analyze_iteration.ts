/** From one iteration of a simulation to its result. */
import { analyze, type AnalyzeOptions, shapeOf } from "../core/analysis/analyze.ts";
import {
  type Analysis,
  type Result,
  RESULT_FORMAT,
  type Settings,
} from "../core/analysis/result.ts";
import { InputError, SamplingError } from "../core/errors.ts";
import type { Warning } from "../core/measures/measure.ts";
import { meanRadius, type Shape } from "../core/surface/shape.ts";
import { restartOf } from "../io/listing.ts";
import { readRoughShape, shapeFilesAmong } from "../io/shapes/shape_file.ts";
import type { LoadedSlice, ReadOptions, Simulation } from "../io/simulation.ts";

export interface IterationOptions extends AnalyzeOptions, ReadOptions {}

export function inputWarning(message: string): Warning {
  return { code: "input", message };
}

/** Wraps an analysis as the result of one slice. */
export function resultOf(
  analysis: Analysis,
  { order = 4, lmax, quick = false, momentSystem = "recommended" }: AnalyzeOptions,
  source:
    & Pick<Result, "iteration" | "time" | "warnings">
    & Pick<Settings, "symmetry" | "symmetrySource" | "variables" | "precision">,
): Result {
  const { iteration, time, warnings, ...about } = source;
  const settings = { order, lmax: lmax ?? null, quick, momentSystem, ...about };
  return { format: RESULT_FORMAT, iteration, time, settings, ...analysis, warnings };
}

/** The axes along which the data begin at 0, as those of a run with an unrecorded symmetry do. */
function cutAxes({ slice }: LoadedSlice): number[] {
  const { lo, hi } = slice.bounds,
    { spacing } = slice.hierarchy.levels[slice.hierarchy.levels.length - 1];
  return [0, 1, 2].filter((i) => Math.abs(lo[i]) < 4.1 * spacing[i] && hi[i] > 3 * Math.abs(lo[i]));
}

/** A hole this many radii from such a face may share a horizon with its own image. */
const NEAR_FACE = 3;

function symmetryHint(loaded: LoadedSlice): string | undefined {
  const cut = cutAxes(loaded).map((i) => "xyz"[i]);
  if (cut.length === 0) return undefined;
  const flat = cut.filter((axis) => axis !== "z"),
    turn = [...flat.length === 2 ? ["rot90"] : ["rot180"], ...cut.filter((axis) => axis === "z")];
  return `The data begin at ${
    cut.map((axis) => `${axis} = 0`).join(", ")
  }, where no symmetry is known. If the run had one, ` +
    `pass --symmetry ${cut.join(",")}${flat.length > 0 ? ` or --symmetry ${turn.join(",")}` : ""}`;
}

/** The shapes that the run's own finder left at this iteration, from the latest restart that has any. */
function shapesBeside(simulation: Simulation, iteration: number, warnings: string[]): Shape[] {
  const files = shapeFilesAmong(simulation.contents.listing.files).filter((file) =>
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
  simulation: Simulation,
  iteration: number,
  options: IterationOptions = {},
): Result {
  return analyzeLoaded(simulation, simulation.load(iteration, options), options);
}

export function analyzeLoaded(
  simulation: Simulation,
  loaded: LoadedSlice,
  options: IterationOptions,
): Result {
  const { slice, iteration, time, symmetry, symmetrySource, variables } = loaded,
    hint = symmetryHint(loaded);
  const warnings = [...simulation.warnings, ...loaded.warnings];
  const refusal = (message: string): InputError =>
    new InputError([message, ...loaded.warnings].join("\n"));
  const guesses = options.guesses ??
    (options.shapes ? [] : shapesBeside(simulation, iteration, warnings));
  let analysis: Analysis;
  try {
    analysis = analyze(slice, { ...options, guesses });
  } catch (error) {
    if (!(error instanceof SamplingError) || error.fault !== "no-data" || !hint) throw error;
    throw refusal(`${error.message}. ${hint}`);
  }
  // A moving box may pass a coordinate plane with a face that is no boundary of the domain.
  const faces = cutAxes(loaded).filter((i) => loaded.reachLowFace[i]);
  const incomplete = analysis.horizons.length === 0 || analysis.failures.length > 0;
  if (hint && (faces.length > 0 || incomplete)) warnings.push(hint);
  const nearFace = analysis.horizons.some(({ center, surface }) =>
    faces.some((i) => center[i] < NEAR_FACE * meanRadius(shapeOf(surface)))
  );
  if (nearFace && !options.shapes && options.keep !== "guessed" && options.symmetry?.length !== 0) {
    throw refusal(
      `Cannot tell whether the surface found in ${simulation.name} lies inside a horizon that a face cuts. ${hint}; if it had none, --symmetry none`,
    );
  }
  return resultOf(analysis, options, {
    iteration,
    time,
    symmetry,
    symmetrySource,
    variables,
    precision: slice.options.precision ?? "double",
    warnings: warnings.map(inputWarning),
  });
}
