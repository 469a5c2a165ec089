/**
 * The three best approximate Killing fields Φ^a = ε^ab D_b z (Cook and Whiting, arXiv:0706.0199;
 * Lovelace et al., arXiv:0805.4192, appendix A). They solve
 *
 *     2 ∮ σ(z)·σ(w) dA = λ ∮ Dz·Dw dA for all w,    σ_ab(z) = D_a D_b z − ½ q_ab Δz.
 *
 * The left side equals ∮ (Δz Δw − R Dz·Dw) dA but needs no R, whose noise would hide the axis of a
 * slowly spinning hole.
 */
import { offsetBy, range, scaled } from "../math/arrays.ts";
import { type Eigenpairs, lowestEigenpairs, mirrored, type Pencil } from "../math/eigenpairs.ts";
import { memoize } from "../math/memo.ts";
import { harmonicCount, perDegree } from "../sphere/harmonics.ts";
import type { Jet } from "../sphere/transform.ts";
import {
  angularMomentum,
  arealRadius,
  average,
  flux,
  rotationOf,
  solvedOnce,
  solverTolerance,
  spread,
  transformOf,
} from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import type { Inapplicable } from "./measure.ts";

export interface KillingMode {
  /** λ R_A², which is 0 for a true Killing field and 4 for l = 2 on a round sphere. */
  eigenvalue: number;
  /** z/R_A² on the grid, with mean 0 and variance 1/3, like cos θ. */
  chi: Float64Array;
  /** J[Φ], of either sign. */
  spin: number;
}

/** The three l = 1 harmonics, from which the eigenfunctions of a sphere-like surface are not far. */
export function dipoleGuesses(lmax: number): Float64Array[] {
  return range(1, 3).map((k) => new Float64Array(harmonicCount(lmax)).fill(1, k, k + 1));
}

const shearEigenpairs = solvedOnce((horizon, guesses = dipoleGuesses(horizon.lmax)) =>
  lowestEigenpairs(shearPencil(horizon), guesses, solverTolerance(horizon))
);

export const killingModes = memoize((horizon: Horizon) =>
  modesOf(horizon, shearEigenpairs(horizon))
);

/** Those after a slight change of the horizon and after its opposite, to a tolerance of their own. */
export function killingModesAround(
  horizon: Horizon,
  changed: readonly Horizon[],
  tolerance: number,
): (KillingMode[] | Inapplicable)[] {
  const own = shearEigenpairs(horizon)?.coefficients;
  const solve = (which: Horizon, guesses?: Float64Array[]): Eigenpairs | undefined =>
    guesses && lowestEigenpairs(shearPencil(which), guesses, tolerance);
  const first = solve(changed[0], own);
  // To first order, the opposite change moves the eigenfunctions the opposite way.
  const second = solve(changed[1], own && first && mirrored(first.coefficients, own));
  return [modesOf(changed[0], first), modesOf(changed[1], second)];
}

function modesOf(horizon: Horizon, pairs?: Eigenpairs): KillingMode[] | Inapplicable {
  if (!pairs) return { reason: "the approximate-Killing eigenproblem did not converge" };
  return pairs.coefficients.map((vector, k) => {
    const jet = transformOf(horizon).synthesize(vector, 1);
    const mean = average(horizon, jet[0]);
    const factor = 1 / (Math.sqrt(3) * spread(horizon, jet[0]));
    return {
      eigenvalue: Math.max(0, pairs.values[k]),
      chi: scaled(offsetBy(jet[0], -mean), factor),
      spin: factor * arealRadius(horizon) ** 2 * angularMomentum(horizon, rotationOf(horizon, jet)),
    };
  });
}

function shearPencil(horizon: Horizon): Pencil {
  const transform = transformOf(horizon);
  const shear = shearCoefficients(horizon);
  const jet = transform.emptyJet(2);
  const gradient = transform.emptyJet(1).slice(1);
  return {
    preconditioner: perDegree(horizon.lmax, (l) => l && 1 / (l * (l + 1) * (l * l + l - 1))),
    apply(coefficients: Float64Array): [Float64Array, Float64Array] {
      const [, z1, z2, z11, z12, z22] = transform.synthesizeInto(jet, coefficients);
      const gradientPart = transform.project([undefined, ...flux(horizon, z1, z2, gradient)]);
      applyShearTwice(shear, jet);
      return [transform.project([undefined, z1, z2, z11, z12, z22]), gradientPart];
    },
  };
}

/** Turns the derivatives of z into the factors of those of w in 2 σ(z)·σ(w) dA. */
function applyShearTwice(shear: Float64Array, [, z1, z2, z11, z12, z22]: Jet): void {
  for (let p = 0, s = 0; p < z1.length; p++, s += 10) {
    const plus = shear[s] * z1[p] + shear[s + 1] * z2[p] + shear[s + 2] * z11[p] +
      shear[s + 3] * z12[p] + shear[s + 4] * z22[p];
    const cross = shear[s + 5] * z1[p] + shear[s + 6] * z2[p] + shear[s + 7] * z11[p] +
      shear[s + 8] * z12[p] + shear[s + 9] * z22[p];
    z1[p] = shear[s] * plus + shear[s + 5] * cross;
    z2[p] = shear[s + 1] * plus + shear[s + 6] * cross;
    z11[p] = shear[s + 2] * plus + shear[s + 7] * cross;
    z12[p] = shear[s + 3] * plus + shear[s + 8] * cross;
    z22[p] = shear[s + 4] * plus + shear[s + 9] * cross;
  }
}

/**
 * σ_uu and σ_uv in the orthonormal dyad (u, v), each as five coefficients of z₁, z₂, z₁₁, z₁₂, z₂₂.
 * They carry the factor 2 R_A √dA, because 2 σ·σ = 4 (σ_uu² + σ_uv²).
 */
function shearCoefficients(horizon: Horizon): Float64Array {
  const { grid, metric, density, connection, dA } = horizon;
  const radius = arealRadius(horizon);
  const shear = new Float64Array(10 * grid.size);
  const parts = new Float64Array(6);
  for (let p = 0; p < grid.size; p++) {
    // u = a X₁ and v = b X₁ + c X₂.
    const a = 1 / Math.sqrt(metric[0][p]);
    const b = -a * metric[1][p] / density[p];
    const c = 1 / (a * density[p]);
    const weight = 2 * radius * Math.sqrt(dA[p]);
    parts[0] = (a * a - b * b) / 2, parts[1] = -b * c, parts[2] = -c * c / 2;
    parts[3] = a * b, parts[4] = a * c;
    for (let part = 0; part < 2; part++) {
      const at = 10 * p + 5 * part;
      for (let ab = 0; ab < 3; ab++) {
        const factor = shear[at + 2 + ab] = weight * parts[3 * part + ab];
        shear[at] -= factor * connection[ab][p];
        shear[at + 1] -= factor * connection[3 + ab][p];
      }
    }
  }
  return shear;
}
