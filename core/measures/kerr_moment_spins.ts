import { bisect } from "../math/roots.ts";
import { isRound } from "../surface/calculus.ts";
import {
  beyondExtremal,
  declareKerr,
  kerrPsi2Moment,
  kerrReadings,
  kerrRicciMoment,
  ROUND,
} from "./kerr.ts";
import type { Measure, Reading } from "./measure.ts";
import { momentsOf } from "./moments.ts";
import { changeOfSpinFromPsi2, changeOfSpread, throughSquare } from "./typical_changes.ts";

/** The ĉ at which a Kerr moment takes a value, at most 1. Both μ₂ rise with ĉ all the way. */
export function invertMoment(kerrMoment: (c: number) => number, value: number): number {
  return value > 0 ? bisect((c) => kerrMoment(c) - value, 0, 1) : 0;
}

function cHatFrom(kerrMoment: (c: number) => number, value: number, name: string): Reading {
  return value > kerrMoment(1) ? beyondExtremal(name) : invertMoment(kerrMoment, value);
}

/** The Kerr hole with the same area and the same μ₂ (paper, section III A). */
export const kerrMomentSpins: Measure = {
  quick: false,
  quantities: [
    ...declareKerr("kerrRicciMoment", {
      label: "Kerr, μ₂(R̂)",
      note: "assumes Kerr; poor at low spin",
      typicalChange: throughSquare((disturbance) => changeOfSpread("ricci", disturbance) / 2),
    }),
    ...declareKerr("kerrPsi2Moment", {
      label: "Kerr, μ₂(Im Ψ̂₂)",
      note: "assumes Kerr",
      typicalChange: changeOfSpinFromPsi2,
    }),
  ],
  measure(horizon) {
    const { ricci, imPsi2 } = momentsOf(horizon);
    const fromRicci = isRound(horizon) ? ROUND : cHatFrom(kerrRicciMoment, ricci[2], "μ₂(R̂)");
    const fromPsi2 = cHatFrom(kerrPsi2Moment, imPsi2[2], "μ₂(Im Ψ̂₂)");
    return {
      values: {
        ...kerrReadings("kerrRicciMoment", horizon.area, fromRicci),
        ...kerrReadings("kerrPsi2Moment", horizon.area, fromPsi2),
      },
    };
  },
};
