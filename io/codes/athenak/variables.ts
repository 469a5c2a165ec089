/** AthenaK's variables, and what they mean. */
import { InputError } from "../../../core/errors.ts";
import {
  type EvolvedVariables,
  FACTORS,
  powerFactor,
} from "../../../core/grid/evolved_variables.ts";
import { COMPONENT_NAMES } from "../../../core/math/symmetric.ts";
import { AthenaInput } from "../athinput.ts";
import type { CodeOptions } from "../code.ts";
import type { Gauge } from "../versions.ts";

function tensor(prefix: string): string[] {
  return COMPONENT_NAMES.map((name) => prefix + name);
}

/** The sets of variables that serve, in order of preference. */
export const VARIABLES = {
  adm: [...tensor("adm_g"), ...tensor("adm_K")],
  z4c: [...tensor("z4c_g"), ...tensor("z4c_A"), "z4c_chi", "z4c_Khat", "z4c_Theta"],
} as const;

export type VariableSet = keyof typeof VARIABLES;

/** In a Z4c run `adm` has neither. */
export const GAUGES: Gauge[] = ["z4c", "adm"].map((set) => ({
  lapse: [`${set}_alpha`],
  shift: [..."xyz"].map((x) => `${set}_beta${x}`),
}));

/** For z4c, γ_ij = χ^(4/p) g_ij and K = K̂ + 2Θ. The data cannot reveal p, since det g = 1 for any. */
export function meaningOf(
  set: VariableSet,
  { path, parameters }: { path: string; parameters?: AthenaInput },
  { conformalFactor }: CodeOptions,
): EvolvedVariables | undefined {
  if (set === "adm") return undefined;
  const power = parameters?.number("z4c/chi_psi_power", -4);
  const factor = power ? powerFactor(4 / power) : conformalFactor && FACTORS[conformalFactor];
  if (factor) return { factor, traceWeights: [1, 2] };
  throw new InputError(
    `Cannot determine what z4c_chi means in ${path}: the run's parameters are not beside it. ` +
      "Pass --conformal-factor chi (for chi_psi_power = -4, the default) or W (for -2)",
  );
}
