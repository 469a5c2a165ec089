import { SamplingError } from "../errors.ts";
import { requireWhole } from "../limits.ts";
import { isPositiveDefinite } from "../math/symmetric.ts";
import { formatVector, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import type { ValueFilter } from "./level.ts";
import { boundingBox } from "./box.ts";
import { type ConformalVariables, convertToAdm, fieldCount } from "./conformal.ts";
import { buildLevels, Hierarchy, type Placement, typicalGap } from "./hierarchy.ts";
import { MAX_WIDTH } from "./lagrange.ts";
import type { Patch } from "./patch.ts";
import { singlePrecisionNoise } from "./round_off.ts";
import { type Box, type Depth, DERIVATIVES, SAMPLE, type Slice } from "./slice.ts";
import { interpolateSix, Stencil } from "./stencil_kernel.ts";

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

const stencil = new Stencil(),
  scalars = new Float64Array(60),
  conformalMetric = new Float64Array(6);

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
    return new GridSlice(
      new Hierarchy(
        this.hierarchy.levels,
        singlePrecisionNoise(seed),
        this.options.rebuildsCovered,
      ),
      this.options,
      this.width,
    );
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
    const placement = this.hierarchy.place(point, this.width);
    if (placement) return placement;
    const { lo, hi } = this.bounds;
    throw new SamplingError(
      "no-data",
      point,
      `The surface leaves the grid of ${this.options.name ?? "the slice"}: no stencil of ` +
        `${this.width} points surrounds ${formatVector(point)}, and the usable data span ` +
        `${formatVector(lo)} to ${formatVector(hi)}`,
    );
  }

  sample(points: Float64Array, depth: Depth): Float64Array {
    const out = new Float64Array(points.length / 3 * SAMPLE.size);
    const gap = typicalGap(points), order = DERIVATIVES[depth], variables = this.options.variables;
    for (let p = 0, at = 0; at < out.length; p++, at += SAMPLE.size) {
      const point = vectorAt(points, p), placement = this.place(point);
      this.hierarchy.load(placement, stencil, gap);
      interpolateSix(stencil, 0, order.metric, out, at + SAMPLE.metric);
      interpolateSix(stencil, 6, order.k, out, at + SAMPLE.k);
      if (variables) {
        interpolateSix(stencil, 12, order.metric, scalars, 0);
        convertToAdm(variables, scalars, out, at);
      }
      let sum = 0;
      for (let c = 0; c < 6; c++) sum += out[at + SAMPLE.metric + c] + out[at + SAMPLE.k + c];
      if (!Number.isFinite(sum) || !isPositiveDefinite(out, at)) {
        throw this.#fault(point, placement);
      }
    }
    return out;
  }

  /** Reads a failed stencil again, to name the grid point and the file at fault. */
  #fault(point: Vec3, { level, box }: Placement): SamplingError {
    const values = level.read(box, 1), { width, options: { name = "the slice", variables } } = this;
    const where = (entry: number): string => {
      const n = Math.floor(entry / level.fields);
      const index = vec3((i) => box.lo[i] + Math.floor(n / width ** i) % width);
      return `at the grid point ${formatVector(level.positionOf(index))} of ` +
        `${level.sourceOf(index, entry % level.fields) ?? name}, under the surface's stencil`;
    };
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) {
      return new SamplingError("not-finite", point, `Found ${values[bad]} ${where(bad)}`);
    }
    spoilIndefinite(variables)(values);
    const spoiled = values.findIndex(Number.isNaN);
    const message = spoiled >= 0
      ? `The metric is not positive definite ${where(spoiled)}`
      : `The metric interpolated from ${name} is not positive definite at ${
        formatVector(point)
      }: ` +
        "a singularity lies within the stencil";
    return new SamplingError(spoiled >= 0 ? "not-positive-definite" : "singular", point, message);
  }
}

/** Puts NaN where the stored metric is indefinite, so that every stencil over that point fails. */
function spoilIndefinite(variables?: ConformalVariables): ValueFilter {
  const fields = fieldCount(variables), delta = variables?.subtractsDelta ? 1 : 0;
  return (values: Float64Array): void => {
    for (let at = 0; at < values.length; at += fields) {
      for (let c = 0; c < 6; c++) conformalMetric[c] = values[at + c];
      conformalMetric[0] += delta, conformalMetric[3] += delta, conformalMetric[5] += delta;
      if (!isPositiveDefinite(conformalMetric, 0)) values[at] = NaN;
    }
  };
}

/** A slice from patches of any number of levels, with the stencil of the default order. */
export function gridSlice(patches: readonly Patch[], options: GridOptions = {}): GridSlice {
  const levels = buildLevels(patches, fieldCount(options.variables));
  const hierarchy = new Hierarchy(
    levels,
    spoilIndefinite(options.variables),
    options.rebuildsCovered,
  );
  return new GridSlice(hierarchy, options, 6);
}
