import { tabulate } from "../math/arrays.ts";
import { integrate } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { declareCheck } from "./declaration.ts";
import type { Measure } from "./measure.ts";
import type { Warning } from "../warnings.ts";

/** ∮ |Ψ_n| dA */
export function weylIntegral(horizon: Horizon, n: number): number {
  const { re, im } = horizon.psi[n];
  return integrate(horizon, tabulate(re.length, (p) => Math.sqrt(re[p] ** 2 + im[p] ** 2)));
}

/** One per cent of ∮ |Ψ₂| dA = 2π on Schwarzschild. */
const RADIATING = 0.01 * 2 * Math.PI;
/** About the ∮ σ² dA that goes with it in a ringing hole. */
const SHEARING = 2e-3;

/**
 * The Weyl scalars come from the vacuum equations, and so lack the stress of any matter. That is at
 * most ρ, and enters Ψ₀ and Ψ₁ with a factor of at most 4π.
 */
function shareOfMatter(horizon: Horizon): number {
  return integrate(horizon, horizon.matter.energy.map((energy) => Math.max(0, energy))) / 2;
}

/** The integrals that vanish on an isolated horizon (paper, section V E). */
export const isolation: Measure = {
  quick: false,
  quantities: [
    declareCheck("isolation.psi0", {
      label: "ψ̂₀",
      note: "∮|Ψ₀| dA, 0 on an isolated horizon",
      typicalChange: ({ pointwise }) => Math.PI * pointwise.ricci,
    }),
    declareCheck("isolation.psi1", {
      label: "ψ̂₁",
      note: "∮|Ψ₁| dA, 0 on an isolated horizon",
      typicalChange: ({ pointwise }) => Math.PI * pointwise.ricci,
    }),
    declareCheck("isolation.psi2", {
      label: "ψ̂₂",
      note: "|1 + ∮Re Ψ₂ dA/2π|, 0 on an isolated horizon",
      typicalChange: ({ mean }) => 2 * mean.ricci,
    }),
    declareCheck("isolation.shear", {
      label: "shear",
      note: "∮σ_ab σ^ab dA, 0 on an isolated horizon",
      typicalChange: ({ size, mean }) => Math.sqrt(16 * Math.PI * size) * mean.rotation,
    }),
  ],
  measure(horizon) {
    return {
      values: {
        "isolation.psi0": weylIntegral(horizon, 0),
        "isolation.psi1": weylIntegral(horizon, 1),
        "isolation.psi2": Math.abs(integrate(horizon, horizon.psi[2].re) / (2 * Math.PI) + 1),
        "isolation.shear": integrate(horizon, horizon.shearSquared),
      },
    };
  },
  judge(horizon, estimateOf): Warning[] {
    const [psi0, psi1, shear] = ["psi0", "psi1", "shear"].map((name) =>
      estimateOf(`isolation.${name}`)
    );
    const limit = Math.max(RADIATING, 8 * Math.PI * horizon.noise.ricci) +
      (shear.value > SHEARING ? 0 : shareOfMatter(horizon));
    if (![psi0, psi1].some(({ value, error }) => value > Math.max(limit, error))) return [];
    const sizes = `ψ̂₀ = ${psi0.value.toPrecision(2)}, ψ̂₁ = ${psi1.value.toPrecision(2)}`;
    return [{
      code: "not-isolated",
      message:
        `Radiation or matter crosses the horizon (${sizes}), so the Kerr formulas and the moment system ` +
        "only approximate its spin",
    }];
  },
};
