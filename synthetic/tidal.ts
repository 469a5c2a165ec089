/** Schwarzschild in a static, axisymmetric tidal field (Geroch and Hartle 1982), in an isotropic radius. */
import { InputError } from "../core/errors.ts";
import { requirePositive, requireWhole } from "../core/limits.ts";
import { minimumBy, range, sumOver } from "../core/math/arrays.ts";
import type { Vec3 } from "../core/math/vector.ts";
import { gaussLegendre, zonalHarmonics } from "../core/sphere/legendre.ts";
import { sphereShape } from "../core/surface/shape.ts";
import { analyticSlice } from "./formula/analytic_slice.ts";
import type { Expr, Operand } from "./formula/expression.ts";
import { crossInto, dot, exp, type Exprs, minus, sum, symmetric } from "./formula/functions.ts";
import { boxAround, type Spacetime, unitAxis } from "./spacetime.ts";

export interface TidalParameters {
  mass?: number;
  center?: Vec3;
  axis?: Vec3;
  /** c₁, c₂, … of the potential U = Σ c_n χⁿ on the horizon. The odd ones must add up to zero. */
  tide?: readonly number[];
}

/** Polynomials in Y = cos θ, as lists of coefficients, so that 1 − Y² can be divided out exactly. */
type Polynomial = Exprs;

function added(...terms: Polynomial[]): Polynomial {
  const length = Math.max(...terms.map((term) => term.length));
  return range(0, length - 1).map((k) => sum(terms.flatMap((term) => term[k] ?? [])));
}

function product(a: Polynomial, b: readonly Operand[], factor = 1): Polynomial {
  const zero = a[0].graph.of(0);
  return added(
    ...b.map((part, k) => [...range(1, k).map(() => zero), ...a.map((c) => c.times(part, factor))]),
  );
}

function evaluated(polynomial: Polynomial, y: Expr): Expr {
  return polynomial.reduceRight((value, coefficient) => value.times(y).plus(coefficient));
}

/** U, and V/(1 − Y²), in terms of X = ρ/m + m/4ρ and the Weyl harmonics Z_n. */
function potentials(c: readonly number[], x: Expr): [Polynomial, Polynomial] {
  const one = x.graph.of(1);
  const zero = x.graph.of(0);
  const orders = range(1, c.length);
  const s = [x.pow(2).minus(1), zero, one];
  const z: Polynomial[] = [[one], [zero, x]];
  for (const n of orders) {
    z.push(added(product(z[n], z[1], (2 * n + 1) / (n + 1)), product(z[n - 1], s, -n / (n + 1))));
  }
  const quadratic = orders.flatMap((n) =>
    orders.map((k) => {
      const pair = added(product(z[n], z[k]), product(product(z[n - 1], z[k - 1]), s, -1));
      return product(pair, [n * k / (n + k) * c[n - 1] * c[k - 1]]);
    })
  );
  const linear = orders.flatMap((n) =>
    range(0, n - 1).map((l) => {
      const sign = (-1) ** (n - l + 1);
      return product(z[l], [x.times(sign - 1), sign + 1], c[n - 1]);
    })
  );
  const v = added(...quadratic, ...linear);
  const quotient: Expr[] = [];
  for (let k = 0; k < v.length - 2; k++) quotient.push(v[k].plus(quotient[k - 2] ?? 0));
  return [added(...orders.map((n) => product(z[n], [c[n - 1]]))), quotient];
}

/** (e^x − 1)/x, regular at 0: a series at x/64, doubled six times. */
function relativeExp(x: Expr): Expr {
  const small = x.over(64);
  const series = range(2, 14).reduceRight(
    (tail, k) => tail.times(small).over(k).plus(1),
    x.graph.of(1),
  );
  return range(1, 6).reduce((value, k) => value.times(exp(x.over(2 ** k)).plus(1), 0.5), series);
}

/** The area and the I_l, from R̂ = −f″/2 with f = (1 − χ²) e^{−2(U − u₀)}. */
function exactValues(mass: number, c: readonly number[], sense: number): Record<string, number> {
  const u = (chi: number, order: number): number =>
    sumOver(
      c.length,
      (i) => i + 1 < order ? 0 : c[i] * [1, i + 1, (i + 1) * i][order] * chi ** (i + 1 - order),
    );
  const ricciHat = (chi: number): number =>
    Math.exp(-2 * (u(chi, 0) - u(1, 0))) *
    (1 - 4 * chi * u(chi, 1) + (1 - chi * chi) * (u(chi, 2) - 2 * u(chi, 1) ** 2));
  const { nodes, weights } = gaussLegendre(48);
  const multipole = (l: number): number =>
    Math.PI * sumOver(48, (i) => weights[i] * ricciHat(nodes[i]) * zonalHarmonics(l, nodes[i])[l]);
  return {
    "area": 16 * Math.PI * mass ** 2 * Math.exp(-2 * u(1, 0)),
    "spin.approximateKilling": 0,
    ...Object.fromEntries(
      range(0, 8).map((l) => [`multipoles.axisymmetric.I.${l}`, sense ** l * multipole(l)]),
    ),
  };
}

/**
 * γ = (1 + m/2ρ)⁴ e^{−2U} [e^{2V} δ + (1 − e^{2V}) w w/|w|²], with w = axis × x, and K_ij = 0.
 * As in the measures, the exact odd I_l count χ toward the positive coordinate axis nearest to `axis`.
 */
export function tidal(parameters: TidalParameters = {}): Spacetime {
  const { mass = 1, center = [0, 0, 0], tide = [-0.05, 0.1, 0.05] } = parameters;
  const axis = unitAxis(parameters.axis ?? [0, 0, 1]);
  requirePositive("mass", mass);
  requireWhole("the number of tidal terms", tide.length, 2, 12);
  if (Math.abs(sumOver(tide.length, (i) => i % 2 === 0 ? tide[i] : 0)) > 1e-14) {
    throw new InputError(
      "Cannot use the tide: c₁ + c₃ + … must vanish, or a strut supports the black hole",
    );
  }
  const slice = analyticSlice((x) => {
    const offset = minus(x, center);
    const rho2 = dot(offset, offset);
    const rho = rho2.sqrt();
    const y = dot(offset, axis).over(rho);
    const w = crossInto(axis, offset);
    const image = rho.pow(-1).times(mass / 2);
    const [u, reducedV] = potentials(tide, rho.over(mass).plus(image.over(2))).map((p) =>
      evaluated(p, y)
    );
    const twiceV = reducedV.times(y.times(y, -1).plus(1), 2);
    const scale = image.plus(1).pow(4).times(exp(u.times(-2)));
    const axial = relativeExp(twiceV).times(reducedV, -2).over(rho2);
    return {
      metric: symmetric((i, j, delta) =>
        exp(twiceV).times(delta).plus(axial.times(w[i], w[j])).times(scale)
      ),
      k: symmetric(() => rho.times(0)),
      fields: {
        lapse: [image.times(-1).plus(1).over(image.plus(1)).times(exp(u))],
        shift: x.map(() => rho.times(0)),
      },
    };
  });
  const horizon = sphereShape(center, mass / 2);
  const sense = Math.sign(minimumBy(axis, (part) => -Math.abs(part)));
  return { slice, box: boxAround(horizon), horizon, exact: exactValues(mass, tide, sense) };
}
