import { range } from "../math/arrays.ts";
import { memoize } from "../math/memo.ts";
import { average } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import type { Curvature } from "../surface/field_noise.ts";
import { type Declaration, declareFamily } from "./declaration.ts";
import type { Measure } from "./measure.ts";
import { changeOfSpread, spreadOf } from "./typical_changes.ts";

const HIGHEST_MOMENT = 10;

/**
 * μ_n(f) = ⟨(⟨f⟩ − f)^n⟩ at index n (paper, section I). The odd ones have the opposite sign to the
 * usual central moments.
 */
function centralMoments(horizon: Horizon, f: Float64Array): number[] {
  const mean = average(horizon, f);
  const sums = new Float64Array(HIGHEST_MOMENT + 1);
  for (let p = 0; p < f.length; p++) {
    let term = horizon.dA[p] / horizon.area;
    for (let n = 0; n <= HIGHEST_MOMENT; n++, term *= mean - f[p]) sums[n] += term;
  }
  return [...sums];
}

export const momentsOf = memoize((horizon: Horizon): Record<"ricci" | "imPsi2", number[]> => ({
  ricci: centralMoments(horizon, horizon.ricciHat),
  imPsi2: centralMoments(horizon, horizon.imPsi2Hat),
}));

/** μ_n is of the order of σ^n. */
function declareMoments(field: Curvature, label: string): Declaration[] {
  return declareFamily(
    { path: `moments.${field}`, label, isList: false, section: "moments" },
    range(2, HIGHEST_MOMENT),
    (n) => ({
      dimension: 0,
      typicalChange: (disturbance) =>
        n * spreadOf(field, disturbance) ** (n - 1) * changeOfSpread(field, disturbance),
    }),
  );
}

export const moments: Measure = {
  quick: true,
  quantities: [...declareMoments("ricci", "μ_n(R̂)"), ...declareMoments("imPsi2", "μ_n(Im Ψ̂₂)")],
  measure: (horizon) => ({
    values: Object.fromEntries(
      Object.entries(momentsOf(horizon)).flatMap(([field, mu]) =>
        range(2, HIGHEST_MOMENT).map((n) => [`moments.${field}.${n}`, mu[n]])
      ),
    ),
  }),
};
