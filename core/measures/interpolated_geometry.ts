import { inner, range, tabulate } from "../math/arrays.ts";
import { memoize } from "../math/memo.ts";
import { PAIRS } from "../math/symmetric.ts";
import type { Vec3 } from "../math/vector.ts";
import { harmonicsAt } from "../sphere/harmonics.ts";
import { sphereTransform } from "../sphere/transform.ts";
import type { Horizon } from "../surface/horizon.ts";

/** Tensors on the sphere of directions, in Cartesian components, which are smooth at its poles. */
export interface LocalGeometry {
  /** The 2-metric over R_A², as xx, xy, xz, yy, yz, zz. */
  metric: Float64Array;
  omega: Vec3;
  ricciHat: number;
}

/** The horizon's geometry in any direction n, by spectral interpolation. */
export const geometryAt = memoize((horizon: Horizon): (n: Vec3) => LocalGeometry => {
  const { grid, metric: [q11, q12, q22], omega, spectra } = horizon, [e1, e2] = grid.frame;
  const lmax = Math.min(horizon.lmax + 2, grid.nTheta - 1), unit = horizon.area / (4 * Math.PI);
  const fit = (f: (p: number, at: number) => number): Float64Array =>
    sphereTransform(grid, lmax).analyze(tabulate(grid.size, (p) => f(p, 3 * p)));
  const metric = PAIRS.map(([i, j]) =>
    fit((p, at) =>
      (q11[p] * e1[at + i] * e1[at + j] + q22[p] * e2[at + i] * e2[at + j] +
        q12[p] * (e1[at + i] * e2[at + j] + e2[at + i] * e1[at + j])) / unit
    )
  );
  const [x, y, z] = range(0, 2).map((i) =>
    fit((p, at) => omega[0][p] * e1[at + i] + omega[1][p] * e2[at + i])
  );
  const harmonics = new Float64Array(x.length);
  return (n: Vec3): LocalGeometry => {
    harmonicsAt(lmax, n, harmonics);
    return {
      metric: tabulate(6, (c) => inner(metric[c], harmonics)),
      omega: [inner(x, harmonics), inner(y, harmonics), inner(z, harmonics)],
      ricciHat: inner(spectra.ricci.coefficients, harmonics),
    };
  };
});

/** q(a, b) for two tangent vectors of the sphere of directions. */
export function metricProduct({ metric: q }: LocalGeometry, a: Vec3, b: Vec3): number {
  return a[0] * (q[0] * b[0] + q[1] * b[1] + q[2] * b[2]) +
    a[1] * (q[1] * b[0] + q[3] * b[1] + q[4] * b[2]) +
    a[2] * (q[2] * b[0] + q[4] * b[1] + q[5] * b[2]);
}
