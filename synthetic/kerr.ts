/** Kerr in Kerr-Schild coordinates, with any mass, spin, axis, center and boost. */
import { InputError } from "../core/errors.ts";
import { requirePositive } from "../core/limits.ts";
import * as vector from "../core/math/vector.ts";
import type { Vec3 } from "../core/math/vector.ts";
import { cHatOf, kerrMultipoles, kerrPsi2Moment, kerrRicciMoment } from "../core/measures/kerr.ts";
import { analyticSlice, type FourMetric, splitFourMetric } from "./formula/analytic_slice.ts";
import type { Expr } from "./formula/expression.ts";
import { crossInto, dot, type Exprs, minus, symmetric } from "./formula/functions.ts";
import { boxAround, exactShape, type Spacetime, unitAxis } from "./spacetime.ts";

export interface KerrParameters {
  /** The default is 1. */
  mass?: number;
  /** a/M, between −1 and 1. The default is 0. */
  spin?: number;
  /** The spin's direction in the rest frame. The default is z. */
  axis?: Vec3;
  center?: Vec3;
  /** The hole's velocity. */
  boost?: Vec3;
}

export type KerrHole = Required<KerrParameters>;

/** Fills in the defaults and checks the ranges. */
export function kerrHole(parameters: KerrParameters): KerrHole {
  const { mass = 1, spin = 0, axis = [0, 0, 1], center = [0, 0, 0], boost = [0, 0, 0] } =
    parameters;
  requirePositive("mass", mass);
  if (!(Math.abs(spin) < 1)) {
    throw new InputError(`Cannot use spin = ${spin}: a horizon needs |a/M| < 1`);
  }
  if (!(vector.norm(boost) < 1)) {
    throw new InputError(
      `Cannot use boost = ${vector.formatVector(boost)}: its speed must be below 1`,
    );
  }
  return { mass, spin, axis: unitAxis(axis), center, boost };
}

/** Γ, and (Γ − 1)/v² in a form that holds at rest. */
function lorentzFactors(boost: Vec3): [number, number] {
  const gamma = 1 / Math.sqrt(1 - vector.dot(boost, boost));
  return [gamma, gamma * gamma / (gamma + 1)];
}

/** g = η + 2H ℓ ℓ, with H = M r³/(r⁴ + (a·x)²) and ℓ = (1, (r x − a × x + (a·x) a/r)/(r² + a²)) at rest. */
export function kerrSchildMetric(
  { mass, spin, axis, center, boost }: KerrHole,
  x: Exprs,
  t: Expr,
): FourMetric {
  const [gamma, stretch] = lorentzFactors(boost);
  const a = vector.scale(axis, spin * mass);
  const a2 = vector.dot(a, a);
  const offset = minus(x, center);
  const drift = dot(offset, boost).times(stretch).minus(t.times(gamma));
  const rest = offset.map((component, i) => component.plus(drift.times(boost[i])));

  const along = dot(rest, a);
  const half = dot(rest, rest).minus(a2).times(0.5);
  const r2 = half.plus(half.pow(2).plus(along.pow(2)).sqrt());
  const r = r2.sqrt();
  const twiceH = r2.times(r, 2 * mass).over(r2.pow(2).plus(along.pow(2)));
  const swirl = crossInto(a, rest);
  const share = r2.plus(a2).pow(-1);
  const restL = rest.map((component, i) =>
    r.times(component).minus(swirl[i]).plus(along.over(r).times(a[i])).times(share)
  );

  const lv = dot(restL, boost);
  const lt = lv.times(-gamma).plus(gamma);
  const l = restL.map((component, i) =>
    component.plus(lv.times(stretch).minus(gamma).times(boost[i]))
  );
  return {
    tt: twiceH.times(lt, lt).minus(1),
    ti: l.map((component) => twiceH.times(component, lt)),
    ij: symmetric((i, j, delta) => twiceH.times(l[i], l[j]).plus(delta)),
  };
}

/** 1 on the horizon, which is an ellipsoid, and proportional to the offset from the center. */
export function horizonGauge({ mass, spin, axis, boost }: KerrHole, offset: Vec3): number {
  const rPlus = mass * (1 + Math.sqrt(1 - spin * spin));
  const rest = vector.add(offset, boost, lorentzFactors(boost)[1] * vector.dot(offset, boost));
  const z2 = vector.dot(rest, axis) ** 2;
  return Math.sqrt((vector.dot(rest, rest) - z2) / (2 * mass * rPlus) + z2 / rPlus ** 2);
}

/** The invariants of a Kerr horizon, which are the same on every slice and in all coordinates. */
export function kerrInvariants({ mass, spin }: KerrHole): Record<string, number> {
  const chi = Math.abs(spin);
  const c = cHatOf(chi);
  const area = 16 * Math.PI * mass ** 2 / (1 + c * c);
  const exact: Record<string, number> = {
    area,
    irreducibleMass: Math.sqrt(area / (16 * Math.PI)),
    mass,
    dimensionlessSpin: chi,
    "moments.ricci.2": kerrRicciMoment(c),
    "moments.imPsi2.2": kerrPsi2Moment(c),
  };
  for (const method of ["approximateKilling", "conformal", "killingTransport"]) {
    exact[`spin.${method}`] = chi * mass ** 2;
  }
  for (const method of ["RicciMoment", "Psi2Moment", "Circumference", "Extremum", "Minimum"]) {
    exact[`spin.kerr${method}`] = chi * mass ** 2;
    exact[`kerrMass.kerr${method}`] = mass;
  }
  for (const [name, list] of Object.entries(kerrMultipoles(c, 8))) {
    list.forEach((value, l) => exact[`multipoles.axisymmetric.${name}.${l}`] = value);
  }
  return exact;
}

/** A Kerr-Schild slice. */
export function kerr(parameters: KerrParameters = {}): Spacetime {
  const hole = kerrHole(parameters);
  const horizon = exactShape(hole.center, (n) => 1 / horizonGauge(hole, n));
  return {
    slice: analyticSlice((x, t) => splitFourMetric(kerrSchildMetric(hole, x, t), x, t)),
    box: boxAround(horizon),
    horizon,
    exact: kerrInvariants(hole),
  };
}
