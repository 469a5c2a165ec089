/**
 * A slice that only answers `sample`, such as a formula or a user's own. It does not say how exact it
 * is, so that is measured around each surface.
 */
import { Level } from "../grid/level.ts";
import { computedPatch, type ContinuousSlice, valuesOf } from "../grid/patch.ts";
import { findPeaks } from "../grid/peaks.ts";
import { memoize } from "../math/memo.ts";
import { distance, type Vec3, vec3 } from "../math/vector.ts";
import type { Warning } from "../warnings.ts";
import {
  type Candidate,
  type Comparisons,
  type DataReport,
  type DataSlice,
  EXACT_TOLERANCE,
  isDataSlice,
} from "../data/data_slice.ts";
import type { Box, Depth, Slice } from "../slice/slice.ts";
import { isTruncated, type Spectrum } from "../sphere/spectrum.ts";
import type { Horizon } from "../surface/horizon.ts";
import { meanRadius, type Shape } from "../surface/shape.ts";
import { disturbed } from "./disturbed.ts";
import { withExcisions } from "./excisions.ts";
import { forScans } from "./gaps.ts";
import { largestOf, type Roughness, roughnessAround } from "./roughness.ts";

/** Points along the longest side of the lattice on which the box is scanned. */
const SCAN_POINTS = 5000;
/** Surfaces that differ by less than this share of their radius lie in the same noise. */
const NEARBY = 0.02;
/** A flat spectrum this far above the roughness is a narrow feature of the surface, and no noise. */
const NOISE_REACH = 30;
const SEEDS = [1, 2, 3];
/** The rms over the disturbed runs is multiplied by this; `validate --filter "plain slices"` calibrates it. */
const FACTOR = 4;
/** Beyond this roughness, a small disturbance cannot stand for the slice's error. */
const TOO_ROUGH = 1e-3;

class PlainSlice implements DataSlice {
  readonly highestDegree = 64;
  readonly #slice: Slice | ContinuousSlice;
  readonly #roughnessAround: (shape: Shape) => Roughness | undefined;
  /** The last surface whose degree was judged by the noise. */
  #judged?: Shape;

  constructor(slice: Slice) {
    this.#slice = slice;
    this.#roughnessAround = memoize((shape: Shape) => roughnessAround(slice, shape));
  }

  /** It shows when a spectrum levels off, which is before noise can keep a surface from settling. */
  get hasJumps(): boolean {
    const roughness = this.#judged && this.#roughnessAround(this.#judged);
    return roughness !== undefined && largestOf(roughness) > 0;
  }

  get fields(): Slice["fields"] {
    return this.#slice.fields;
  }

  sample(points: Float64Array, depth: Depth): Float64Array {
    return this.#slice.sample(points, depth);
  }

  atOrder(): this {
    return this;
  }

  rough(): this {
    return this;
  }

  /** Each surface is judged by the noise around itself. */
  viewFor(): PlainSlice {
    return new PlainSlice(this.#slice);
  }

  finestSpacing({ lo, hi }: Box): Vec3 {
    const step = Math.max(...vec3((i) => hi[i] - lo[i])) / SCAN_POINTS;
    return [step, step, step];
  }

  candidates(box: Box, field: "metric" | "curvature"): Candidate[] {
    const slice = this.#slice;
    const hasValues = "values" in slice && typeof slice.values === "function";
    const values = (points: Float64Array): Float64Array =>
      hasValues ? slice.values(points) : valuesOf(slice.sample(points, "values"));
    const spacing = this.finestSpacing(box);
    const size = vec3((i) => Math.max(1, Math.floor((box.hi[i] - box.lo[i]) / spacing[i])));
    const scanned = (field === "metric" && hasValues && slice.metricValues) || values;
    const lattice = computedPatch(forScans(scanned, 12), { origin: box.lo, spacing, size });
    return withExcisions(findPeaks([new Level([lattice], 12)], field), values, box);
  }

  requireData(): void {}

  /** The degree rises until only round-off is left out, or the spectrum levels off at the slice's noise. */
  needsMoreDegrees(shape: Shape, _lmax: number, spectrum: Spectrum): boolean {
    if (spectrum.remainder <= EXACT_TOLERANCE) return false;
    if (isTruncated(spectrum, 0)) return true;
    if (!this.#judged || !isNearby(this.#judged, shape)) this.#judged = shape;
    const roughness = this.#roughnessAround(this.#judged);
    return !roughness || spectrum.remainder > NOISE_REACH * largestOf(roughness);
  }

  leastNTheta(): number {
    return 0;
  }

  comparisons<R>({ shape }: Horizon, rerunOn: (view: Slice) => R | undefined): Comparisons<R> {
    const roughness = this.#roughnessAround(shape);
    if (roughness && largestOf(roughness) === 0) return { made: [], missing: [] };
    const source = "slice's noise";
    const reruns = SEEDS.flatMap((seed) =>
      (roughness && rerunOn(disturbed(this.#slice, shape, roughness, seed))) ?? []
    );
    const factor = FACTOR / Math.sqrt(reruns.length);
    const made = reruns.map((rerun) => ({ source, factor, rerun }));
    return { made, missing: made.length > 0 ? [] : [`the ${source}`] };
  }

  report({ shape }: Horizon): DataReport {
    const roughness = this.#roughnessAround(shape);
    const isTooRough = roughness && largestOf(roughness) > TOO_ROUGH;
    return { resolution: {}, warnings: isTooRough ? [roughnessWarning(roughness)] : [] };
  }
}

function isNearby(a: Shape, b: Shape): boolean {
  const radius = meanRadius(a);
  return distance(a.center, b.center) + Math.abs(meanRadius(b) - radius) < NEARBY * radius;
}

function roughnessWarning({ dMetric, ddMetric, dK }: Roughness): Warning {
  const sizes = Object.entries({ "∂γ": dMetric, "∂∂γ": ddMetric, "∂K": dK })
    .map(([name, size]) => `${size.toExponential(1)} in ${name}`);
  return {
    code: "incomplete-error",
    message:
      `The slice's derivatives do not fit its values (by about ${sizes.join(", ")}, in units of ` +
      "the horizon's size). It is coarse or noisy, or `sample` is wrong, and the error estimates may " +
      "not include all of that",
  };
}

/** Any slice, with the interface that the analysis needs. */
export function asData(slice: Slice): DataSlice {
  return isDataSlice(slice) ? slice : new PlainSlice(slice);
}
