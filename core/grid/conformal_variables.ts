/**
 * The variables that stencils interpolate. Near a puncture γ_ij grows like r⁻⁴, which no polynomial
 * fits, while these stay bounded:
 *
 *     W = (det γ)^(−1/6)    h_ij = W² γ_ij    K = γ^ij K_ij    A_ij = W² (K_ij − γ_ij K/3)
 */
import { invert, isPositiveDefinite, PAIRS, trace } from "../math/symmetric.ts";
import { reserve, simd } from "../simd/kernels.ts";
import { SAMPLE } from "../slice/slice.ts";

/** Where each variable lies among the numbers of a grid point. */
export const CONFORMAL = { h: 0, w: 6, traceK: 7, a: 8, size: 14 } as const;

/** The variables at one position, followed by their three first and six second derivatives. */
export const JETS_LENGTH = 10 * CONFORMAL.size;

const inverse = new Float64Array(6);

/**
 * Converts points of twelve values, γ_ij and K_ij. A point that is excised, with a value that is
 * not finite or a metric that is not positive definite, becomes NaN throughout.
 */
export function plainToConformal(adm: Float64Array, out: Float64Array): void {
  for (let at = 0, to = 0; at < adm.length; at += 12, to += CONFORMAL.size) {
    const wSquared = 1 / Math.cbrt(invert(adm, at, inverse));
    const traceK = trace(adm, at + 6, inverse);
    if (!(wSquared > 0 && Number.isFinite(traceK) && isPositiveDefinite(adm, at))) {
      out.fill(NaN, to, to + CONFORMAL.size);
      continue;
    }
    out[to + CONFORMAL.w] = Math.sqrt(wSquared);
    out[to + CONFORMAL.traceK] = traceK;
    for (let c = 0; c < 6; c++) {
      const h = out[to + CONFORMAL.h + c] = wSquared * adm[at + c];
      out[to + CONFORMAL.a + c] = wSquared * adm[at + 6 + c] - h * traceK / 3;
    }
  }
}

/** F = W⁻², with its first and second derivatives. */
const factor = new Float64Array(10);

/** The sample of γ_ij = F h_ij and K_ij = F (A_ij + h_ij K/3), by the product rule. */
export function plainFromConformal(jets: Float64Array, sample: Float64Array, at: number): void {
  const jet = (variable: number, d: number): number => jets[CONFORMAL.size * d + variable];
  const w = jet(CONFORMAL.w, 0);
  const traceK = jet(CONFORMAL.traceK, 0);
  const f = w > 0 ? 1 / (w * w) : NaN;
  const df = -2 * f / w;
  const ddf = 6 * f * f;
  for (let d = 1; d < 10; d++) factor[d] = df * jet(CONFORMAL.w, d);
  PAIRS.forEach(([i, j], pair) => {
    factor[4 + pair] += ddf * jet(CONFORMAL.w, 1 + i) * jet(CONFORMAL.w, 1 + j);
  });
  for (let c = 0; c < 6; c++) {
    const metric = at + SAMPLE.metric + c;
    const k = at + SAMPLE.k + c;
    const h = (d: number): number => jet(CONFORMAL.h + c, d);
    sample[metric] = f * h(0);
    for (let d = 1; d < 10; d++) sample[metric + 6 * d] = f * h(d) + factor[d] * h(0);
    PAIRS.forEach(([i, j], pair) => {
      sample[metric + 6 * (4 + pair)] += factor[1 + i] * h(1 + j) + factor[1 + j] * h(1 + i);
    });
    const b = jet(CONFORMAL.a + c, 0) + h(0) * traceK / 3;
    sample[k] = f * b;
    for (let d = 1; d < 4; d++) {
      const db = jet(CONFORMAL.a + c, d) + (h(d) * traceK + h(0) * jet(CONFORMAL.traceK, d)) / 3;
      sample[k + 6 * d] = f * db + factor[d] * b;
    }
  }
}

/** The SIMD kernels convert up to so many points at a time, in arrays of their own memory. */
const BATCH = 64;
const admBatch = reserve(12 * BATCH);
const conformalBatch = reserve(CONFORMAL.size * BATCH);
const oneSample = reserve(SAMPLE.size);

export function toConformal(adm: Float64Array, out: Float64Array): void {
  if (!simd) return plainToConformal(adm, out);
  for (let first = 0; 12 * first < adm.length; first += BATCH) {
    const count = Math.min(BATCH, adm.length / 12 - first);
    admBatch.set(adm.subarray(12 * first, 12 * (first + count)));
    simd.toConformal(admBatch.byteOffset, count, conformalBatch.byteOffset);
    out.set(conformalBatch.subarray(0, CONFORMAL.size * count), CONFORMAL.size * first);
  }
}

/** `jets` must lie in the heap. */
export function fromConformal(jets: Float64Array, sample: Float64Array, at: number): void {
  if (!simd) return plainFromConformal(jets, sample, at);
  simd.fromConformal(jets.byteOffset, oneSample.byteOffset);
  sample.set(oneSample, at);
}
