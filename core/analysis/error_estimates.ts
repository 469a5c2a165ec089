/**
 * Every error estimate is made here, by running the same measures again with one thing changed: the
 * surface's resolution and position, or the view of the data.
 */
import { orFault, SamplingError } from "../errors.ts";
import { converge, newtonStep } from "../finder/newton.ts";
import { AXES, distance, norm } from "../math/vector.ts";
import type { Declarations } from "../measures/declaration.ts";
import { type FieldNoise, fieldNoise } from "../surface/field_noise.ts";
import { isInapplicable, type Measurement } from "../measures/measure.ts";
import type { Warning } from "../warnings.ts";
import { DECLARED } from "../measures/table.ts";
import type { Comparisons, DataSlice, Rerun } from "../data/data_slice.ts";
import type { Slice } from "../slice/slice.ts";
import type { Jet } from "../sphere/transform.ts";
import { buildHorizon, type Horizon } from "../surface/horizon.ts";
import { lmaxOf, type Shape, withLmax } from "../surface/shape.ts";
import { propagateErrors } from "./derived_errors.ts";
import { movedHorizon } from "./moved_horizon.ts";
import { resolutionFor } from "./resolution.ts";
import type { Quantity } from "../quantity.ts";

/** The factor of a change of the surface; `validate --filter "error estimates"` calibrates it. */
const SURFACE_FACTOR = 2;
/** The weight of a typical difference beside the actual one. */
const FLOOR = 0.8;
const EXTRA_DEGREES = 4;
const ARITHMETIC = 1e-13;

/** How the surface came about, which decides whether it moves with the data. */
export type Origin = "found" | "given" | "not-marginal";

export interface Subject {
  slice: DataSlice;
  horizon: Horizon;
  origin: Origin;
  /** The finder's last Jacobian. */
  partials?: Jet;
  measure(horizon: Horizon): Required<Measurement>;
}

interface Remeasured {
  measurement: Required<Measurement>;
  /** Absent where the other run has other points. */
  noise?: FieldNoise;
}

export interface Estimates {
  quantities: Map<string, Quantity>;
  vectorErrors: Record<string, number>;
  /** The part of the area's error that comes from the data and not from the surface, over the area. */
  dataError: number;
  warnings: Warning[];
}

/** Undefined where the data do not reach: a failed comparison never fails the analysis. */
function attempt<T>(compute: () => T | undefined): T | undefined {
  const result = orFault(compute);
  return result instanceof SamplingError ? undefined : result;
}

/** The measures on other data, with a found surface following them; given `more` degrees, by one sampling. */
function remeasure(subject: Subject, view: Slice, more?: number): (Rerun & Remeasured) | undefined {
  const { horizon, origin, measure, partials } = subject;
  const resampled = (): Horizon | undefined => {
    const shape = origin === "found" ? newtonStep(view, horizon.shape, partials) : horizon.shape;
    return shape && buildHorizon(view, shape, horizon, horizon);
  };
  return attempt(() => {
    const other = more === undefined ? resampled() : movedHorizon(view, horizon, more, partials);
    if (!other) return undefined;
    const noise = fieldNoise(horizon, other);
    return {
      horizon: other,
      measurement: measure(other),
      noise,
      ricciChange: noise.pointwise.ricci,
    };
  });
}

/** More degrees on a finer grid, with the surface moved to Θ = 0 unless it is far from that. */
function refineSurface(subject: Subject): Remeasured | undefined {
  const { slice, horizon, origin, measure, partials } = subject;
  const lmax = lmaxOf(horizon.shape) + EXTRA_DEGREES;
  const padded = withLmax(horizon.shape, lmax);
  const moved = (): Shape | undefined => {
    if (origin === "not-marginal") return horizon.shape;
    if (origin === "found") return newtonStep(slice, padded, partials);
    const { status, shape } = converge(slice, padded, lmax);
    return status === "found" || status === "unstable" ? shape : undefined;
  };
  const resolution = resolutionFor(horizon.lmax + EXTRA_DEGREES, horizon.grid.nTheta + 6);
  return attempt(() => {
    const shape = moved();
    return shape && { measurement: measure(buildHorizon(slice, shape, resolution, horizon)) };
  });
}

function comparisonsOf(subject: Subject): Comparisons<Remeasured> {
  let isRefined = false;
  const { made, missing } = subject.slice.comparisons(subject.horizon, (view, mayRefine) => {
    const refines = mayRefine === true && subject.origin === "found";
    const rerun = remeasure(subject, view, refines ? EXTRA_DEGREES : isRefined ? 0 : undefined);
    isRefined ||= refines && rerun !== undefined;
    return rerun;
  });
  if (isRefined) return { made, missing };
  const rerun = refineSurface(subject);
  return rerun
    ? { made: [{ source: "surface", factor: SURFACE_FACTOR, rerun }, ...made], missing }
    : { made, missing: ["the surface's resolution", ...missing] };
}

/** Adds in quadrature the difference from each variant, and the size that it has as a rule. */
export function withErrors(
  subject: Subject,
  base: Required<Measurement>,
  declared: Declarations = DECLARED,
): Estimates {
  const { made: variants, missing } = comparisonsOf(subject);
  const quantities = new Map<string, Quantity>();
  const { area } = subject.horizon;
  const valueOf = (path: string): number => base.values[path] as number;
  const followsSpin = base.axes["multipoles.general.frame"] !== AXES;
  const typicalChange = (path: string, size: number, noise: FieldNoise): number =>
    declared.get(path)?.typicalChange?.({ ...noise, area, size, followsSpin, valueOf }) ?? 0;
  for (const [path, value] of Object.entries(base.values)) {
    if (isInapplicable(value)) {
      quantities.set(path, { value: null, ...value });
      continue;
    }
    const terms = [ARITHMETIC * value, base.truncation[path] ?? 0];
    let lost: string | undefined;
    for (const { source, factor, rerun: { measurement, noise } } of variants) {
      if (noise) terms.push(FLOOR * factor * typicalChange(path, Math.abs(value), noise));
      const other = measurement.values[path];
      if (!isInapplicable(other)) terms.push(factor * (other - value));
      else lost ??= `it does not survive a change of the ${source}, after which ${other.reason}`;
    }
    const error = variants.length > 0 ? Math.hypot(...terms) : null;
    quantities.set(path, lost ? { value: null, reason: lost } : { value, error });
  }
  propagateErrors(quantities, declared);
  const vectorErrors: Record<string, number> = {};
  for (const [name, vector] of Object.entries(variants.length > 0 ? base.vectors : {})) {
    const terms = variants.flatMap(({ factor, rerun: { measurement, noise } }) => [
      factor * distance(measurement.vectors[name] ?? [0, 0, 0], vector),
      noise ? FLOOR * factor * typicalChange(name, norm(vector), noise) : 0,
    ]);
    vectorErrors[name] = Math.hypot(base.truncation[name] ?? 0, ...terms);
  }
  const warnings = missing.map((part): Warning => ({
    code: "incomplete-error",
    message:
      `The error estimates leave out ${part} and may be too small, since the data allow no second analysis to compare with. Save a wider region`,
  }));
  const onData = variants.filter(({ source }) => source !== "surface");
  const dataError = Math.hypot(...onData.flatMap(({ factor, rerun }) => [
    factor * ((rerun.measurement.values.area as number) - area),
    rerun.noise ? FLOOR * factor * typicalChange("area", area, rerun.noise) : 0,
  ])) / area;
  return { quantities, vectorErrors, dataError, warnings };
}
