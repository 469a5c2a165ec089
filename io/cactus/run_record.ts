/** The parameters by which one Cactus run is told from another. */
import type { RunRecord } from "../codes/code.ts";
import type { Parameters } from "./parameters.ts";

/** The domain and the initial holes, which no recovery can steer. The bare masses are solved for. */
const FIXED = [
  /^coordbase::(d[xyz]|[xyz](min|max)|ncells_[xyz])$/,
  /^carpetx::([xyz](min|max)|ncells_[xyz]|(reflection|reflection_upper|periodic)_[xyz])$/,
  /^twopuncturesx?::(par_b|par_[ps]_|target_m_|center_offset)/,
];

export function runRecordOf(parameters?: Parameters): RunRecord {
  const entries = parameters?.entries() ?? [];
  return Object.fromEntries(entries.filter(([name]) => FIXED.some((rule) => rule.test(name))));
}
