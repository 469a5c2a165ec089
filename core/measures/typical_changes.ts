/** How the noise of the fields enters the kinds of quantity that several measures give. */
import type { Curvature } from "../surface/field_noise.ts";
import type { Disturbance, TypicalChange } from "./declaration.ts";

/** A/8π, the spin of the extremal hole. */
function spinUnit({ area }: Disturbance): number {
  return area / (8 * Math.PI);
}

/** For J = (1/8π) ∮ ω_a φ^a dA. */
export function changeOfSpin(disturbance: Disturbance): number {
  return spinUnit(disturbance) * disturbance.mean.rotation;
}

/** A field's spread σ = √μ₂. */
export function spreadOf(field: Curvature, { valueOf }: Disturbance): number {
  return Math.sqrt(valueOf(`moments.${field}.2`));
}

/** Noise adds to σ in quadrature, and so raises it in every run alike. */
export function changeOfSpread(field: Curvature, disturbance: Disturbance): number {
  const noise = disturbance.pointwise[field];
  const bias = noise ** 2 / (2 * spreadOf(field, disturbance) + noise) || 0;
  return Math.hypot(disturbance.mean[field], bias);
}

/** For a spin J = ĉA/8π that is read from Im Ψ̂₂, which at low spin grows like ĉ. */
export function changeOfSpinFromPsi2(disturbance: Disturbance): number {
  return spinUnit(disturbance) * changeOfSpread("imPsi2", disturbance);
}

/** For a spin that is known through ĉ², as it is from R̂ − 1, which at low spin grows like 2ĉ². */
export function throughSquare(changeOfSquare: TypicalChange): TypicalChange {
  return (disturbance) => {
    const unit = spinUnit(disturbance);
    const change = changeOfSquare(disturbance);
    return unit * change / (2 * disturbance.size / unit + Math.sqrt(change) || 1);
  };
}

/** I_l = ½ ∮ R̂ Y_l dΩ and L_l = −∮ Im Ψ̂₂ Y_l dΩ, given the change of such an average. */
export function changeOfMultipole(
  name: "I" | "L",
  changeOf = (field: Curvature, { mean }: Disturbance): number => mean[field],
): TypicalChange {
  return (disturbance) =>
    name === "I"
      ? Math.sqrt(Math.PI) * changeOf("ricci", disturbance)
      : Math.sqrt(4 * Math.PI) * changeOf("imPsi2", disturbance);
}
