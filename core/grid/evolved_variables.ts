/** What the evolved variables of a code mean. */
import { PAIRS } from "../math/symmetric.ts";

/** The factor F of γ_ij = F h_ij as a function of the stored scalar w. */
export type ConformalFactor = (w: number) => number;

/**
 * How evolved variables give the ADM ones: γ_ij = F h_ij and K_ij = F A_ij + γ_ij K/3.
 * The stored fields are the six h_ij, the six A_ij, the scalar w, and the terms of K.
 */
export interface EvolvedVariables {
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
  // A division is several times faster than a power.
  if (exponent === -1) return (w: number): number => w + offset > 0 ? 1 / (w + offset) : NaN;
  return (w: number): number => w + offset > 0 ? (w + offset) ** exponent : NaN;
}

export const FACTORS: Record<ConformalFactorName, ConformalFactor> = {
  phi: (phi) => Math.exp(4 * phi),
  W: powerFactor(-2),
  chi: powerFactor(-1),
};

export function fieldCount(variables?: EvolvedVariables): number {
  return variables ? 13 + variables.traceWeights.length : 12;
}

const DELTA = Float64Array.from(PAIRS, ([i, j]) => Number(i === j));
const ZERO = new Float64Array(6);

/** The values of γ_ij and K_ij, twelve a point, from stored values. It may write them into `room`. */
export function admValues(
  stored: Float64Array,
  variables?: EvolvedVariables,
  room?: Float64Array,
): Float64Array {
  if (!variables) return stored;
  const { factor, traceWeights, physicalCurvature } = variables;
  const fields = fieldCount(variables);
  const deltas = variables.subtractsDelta ? DELTA : ZERO;
  const out = room ?? new Float64Array(stored.length / fields * 12);
  for (let at = 0, to = 0; at < stored.length; at += fields, to += 12) {
    const f = factor(stored[at + 12]);
    let trace = 0;
    for (let i = 13; i < fields; i++) trace += traceWeights[i - 13] * stored[at + i];
    for (let c = 0; c < 6; c++) {
      const a = stored[at + 6 + c];
      const metric = out[to + c] = f * (stored[at + c] + deltas[c]);
      out[to + 6 + c] = physicalCurvature ? a : f * a + metric * trace / 3;
    }
  }
  return out;
}
