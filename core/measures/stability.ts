/**
 * The principal eigenvalue λ of the operator by which an outward displacement ψ changes Θ (Andersson,
 * Mars and Simon, arXiv:0704.2889). Its eigenfunction is positive, ψ = e^u, so with v = Du + ω
 *
 *     −D·v − v·v + V = λ,    V = R/2 − σ_ab σ^ab/2 − 8π(ρ − j·s).
 *
 * The left side is concave in u, so Newton's method converges from u = 0, and to no other eigenvalue.
 */
import { addInto, euclideanNorm, scaled, tabulate } from "../math/arrays.ts";
import { gmres } from "../math/gmres.ts";
import { harmonicCount, perDegree } from "../sphere/harmonics.ts";
import type { Jet } from "../sphere/transform.ts";
import {
  arealRadius,
  flux,
  solvedOnce,
  solverTolerance,
  transformOf,
} from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { declareCheck } from "./declaration.ts";
import type { Measure } from "./measure.ts";

const MAX_STEPS = 20;

/** Turns the jet of δu into the weak form of −Δδu − 2 v·Dδu − δλ, given v^a dA. */
function linearizedTerms(
  horizon: Horizon,
  [up1, up2]: Float64Array[],
  [term, d1, d2]: Jet,
  eigenvalueChange: number,
): Jet {
  const { dA } = horizon;
  for (let p = 0; p < dA.length; p++) {
    term[p] = -2 * (up1[p] * d1[p] + up2[p] * d2[p]) - eigenvalueChange * dA[p];
  }
  return [term, ...flux(horizon, d1, d2, [d1, d2])];
}

/** The constant part of u is free, so its place among the coefficients holds λ R_A². */
const principalMode = solvedOnce((horizon, guess) => {
  const { ricci, shearSquared, matter, omega, dA, lmax } = horizon;
  const transform = transformOf(horizon);
  const unit = arealRadius(horizon) ** 2;
  const potential = tabulate(
    dA.length,
    (p) => (ricci[p] - shearSquared[p]) / 2 - matter.energy[p] + matter.outflow[p],
  );
  const preconditioner = perDegree(lmax, (l) => l === 0 ? -0.3 : 1 / (l * (l + 1)));
  const u = guess?.[0] ?? new Float64Array(harmonicCount(lmax));
  const jet = transform.emptyJet(1);
  for (let step = 0; step < MAX_STEPS; step++) {
    const [source, v1, v2] = transform.synthesize(u, 1);
    const [up1, up2] = flux(horizon, addInto(v1, omega[0], 1), addInto(v2, omega[1], 1));
    for (let p = 0; p < dA.length; p++) {
      source[p] = (potential[p] - u[0] / unit) * dA[p] - up1[p] * v1[p] - up2[p] * v2[p];
    }
    const linearized = (change: Float64Array): Float64Array => {
      transform.synthesizeInto(jet, change);
      return transform.project(linearizedTerms(horizon, [up1, up2], jet, change[0] / unit));
    };
    const residual = scaled(transform.project([source, up1, up2]), -1);
    const size = euclideanNorm(residual);
    const tolerance = Math.max(
      1e-6,
      Math.min(1e-3, Math.max(size, 1e-3 * solverTolerance(horizon) / size)),
    );
    const { x, converged } = gmres(linearized, residual, { preconditioner, tolerance });
    addInto(u, x, 1);
    // What a step leaves is of the order of its square. A solve that stalled is short for another reason.
    if (euclideanNorm(x) ** 2 < 1e-3 * solverTolerance(horizon)) {
      return converged ? { coefficients: [u] } : undefined;
    }
  }
  return undefined;
});

export const stability: Measure = {
  quick: false,
  quantities: [
    declareCheck("stability", {
      label: "stability λR_A²",
      note: "1 on Schwarzschild; 0 at extremal spin, and when a common horizon is born",
      typicalChange: ({ mean }) => mean.ricci,
    }),
  ],
  measure(horizon) {
    const eigenvalue = principalMode(horizon)?.coefficients[0][0];
    return { values: { stability: eigenvalue ?? { reason: "the eigenproblem did not converge" } } };
  },
};
