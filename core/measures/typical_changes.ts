/** How the noise of the fields enters the kinds of quantity that several measures give. */
import { range } from "../math/arrays.ts";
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

/**
 * The z axis of the modes lies along ∮ Ω n dA, which errs with Im Ψ₂ and, through the map n, with R.
 * Its tilt mixes into the mode (l, m) at `path` those with m ± 1.
 */
export function withTilt(path: string, [l, m]: number[], own: TypicalChange): TypicalChange {
  const neighbors = range(-l, l).filter((k) => Math.abs(Math.abs(k) - Math.abs(m)) === 1)
    .map((k) => `${path}.${l}.${k}`);
  return (disturbance) => {
    const { followsSpin, mean, valueOf } = disturbance;
    if (!followsSpin) return own(disturbance);
    const change = Math.hypot(mean.imPsi2, mean.ricci * spreadOf("imPsi2", disturbance));
    const tilt = change * spinUnit(disturbance) / valueOf("spin.approximateKilling");
    const mixed = tilt * Math.sqrt(l * (l + 1) / 2) * Math.hypot(...neighbors.map(valueOf));
    return Math.hypot(own(disturbance), mixed || 0);
  };
}

/**
 * I_l = ½ ∮ R̂ Y_l dΩ and L_l = −∮ Im Ψ̂₂ Y_l dΩ, given the change of such an average. Large noise
 * also distorts the Y_l, in every run alike.
 */
export function changeOfMultipole(
  name: "I" | "L",
  changeOf = (field: Curvature, { mean }: Disturbance): number => mean[field],
): TypicalChange {
  return (disturbance) => {
    const noise = disturbance.pointwise.ricci;
    const distortion = Math.min(noise / 5, 2 * noise ** 2);
    return name === "I"
      ? Math.hypot(Math.sqrt(Math.PI) * changeOf("ricci", disturbance), distortion)
      : Math.hypot(
        Math.sqrt(4 * Math.PI) * changeOf("imPsi2", disturbance),
        2 * distortion * spreadOf("imPsi2", disturbance),
      );
  };
}
