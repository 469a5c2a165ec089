/**
 * What the finder and the error estimates ask of the data, beyond their samples. Grids, spectral elements and
 * plain slices each answer in their own folder, and nothing else asks which of them it has.
 */
import type { Vec3 } from "../math/vector.ts";
import type { Warning } from "../warnings.ts";
import type { Spectrum } from "../sphere/spectrum.ts";
import type { Horizon } from "../surface/horizon.ts";
import type { Shape } from "../surface/shape.ts";
import type { Cell } from "../slice/periodic_cell.ts";
import type { Box, Slice } from "../slice/slice.ts";

export type Order = 4 | 6 | 8;
export const USUAL_ORDER = 4;

/** A place where a hole may be. */
export interface Candidate {
  position: Vec3;
  height: number;
  /** The spacing at which it was seen. */
  spacing: number;
  /** True when it lies on the edge of the data, so that the true peak may be outside. */
  atEdge: boolean;
  /** The boundary of the data around it, where the hole's interior is cut out. */
  excision?: Shape;
}

/** The analysis, run again on another view of the data. */
export interface Rerun {
  horizon: Horizon;
  /** The rms of the change in R̂. */
  ricciChange: number;
}

/** A rerun whose difference from the analysis, times a factor, is a part of each error estimate. */
export interface Comparison<R> {
  /** What was changed, such as "stencil". */
  source: string;
  factor: number;
  rerun: R;
}

export interface Comparisons<R> {
  made: Comparison<R>[];
  /** The sources of error that no rerun could show. */
  missing: string[];
}

/** What the data under a surface are like. */
export interface DataReport {
  resolution: { stencil?: number; levels?: number[]; spacing?: number };
  warnings: Warning[];
}

/** A jump of the metric across a plane of constant x, y or z. */
export interface Jump {
  axis: number;
  /** A point at which it was seen. */
  position: Vec3;
  /** Relative to the metric. */
  size: number;
  /** The file that holds it. */
  source?: string;
  /** Whether it enters the samples on the surface near which it was looked for. */
  isUnderSurface: boolean;
}

export interface DataSlice extends Slice {
  /** Holds all the data. A plain slice has none of its own. */
  readonly bounds?: Box;
  /** What periodic data repeat. They go on for one cell on each side, and give each candidate once. */
  readonly cell?: Cell;
  /** Whether the fields are interpolated, and so only piecewise smooth. */
  readonly hasJumps: boolean;
  /** The highest degree on a surface that is reached without being asked for. */
  readonly highestDegree: number;

  /** The same data, interpolated at an order of convergence. Each kind of data has its default. */
  atOrder(order?: Order): DataSlice;
  /** The cheapest view, for a search. Given a spacing, it may leave out the data that are finer. */
  rough(spacing?: number): DataSlice;
  /** The view that suits a surface, given the noise of its expansion in any view. */
  viewFor(noiseIn: (view: Slice) => number): DataSlice;

  /** The spacing at which a search of the box sees the data. */
  finestSpacing(box: Box): Vec3;
  /** The peaks of γ_ij or of K_ij, the highest first. */
  candidates(box: Box, field: "metric" | "curvature"): Candidate[];
  /** Throws a `SamplingError` unless there are data at these points, which lie by some that were sampled. */
  requireData(points: Float64Array): void;

  /** Whether what a dimensionless field on the surface has beyond `lmax` is more than the data's noise. */
  needsMoreDegrees(shape: Shape, lmax: number, spectrum: Spectrum): boolean;
  /** The rings that a quadrature on the surface needs for the data's sake. */
  leastNTheta(shape: Shape): number;

  /**
   * Reruns the analysis on the views whose differences show the data's error. With `mayRefine` a rerun
   * also raises the degree, on the same points: for data whose error exceeds that of the quadrature.
   */
  comparisons<R extends Rerun>(
    horizon: Horizon,
    rerun: (view: Slice, mayRefine?: boolean) => R | undefined,
  ): Comparisons<R>;
  /** `areaError` is relative, and 0 where it is not known. */
  report(horizon: Horizon, areaError: number): DataReport;
  /** A jump near a surface and outside all the horizons, for data that can have one. */
  jumpNear?(surface: Shape, horizons: readonly Shape[]): Jump | undefined;
}

export function isDataSlice(slice: Slice): slice is DataSlice {
  return "comparisons" in slice;
}

/** With exact derivatives, a dimensionless field is resolved when this little of it is left out. */
export const EXACT_TOLERANCE = 3e-11;
