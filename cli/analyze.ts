import type { Result } from "../core/analysis/result.ts";
import { InputError, orMistake } from "../core/errors.ts";
import type { Vec3 } from "../core/math/vector.ts";
import { simd } from "../core/simd/kernels.ts";
import { formatJson } from "../io/atomic_write.ts";
import { withLibraryAtNeed } from "../io/containers/hdf5/reader.ts";
import { openShapeFiles } from "../io/shapes/shape_file.ts";
import { hasHorizonAt, type HorizonTrack } from "../io/shapes/spectre_horizons.ts";
import { type Catalog, withCatalog } from "../io/catalog/catalog.ts";
import { parseSymmetryList } from "../io/symmetries.ts";
import { readText } from "../io/text.ts";
import {
  analyzeIteration,
  inputWarning,
  type IterationOptions,
  optionsAt,
  resultOf,
  type TrackedOptions,
} from "../run/slice/iteration.ts";
import { plain } from "../report/tables/format.ts";
import { resultTable, shortResultTable } from "./result_table.ts";
import { isShort, type ViewFlags, warn } from "./terminal.ts";

/** The flags that `analyze`, `series` and `report` share. */
export interface AnalysisFlags
  extends Pick<IterationOptions, "order" | "lmax" | "quick" | "momentSystem" | "conformalFactor"> {
  iteration?: number;
  time?: number;
  shape?: string[];
  refine?: boolean;
  frame?: IterationOptions["frame"];
  unstable?: boolean;
  totals?: boolean;
  center?: Vec3[];
  radius?: number;
  symmetry?: string;
}

export async function optionsFrom(flags: AnalysisFlags): Promise<TrackedOptions> {
  const { order, lmax, quick, momentSystem, conformalFactor, unstable, frame } = flags;
  const { center, radius, refine } = flags;
  if (radius !== undefined && !center) throw new InputError("Cannot use --radius without --center");
  if (refine && !flags.shape) throw new InputError("Cannot use --refine without --shape");
  if (unstable && flags.shape && !refine) {
    throw new InputError(
      "Cannot use --unstable with a --shape that is measured as it is: add --refine",
    );
  }
  const symmetry = flags.symmetry === undefined
    ? undefined
    : parseSymmetryList(flags.symmetry, "--symmetry");
  const options = { order, lmax, quick, momentSystem, conformalFactor, symmetry, unstable, frame };
  if (flags.shape) {
    const { shapes, tracks, iterations } = await openShapeFiles(flags.shape);
    const given: TrackedOptions = refine ? { guesses: shapes, keep: "guessed" } : { shapes };
    if (tracks.length > 0) given.tracked = { tracks, role: refine ? "guesses" : "shapes" };
    return { ...options, ...given, shapeIterations: iterations };
  }
  const guesses = center?.map((point) => ({ center: point, radius }));
  return guesses ? { ...options, guesses, keep: "guessed" } : options;
}

function firstWithHorizon(catalog: Catalog, tracks: HorizonTrack[]): number | undefined {
  return catalog.iterations.find((iteration) => {
    const time = orMistake(() => catalog.timeOf(iteration));
    return typeof time === "number" && hasHorizonAt(tracks, time);
  });
}

/** The one asked for; else the one that the shape files belong to; else the first. */
function chooseIteration(
  catalog: Catalog,
  flags: AnalysisFlags,
  { tracked, shapeIterations: named = [] }: TrackedOptions,
): { iteration: number; notes: string[] } {
  const asked = flags.iteration ??
    (flags.time === undefined ? undefined : catalog.iterationAt(flags.time));
  const iteration = asked ?? (catalog.iterations.length > 1 ? named[0] : undefined) ??
    (tracked && firstWithHorizon(catalog, tracked.tracks)) ?? catalog.firstIteration;
  const notes = named.filter((other) => other !== iteration).map((other) =>
    `A shape file is named for iteration ${other}, but iteration ${iteration} is analysed`
  );
  if (asked === undefined && named.length === 0 && catalog.iterations.length > 1) {
    const { iterations } = catalog;
    notes.push(
      `There are ${iterations.length} iterations, up to ${iterations.at(-1)}; this is the first` +
        `${tracked ? " with a given surface" : ""}. ` +
        "Choose with --iteration or --time, or run series",
    );
  }
  return { iteration, notes };
}

/** A typed metric is analysed as it is, with exact derivatives and no grid. */
async function analyzeMetricFile(path: string, asked: TrackedOptions): Promise<Result> {
  const { options, notes } = await withLibraryAtNeed(() => optionsAt(asked, 0));
  const [{ typedMetric }, { analyze }] = await Promise.all([
    import("../synthetic/typed_metric.ts"),
    import("../core/analysis/analyze.ts"),
  ]);
  const { slice, box } = await typedMetric(readText(path), { name: path });
  return resultOf(analyze(slice, { ...options, box }), options, {
    iteration: 0,
    time: 0,
    warnings: notes.map(inputWarning),
    symmetry: [],
    symmetrySource: null,
    variables: "typed",
    precision: "double",
  });
}

export async function analyzePaths(
  paths: readonly string[],
  flags: AnalysisFlags,
): Promise<Result> {
  const options = { ...await optionsFrom(flags), totals: flags.totals };
  if (paths.length === 1 && /\.json$/i.test(paths[0])) {
    const unused = (["iteration", "time", "symmetry"] as const).find((name) => flags[name]);
    if (unused) throw new InputError(`Cannot use --${unused} with ${paths[0]}, a typed metric`);
    return await analyzeMetricFile(paths[0], options);
  }
  return await withCatalog(paths, (catalog) => {
    const { iteration, notes } = chooseIteration(catalog, flags, options);
    const result = analyzeIteration(catalog, iteration, options);
    result.warnings.push(...notes.map(inputWarning));
    return result;
  });
}

export function notePlainKernels(): void {
  if (simd) return;
  warn(
    "note: WebAssembly SIMD cannot run here, as under a limit on virtual memory (ulimit -v), so " +
      "slower kernels compute the same numbers",
  );
}

/** Prints the warnings and the failed searches, and gives the exit status. */
export function reportProblems(result: Result, flags: AnalysisFlags): number {
  for (const { message } of result.warnings) warn(`warning: ${message}`);
  result.horizons.forEach(({ warnings }, index) => {
    const which = result.horizons.length > 1 ? ` horizon ${index + 1}` : "";
    for (const { code, message } of warnings) {
      warn(`warning [${code}]${which}: ${message}`);
    }
  });
  for (const { message, residuals } of result.failures) {
    warn(
      message +
        (residuals.length > 0
          ? `\n  residual by step: ${residuals.map((r) => plain(r, 2)).join(" ")}`
          : ""),
    );
  }
  const spoiled = result.failures.some(({ status }) => status === "invalid-data");
  if (result.horizons.length === 0 && spoiled) return 2;
  const guessFailed = (flags.center ?? flags.shape) !== undefined && result.failures.length > 0;
  return result.horizons.length === 0 || guessFailed ? 1 : 0;
}

export async function analyzeCommand(
  paths: string[],
  flags: AnalysisFlags & ViewFlags & { json?: boolean },
): Promise<number> {
  notePlainKernels();
  const result = await analyzePaths(paths, flags);
  const tableOf = isShort(flags) ? shortResultTable : resultTable;
  console.log(flags.json ? formatJson(result) : tableOf(result));
  return reportProblems(result, flags);
}
