import { determinant, invert, PAIRS, trace } from "../core/math/symmetric.ts";
import { type EvolvedVariables, fieldCount } from "../core/grid/evolved_variables.ts";

/**
 * What a BSSN or Z4c code would store for the given γ_ij and K_ij. `stored` gives its scalar from
 * F = (det γ)^{1/3}. A second term of K gets a share of it, as Z4c's Θ.
 */
export function toEvolved(
  adm: Float64Array,
  variables: EvolvedVariables,
  stored: (f: number) => number,
): Float64Array {
  const fields = fieldCount(variables);
  const out = new Float64Array(adm.length / 12 * fields);
  const inverse = new Float64Array(6);
  for (let at = 0, to = 0; at < adm.length; at += 12, to += fields) {
    invert(adm, at, inverse);
    const f = Math.cbrt(determinant(adm, at));
    const traceOfK = trace(adm, at + 6, inverse);
    PAIRS.forEach(([i, j], c) => {
      out[to + c] = adm[at + c] / f - Number(i === j && variables.subtractsDelta === true);
      out[to + 6 + c] = variables.physicalCurvature
        ? adm[at + 6 + c]
        : (adm[at + 6 + c] - adm[at + c] * traceOfK / 3) / f;
    });
    out[to + 12] = stored(f);
    variables.traceWeights.forEach((weight, term, all) =>
      out[to + 13 + term] = traceOfK / (weight * all.length)
    );
  }
  return out;
}
