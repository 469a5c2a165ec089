/** Integrals and differential operators of a horizon's own 2-metric. */
import { addInto, inner, multiply, multiplyInto, offsetBy } from "../math/arrays.ts";
import type { LinearOperator } from "../math/gmres.ts";
import { memoize } from "../math/memo.ts";
import { PAIRS } from "../math/symmetric.ts";
import { withDegree } from "../sphere/harmonics.ts";
import { spectrumOf } from "../sphere/spectrum.ts";
import { type Jet, type SphereTransform, sphereTransform } from "../sphere/transform.ts";
import type { Horizon } from "./horizon.ts";

/** ∮ f dA */
export function integrate(horizon: Horizon, f: Float64Array): number {
  return inner(f, horizon.dA);
}

/** ⟨f⟩ = ∮ f dA/A */
export function average(horizon: Horizon, f: Float64Array): number {
  return integrate(horizon, f) / horizon.area;
}

/** √⟨f²⟩ */
export function rms(horizon: Horizon, f: Float64Array): number {
  return Math.sqrt(average(horizon, multiply(f, f)));
}

/** √⟨(f − ⟨f⟩)²⟩ */
export function spread(horizon: Horizon, f: Float64Array): number {
  return rms(horizon, offsetBy(f, -average(horizon, f)));
}

/** R_A = √(A/4π) */
export function arealRadius(horizon: Horizon): number {
  return Math.sqrt(horizon.area / (4 * Math.PI));
}

export function transformOf(horizon: Horizon): SphereTransform {
  return sphereTransform(horizon.grid, horizon.lmax);
}

/** J[Φ] = (1/8π) ∮ ω_a Φ^a dA. The sign is opposite to the printed one, for K = −½ 𝓛_n γ. */
export function angularMomentum(
  { omega, dA }: Horizon,
  [phi1, phi2]: readonly Float64Array[],
): number {
  let sum = 0;
  for (let p = 0; p < dA.length; p++) {
    sum += (omega[0][p] * phi1[p] + omega[1][p] * phi2[p]) * dA[p];
  }
  return sum / (8 * Math.PI);
}

/** The vector ε^ab D_b z, which turns about the maximum of z. */
export function rotationOf({ density }: Horizon, [, z1, z2]: Jet): Float64Array[] {
  const phi1 = new Float64Array(z1.length);
  const phi2 = new Float64Array(z1.length);
  for (let p = 0; p < z1.length; p++) phi1[p] = z2[p] / density[p], phi2[p] = -z1[p] / density[p];
  return [phi1, phi2];
}

/** q^ab dA at each point: 11, 12, 22. */
const weightedInverse = memoize(({ grid, metric, density }: Horizon): Float64Array[] => {
  const [q11, q12, q22] = metric.map(() => new Float64Array(grid.size));
  for (let p = 0; p < grid.size; p++) {
    q11[p] = metric[2][p] * grid.weights[p] / density[p];
    q12[p] = -metric[1][p] * grid.weights[p] / density[p];
    q22[p] = metric[0][p] * grid.weights[p] / density[p];
  }
  return [q11, q12, q22];
});

/** v^a dA for the covector v_a. Projected, it gives ∮ v·Dw dA for each harmonic w. */
export function flux(
  horizon: Horizon,
  v1: Float64Array,
  v2: Float64Array,
  out: Float64Array[] = [new Float64Array(v1.length), new Float64Array(v1.length)],
): Float64Array[] {
  const [q11, q12, q22] = weightedInverse(horizon);
  const [flux1, flux2] = out;
  for (let p = 0; p < v1.length; p++) {
    const along1 = q11[p] * v1[p] + q12[p] * v2[p];
    flux2[p] = q12[p] * v1[p] + q22[p] * v2[p];
    flux1[p] = along1;
  }
  return out;
}

/** The weak form of −Δ + V on coefficients: z ↦ ∮ (Dz·Dw + V z w) dA for each harmonic w. */
export function laplaceOperator(horizon: Horizon, potential?: Float64Array): LinearOperator {
  const transform = transformOf(horizon);
  const weights = potential && multiply(potential, horizon.dA);
  const jet = transform.emptyJet(1);
  return (coefficients: Float64Array): Float64Array => {
    const [z, z1, z2] = transform.synthesizeInto(jet, coefficients);
    flux(horizon, z1, z2, [z1, z2]);
    return transform.project([weights && multiplyInto(z, weights), z1, z2]);
  };
}

/**
 * D_c t_ab of a symmetric tensor, as [c][ab]. Its Cartesian components t_ab e^a_i e^b_j are smooth
 * functions on the sphere, so their gradients need no spin-weighted transform.
 */
export function covariantDerivative(
  horizon: Horizon,
  t: readonly Float64Array[],
): Float64Array[][] {
  const { grid: { size, frame: [e1, e2] }, connection } = horizon;
  const transform = transformOf(horizon);
  const out = [0, 1].map(() => t.map(() => new Float64Array(size)));
  const jet = transform.emptyJet(1);
  const basis = transform.emptyJet(1);
  for (const [i, j] of PAIRS) {
    for (let p = 0, at = 0; p < size; p++, at += 3) {
      basis[0][p] = e1[at + i] * e1[at + j];
      basis[1][p] = (e1[at + i] * e2[at + j] + e2[at + i] * e1[at + j]) / 2;
      basis[2][p] = e2[at + i] * e2[at + j];
      jet[0][p] = t[0][p] * basis[0][p] + 2 * t[1][p] * basis[1][p] + t[2][p] * basis[2][p];
    }
    transform.synthesizeInto(jet, transform.analyze(jet[0]));
    out.forEach((along, c) =>
      along.forEach((part, ab) => addInto(part, multiply(jet[1 + c], basis[ab]), i === j ? 1 : 2))
    );
  }
  for (let c = 0; c < 2; c++) {
    for (const [a, b] of [[0, 0], [0, 1], [1, 1]]) {
      for (let d = 0; d < 2; d++) {
        addInto(out[c][a + b], multiply(connection[3 * d + c + a], t[d + b]), -1);
        addInto(out[c][a + b], multiply(connection[3 * d + c + b], t[d + a]), -1);
      }
    }
  }
  return out;
}

/**
 * Solves for some expansions once on each horizon. On a rerun, `solve` gets the original's solution as a
 * guess, and has to do without one if that leads nowhere.
 */
export function solvedOnce<T extends { coefficients: Float64Array[] }>(
  solve: (horizon: Horizon, guess?: Float64Array[]) => T | undefined,
): (horizon: Horizon) => T | undefined {
  const solution = memoize((horizon: Horizon): T | undefined => {
    const first = horizon.original && solution(horizon.original);
    const guess = first?.coefficients.map((expansion) => withDegree(expansion, horizon.lmax));
    return (guess && solve(horizon, guess)) ?? solve(horizon);
  });
  return solution;
}

/** How closely to solve for functions on the horizon: well below the noise of its fields. */
export function solverTolerance({ noise }: Horizon): number {
  return Math.min(1e-6, Math.max(2e-11, 1e-3 * noise.ricci));
}

/** A surface is about this share of its radius from the horizon when its rms Θ·R_A is this large. */
const MARGINAL = 5e-3;

/** Judged by the smooth part of Θ, so that the noise of a coarse grid does not count. */
export function isMarginal(horizon: Horizon): boolean {
  const { resolved, remainder } = spectrumOf(horizon.grid, horizon.expansion, 6);
  return (resolved - 2 * remainder) * arealRadius(horizon) < MARGINAL;
}

/** A signal counts as present when it is this many times the noise. */
const SIGNIFICANT = 5;

/** Whether the 2-metric is that of a round sphere, within its noise. */
export function isRound(horizon: Horizon): boolean {
  return spread(horizon, horizon.ricciHat) < SIGNIFICANT * horizon.noise.ricci;
}

/** The size of J below which the noise of the data could be all there is; never above 0.1 M_irr². */
export function spinNoise(horizon: Horizon): number {
  return Math.min(SIGNIFICANT * horizon.noise.imPsi2, 0.05) * horizon.area / (8 * Math.PI);
}
