import { SamplingError } from "../errors.ts";
import { requireWhole } from "../limits.ts";
import { isPositiveDefinite } from "../math/symmetric.ts";
import { formatVector, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import { blockCache } from "./block_store.ts";
import { boundingBox } from "../slice/box.ts";
import { admValues, type ConformalVariables, fieldCount } from "./conformal.ts";
import { buildLevels, Hierarchy, type Placement, typicalGap } from "./hierarchy.ts";
import { MAX_WIDTH } from "./lagrange.ts";
import type { Patch } from "./patch.ts";
import { singlePrecisionNoise } from "../slice/round_off.ts";
import { type Box, type Depth, DERIVATIVES, SAMPLE, type Slice } from "../slice/slice.ts";
import { fromSmooth } from "./smooth_variables.ts";
import { interpolate, Stencil } from "./stencil.ts";

export interface GridOptions {
  /** Set when the patches hold evolved variables in place of γ_ij and K_ij. */
  variables?: ConformalVariables;
  /** The precision in which the data were stored; it enters the error bars. */
  precision?: "single" | "double";
  /** True when a cell under a finer level does not hold the value at its center. */
  rebuildsCovered?: boolean;
  /** What to call the data in messages. */
  name?: string;
}

const stencil = new Stencil();

/** A slice on Cartesian grids, sampled by Lagrange interpolation. Build one with `gridSlice`. */
export class GridSlice implements Slice {
  readonly hierarchy: Hierarchy;
  readonly options: GridOptions;
  /** Points of the stencil along each axis. */
  readonly width: number;

  constructor(hierarchy: Hierarchy, options: GridOptions, width: number) {
    requireWhole("the stencil's width", width, 2, MAX_WIDTH);
    this.hierarchy = hierarchy;
    this.options = options;
    this.width = width;
  }

  /** The same data under another stencil. */
  withWidth(width: number): GridSlice {
    return new GridSlice(this.hierarchy, this.options, width);
  }

  /** The data as another rounding to single precision might have left them. */
  withRoundOff(seed: number): GridSlice {
    const { variables, rebuildsCovered } = this.options, addNoise = singlePrecisionNoise(seed);
    const decode = (stored: Float64Array): Float64Array => {
      addNoise(stored);
      return admValues(stored, variables);
    };
    const hierarchy = new Hierarchy(this.hierarchy.levels, decode, rebuildsCovered);
    return new GridSlice(hierarchy, this.options, this.width);
  }

  /** The coordinates that the usable points span. */
  get bounds(): Box {
    return boundingBox(this.hierarchy.levels.map((level) => ({
      lo: level.positionOf(level.bounds.lo),
      hi: level.positionOf(level.bounds.hi),
    })));
  }

  /** The grid points that serve a position. */
  place(point: Vec3): Placement {
    const placement = this.hierarchy.placeClear(point, this.width);
    if (placement) return placement;
    throw this.#fault(point);
  }

  /** As `place`, on a surface that has been sampled. It reads no data unless that met excised points. */
  placeAgain(point: Vec3): Placement {
    const usual = this.hierarchy.hasExcised ? undefined : this.hierarchy.place(point, this.width);
    return usual ?? this.place(point);
  }

  sample(points: Float64Array, depth: Depth): Float64Array {
    const out = new Float64Array(points.length / 3 * SAMPLE.size);
    const gap = typicalGap(points), order = DERIVATIVES[depth].metric;
    const serves = (placement: Placement, at: number): boolean => {
      this.hierarchy.load(placement, stencil, gap);
      interpolate(stencil, order);
      fromSmooth(stencil.jets, out, at);
      return isPositiveDefinite(out, at + SAMPLE.metric);
    };
    for (let p = 0, at = 0; at < out.length; p++, at += SAMPLE.size) {
      // Excised points are rare, so they are looked for only when the usual stencil fails.
      const point = vectorAt(points, p), usual = this.hierarchy.place(point, this.width);
      if (usual && serves(usual, at)) continue;
      if (usual) this.hierarchy.hasExcised = true;
      if (!serves(this.place(point), at)) throw this.#fault(point);
    }
    return out;
  }

  /** Why there is no sample at a position, with the grid point and the file at fault. */
  #fault(point: Vec3): SamplingError {
    const { width, options: { name = "the slice", variables } } = this;
    const placement = this.hierarchy.place(point, width), position = formatVector(point);
    if (!placement) {
      const [lo, hi] = [this.bounds.lo, this.bounds.hi].map((corner) => formatVector(corner));
      const message = `The surface leaves the grid of ${name}: no stencil of ${width} points ` +
        `surrounds ${position}, and the usable data span ${lo} to ${hi}`;
      return new SamplingError("no-data", point, message);
    }
    const { level, box } = placement, stored = level.read(box, 1);
    const where = (n: number, field = 0): string => {
      const index = vec3((i) => box.lo[i] + Math.floor(n / width ** i) % width);
      return `at the grid point ${formatVector(level.positionOf(index))} of ` +
        `${level.sourceOf(index, field) ?? name}, under the surface's stencil`;
    };
    const bad = stored.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) {
      const place = where(Math.floor(bad / level.fields), bad % level.fields);
      return new SamplingError("not-finite", point, `Found ${stored[bad]} ${place}`);
    }
    const adm = admValues(stored, variables);
    const indefinite = adm.findIndex((_, at) => at % 12 === 0 && !isPositiveDefinite(adm, at));
    if (indefinite >= 0) {
      const message = `The metric is not positive definite ${where(indefinite / 12)}`;
      return new SamplingError("not-positive-definite", point, message);
    }
    const message = `The metric interpolated from ${name} is not positive definite at ` +
      `${position}: a singularity lies within the stencil`;
    return new SamplingError("singular", point, message);
  }
}

/** A slice from patches of any number of levels, with the stencil of the default order. */
export function gridSlice(patches: readonly Patch[], options: GridOptions = {}): GridSlice {
  // Most likely the slice before is done with, and its memory serves again.
  blockCache.clear();
  const levels = buildLevels(patches, fieldCount(options.variables));
  const decode = (stored: Float64Array): Float64Array => admValues(stored, options.variables);
  return new GridSlice(new Hierarchy(levels, decode, options.rebuildsCovered), options, 6);
}
