/** AthenaK's input parameters, and what they say about the domain and the variables. */
import { InputError } from "../../../core/errors.ts";
import {
  type EvolvedVariables,
  exponentialFactor,
  powerFactor,
} from "../../../core/grid/evolved_variables.ts";
import { SYMMETRY_NAMES } from "../../../core/grid/symmetry.ts";
import { COMPONENT_NAMES } from "../../../core/math/symmetric.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { type Cell, cellOf } from "../../../core/slice/periodic_cell.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { parseNumber } from "../../text.ts";
import type { CodeOptions, RunRecord, StatedSymmetry } from "../code.ts";

/** Lines `<block>` and `name = value`, with comments after #. */
export class Parameters {
  readonly source: string;
  readonly #values = new Map<string, string>();

  constructor(text: string, source: string) {
    this.source = source;
    let block = "";
    for (const line of text.split("\n")) {
      const [name, value] = line.split("#")[0].split("=").map((part) => part.trim());
      if (name.startsWith("<")) block = name.replace(/[<>\s]/g, "");
      else if (value !== undefined) this.#values.set(`${block}/${name}`, value);
    }
  }

  /** By `block/name`. */
  number(key: string, fallback?: number): number {
    const text = this.#values.get(key);
    const value = text === undefined ? fallback : parseNumber(text);
    if (value !== undefined) return value;
    throw new InputError(`Cannot read ${this.source}: its parameters give no number for ${key}`);
  }

  /** Three numbers, with 1, 2 and 3 in place of the key's `?`. */
  vector(key: string): Vec3 {
    return vec3((i) => this.number(key.replace("?", String(i + 1))));
  }

  get domain(): Box {
    return { lo: this.vector("mesh/x?min"), hi: this.vector("mesh/x?max") };
  }

  get job(): string | undefined {
    return this.#values.get("job/basename");
  }

  get isAdaptive(): boolean {
    return this.#values.get("mesh_refinement/refinement") === "adaptive";
  }

  /** The root grid, which a restart cannot change. */
  get record(): RunRecord {
    const fixed = [...this.#values].filter(([key]) => /^mesh\/(nx\d|x\d(min|max))$/.test(key));
    return Object.fromEntries(fixed);
  }

  get cell(): Cell {
    return cellOf(this.domain, (axis) => this.#values.get(`mesh/ix${axis + 1}_bc`) === "periodic");
  }

  /** A reflection lies on its face of the domain. */
  get reflections(): StatedSymmetry[] {
    const { domain: { lo, hi }, source } = this;
    return [0, 1, 2].flatMap((axis) =>
      [lo[axis], hi[axis]]
        .filter((_, side) => this.#values.get(`mesh/${"io"[side]}x${axis + 1}_bc`) === "reflect")
        .map((plane) => ({ name: SYMMETRY_NAMES[axis], plane, source }))
    );
  }
}

function tensor(prefix: string): string[] {
  return COMPONENT_NAMES.map((name) => prefix + name);
}

/** The sets of variables that serve, in order of preference. */
export const VARIABLES = {
  adm: [...tensor("adm_g"), ...tensor("adm_K")],
  z4c: [...tensor("z4c_g"), ...tensor("z4c_A"), "z4c_chi", "z4c_Khat", "z4c_Theta"],
} as const;

export type VariableSet = keyof typeof VARIABLES;

const FACTORS = { chi: powerFactor(-1), W: powerFactor(-2), phi: exponentialFactor };

/** For z4c, γ_ij = χ^(4/p) g_ij and K = K̂ + 2Θ. The data cannot reveal p, since det g = 1 for any. */
export function meaningOf(
  set: VariableSet,
  { path, parameters }: { path: string; parameters?: Parameters },
  { conformalFactor }: CodeOptions,
): EvolvedVariables | undefined {
  if (set === "adm") return undefined;
  const power = parameters?.number("z4c/chi_psi_power", -4);
  const factor = power ? powerFactor(4 / power) : conformalFactor && FACTORS[conformalFactor];
  if (factor) return { factor, traceWeights: [1, 2] };
  throw new InputError(
    `Cannot tell what z4c_chi means in ${path}: the run's parameters are not beside it. ` +
      "Pass --conformal-factor chi (for chi_psi_power = -4, the default) or W (for -2)",
  );
}
