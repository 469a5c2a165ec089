/** The Kerr horizon as a function of ĉ = a/r₊ = 8πJ/A (paper, section III). */
import { range } from "../math/arrays.ts";
import { gaussLegendre, zonalHarmonics } from "../sphere/legendre.ts";
import { christodoulouMass } from "./area.ts";
import { type Declaration, declareSpin, ISOLATION, type SpinDescription } from "./declaration.ts";
import type { Inapplicable, Reading, Readings } from "./measure.ts";

export function cHatOf(dimensionlessSpin: number): number {
  return dimensionlessSpin / (1 + Math.sqrt(1 - dimensionlessSpin ** 2));
}

/** R̂ = (1+c²)² (1 − 3c²χ²)/(1 + c²χ²)³ */
export function kerrRicciHat(c: number, chi: number): number {
  const x = (c * chi) ** 2;
  return (1 + c * c) ** 2 * (1 - 3 * x) / (1 + x) ** 3;
}

/** Im Ψ̂₂ = −(1+c²)² cχ (3 − c²χ²)/(2 (1 + c²χ²)³), which is odd in χ, unlike the printed form. */
export function kerrImPsi2Hat(c: number, chi: number): number {
  const x = (c * chi) ** 2;
  return -((1 + c * c) ** 2) * c * chi * (3 - x) / (2 * (1 + x) ** 3);
}

/** I_l = 2π⟨R̂ Y_l⟩ and L_l = −4π⟨Im Ψ̂₂ Y_l⟩ for l = 0 … lmax. */
export function kerrMultipoles(c: number, lmax: number): { I: number[]; L: number[] } {
  const { nodes, weights } = gaussLegendre(40);
  const I = range(0, lmax).map(() => 0);
  const L = [...I];
  nodes.forEach((chi, i) =>
    zonalHarmonics(lmax, chi).forEach((y, l) => {
      if (l % 2 === 0) I[l] += Math.PI * weights[i] * y * kerrRicciHat(c, chi);
      else L[l] -= 2 * Math.PI * weights[i] * y * kerrImPsi2Hat(c, chi);
    })
  );
  return { I, L };
}

/** The coefficients of c⁴, c⁶, … in μ₂(R̂). */
const SERIES = [
  16 / 5,
  -32 / 35,
  176 / 105,
  -1856 / 1155,
  8016 / 5005,
  -24032 / 15015,
  58352 / 36465,
  -369536 / 230945,
  235152 / 146965,
];

/** μ₂(R̂). The closed form of section III A cancels at low spin, where its series takes over. */
export function kerrRicciMoment(c: number): number {
  const x = c * c;
  if (c < 0.2) return x * x * SERIES.reduceRight((sum, term) => sum * x + term, 0);
  return (-15 - 70 * x + 128 * x ** 2 + 70 * x ** 3 + 15 * x ** 4) / (80 * (1 + x)) +
    3 * (1 + x) ** 4 / 16 * Math.atan(c) / c;
}

/** μ₂(Im Ψ̂₂) = μ₂(R̂)/4 + c² (15 − c²)/(20 (1 + c²)) */
export function kerrPsi2Moment(c: number): number {
  return kerrRicciMoment(c) / 4 + c * c * (15 - c * c) / (20 * (1 + c * c));
}

/** The two quantities of `kerrReadings`. */
export function declareKerr(name: string, about: SpinDescription): Declaration[] {
  const spin = declareSpin(name, { ...about, failsWith: ISOLATION });
  return [spin, {
    path: `kerrMass.${name}`,
    label: `mass, ${about.label}`,
    kind: "scalar",
    dimension: 1,
    section: "none",
    formula: { inputs: ["area", spin.path], value: christodoulouMass },
  }];
}

/** `spin.NAME` and `kerrMass.NAME`: J = Aĉ/8π and M² = A (1 + ĉ²)/16π. */
export function kerrReadings(name: string, area: number, c: Reading): Readings {
  const known = typeof c === "number";
  return {
    [`spin.${name}`]: known ? area * c / (8 * Math.PI) : c,
    [`kerrMass.${name}`]: known ? Math.sqrt(area * (1 + c * c) / (16 * Math.PI)) : c,
  };
}

/** ĉ from its square, where `quantity` belongs to some Kerr horizon. */
export function cHatFromSquare(square: number, quantity: string): Reading {
  if (square > 1) return beyondExtremal(quantity);
  return square >= 0 ? Math.sqrt(square) : { reason: `${quantity} matches no Kerr horizon` };
}

export function beyondExtremal(quantity: string): Inapplicable {
  return { reason: `${quantity} is beyond that of extremal Kerr` };
}

export const ROUND: Inapplicable = {
  reason: "the surface is round within its noise, so its curvature shows neither axis nor spin",
};
