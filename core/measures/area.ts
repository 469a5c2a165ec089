import { arealRadius, average, rms } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { centroid } from "../surface/shape.ts";
import { declareCheck, NO_FLOOR } from "./declaration.ts";
import type { Measure } from "./measure.ts";

/** M_irr = √(A/16π) */
export function irreducibleMass(area: number): number {
  return Math.sqrt(area / (16 * Math.PI));
}

/** Christodoulou's mass: M² = M_irr² + J²/(4 M_irr²). */
export function christodoulouMass(area: number, spin: number): number {
  const irreducible = irreducibleMass(area);
  return Math.hypot(irreducible, spin / (2 * irreducible));
}

/** J/M², with Christodoulou's mass. */
export function dimensionlessSpin(area: number, spin: number): number {
  return spin / christodoulouMass(area, spin) ** 2;
}

/** √⟨Θ²⟩ R_A, which is 0 on a horizon and 2 on a sphere in flat space. */
export function expansionResidual(horizon: Horizon): number {
  return rms(horizon, horizon.expansion) * arealRadius(horizon);
}

export const area: Measure = {
  quick: true,
  quantities: [
    {
      path: "area",
      label: "area",
      kind: "scalar",
      dimension: 2,
      section: "headline",
      // Near a ring singularity all stencils shift the surface alike, by the square of what they do to Im Ψ̂₂.
      typicalChange: ({ area, mean, pointwise }) =>
        area * Math.hypot(mean.density, 3 * pointwise.imPsi2 ** 2),
    },
    {
      path: "irreducibleMass",
      label: "irreducible mass",
      note: "√(A/16π)",
      kind: "scalar",
      dimension: 1,
      section: "headline",
      formula: { inputs: ["area"], value: irreducibleMass },
    },
    {
      path: "center",
      label: "center",
      kind: "vector",
      dimension: 1,
      section: "position",
      typicalChange: ({ shift }) => shift,
    },
    declareCheck("diagnostics.meanRicci", {
      label: "⟨R̂⟩",
      note: "1 by Gauss-Bonnet",
      typicalChange: ({ mean }) => mean.ricci,
    }),
    declareCheck("diagnostics.expansion", {
      label: "rms Θ·R_A",
      note: "0 on a marginally trapped surface",
      typicalChange: NO_FLOOR,
    }),
  ],
  measure: (horizon) => ({
    values: {
      area: horizon.area,
      irreducibleMass: irreducibleMass(horizon.area),
      "diagnostics.meanRicci": average(horizon, horizon.ricciHat),
      "diagnostics.expansion": expansionResidual(horizon),
    },
    vectors: { center: centroid(horizon.shape) },
  }),
};
