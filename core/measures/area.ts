import { arealRadius, average, rms } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { centroid } from "../surface/shape.ts";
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

/** √⟨Θ²⟩ R_A, which is 0 on a horizon and 2 on a sphere in flat space. */
export function expansionResidual(horizon: Horizon): number {
  return rms(horizon, horizon.expansion) * arealRadius(horizon);
}

export const area: Measure = {
  quick: true,
  rows: [
    { path: "area", label: "area" },
    { path: "irreducibleMass", label: "irreducible mass", note: "√(A/16π)" },
    { path: "diagnostics.meanRicci", label: "⟨R̂⟩", note: "1 by Gauss-Bonnet" },
    {
      path: "diagnostics.expansion",
      label: "rms Θ·R_A",
      note: "0 on a marginally trapped surface",
    },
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
