import { PAIRS } from "../math/symmetric.ts";
import { SAMPLE } from "./slice.ts";

/** The factor F of γ_ij = F h_ij as a function of the stored scalar w: F, dF/dw and d²F/dw². */
export type ConformalFactor = (w: number) => readonly [number, number, number];

/**
 * How evolved variables give the ADM ones: γ_ij = F h_ij and K_ij = F A_ij + γ_ij K/3.
 * The stored fields are the six h_ij, the six A_ij, the scalar w, and the terms of K.
 */
export interface ConformalVariables {
  factor: ConformalFactor;
  /** True when h_ij − δ_ij is stored. */
  subtractsDelta?: boolean;
  /** True when the second tensor is K_ij itself. */
  physicalCurvature?: boolean;
  /** K is the sum of the remaining scalars with these weights. */
  traceWeights: readonly number[];
}

/** γ = e^{4φ} h = h/W² = h/χ */
export type ConformalFactorName = "phi" | "W" | "chi";

/** F = (w + offset)^exponent, for positive w + offset. */
export function powerFactor(exponent: number, offset = 0): ConformalFactor {
  return (stored: number): [number, number, number] => {
    const w = stored + offset, f = w > 0 ? w ** exponent : NaN;
    return [f, exponent * f / w, exponent * (exponent - 1) * f / (w * w)];
  };
}

/** F = e^{4φ} */
export function exponentialFactor(phi: number): [number, number, number] {
  const f = Math.exp(4 * phi);
  return [f, 4 * f, 16 * f];
}

export function fieldCount(variables?: ConformalVariables): number {
  return variables ? 13 + variables.traceWeights.length : 12;
}

const factor = new Float64Array(10), traceOfK = new Float64Array(4), h = new Float64Array(10);

/**
 * Turns one sample of (h_ij, A_ij) into (γ_ij, K_ij) in place, by the product rule. `scalars` holds
 * w and the terms of K with their derivatives, as `interpolateSix` writes them.
 */
export function convertToAdm(
  variables: ConformalVariables,
  scalars: Float64Array,
  sample: Float64Array,
  at: number,
): void {
  const [f, df, ddf] = variables.factor(scalars[0]);
  factor[0] = f;
  for (let d = 1; d < 4; d++) factor[d] = df * scalars[6 * d];
  for (let pair = 0; pair < 6; pair++) {
    const i = 1 + PAIRS[pair][0], j = 1 + PAIRS[pair][1];
    factor[4 + pair] = df * scalars[6 * (4 + pair)] + ddf * scalars[6 * i] * scalars[6 * j];
  }
  traceOfK.fill(0);
  variables.traceWeights.forEach((weight, term) => {
    for (let d = 0; d < 4; d++) traceOfK[d] += weight * scalars[6 * d + 1 + term];
  });
  for (let c = 0; c < 6; c++) {
    const metric = at + SAMPLE.metric + c, k = at + SAMPLE.k + c;
    for (let d = 0; d < 10; d++) h[d] = sample[metric + 6 * d];
    if (variables.subtractsDelta && PAIRS[c][0] === PAIRS[c][1]) h[0] += 1;
    sample[metric] = f * h[0];
    for (let d = 1; d < 10; d++) sample[metric + 6 * d] = f * h[d] + factor[d] * h[0];
    for (let pair = 0; pair < 6; pair++) {
      const i = 1 + PAIRS[pair][0], j = 1 + PAIRS[pair][1];
      sample[metric + 6 * (4 + pair)] += factor[i] * h[j] + factor[j] * h[i];
    }
    if (variables.physicalCurvature) continue;
    // K_ij = F B_ij, with B_ij = A_ij + h_ij K/3.
    const b = sample[k] + h[0] * traceOfK[0] / 3;
    sample[k] = f * b;
    for (let d = 1; d < 4; d++) {
      const db = sample[k + 6 * d] + (h[d] * traceOfK[0] + h[0] * traceOfK[d]) / 3;
      sample[k + 6 * d] = f * db + factor[d] * b;
    }
  }
}

/** The values of γ_ij and K_ij, twelve a point, from stored values. */
export function admValues(stored: Float64Array, variables?: ConformalVariables): Float64Array {
  if (!variables) return stored;
  const fields = fieldCount(variables), out = new Float64Array(stored.length / fields * 12);
  for (let at = 0, to = 0; at < stored.length; at += fields, to += 12) {
    const [f] = variables.factor(stored[at + 12]);
    const trace = variables.traceWeights.reduce((sum, w, i) => sum + w * stored[at + 13 + i], 0);
    for (let c = 0; c < 6; c++) {
      const delta = variables.subtractsDelta && PAIRS[c][0] === PAIRS[c][1] ? 1 : 0;
      const a = stored[at + 6 + c], metric = out[to + c] = f * (stored[at + c] + delta);
      out[to + 6 + c] = variables.physicalCurvature ? a : f * a + metric * trace / 3;
    }
  }
  return out;
}
