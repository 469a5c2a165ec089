/**
 * The variables that stencils interpolate. Near a puncture γ_ij grows like r⁻⁴, which no polynomial
 * fits, while these stay bounded:
 *
 *     W = (det γ)^(−1/6)    h_ij = W² γ_ij    K = γ^ij K_ij    A_ij = W² (K_ij − γ_ij K/3)
 */
import { invert, isPositiveDefinite, PAIRS, trace } from "../math/symmetric.ts";
import { SAMPLE } from "./slice.ts";

/** Where each variable lies among the numbers of a grid point. */
export const SMOOTH = { h: 0, w: 6, traceK: 7, a: 8, size: 14 } as const;

const inverse = new Float64Array(6);

/**
 * Converts points of twelve values, γ_ij and K_ij. A point that is excised, with a value that is
 * not finite or a metric that is not positive definite, becomes NaN throughout.
 */
export function toSmooth(adm: Float64Array, out: Float64Array): void {
  for (let at = 0, to = 0; at < adm.length; at += 12, to += SMOOTH.size) {
    const wSquared = 1 / Math.cbrt(invert(adm, at, inverse));
    const traceK = trace(adm, at + 6, inverse);
    if (!(wSquared > 0 && Number.isFinite(traceK) && isPositiveDefinite(adm, at))) {
      out.fill(NaN, to, to + SMOOTH.size);
      continue;
    }
    out[to + SMOOTH.w] = Math.sqrt(wSquared);
    out[to + SMOOTH.traceK] = traceK;
    for (let c = 0; c < 6; c++) {
      const h = out[to + SMOOTH.h + c] = wSquared * adm[at + c];
      out[to + SMOOTH.a + c] = wSquared * adm[at + 6 + c] - h * traceK / 3;
    }
  }
}

/** F = W⁻², and one component of h_ij, each with its first and second derivatives. */
const factor = new Float64Array(10);
const h = new Float64Array(10);

/**
 * Turns one sample of (h_ij, A_ij) into γ_ij = F h_ij and K_ij = F (A_ij + h_ij K/3) in place, by
 * the product rule. `scalars` holds W and K with their derivatives, six numbers apart.
 */
export function fromSmooth(scalars: Float64Array, sample: Float64Array, at: number): void {
  const w = scalars[0];
  const f = w > 0 ? 1 / (w * w) : NaN, df = -2 * f / w, ddf = 6 * f * f;
  factor[0] = f;
  for (let d = 1; d < 4; d++) factor[d] = df * scalars[6 * d];
  for (let pair = 0; pair < 6; pair++) {
    const i = 1 + PAIRS[pair][0], j = 1 + PAIRS[pair][1];
    factor[4 + pair] = df * scalars[6 * (4 + pair)] + ddf * scalars[6 * i] * scalars[6 * j];
  }
  for (let c = 0; c < 6; c++) {
    const metric = at + SAMPLE.metric + c, k = at + SAMPLE.k + c;
    for (let d = 0; d < 10; d++) h[d] = sample[metric + 6 * d];
    sample[metric] = f * h[0];
    for (let d = 1; d < 10; d++) sample[metric + 6 * d] = f * h[d] + factor[d] * h[0];
    for (let pair = 0; pair < 6; pair++) {
      const i = 1 + PAIRS[pair][0], j = 1 + PAIRS[pair][1];
      sample[metric + 6 * (4 + pair)] += factor[i] * h[j] + factor[j] * h[i];
    }
    const b = sample[k] + h[0] * scalars[1] / 3;
    sample[k] = f * b;
    for (let d = 1; d < 4; d++) {
      const db = sample[k + 6 * d] + (h[d] * scalars[1] + h[0] * scalars[6 * d + 1]) / 3;
      sample[k + 6 * d] = f * db + factor[d] * b;
    }
  }
}
