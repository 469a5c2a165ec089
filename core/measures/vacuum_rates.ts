/**
 * What gravitational radiation does to a horizon in a unit of the simulation's time (Ashtekar and
 * Krishnan, gr-qc/0308033). Matter adds to it, by a stress that the data lack.
 */
import { extent, multiply } from "../math/arrays.ts";
import { integrate } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { totalSpin } from "./approximate_killing_spin.ts";
import { christodoulouMass } from "./area.ts";
import type { Disturbance } from "./declaration.ts";
import { type Motion, vacuumMotion } from "./displacement.ts";
import { killingModes } from "./killing_modes.ts";
import {
  type Estimate,
  type Inapplicable,
  isInapplicable,
  type Measure,
  noValues,
} from "./measure.ts";
import { spinRate } from "./spin_rate.ts";

const [AREA, SPIN, MASS] = ["area", "spin", "mass"].map((name) => `vacuumRates.${name}`);

/** ψ k, the rate at which each piece of area grows. */
export function localFlux({ meanCurvature }: Horizon, { psi }: Motion): Float64Array {
  return multiply(psi[0], meanCurvature);
}

/** From M² = A/16π + 4πJ²/A. */
function massRate(area: number, spin: number, areaRate: number, spinRate: number): number {
  const square = (1 / (16 * Math.PI) - 4 * Math.PI * (spin / area) ** 2) * areaRate +
    8 * Math.PI * spin / area * spinRate;
  return square / (2 * christodoulouMass(area, spin));
}

/**
 * The rates are quadratic in the shear, so its noise raises them in every run alike. They also go
 * as 1/λ of the stability operator, which is nearly singular at a birth and at extremal spin.
 */
function relativeChange({ mean, pointwise, valueOf }: Disturbance): number {
  const square = valueOf("isolation.shear");
  const change = 4 * Math.sqrt(square) * mean.shear + 4 * Math.PI * pointwise.shear ** 2;
  return (change / square || 0) + (mean.ricci / Math.abs(valueOf("stability")) || 0);
}

export type Signature = "null" | "spacelike" | "timelike" | "mixed";

/** ∮ σ_ab σ^ab dA that round-off alone can give. */
const ROUND_OFF = 1e-20;

/** The world tube's tangent α ℓ + ψ s has the square ψ(ψ + 2α). `shear` is ∮ σ_ab σ^ab dA. */
export function signatureOf(horizon: Horizon, shear: Estimate): Signature | undefined {
  const motion = vacuumMotion(horizon);
  if (isInapplicable(motion)) return undefined;
  const [least, greatest] = extent(
    motion.psi[0].map((psi, p) => psi * (psi + 2 * motion.lapse[p])),
  );
  if (shear.value <= Math.max(shear.error, ROUND_OFF) || least === greatest) return "null";
  return least >= 0 ? "spacelike" : greatest <= 0 ? "timelike" : "mixed";
}

const RATE = { kind: "scalar", section: "rates" } as const;

export const vacuumRates: Measure = {
  quick: false,
  quantities: [
    {
      ...RATE,
      path: AREA,
      label: "dA/dt",
      dimension: 1,
      typicalChange: (disturbance) => disturbance.size * relativeChange(disturbance),
    },
    {
      ...RATE,
      path: SPIN,
      label: "dJ/dt",
      dimension: 1,
      // By the first law a rate of the area goes with one of about A/8π in J.
      typicalChange: (disturbance) =>
        Math.hypot(disturbance.size, disturbance.valueOf(AREA) / (8 * Math.PI)) *
        relativeChange(disturbance),
    },
    {
      ...RATE,
      path: MASS,
      label: "dM/dt",
      dimension: 0,
      formula: { inputs: ["area", "spin.approximateKilling", AREA, SPIN], value: massRate },
    },
  ],
  measure(horizon) {
    const motion = vacuumMotion(horizon);
    if (isInapplicable(motion)) return noValues([AREA, SPIN, MASS], motion);
    const area = integrate(horizon, localFlux(horizon, motion));
    const [spin, modes] = [spinRate(horizon, motion), killingModes(horizon)];
    if (isInapplicable(spin) || isInapplicable(modes)) {
      const why = spin as Inapplicable;
      return { values: { [AREA]: area, [SPIN]: why, [MASS]: why } };
    }
    const mass = massRate(horizon.area, totalSpin(modes), area, spin.value);
    return {
      values: { [AREA]: area, [SPIN]: spin.value, [MASS]: mass },
      truncation: { [SPIN]: spin.error },
    };
  },
};
