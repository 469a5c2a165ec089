/** Integrals and differential operators of a horizon's own 2-metric. */
import { inner, multiply, tabulate } from "../math/arrays.ts";
import type { LinearOperator } from "../math/gmres.ts";
import { memoize } from "../math/memo.ts";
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
  const mean = average(horizon, f);
  return Math.sqrt(average(horizon, f.map((value) => (value - mean) ** 2)));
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
  return [density.map((root, p) => z2[p] / root), density.map((root, p) => -z1[p] / root)];
}

/** q^ab dA at each point: 11, 12, 22. */
const weightedInverse = memoize(({ grid, metric, density }: Horizon): Float64Array[] =>
  [2, 1, 0].map((ab) =>
    tabulate(grid.size, (p) => (ab === 1 ? -1 : 1) * metric[ab][p] * grid.weights[p] / density[p])
  )
);

/** v^a dA for the covector v_a. Projected, it gives ∮ v·Dw dA for each harmonic w. */
export function flux(horizon: Horizon, v1: Float64Array, v2: Float64Array): Float64Array[] {
  const [q11, q12, q22] = weightedInverse(horizon);
  const flux1 = new Float64Array(v1.length), flux2 = new Float64Array(v1.length);
  for (let p = 0; p < v1.length; p++) {
    flux1[p] = q11[p] * v1[p] + q12[p] * v2[p];
    flux2[p] = q12[p] * v1[p] + q22[p] * v2[p];
  }
  return [flux1, flux2];
}

/** The weak form of −Δ + V on coefficients: z ↦ ∮ (Dz·Dw + V z w) dA for each harmonic w. */
export function laplaceOperator(horizon: Horizon, potential?: Float64Array): LinearOperator {
  const transform = transformOf(horizon), weights = potential?.map((v, p) => v * horizon.dA[p]);
  return (coefficients: Float64Array): Float64Array => {
    const [z, z1, z2] = transform.synthesize(coefficients, 1);
    if (weights) { for (let p = 0; p < z.length; p++) z[p] *= weights[p]; }
    return transform.project([weights && z, ...flux(horizon, z1, z2)]);
  };
}

/** How closely to solve for functions on the horizon: well below the noise of its fields. */
export function solverTolerance({ noise }: Horizon): number {
  return Math.min(1e-6, Math.max(2e-11, 1e-3 * noise.ricci));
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
