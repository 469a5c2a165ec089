/** The unit round metric e^{2u} q that is conformal to the horizon's, and its map to the unit sphere. */
import {
  addInto,
  euclideanNorm,
  inner,
  multiply,
  multiplyInto,
  scaled,
  sumOver,
} from "../math/arrays.ts";
import { lowestEigenpairs } from "../math/eigenpairs.ts";
import { gmres } from "../math/gmres.ts";
import { memoize } from "../math/memo.ts";
import { perDegree } from "../sphere/harmonics.ts";
import type { Jet } from "../sphere/transform.ts";
import {
  flux,
  integrate,
  laplaceOperator,
  solvedOnce,
  solverTolerance,
  transformOf,
} from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { dipoleGuesses } from "./killing_modes.ts";
import type { Inapplicable } from "./measure.ts";

export interface RoundMetric {
  /** e^{2u} */
  factor: Float64Array;
  /** The three l = 1 eigenfunctions n_i with their gradients, scaled so that n·n = 1. */
  sphereMap: Jet[];
}

export const roundMetric = memoize((horizon: Horizon): RoundMetric | Inapplicable =>
  solution(horizon) ?? { reason: "the conformal map to the round sphere did not converge" }
);

/** The coefficients are those of u and of the three eigenfunctions. */
const solution = solvedOnce((horizon, [u, ...dipoles] = []) => {
  const conformal = conformalFactor(horizon, u);
  const guesses = u ? dipoles : dipoleGuesses(horizon.lmax);
  const map = conformal && dipoleFunctions(horizon, conformal.factor, guesses);
  return map && { ...conformal, ...map, coefficients: [conformal.u, ...map.coefficients] };
});

/**
 * Solves Δu = R/2 − e^{2u} by Newton's method. The solutions form a Möbius family, which makes the
 * plain linearisation singular. Holding the l = 1 coefficients of u fixed picks one member, and the
 * three l = 1 equations then follow from the rest (the Kazdan-Warner identity).
 */
function conformalFactor(
  horizon: Horizon,
  guess?: Float64Array,
): { u: Float64Array; factor: Float64Array } | undefined {
  const transform = transformOf(horizon);
  const { ricci, dA, density, lmax } = horizon;
  const free = perDegree(lmax, (l) => l === 1 ? 0 : 1);
  const laplace = laplaceOperator(horizon);
  const preconditioner = perDegree(lmax, (l) => l === 1 ? 0 : 1 / (l * (l + 1) - 2));
  const stateAt = (
    u: Float64Array,
  ): { u: Float64Array; factor: Float64Array; residual: Float64Array } => {
    const [factor] = transform.synthesize(u);
    for (let p = 0; p < factor.length; p++) factor[p] = Math.exp(2 * factor[p]);
    const source = transform.project([multiply(addInto(scaled(ricci, 0.5), factor, -1), dA)]);
    return { u, factor, residual: multiply(addInto(source, laplace(u), 1), free) };
  };
  const sizeOf = (residual: Float64Array): number =>
    euclideanNorm(multiply(residual, preconditioner));
  // The first guess gives every solid angle about the center the same round area.
  let state = stateAt(guess ?? transform.analyze(density.map((root) => -Math.log(root) / 2)));
  for (let iteration = 0; iteration < 40; iteration++) {
    const { u, factor, residual } = state;
    const size = sizeOf(residual);
    // Gauss-Bonnet's error would otherwise enter the total area, and with it the spin.
    if (size < solverTolerance(horizon)) {
      return { u, factor: scaled(factor, 4 * Math.PI / integrate(horizon, factor)) };
    }
    const linearized = laplaceOperator(horizon, scaled(factor, -2));
    const { x } = gmres((step) => multiplyInto(linearized(step), free), residual, {
      preconditioner,
      tolerance: Math.min(1e-2, Math.max(size, 1e-5, 0.1 * solverTolerance(horizon) / size)),
    });
    for (let length = 1; state.u === u; length /= 2) {
      if (length < 1e-3) return undefined;
      const next = stateAt(addInto(u.slice(), x, -length));
      if (sizeOf(next.residual) < size) state = next;
    }
  }
  return undefined;
}

/** In place, on the unit sphere with the given area at each point. */
function subtractMean(f: Float64Array, roundArea: Float64Array): void {
  const mean = inner(f, roundArea) / (4 * Math.PI);
  for (let p = 0; p < f.length; p++) f[p] -= mean;
}

/** The lowest three non-constant solutions of Δn = −λ e^{2u} n, for which λ = 2. */
function dipoleFunctions(
  horizon: Horizon,
  factor: Float64Array,
  guesses: Float64Array[],
): { sphereMap: Jet[]; coefficients: Float64Array[] } | undefined {
  const transform = transformOf(horizon);
  const roundArea = multiply(factor, horizon.dA);
  const centered = (coefficients: Float64Array, jet = transform.emptyJet(1)): Jet => {
    subtractMean(transform.synthesizeInto(jet, coefficients)[0], roundArea);
    return jet;
  };
  const room = transform.emptyJet(1);
  const pairs = lowestEigenpairs(
    {
      preconditioner: perDegree(horizon.lmax, (l) => l && 1 / (l * (l + 1) - 1)),
      apply(coefficients: Float64Array): [Float64Array, Float64Array] {
        const [n, n1, n2] = centered(coefficients, room);
        return [
          transform.project([undefined, ...flux(horizon, n1, n2, [n1, n2])]),
          transform.project([multiplyInto(n, roundArea)]),
        ];
      },
    },
    guesses,
    solverTolerance(horizon),
  );
  if (!pairs || pairs.values.some((value) => Math.abs(value - 2) > 0.05)) return undefined;
  const map = pairs.coefficients.map((vector) =>
    centered(scaled(vector, Math.sqrt(4 * Math.PI / 3)))
  );
  // The map must keep the orientation: ∮ n_x dn_y ∧ dn_z = +4π/3.
  const [[x], [, y1, y2], [, z1, z2]] = map;
  const { weights } = horizon.grid;
  const volume = sumOver(x.length, (p) => weights[p] * x[p] * (y1[p] * z2[p] - y2[p] * z1[p]));
  map[0] = map[0].map((part) => scaled(part, Math.sign(volume)));
  return { sphereMap: map, coefficients: pairs.coefficients };
}
