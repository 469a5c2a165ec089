/** The Kerr-Schild slice in smoothly distorted coordinates: the same invariants, another gauge. */
import { InputError } from "../core/errors.ts";
import { bisect } from "../core/math/roots.ts";
import { SYM } from "../core/math/symmetric.ts";
import * as vector from "../core/math/vector.ts";
import type { Vec3 } from "../core/math/vector.ts";
import { analyticSlice, splitFourMetric } from "./formula/analytic_slice.ts";
import { dot, minus, sin, symmetric } from "./formula/functions.ts";
import {
  horizonGauge,
  kerrHole,
  kerrInvariants,
  type KerrParameters,
  kerrSchildMetric,
} from "./kerr.ts";
import { boxAround, exactShape, type Spacetime } from "./spacetime.ts";

export interface DistortedKerrParameters extends KerrParameters {
  /** The amplitude of the displacement in units of M, at most 0.5. The default is 0.2. */
  distortion?: number;
}

/** One plane wave for each component, in units of 1/M. They share no symmetry. */
const WAVES: readonly { k: Vec3; phase: number }[] = [
  { k: [0.35, 0.6, -0.2], phase: 0.4 },
  { k: [-0.15, -0.3, 0.55], phase: -0.7 },
  { k: [0.5, -0.25, 0.2], phase: 1.1 },
];

/** The Kerr-Schild position is x_i + ε M sin(k_i·(x − center)/M + phase_i). */
export function kerrDistorted(parameters: DistortedKerrParameters = {}): Spacetime {
  const hole = kerrHole(parameters);
  const { distortion = 0.2 } = parameters;
  const { mass, center } = hole;
  if (!(Math.abs(distortion) <= 0.5)) {
    throw new InputError(`Cannot use distortion = ${distortion}: beyond 0.5 the map may fold`);
  }
  const slice = analyticSlice((x, t) => {
    const offset = minus(x, center);
    const mapped = WAVES.map(({ k, phase }, i) =>
      x[i].plus(sin(dot(offset, k).over(mass).plus(phase)).times(distortion * mass))
    );
    const { tt, ti, ij } = kerrSchildMetric(hole, mapped, t);
    const jacobian = x.map((variable) => mapped.map((part) => part.derivative(variable)));
    const half = jacobian.map((row) =>
      x.map((_, a) => dot(row, x.map((_, b) => ij[SYM[3 * a + b]])))
    );
    return splitFourMetric(
      {
        tt,
        ti: jacobian.map((row) => dot(row, ti)),
        ij: symmetric((i, j) => dot(half[i], jacobian[j])),
      },
      x,
      t,
    );
  });
  const gauge = (offset: Vec3): number =>
    horizonGauge(
      hole,
      vector.vec3((i) =>
        offset[i] +
        distortion * mass * Math.sin(vector.dot(offset, WAVES[i].k) / mass + WAVES[i].phase)
      ),
    );
  const horizon = exactShape(
    center,
    (n) => bisect((r) => gauge(vector.scale(n, r)) - 1, 0, 4 * mass),
  );
  return { slice, box: boxAround(horizon), horizon, exact: kerrInvariants(hole) };
}
