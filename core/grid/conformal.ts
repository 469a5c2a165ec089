/** What the evolved variables of a code mean. */
import { PAIRS } from "../math/symmetric.ts";

/** The factor F of γ_ij = F h_ij as a function of the stored scalar w. */
export type ConformalFactor = (w: number) => number;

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
  return (w: number): number => w + offset > 0 ? (w + offset) ** exponent : NaN;
}

/** F = e^{4φ} */
export function exponentialFactor(phi: number): number {
  return Math.exp(4 * phi);
}

export function fieldCount(variables?: ConformalVariables): number {
  return variables ? 13 + variables.traceWeights.length : 12;
}

/** The values of γ_ij and K_ij, twelve a point, from stored values. */
export function admValues(stored: Float64Array, variables?: ConformalVariables): Float64Array {
  if (!variables) return stored;
  const fields = fieldCount(variables), out = new Float64Array(stored.length / fields * 12);
  for (let at = 0, to = 0; at < stored.length; at += fields, to += 12) {
    const f = variables.factor(stored[at + 12]);
    const trace = variables.traceWeights.reduce((sum, w, i) => sum + w * stored[at + 13 + i], 0);
    for (let c = 0; c < 6; c++) {
      const delta = variables.subtractsDelta && PAIRS[c][0] === PAIRS[c][1] ? 1 : 0;
      const a = stored[at + 6 + c], metric = out[to + c] = f * (stored[at + c] + delta);
      out[to + 6 + c] = variables.physicalCurvature ? a : f * a + metric * trace / 3;
    }
  }
  return out;
}
