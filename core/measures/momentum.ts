import { sumOver } from "../math/arrays.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import type { Disturbance } from "./declaration.ts";
import type { Measure } from "./measure.ts";
import { changeOfSpin } from "./typical_changes.ts";

/** The integrand is that of a spin, without the arm R_A. */
function changeOfMomentum(disturbance: Disturbance): number {
  return changeOfSpin(disturbance) / Math.sqrt(disturbance.area / (4 * Math.PI));
}

/**
 * P_i = (1/8π) ∮ (K_ij − K γ_ij) s^j dA (Krishnan, Lousto and Zlochower, arXiv:0707.0876). It depends
 * on the coordinates. For Bowen-York data it is the sum of the parameters P inside the surface.
 * GRChombo's finder leaves out the term with K, so that form is given too.
 */
export const momentum: Measure = {
  quick: false,
  quantities: [
    {
      path: "momentum",
      label: "momentum P",
      note: "depends on the coordinates",
      kind: "vector",
      dimension: 1,
      section: "headline",
      typicalChange: changeOfMomentum,
    },
    {
      path: "momentumWithoutTrace",
      label: "momentum without the term in K",
      kind: "vector",
      dimension: 1,
      section: "none",
      typicalChange: changeOfMomentum,
    },
  ],
  measure({ momentumFlux, normalK, dA }) {
    const total = (flux: Float64Array): Vec3 =>
      vec3((i) => sumOver(dA.length, (p) => flux[3 * p + i] * dA[p]) / (8 * Math.PI));
    return {
      values: {},
      vectors: { momentum: total(momentumFlux), momentumWithoutTrace: total(normalK) },
    };
  },
};
