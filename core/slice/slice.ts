import type { Vec3 } from "../math/vector.ts";
import type { Field, Fields } from "./fields.ts";

/**
 * How much of the fields is asked for:
 * - `values`: γ_ij and K_ij;
 * - `expansion`: also ∂_k γ_ij;
 * - `curvature`: also ∂_k ∂_l γ_ij and ∂_k K_ij.
 */
export type Depth = "values" | "expansion" | "curvature";

/**
 * Where each field lies among the `size` numbers of one point. A symmetric pair of indices runs
 * through xx, xy, xz, yy, yz, zz, and the tensor's own pair varies fastest. Entries beyond the
 * depth asked for are unspecified.
 */
export const SAMPLE = { metric: 0, dMetric: 6, ddMetric: 24, k: 60, dK: 66, size: 84 } as const;

/** A box in Cartesian coordinates, or in grid indices with both ends included. */
export interface Box {
  readonly lo: Vec3;
  readonly hi: Vec3;
}

/** The 3-metric and the extrinsic curvature K_ij = −½ 𝓛_n γ_ij at one time, in Cartesian coordinates. */
export interface Slice {
  /**
   * The fields at the points x, y, z, x, y, z, …, laid out as `SAMPLE` says.
   * Throws a `SamplingError` where there are no data, or no finite, positive-definite metric.
   */
  sample(points: Float64Array, depth: Depth): Float64Array;
  /** The lapse and the shift, where the slice has them. Each may throw an `InputError`. */
  readonly fields?: Fields<Field>;
}

/** The order of the derivatives of γ_ij and of K_ij at each depth. */
export const DERIVATIVES: Record<Depth, { metric: 0 | 1 | 2; k: 0 | 1 }> = {
  values: { metric: 0, k: 0 },
  expansion: { metric: 1, k: 0 },
  curvature: { metric: 2, k: 1 },
};

/** Writes γ_ij, ∂_k γ_ij and K_ij a small step away, by Taylor's formula to first order. */
export function moveSample(
  samples: Float64Array,
  at: number,
  step: Float64Array,
  out: Float64Array,
  to: number,
): void {
  const x = step[0];
  const y = step[1];
  const z = step[2];
  for (let c = 0; c < 6; c++) {
    const d = at + SAMPLE.dMetric + c;
    const dd = at + SAMPLE.ddMetric + c;
    const dK = at + SAMPLE.dK + c;
    const own = to + SAMPLE.dMetric + c;
    out[to + SAMPLE.metric + c] = samples[at + SAMPLE.metric + c] + x * samples[d] +
      y * samples[d + 6] + z * samples[d + 12];
    out[to + SAMPLE.k + c] = samples[at + SAMPLE.k + c] + x * samples[dK] + y * samples[dK + 6] +
      z * samples[dK + 12];
    out[own] = samples[d] + x * samples[dd] + y * samples[dd + 6] + z * samples[dd + 12];
    out[own + 6] = samples[d + 6] + x * samples[dd + 6] + y * samples[dd + 18] +
      z * samples[dd + 24];
    out[own + 12] = samples[d + 12] + x * samples[dd + 12] + y * samples[dd + 24] +
      z * samples[dd + 30];
  }
}
