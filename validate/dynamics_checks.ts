/** Momentum, shear and the stability eigenvalue. */
import { resolutionFor } from "../core/analysis/resolution.ts";
import { findHorizon } from "../core/finder/single_horizon.ts";
import { addInto, extent, multiply, scaled } from "../core/math/arrays.ts";
import { gmres } from "../core/math/gmres.ts";
import { distance, norm, scale, type Vec3 } from "../core/math/vector.ts";
import { measureAll } from "../core/measures/table.ts";
import { harmonicCount, perDegree } from "../core/sphere/harmonics.ts";
import { arealRadius, transformOf } from "../core/surface/calculus.ts";
import { buildHorizon, type Horizon } from "../core/surface/horizon.ts";
import { radiusJet, sphereShape, withLmax } from "../core/surface/shape.ts";
import { SurfacePoint } from "../core/surface/surface_point.ts";
import { SAMPLE, type Slice } from "../core/slice/slice.ts";
import { bowenYork } from "../synthetic/bowen_york.ts";
import { analyticSlice } from "../synthetic/formula/analytic_slice.ts";
import { dot, symmetric } from "../synthetic/formula/functions.ts";
import { atRestAndBoosted, exactCase, HOLE, valuesOn } from "./cases.ts";
import { type Check, relativeError, worst } from "./check.ts";

/** λR_A² of Kerr by a/M, from an independent solution of the axisymmetric problem. */
export const KERR_STABILITY: Readonly<Record<number, number>> = {
  0: 1,
  0.3: 0.96517867,
  0.7: 0.77355851,
  0.9: 0.52121093,
  0.99: 0.19402942,
};

const { mass, center, axis } = HOLE;
const MOMENTUM: Vec3 = [0.21, -0.08, 0.13];

/** The least eigenvalue of δh ↦ δΘ, with δΘ from central differences, by inverse iteration. */
export function eigenvalueByDifferences(slice: Slice, horizon: Horizon): number {
  const { grid, lmax, positions } = horizon;
  const transform = transformOf(horizon);
  const shape = withLmax(horizon.shape, lmax);
  const point = new SurfacePoint();
  // A change δh of the radius is a proper displacement λ δh along the normal.
  const samples = slice.sample(positions, "expansion");
  const radius = radiusJet(shape, grid, 2);
  const proper = grid.weights.map((_, p) => {
    point.moveTo(grid, radius, p);
    point.update(samples, p * SAMPLE.size);
    return point.lambda;
  });
  const changeOfExpansion = (change: Float64Array): Float64Array => {
    const step = 1e-5 / Math.hypot(...change);
    const [outer, inner] = [step, -step].map((length) => {
      const coefficients = addInto(shape.coefficients.slice(), change, length);
      return buildHorizon(slice, { ...shape, coefficients }, horizon).expansion;
    });
    return transform.analyze(scaled(addInto(outer, inner, -1), 0.5 / step));
  };
  const preconditioner = perDegree(lmax, (l) => 1 / (l * (l + 1) + 1));
  let change: Float64Array = new Float64Array(harmonicCount(lmax)).fill(1, 0, 1);
  let value = NaN;
  for (let iteration = 0; iteration < 12; iteration++) {
    const source = transform.analyze(multiply(transform.synthesize(change)[0], proper));
    const next = gmres(changeOfExpansion, source, { preconditioner, tolerance: 1e-7 }).x;
    value = 1 / next[0];
    change = scaled(next, value);
  }
  return extent(transform.synthesize(change)[0])[0] > 0 ? value * arealRadius(horizon) ** 2 : NaN;
}

export const dynamicsChecks: Check[] = [{
  name: "stability: Kerr has the known eigenvalue up to a/M = 0.99, boosted too",
  what: "the largest error of λR_A²",
  bound: { most: 1e-8 },
  why: "the reference has eight decimals",
  measure: () =>
    worst(
      Object.entries(KERR_STABILITY).flatMap(([spin, exact]) =>
        atRestAndBoosted([Number(spin)]).map((
          { name, values },
        ): [string, number] => [name, Math.abs(values.stability - exact)])
      ),
    ),
}, {
  name: "stability: the eigenvalue is that of a finite difference of Θ, with shear and matter",
  what: "the relative difference, on Bowen-York data that leave ρ ≠ 0",
  bound: { most: 1e-5 },
  why: "twelve inverse iterations leave 1e-6, and each term of the operator is above 1e-2",
  measure() {
    const { slice } = bowenYork({ mass, center, spin: scale(axis, 0.9), momentum: MOMENTUM });
    const { shape } = findHorizon(slice, sphereShape(center, mass / 2), 12);
    const horizon = buildHorizon(slice, shape, resolutionFor(12));
    return relativeError(valuesOn(horizon).stability, eigenvalueByDifferences(slice, horizon));
  },
}, {
  name: "momentum: any surface around a Bowen-York puncture gives its parameter",
  what: "the relative error of the vector",
  bound: { most: 1e-10 },
  why: "ψ drops out of the integrand, which has no divergence",
  measure() {
    const spacetime = bowenYork({ mass, center, spin: scale(axis, 0.4), momentum: MOMENTUM });
    const { horizon } = exactCase("", spacetime, sphereShape([0.2, -0.1, 0.1], 0.8));
    return distance(measureAll(horizon).vectors.momentum, MOMENTUM) / norm(MOMENTUM);
  },
}, {
  name: "momentum: the trace of K_ij counts",
  what: "the relative error of the vector",
  bound: { most: 1e-12 },
  why: "in flat space with K_ij = (g·x) δ_ij, a sphere of radius r has P = −r³g/3",
  measure() {
    const slice = analyticSlice((x) => ({
      metric: symmetric((_i, _j, delta) => x[0].graph.of(delta)),
      k: symmetric((_i, _j, delta) => dot(x, MOMENTUM).times(delta)),
    }));
    const horizon = buildHorizon(slice, sphereShape(center, 1.5), resolutionFor(12));
    const exact = scale(MOMENTUM, -(1.5 ** 3) / 3);
    return distance(measureAll(horizon).vectors.momentum, exact) / norm(exact);
  },
}, {
  name: "shear: on Kerr it vanishes with the constraints, boosted too",
  what: "the largest of ∮σ² dA and the rms of either constraint",
  bound: { most: 1e-11 },
  why: "round-off; the horizon is isolated and in vacuum",
  measure: () =>
    worst(
      atRestAndBoosted([0.7]).flatMap(({ name, values }) =>
        ["isolation.shear", "constraints.hamiltonian", "constraints.momentum"]
          .map((path): [string, number] => [`${path}, ${name}`, values[path]])
      ),
    ),
}];
