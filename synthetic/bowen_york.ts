/**
 * Bowen-York spin and momentum on a freely chosen conformal factor. The momentum constraint holds
 * and the Hamiltonian one does not, so E_ij is no Weyl tensor and Re Ψ₂ means nothing here.
 */
import { requireWhole } from "../core/limits.ts";
import { norm, type Vec3 } from "../core/math/vector.ts";
import { sphereShape } from "../core/surface/shape.ts";
import {
  bowenYorkCurvature,
  checkPunctures,
  conformallyFlat,
  distanceTo,
  punctureFactor,
} from "./conformally_flat.ts";
import { analyticSlice } from "./formula/analytic_slice.ts";
import type { Expr } from "./formula/expression.ts";
import { type Exprs, minus, sum } from "./formula/functions.ts";
import { cubeAround, type Spacetime } from "./spacetime.ts";

/** Adds amplitude · (m/2r)^{l+1} Y_lm to ψ, with the real harmonics of the results. */
export interface Perturbation {
  l: number;
  m: number;
  amplitude: number;
}

export interface BowenYorkParameters {
  mass?: number;
  center?: Vec3;
  /** The angular momentum S. */
  spin?: Vec3;
  momentum?: Vec3;
  perturbations?: readonly Perturbation[];
}

/** Y_lm of the unit vector n, from (x + iy)^|m| by the recurrence in l. */
function realHarmonic([x, y, z]: Exprs, l: number, m: number): Expr {
  const order = Math.abs(m);
  const one = x.graph.of(1);
  let re = one;
  let im = one.times(0);
  let p = one.over(Math.sqrt(4 * Math.PI));
  let lower = im;
  for (let k = 1; k <= order; k++) {
    [re, im] = [re.times(x).minus(im.times(y)), im.times(x).plus(re.times(y))];
    p = p.times(Math.sqrt(k === 1 ? 3 : (2 * k + 1) / (2 * k)));
  }
  for (let k = order + 1; k <= l; k++) {
    const a = Math.sqrt((4 * k * k - 1) / (k * k - order * order));
    [p, lower] = [p.times(z).minus(lower).times(a), p.over(a)];
  }
  return p.times(m < 0 ? im : re);
}

export function bowenYork(parameters: BowenYorkParameters = {}): Spacetime {
  const {
    mass = 1,
    center = [0, 0, 0],
    spin = [0, 0, 0],
    momentum = [0, 0, 0],
    perturbations = [],
  } = parameters;
  const punctures = [{ mass, position: center, spin, momentum }];
  checkPunctures(punctures);
  for (const { l, m } of perturbations) {
    requireWhole("a perturbation's l", l, 0, 32);
    requireWhole("a perturbation's m", m, -l, l);
  }
  const slice = analyticSlice((x) => {
    const r = distanceTo(x, center);
    const n = minus(x, center).map((part) => part.over(r));
    const ripples = perturbations.map(({ l, m, amplitude }) =>
      realHarmonic(n, l, m).times(r.over(mass / 2).pow(-l - 1), amplitude)
    );
    return conformallyFlat(
      sum([punctureFactor(x, punctures), ...ripples]),
      bowenYorkCurvature(x, punctures),
    );
  });
  const box = cubeAround(center, 0.8 * mass);
  const s = norm(spin);
  if (norm(momentum) > 0) return { slice, box, exact: {} };
  if (perturbations.length > 0) return { slice, box, exact: { "spin.coordinate": s } };
  const exact = {
    "area": 16 * Math.PI * mass ** 2,
    "spin.coordinate": s,
    "spin.approximateKilling": s,
    "multipoles.axisymmetric.L.1": Math.sqrt(3 * Math.PI) * s / (2 * mass ** 2),
    "isolation.psi0": 3 * Math.PI * s * s / (4 * mass ** 4),
    "isolation.psi1": 0,
    "isolation.psi2": 3 * s * s / (8 * mass ** 4),
  };
  return { slice, box, horizon: sphereShape(center, mass / 2), exact };
}
