import { isRound } from "../surface/calculus.ts";
import { ricciExtremum } from "./curvature_landmarks.ts";
import { cHatFromSquare, declareKerr, kerrReadings, ROUND } from "./kerr.ts";
import type { Measure } from "./measure.ts";
import { throughSquare } from "./typical_changes.ts";

/** Large noise comes in spikes, where stencils near the singularity, and an extremum finds those. */
function extremeOf(noise: number): number {
  return noise * (1 + 20 * noise);
}

/** The Kerr hole with the same area and the same extremum of R̂ (paper, section III). */
export const kerrExtremumSpins: Measure = {
  quick: false,
  quantities: [
    ...declareKerr("kerrExtremum", {
      label: "Kerr, maximum of R",
      note: "assumes Kerr; poor at low spin",
      typicalChange: throughSquare(({ pointwise }) => extremeOf(pointwise.ricci) / 2),
    }),
    ...declareKerr("kerrMinimum", {
      label: "Kerr, minimum of R",
      note: "assumes Kerr; poor at low spin",
      typicalChange: throughSquare(({ pointwise }) => extremeOf(pointwise.ricci) / 4),
    }),
  ],
  measure(horizon) {
    // R̂_max = (1 + ĉ²)² and R̂_min = (1 − 3ĉ²)/(1 + ĉ²).
    const [fromMaximum, fromMinimum] = ([1, -1] as const).map((sign) => {
      if (isRound(horizon)) return ROUND;
      const { value } = ricciExtremum(horizon, sign);
      return sign > 0
        ? cHatFromSquare(Math.sqrt(value) - 1, "the maximum of R̂")
        : cHatFromSquare((1 - value) / Math.max(0, 3 + value), "the minimum of R̂");
    });
    return {
      values: {
        ...kerrReadings("kerrExtremum", horizon.area, fromMaximum),
        ...kerrReadings("kerrMinimum", horizon.area, fromMinimum),
      },
    };
  },
};
