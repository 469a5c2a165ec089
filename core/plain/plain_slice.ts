/** A slice that only answers `sample`, such as a formula or a user's own. */
import { Level } from "../grid/level.ts";
import { computedPatch, type ContinuousSlice, valuesOf } from "../grid/patch.ts";
import { findPeaks } from "../grid/peaks.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import {
  type Candidate,
  type Comparisons,
  type DataReport,
  type DataSlice,
  EXACT_TOLERANCE,
  isDataSlice,
} from "../slice/data_slice.ts";
import type { Box, Depth, Slice } from "../slice/slice.ts";
import type { Spectrum } from "../sphere/spectrum.ts";
import type { Shape } from "../surface/shape.ts";

/** Points along the longest side of the lattice on which the box is scanned. */
const SCAN_POINTS = 5000;

class PlainSlice implements DataSlice {
  readonly hasJumps = false;
  readonly highestDegree = 64;
  readonly #slice: Slice | ContinuousSlice;

  constructor(slice: Slice) {
    this.#slice = slice;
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

  viewFor(): this {
    return this;
  }

  finestSpacing({ lo, hi }: Box): Vec3 {
    const step = Math.max(...vec3((i) => hi[i] - lo[i])) / SCAN_POINTS;
    return [step, step, step];
  }

  candidates(box: Box, field: "metric" | "curvature"): Candidate[] {
    const slice = this.#slice;
    const values = (points: Float64Array): Float64Array =>
      "values" in slice ? slice.values(points) : valuesOf(slice.sample(points, "values"));
    const spacing = this.finestSpacing(box);
    const size = vec3((i) => Math.max(1, Math.floor((box.hi[i] - box.lo[i]) / spacing[i])));
    const lattice = computedPatch(values, { origin: box.lo, spacing, size });
    return findPeaks([new Level([lattice], 12)], field);
  }

  requireData(): void {}

  needsMoreDegrees(_shape: Shape, _lmax: number, { remainder }: Spectrum): boolean {
    return remainder > EXACT_TOLERANCE;
  }

  leastRings(): number {
    return 0;
  }

  comparisons<R>(): Comparisons<R> {
    return { made: [], missing: [] };
  }

  report(): DataReport {
    return { resolution: {}, warnings: [] };
  }
}

/** Any slice, with the interface that the analysis needs. */
export function asData(slice: Slice): DataSlice {
  return isDataSlice(slice) ? slice : new PlainSlice(slice);
}
