import { addInto, sumOver } from "../math/arrays.ts";
import { gmres } from "../math/gmres.ts";
import { dot, vec3 } from "../math/vector.ts";
import { perDegree } from "../sphere/harmonics.ts";
import { flux, laplaceOperator, solverTolerance, transformOf } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { declareSpin } from "./declaration.ts";
import { isInapplicable, type Measure, noValues, type Reading } from "./measure.ts";
import { type RoundMetric, roundMetric } from "./round_metric.ts";
import { changeOfSpin } from "./typical_changes.ts";

/** ω − Df with Δf = D·ω: the part of the rotation form that no boost of the slice changes. */
function divergenceFreeOmega(horizon: Horizon): Float64Array[] | undefined {
  const transform = transformOf(horizon);
  const { omega } = horizon;
  const source = transform.project([undefined, ...flux(horizon, omega[0], omega[1])]);
  const { x, converged } = gmres(laplaceOperator(horizon), source, {
    preconditioner: perDegree(horizon.lmax, (l) => l && 1 / (l * (l + 1))),
    tolerance: solverTolerance(horizon),
  });
  const [, ...gradient] = transform.synthesize(x, 1);
  return converged ? omega.map((part, a) => addInto(part.slice(), gradient[a], -1)) : undefined;
}

/**
 * The charges J_i and K_i of the round metric's rotations and proper conformal fields mix under
 * Möbius maps like a magnetic and an electric field. Their invariants give the spin.
 */
function spinOf(horizon: Horizon, { factor, sphereMap }: RoundMetric): Reading {
  const omega = divergenceFreeOmega(horizon);
  const { weights, size } = horizon.grid;
  if (!omega) return { reason: "the gradient part of the rotation form did not converge" };
  const [w1, w2] = omega;
  const [flux1, flux2] = flux(horizon, w1, w2);
  const charge = (integrand: (p: number) => number): number =>
    sumOver(size, (p) => integrand(p) / factor[p]) / (8 * Math.PI);
  const j = vec3((i) =>
    charge((p) => weights[p] * (w1[p] * sphereMap[i][2][p] - w2[p] * sphereMap[i][1][p]))
  );
  const k = vec3((i) =>
    charge((p) => flux1[p] * sphereMap[i][1][p] + flux2[p] * sphereMap[i][2][p])
  );
  const difference = dot(j, j) - dot(k, k);
  return Math.sqrt((difference + Math.hypot(difference, 2 * dot(j, k))) / 2);
}

/** Korzyński's spin (arXiv:0707.2824). */
export const conformalSpin: Measure = {
  quick: false,
  quantities: [
    declareSpin("conformal", {
      label: "conformal",
      note: "assumes no symmetry and no gauge",
      // The round metric comes from R: at l = 2, its factor u changes by a quarter of R̂'s change.
      typicalChange: (disturbance) =>
        Math.hypot(changeOfSpin(disturbance), disturbance.size * disturbance.mean.ricci / 4),
    }),
  ],
  measure(horizon) {
    const round = roundMetric(horizon);
    if (isInapplicable(round)) return noValues(["spin.conformal"], round);
    return { values: { "spin.conformal": spinOf(horizon, round) } };
  },
};
