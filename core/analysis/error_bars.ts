/**
 * Every error bar is made here, by running the same measures again with one thing changed: the
 * Cartesian stencil; the surface's resolution and position; the rounding of single-precision data.
 */
import { orFault, SamplingError } from "../errors.ts";
import { distance } from "../math/vector.ts";
import { isInapplicable, type Measurement, type Warning } from "../measures/measure.ts";
import { GridSlice } from "../grid/grid_slice.ts";
import type { Slice } from "../slice/slice.ts";
import { newtonStep } from "../finder/implicit_flow.ts";
import { converge } from "../finder/single_horizon.ts";
import type { Jet } from "../sphere/transform.ts";
import { buildHorizon, type Horizon } from "../surface/horizon.ts";
import { spacingOn } from "../surface/adaptivity.ts";
import { lmaxOf, meanRadius, type Shape, withLmax } from "../surface/shape.ts";
import { propagateErrors } from "./derived_errors.ts";
import {
  type FieldNoise,
  fieldNoise,
  roundOffShare,
  typicalChange,
  typicalShift,
} from "./field_noise.ts";
import { resolutionFor } from "./resolution.ts";
import type { Quantity } from "./result.ts";

/** Each difference is multiplied by its factor; `validate --filter "error bars"` calibrates them. */
const FACTORS = { stencil: 2.5, narrowerStencil: 1.3, surface: 2, roundOff: 2.5 };
/** A wider stencil may be no better where it changes R̂ by this much, or multiplies its noise so. */
const COARSE = 3e-3;
const NOISIER = 1.5;
/** The weight of a typical difference beside the actual one. */
const FLOOR = 0.8;
const ROUND_OFF_SEEDS = [1, 2, 3];
/** Rounding needs no reruns where it changes the fields by less than this share of what the stencil does. */
const MINOR = 1;
const USUAL_WIDTH = 6;
const EXTRA_DEGREES = 4;
const ARITHMETIC = 1e-13;

/** How the surface came about, which decides whether it moves with the data. */
export type Origin = "found" | "given" | "not-marginal";

export interface Subject {
  slice: Slice;
  horizon: Horizon;
  origin: Origin;
  /** The finder's last Jacobian. */
  partials?: Jet;
  measure(horizon: Horizon): Required<Measurement>;
}

interface Variant {
  source: "stencil" | "surface" | "round-off";
  factor: number;
  measurement: Required<Measurement>;
  /** Absent where the other run has other points. */
  noise?: FieldNoise;
}

interface Rerun extends Required<Pick<Variant, "measurement" | "noise">> {
  horizon: Horizon;
}

export interface Estimates {
  quantities: Map<string, Quantity>;
  vectorErrors: Record<string, number>;
  warnings: Warning[];
}

/** Undefined where the data do not reach: a failed comparison never fails the analysis. */
function attempt<T>(compute: () => T | undefined): T | undefined {
  const result = orFault(compute);
  return result instanceof SamplingError ? undefined : result;
}

/** The measures on other data, with a found surface following them. */
function remeasure(subject: Subject, slice: Slice): Rerun | undefined {
  const { horizon, origin, measure, partials } = subject;
  return attempt(() => {
    const shape = origin === "found" ? newtonStep(slice, horizon.shape, partials) : horizon.shape;
    const other = shape && buildHorizon(slice, shape, horizon, horizon);
    return other &&
      { horizon: other, measurement: measure(other), noise: fieldNoise(horizon, other) };
  });
}

/** The next order, or the nearest stencil that fits. Where that may be no better, a narrower one too. */
function stencilVariants(subject: Subject, slice: GridSlice): Variant[] {
  const variants: Variant[] = [];
  for (const change of [2, -2, 1, -1]) {
    const rerun = remeasure(subject, slice.withWidth(slice.width + change));
    if (!rerun) continue;
    // Where the wider stencil shows a far smaller change, the own is that much better than the narrower.
    const gain = (variants[0]?.noise?.pointwise.ricci ?? Infinity) / rerun.noise.pointwise.ricci;
    const factor = change === -2
      ? FACTORS.narrowerStencil * Math.min(1, 3 * gain)
      : FACTORS.stencil;
    variants.push({ source: "stencil", factor, ...rerun });
    const isBetter = rerun.noise.pointwise.ricci < COARSE &&
      rerun.horizon.noise.ricci < NOISIER * subject.horizon.noise.ricci;
    if (isBetter || change !== 2) break;
  }
  return variants;
}

/**
 * Stencils that reach the middle of the hole all miss the same detail, and agree with each other
 * better than with the truth. So a high order is then trusted no further than the usual one.
 */
function usualStencilVariant(subject: Subject, slice: GridSlice): Variant[] {
  const { shape } = subject.horizon, cells = meanRadius(shape) / spacingOn(slice, shape);
  if (slice.width <= USUAL_WIDTH || cells > slice.width / 2 + 1) return [];
  const rerun = remeasure(subject, slice.withWidth(USUAL_WIDTH));
  return rerun ? [{ source: "stencil", factor: FACTORS.narrowerStencil, ...rerun }] : [];
}

/** More degrees on a finer grid, with the surface moved to Θ = 0 unless it is far from that. */
function surfaceVariant({ slice, horizon, origin, measure }: Subject): Variant | undefined {
  const lmax = lmaxOf(horizon.shape) + EXTRA_DEGREES, padded = withLmax(horizon.shape, lmax);
  const moved = (): Shape | undefined => {
    if (origin !== "given") return origin === "found" ? newtonStep(slice, padded) : horizon.shape;
    const { status, shape } = converge(slice, padded, lmax);
    return status === "found" || status === "unstable" ? shape : undefined;
  };
  const resolution = resolutionFor(horizon.lmax + EXTRA_DEGREES, horizon.grid.nTheta + 6);
  return attempt(() => {
    const shape = moved();
    const measurement = shape && measure(buildHorizon(slice, shape, resolution, horizon));
    return measurement && { source: "surface", factor: FACTORS.surface, measurement };
  });
}

/** Where rounding matters little, it widens the stencil's share of the error. Else it takes reruns. */
function withRoundOff(subject: Subject, slice: GridSlice, stencils: Variant[]): Variant[] {
  const share = attempt(() => roundOffShare(slice, subject.horizon)) ?? Infinity;
  if (stencils.length > 0 && share < MINOR) {
    return stencils.map((variant) => ({
      ...variant,
      factor: variant.factor * Math.hypot(1, share),
    }));
  }
  const factor = FACTORS.roundOff / Math.sqrt(ROUND_OFF_SEEDS.length);
  const reruns = ROUND_OFF_SEEDS.flatMap((seed) =>
    remeasure(subject, slice.withRoundOff(seed)) ?? []
  );
  return [
    ...stencils,
    ...reruns.map((rerun): Variant => ({ source: "round-off", factor, ...rerun })),
  ];
}

function variantsOf(subject: Subject): { variants: Variant[]; missing: string[] } {
  const { slice } = subject, surface = surfaceVariant(subject);
  const variants = surface ? [surface] : [], missing = surface ? [] : ["the surface's resolution"];
  if (!(slice instanceof GridSlice)) return { variants, missing };
  const stencils = [...stencilVariants(subject, slice), ...usualStencilVariant(subject, slice)];
  if (stencils.length === 0) missing.push("the stencil");
  const isSingle = slice.options.precision === "single";
  variants.push(...isSingle ? withRoundOff(subject, slice, stencils) : stencils);
  return { variants, missing };
}

/** The values alone, as a quick analysis gives them. */
export function withoutErrors({ values }: Measurement): Estimates {
  const quantities = new Map<string, Quantity>();
  for (const [path, value] of Object.entries(values)) {
    quantities.set(
      path,
      isInapplicable(value) ? { value: null, ...value } : { value, error: null },
    );
  }
  return { quantities, vectorErrors: {}, warnings: [] };
}

/** Adds in quadrature the difference from each variant, and the size that it has as a rule. */
export function withErrors(subject: Subject, base: Required<Measurement>): Estimates {
  const { variants, missing } = variantsOf(subject), { quantities } = withoutErrors(base);
  for (const [path, value] of Object.entries(base.values)) {
    if (isInapplicable(value)) continue;
    const terms = [ARITHMETIC * value, base.truncation[path] ?? 0];
    let lost: string | undefined;
    for (const { source, factor, measurement, noise } of variants) {
      if (noise) terms.push(FLOOR * factor * typicalChange(path, base.values, noise));
      const other = measurement.values[path];
      if (!isInapplicable(other)) terms.push(factor * (other - value));
      else lost ??= `it does not survive a change of the ${source}, after which ${other.reason}`;
    }
    const error = variants.length > 0 ? Math.hypot(...terms) : null;
    quantities.set(path, lost ? { value: null, reason: lost } : { value, error });
  }
  propagateErrors(quantities);
  const vectorErrors: Record<string, number> = {};
  for (const [name, vector] of Object.entries(variants.length > 0 ? base.vectors : {})) {
    const terms = variants.flatMap(({ factor, measurement, noise }) => [
      factor * distance(measurement.vectors[name] ?? [0, 0, 0], vector),
      noise ? FLOOR * factor * typicalShift(name, subject.horizon.area, noise) : 0,
    ]);
    vectorErrors[name] = Math.hypot(base.truncation[name] ?? 0, ...terms);
  }
  const warnings = missing.map((part): Warning => ({
    code: "incomplete-error",
    message: `The error bars leave out ${part}: the data allow no second run to compare with`,
  }));
  return { quantities, vectorErrors, warnings };
}
