import { sumOver } from "../math/arrays.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import type { Measure } from "./measure.ts";

/**
 * P_i = (1/8π) ∮ (K_ij − K γ_ij) s^j dA (Krishnan, Lousto and Zlochower, arXiv:0707.0876). It depends
 * on the coordinates. For Bowen-York data it is the sum of the parameters P inside the surface.
 * GRChombo's finder leaves out the term with K, so that form is given too.
 */
export const momentum: Measure = {
  quick: false,
  rows: [],
  measure({ momentumFlux, normalK, dA }) {
    const total = (flux: Float64Array): Vec3 =>
      vec3((i) => sumOver(dA.length, (p) => flux[3 * p + i] * dA[p]) / (8 * Math.PI));
    return {
      values: {},
      vectors: { momentum: total(momentumFlux), momentumWithoutTrace: total(normalK) },
    };
  },
};
