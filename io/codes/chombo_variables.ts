/** The evolved variables of GRChombo, which GRTeclyn has kept. */
import { type EvolvedVariables, powerFactor } from "../../core/grid/evolved_variables.ts";
import { PAIRS } from "../../core/math/symmetric.ts";

function tensor(letter: string): string[] {
  return PAIRS.map(([i, j]) => `${letter}${i + 1}${j + 1}`);
}

/** In the order of a patch's fields. */
export const VARIABLES: readonly string[] = [...tensor("h"), ...tensor("A"), "chi", "K"];

/** In the order of the codes themselves. */
export const STORED_ORDER: readonly string[] = ["chi", ...tensor("h"), "K", ...tensor("A")];

export const GAUGE = { lapse: ["lapse"], shift: ["shift1", "shift2", "shift3"] };
export const TO_SAVE: readonly string[] = [...STORED_ORDER, ...GAUGE.lapse, ...GAUGE.shift];

/** γ_ij = h_ij/χ and K_ij = (A_ij + h_ij K/3)/χ. K is the trace itself, in CCZ4 too. */
export const MEANING: EvolvedVariables = { factor: powerFactor(-1), traceWeights: [1] };

/** The conformal connection follows from γ_ij. */
export function isGeometry(variable: string): boolean {
  return VARIABLES.includes(variable) || /^Gamma[123]$/.test(variable);
}

export function missingIn({ variables }: { variables: readonly string[] }): string[] {
  return VARIABLES.filter((name) => !variables.includes(name));
}
