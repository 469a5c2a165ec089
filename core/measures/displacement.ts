/**
 * Where a horizon goes. In a unit of time each point moves along α ℓ + ψ s, with ℓ = n + s. The first
 * part lowers Θ by α W, by Raychaudhuri's equation, and the second restores Θ = 0:
 *
 *     ∮ [(Dφ − φω)·(Dψ + ψω) + (R − σ_ab σ^ab) φψ/2] dA = ∮ φ α W dA for all φ.
 *
 * In vacuum W = σ_ab σ^ab. The constraints' residue stays out of both sides, as it would add noise of
 * the first order to rates that are of the second.
 */
import { multiply, tabulate } from "../math/arrays.ts";
import { gmres } from "../math/gmres.ts";
import { memoize } from "../math/memo.ts";
import { InputError, orFault, orMistake, SamplingError } from "../errors.ts";
import type { FieldName } from "../slice/fields.ts";
import { perDegree } from "../sphere/harmonics.ts";
import type { Jet } from "../sphere/transform.ts";
import { flux, isMarginal, solverTolerance, transformOf } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { type Inapplicable, isInapplicable } from "./measure.ts";

/** The lapse or the shift at the horizon's points. */
export function fieldOn(
  { fields, positions }: Horizon,
  name: FieldName,
): Float64Array | Inapplicable {
  const values = orFault(() => orMistake(() => fields?.[name]?.(positions)));
  if (values instanceof InputError || values instanceof SamplingError) {
    return { reason: `the ${name} cannot be used: ${values.message}` };
  }
  if (!values) return { reason: `the data have no ${name}; save it with the metric` };
  return values.every(Number.isFinite) ? values : { reason: `the ${name} is not finite` };
}

/** ψ with its gradient, for the given α W. */
export function displacementFor(horizon: Horizon, source: Float64Array): Jet | Inapplicable {
  const { ricci, shearSquared, omega: [w1, w2], dA, lmax } = horizon;
  const transform = transformOf(horizon);
  const potential = tabulate(dA.length, (p) => (ricci[p] - shearSquared[p]) / 2 * dA[p]);
  const jet = transform.emptyJet(1);
  const operator = (coefficients: Float64Array): Float64Array => {
    const [psi, v1, v2] = transform.synthesizeInto(jet, coefficients);
    for (let p = 0; p < psi.length; p++) v1[p] += psi[p] * w1[p], v2[p] += psi[p] * w2[p];
    flux(horizon, v1, v2, [v1, v2]);
    for (let p = 0; p < psi.length; p++) {
      psi[p] = potential[p] * psi[p] - w1[p] * v1[p] - w2[p] * v2[p];
    }
    return transform.project(jet);
  };
  const { x, converged } = gmres(operator, transform.project([multiply(source, dA)]), {
    preconditioner: perDegree(lmax, (l) => 1 / (l * (l + 1) + 1)),
    tolerance: solverTolerance(horizon),
  });
  return converged ? transform.synthesize(x, 1) : { reason: "the stability operator is singular" };
}

export interface Motion {
  lapse: Float64Array;
  psi: Jet;
}

export const vacuumMotion = memoize((horizon: Horizon): Motion | Inapplicable => {
  const lapse = fieldOn(horizon, "lapse");
  if (isInapplicable(lapse)) return lapse;
  if (!horizon.original && !isMarginal(horizon)) {
    return { reason: "the surface is not marginally trapped" };
  }
  const psi = displacementFor(horizon, multiply(lapse, horizon.shearSquared));
  return isInapplicable(psi) ? psi : { lapse, psi };
});
