import type { DataSlice, Order } from "../data/data_slice.ts";
import { InputError } from "../errors.ts";
import {
  findHorizons,
  type FoundHorizon,
  type Guess,
  type SearchOptions,
} from "../finder/all_horizons.ts";
import { viewFor } from "../finder/newton.ts";
import { LIMITS, requireWhole } from "../limits.ts";
import { estimateOf, type Measurement, type MeasureOptions } from "../measures/measure.ts";
import { measureAll } from "../measures/table.ts";
import { signatureOf } from "../measures/vacuum_rates.ts";
import { asData } from "../plain/plain_slice.ts";
import type { Box, Slice } from "../slice/slice.ts";
import type { Horizon } from "../surface/horizon.ts";
import { lmaxOf, type Shape, withLmax } from "../surface/shape.ts";
import { aboutSmoothestCenter } from "../surface/smoothest_center.ts";
import { admQuantitiesOf } from "../adm/adm_quantities.ts";
import { nameJumps } from "./data_jumps.ts";
import {
  constraintsWarning,
  judgedWarnings,
  marginalityWarning,
  truncationWarning,
} from "./data_warnings.ts";
import { type Subject, withErrors } from "./error_estimates.ts";
import { instabilityWarning } from "./instability.ts";
import { outermostHoles } from "./outermost_holes.ts";
import { nested } from "./paths.ts";
import { recordedFields } from "./recorded_fields.ts";
import { resolvedHorizon } from "./resolution.ts";
import type { Analysis, HorizonResult, SurfaceRecord } from "./result.ts";
import { describeFailure, searchWarnings } from "./search_messages.ts";

export interface AnalyzeOptions extends MeasureOptions {
  /** Surfaces to measure as they are. Without them, horizons are found. */
  shapes?: readonly Shape[];
  /** Where the finder starts. */
  guesses?: readonly Guess[];
  /** Where the horizons were on the slice before. One that the search misses is followed from there. */
  previous?: readonly Shape[];
  /** Also report the unstable marginal surface under each outermost horizon. */
  unstable?: boolean;
  /** Where the finder looks on a slice without a grid. */
  box?: Box;
  /** Which horizons to report; by default every outermost one and those of the guesses. */
  keep?: SearchOptions["keep"];
  /**
   * The order of convergence on a grid. It uses order + 2 points along each axis. The default is 4,
   * and 6 for a slice from a function.
   */
  order?: Order;
  /** A fixed degree for the surface. Without it, the degree adapts. */
  lmax?: number;
  /** Only area, masses, the approximate-Killing spin, moments, multipoles, constraints and velocity. */
  quick?: boolean;
  /** Also the energy, momentum and angular momentum of the whole slice. */
  totals?: boolean;
}

/** Finds the horizons of a slice, or takes the given shapes, and measures each. */
export function analyze(data: Slice, options: AnalyzeOptions = {}): Analysis {
  const source = asData(data);
  const { lmax, order } = options;
  if (![undefined, 4, 6, 8].includes(order)) {
    throw new InputError(`Cannot use order ${order}: expected 4, 6 or 8`);
  }
  if (![undefined, "spin", "coordinates"].includes(options.frame)) {
    throw new InputError(`Cannot use the frame "${options.frame}": expected spin or coordinates`);
  }
  if (lmax !== undefined) requireWhole("lmax", lmax, 2, LIMITS.lmax);
  const slice = source.atOrder(order);
  const analysis = analyzeHorizons(slice, options);
  if (!options.totals) return analysis;
  return {
    ...analysis,
    totals: admQuantitiesOf(slice, outermostHoles(analysis.horizons), options.box),
  };
}

function analyzeHorizons(slice: DataSlice, options: AnalyzeOptions): Analysis {
  const { shapes, lmax } = options;
  if (shapes) {
    const horizons = shapes.map(aboutSmoothestCenter).map((given) => {
      const shape = lmax !== undefined && lmax < lmaxOf(given) ? withLmax(given, lmax) : given;
      const view = viewFor(slice, shape);
      return { result: measureSurface(view, shape, options), shape, slice: view };
    });
    nameJumps(horizons);
    return { horizons: horizons.map(({ result }) => result), failures: [] };
  }
  const outcome = findHorizons(slice, options);
  const measured = outcome.horizons.map((found) => {
    const view = found.slice ?? slice;
    const result = measureSurface(view, found.shape, options, found);
    result.warnings.unshift(...searchWarnings(found, outcome.isCrowded));
    return { found, result, shape: found.shape, slice: view };
  });
  const failures = outcome.failures.map((failure) => (
    { result: describeFailure(failure), shape: failure.shape, slice }
  ));
  nameJumps(measured, failures);
  const rank = ({ inner, unstable }: HorizonResult): number => unstable ? 2 : Number(inner);
  const size = ({ area }: HorizonResult): number => area.value ?? 0;
  measured.sort(({ result: a }, { result: b }) => rank(a) - rank(b) || size(b) - size(a));
  const groups = outcome.groups.map(({ horizons, least }) => ({
    horizons: measured.flatMap(({ found }, k) => horizons.includes(found) ? [k] : []),
    leastExpansion: least,
  }));
  return {
    horizons: measured.map(({ result }) => result),
    failures: failures.map(({ result }) => result),
    ...groups.length > 0 && { groups },
  };
}

function measureSurface(
  slice: DataSlice,
  shape: Shape,
  options: AnalyzeOptions,
  search?: FoundHorizon,
): HorizonResult {
  const horizon = resolvedHorizon(slice, shape, options.lmax);
  const base = measureAll(horizon, options);
  const notMarginal = search ? undefined : marginalityWarning(horizon);
  const origin = search ? "found" : notMarginal ? "not-marginal" : "given";
  const measure = (other: Horizon): Required<Measurement> => measureAll(other, options);
  const subject: Subject = { slice, horizon, origin, measure, partials: search?.partials };
  const { quantities, vectorErrors, dataError, warnings: errorWarnings } = withErrors(
    subject,
    base,
  );
  const spin = estimateOf(quantities.get("spin.approximateKilling"));
  if (spin.value <= spin.error) {
    base.vectors.spinVector = [0, 0, 0];
    vectorErrors.spinVector = spin.value + spin.error;
  }
  const report = slice.report(horizon, dataError);
  // The finder has shown that what it found is stable.
  const instability = search?.status === "found"
    ? undefined
    : instabilityWarning(subject, quantities);
  const isUnstable = search ? search.status === "unstable" : instability && origin === "given";
  const warnings = [
    instability,
    notMarginal,
    ...report.warnings,
    truncationWarning(horizon, { isFound: origin === "found", hasJumps: slice.hasJumps }),
    constraintsWarning(quantities),
    ...errorWarnings,
    ...base.warnings,
    ...judgedWarnings(horizon, quantities),
  ];
  const signature = !options.quick &&
    signatureOf(horizon, estimateOf(quantities.get("isolation.shear")));
  const withheld = Object.keys(base.vectorReasons);
  return {
    center: base.vectors.center,
    inner: search?.inner ?? false,
    ...(isUnstable ? { unstable: true } : {}),
    ...nested([...quantities].filter(([path]) => !path.includes("."))),
    ...base.vectors,
    ...Object.fromEntries(withheld.map((name) => [name, null])),
    vectorErrors,
    ...withheld.length > 0 && { vectorReasons: base.vectorReasons },
    ...signature && { signature },
    ...nested([
      ...[...quantities].filter(([path]) => path.includes(".")),
      ...Object.entries(base.axes),
    ]),
    resolution: {
      lmax: lmaxOf(shape),
      fieldLmax: horizon.lmax,
      nTheta: horizon.grid.nTheta,
      nPhi: horizon.grid.nPhi,
      ...report.resolution,
      ...(search ? { steps: search.history.length } : {}),
    },
    surface: {
      ...surfaceRecord(shape),
      ...(options.quick ? {} : recordedFields(horizon, options)),
    },
    warnings: warnings.filter((warning) => warning !== undefined),
  } as HorizonResult;
}

function surfaceRecord({ center, coefficients }: Shape): SurfaceRecord {
  return { center, radius: [...coefficients] };
}

/** The shape that a result records. */
export function shapeOf({ center, radius }: SurfaceRecord): Shape {
  return { center, coefficients: Float64Array.from(radius) };
}
