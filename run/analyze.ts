/** `analyze`: finds and measures the horizons of one slice. */
import type { Result } from "../core/analysis/result.ts";
import { InputError, orMistake } from "../core/errors.ts";
import { simd } from "../core/simd/kernels.ts";
import { inputWarning, type Notice, noticeOf } from "../core/warnings.ts";
import { Catalog, withCatalog } from "../io/catalog/catalog.ts";
import { hasHorizonAt, type HorizonTrack } from "../io/shapes/spectre_horizons.ts";
import { readText } from "../io/text.ts";
import { type AnalysisFlags, optionsFrom } from "./options.ts";
import { analyzeIteration, optionsAt, resultOf, type TrackedOptions } from "./slice/iteration.ts";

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
  const { options, notes } = optionsAt(asked, 0);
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
    const unused = (["iteration", "time", "symmetry"] as const).find((name) =>
      flags[name] !== undefined
    );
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

/** Every warning of a result, and each search that failed. */
export function noticesOf(
  { warnings, horizons, failures }: Result,
  numbers: readonly (number | string)[] = [],
): Notice[] {
  return [
    ...warnings.map(noticeOf),
    ...horizons.flatMap((horizon, k) =>
      horizon.warnings.map(noticeOf).map((notice) =>
        horizons.length > 1
          ? { ...notice, message: `Horizon ${numbers[k] ?? k + 1}: ${notice.message}` }
          : notice
      )
    ),
    ...failures.map(({ message, residuals }) => {
      const steps = residuals.map((residual) => Number(residual?.toPrecision(2))).join(" ");
      return inputWarning(steps ? `${message}\n  residual by step: ${steps}` : message);
    }),
  ];
}

/** The exit status: 1 without a horizon or for a guess that led nowhere, and 2 where invalid data are the cause. */
export function statusOfResult(
  { horizons, failures }: Result,
  { center, shape }: AnalysisFlags = {},
): number {
  if (horizons.length > 0) return (center ?? shape) && failures.length > 0 ? 1 : 0;
  return failures.some(({ status }) => status === "invalid-data") ? 2 : 1;
}

export function noticesOfMachine(): Notice[] {
  const message =
    "WebAssembly SIMD cannot run here, as under a limit on virtual memory (ulimit -v), so " +
    "slower kernels compute the same numbers";
  return simd ? [] : [{ code: "input", kind: "physics", message }];
}
