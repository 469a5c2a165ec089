import { range } from "../math/arrays.ts";
import { memoize } from "../math/memo.ts";
import { PAIRS } from "../math/symmetric.ts";
import type { Vec3 } from "../math/vector.ts";
import { tenFunctions } from "../sphere/scattered.ts";
import { sphereTransform } from "../sphere/transform.ts";
import type { Horizon } from "../surface/horizon.ts";

/** Tensors on the sphere of directions, in Cartesian components, which are smooth at its poles. */
export interface LocalGeometry {
  /** The 2-metric over R_A², as xx, xy, xz, yy, yz, zz. */
  metric: readonly number[];
  omega: Vec3;
  ricciHat: number;
}

/** The horizon's geometry in any direction n, by spectral interpolation. */
export const geometryAt = memoize((horizon: Horizon): (n: Vec3) => LocalGeometry => {
  const { grid, metric: [q11, q12, q22], omega, spectra } = horizon;
  const [e1, e2] = grid.frame;
  const lmax = Math.min(horizon.lmax + 2, grid.nTheta - 1);
  const unit = horizon.area / (4 * Math.PI);
  const fields = range(0, 8).map(() => new Float64Array(grid.size));
  for (let p = 0; p < grid.size; p++) {
    for (let c = 0; c < 6; c++) {
      const i = 3 * p + PAIRS[c][0];
      const j = 3 * p + PAIRS[c][1];
      fields[c][p] = (q11[p] * e1[i] * e1[j] + q12[p] * (e1[i] * e2[j] + e2[i] * e1[j]) +
        q22[p] * e2[i] * e2[j]) / unit;
    }
    for (let i = 0; i < 3; i++) {
      fields[6 + i][p] = omega[0][p] * e1[3 * p + i] + omega[1][p] * e2[3 * p + i];
    }
  }
  const expansions = [
    ...fields.map((field) => sphereTransform(grid, lmax).analyze(field)),
    spectra.ricci.coefficients,
  ];
  const valuesAt = tenFunctions(expansions);
  return (n: Vec3): LocalGeometry => {
    const f = valuesAt(n);
    return {
      metric: [f[0], f[1], f[2], f[3], f[4], f[5]],
      omega: [f[6], f[7], f[8]],
      ricciHat: f[9],
    };
  };
});

/** q(a, b) for two tangent vectors of the sphere of directions. */
export function metricProduct({ metric: q }: LocalGeometry, a: Vec3, b: Vec3): number {
  return a[0] * (q[0] * b[0] + q[1] * b[1] + q[2] * b[2]) +
    a[1] * (q[1] * b[0] + q[3] * b[1] + q[4] * b[2]) +
    a[2] * (q[2] * b[0] + q[4] * b[1] + q[5] * b[2]);
}
