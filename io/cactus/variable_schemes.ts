/** The sets of stored variables from which γ_ij and K_ij can be had. A new thorn is one more row. */
import { InputError } from "../../core/errors.ts";
import {
  admValues,
  type ConformalFactorName,
  type EvolvedVariables,
  FACTORS,
  powerFactor,
} from "../../core/grid/evolved_variables.ts";
import { mappedPatch, type Patch } from "../../core/grid/patch.ts";
import { COMPONENT_NAMES, determinant } from "../../core/math/symmetric.ts";
import { boxOfSize, sizeOf } from "../../core/slice/box.ts";
import type { Gauge } from "../codes/versions.ts";
import { OTHER_FACTORS, type OtherReading } from "../grids/stored_grids.ts";
import type { Parameters } from "./parameters.ts";

/** What is known about the run. */
export interface Evidence {
  /** The record in the HDF5 file first, then the parameter file. */
  parameters: readonly Parameters[];
  /** The user's word. */
  conformalFactor?: ConformalFactorName;
  /** A file with the variables, for messages. */
  file: string;
}

export interface Convention {
  description: string;
  variables?: EvolvedVariables;
  /** Set when the convention rests on a default and not on a record. */
  assumption?: string;
  otherReadings?: OtherReading[];
}

export interface Scheme {
  /** The two tensors, then the conformal factor, then the terms of K. */
  variables: readonly string[];
  /** The ways to read them. Of several, the one that gives det h = 1 holds. */
  conventions(evidence: Evidence): Convention[];
}

export function shortName(variable: string): string {
  return variable.slice(variable.indexOf("::") + 2);
}

function tensor(prefix: string, first: string | undefined = undefined, suffix = ""): string[] {
  const digits = (name: string): string =>
    [...name].map((axis) => Number(first) + "xyz".indexOf(axis)).join("");
  return COMPONENT_NAMES.map((name) => prefix + (first ? digits(name) : name) + suffix);
}

function of(thorn: string, ...names: (string | string[])[]): string[] {
  return names.flat().map((name) => `${thorn}::${name}`);
}

function recorded({ parameters }: Evidence, name: string): string | undefined {
  return parameters.map((record) => record.get(name)).find((value) => value !== undefined);
}

/** ψ of ADMBase's static conformal metric. */
export const STATIC_FACTOR = "STATICCONFORMAL::psi";

export const ADM_VARIABLES: readonly string[] = of("ADMBASE", tensor("g"), tensor("k"));

const STATIC_CONFORMAL: Scheme = {
  variables: [...ADM_VARIABLES, STATIC_FACTOR],
  conventions: (evidence) => [{
    description: "ADMBase, static conformal",
    variables: { factor: powerFactor(4), physicalCurvature: true, traceWeights: [] },
    assumption: evidence.parameters.length > 0
      ? undefined
      : "no parameters are on record; since psi was saved, the metric is taken to be static conformal",
  }],
};

function mcLachlan(thorn: string): Scheme {
  return {
    variables: of(thorn, tensor("gt", "1"), tensor("At", "1"), "phi", "trK"),
    conventions(evidence) {
      const method = recorded(evidence, `${thorn}::conformalMethod`);
      const given = evidence.conformalFactor;
      const onRecord = method === "0" ? "phi" : method === "1" ? "W" : undefined;
      const name = onRecord ?? given;
      if (!name) {
        throw new InputError(
          `Cannot determine what ${thorn}::phi means in ${evidence.file}: conformalMethod is not on record. ` +
            "Pass --conformal-factor phi (method 0) or --conformal-factor W (method 1)",
        );
      }
      if (given && given !== name) {
        throw new InputError(
          `Cannot use --conformal-factor ${given}: the run of ${evidence.file} has conformalMethod = ${method}`,
        );
      }
      return [{
        description: `McLachlan, ${name}`,
        variables: { factor: FACTORS[name], traceWeights: [1] },
        otherReadings: onRecord ? [] : OTHER_FACTORS,
      }];
    },
  };
}

function baikal(thorn: string): Scheme {
  return {
    variables: of(thorn, tensor("hDD", "0", "GF"), tensor("aDD", "0", "GF"), "cfGF", "trKGF"),
    conventions: ({ conformalFactor }) => [{
      description: `Baikal, ${conformalFactor ?? "W"}`,
      variables: {
        factor: FACTORS[conformalFactor ?? "W"],
        subtractsDelta: true,
        traceWeights: [1],
      },
      otherReadings: OTHER_FACTORS,
      assumption: conformalFactor
        ? undefined
        : "Baikal does not record its conformal factor; cfGF is taken to be its default, W. --conformal-factor overrides that",
    }],
  };
}

const Z4C: Scheme = {
  variables: of("Z4C", tensor("gammat"), tensor("At"), "chi", "Kh", "Theta"),
  // Since January 2023 these variables are zero in flat space; before, the same names were not shifted.
  conventions: () =>
    [true, false].map((shifted) => ({
      description: shifted ? "Z4c" : "Z4c, unshifted",
      variables: {
        factor: powerFactor(-1, Number(shifted)),
        subtractsDelta: shifted,
        traceWeights: [1, 2],
      },
    })),
};

/** Its thorns are named for the order and a variant, as in `CottonmouthZ4c4m`. Z4c's `trK` is K itself. */
function cottonmouth(formulation: string, scalar: "W" | "chi"): Scheme[] {
  return ["4M", "4V", "6M", "6V", "8M", "8V"].map((variant) => ({
    variables: of(
      `COTTONMOUTH${formulation.toUpperCase()}${variant}`,
      tensor("gtDD", "0"),
      tensor("AtDD", "0"),
      scalar.toLowerCase(),
      "trK",
    ),
    conventions: () => [{
      description: `Cottonmouth ${formulation}`,
      variables: { factor: FACTORS[scalar], traceWeights: [1] },
    }],
  }));
}

const BAIKAL = ["BAIKAL", "BAIKALVACUUM", "BAIKALX", "BAIKALVACUUMX"];

/** In order of preference. */
export const SCHEMES: readonly Scheme[] = [
  ...["ADMBASE", "ADMBASEX"].map((thorn) => ({
    variables: of(thorn, tensor("g"), tensor("k")),
    conventions: (): Convention[] => [{ description: "ADM" }],
  })),
  ...["ML_BSSN", "ML_CCZ4"].map(mcLachlan),
  ...BAIKAL.map(baikal),
  Z4C,
  ...cottonmouth("BSSNOK", "W"),
  ...cottonmouth("Z4c", "chi"),
  {
    variables: of("LEANBSSNMOL", tensor("h"), tensor("a"), "conf_fac", "tracek"),
    conventions:
      () => [{ description: "Lean", variables: { factor: FACTORS.W, traceWeights: [1] } }],
  },
];

function gauge(thorn: string, lapse: string, shift: string, indices: string): Gauge {
  return {
    lapse: of(thorn, lapse),
    shift: of(thorn, [...indices].map((i) => shift.replace("?", i))),
  };
}

/** In order of preference. Lean evolves ADMBase's. Baikal's `betU` are not the shift. */
export const GAUGES: readonly Gauge[] = [
  ...["ADMBASE", "ADMBASEX"].map((thorn) => gauge(thorn, "alp", "beta?", "xyz")),
  ...["ML_BSSN", "ML_CCZ4"].map((thorn) => gauge(thorn, "alpha", "beta?", "123")),
  ...BAIKAL.map((thorn) => gauge(thorn, "alphaGF", "vetU?GF", "012")),
  gauge("Z4C", "alphaG", "betaG?", "xyz"),
  ...SCHEMES.map(({ variables: [name] }) => name.split("::")[0]).filter((thorn) =>
    thorn.startsWith("COTTONMOUTH")
  )
    .map((thorn) => gauge(thorn, "evo_lapse", "evo_shiftU?", "012")),
];

/** As CarpetX spells it. */
export function spelled(name: string): string {
  return name.replace("::", "_").toLowerCase();
}

/** Since November 2022 Z4c stores α − 1. That is nowhere above 0 at a black hole, and α is nowhere below. */
export function trueGauge([name]: readonly string[], patches: readonly Patch[]): readonly Patch[] {
  if (spelled(name) !== "z4c_alphag") return patches;
  const isShifted = patches.slice(0, 8).some(({ read, size }) =>
    read(boxOfSize(size), Math.ceil(Math.max(...size) / 4)).some((x) => x <= 0)
  );
  return isShifted
    ? patches.map((patch) => mappedPatch(patch, (all) => all.map((x) => x + 1)))
    : patches;
}

/** As Carpet or CarpetX spells it. The thorns' conformal connections follow from γ_ij. */
export function isGeometry(variable: string): boolean {
  return /^(ml_(bssn|ccz4)_xt[123]|z4c_gamt[xyz]|leanbssnmol_gammat[xyz]|baikal\w*_lambdau[012]gf)$/
    .test(
      spelled(variable),
    ) ||
    SCHEMES.some(({ variables }) => variables.map(spelled).includes(spelled(variable)));
}

/** ADMBase's metric lacks the factor ψ⁴ when the run says so, or when ψ was saved and nothing says otherwise. */
export function withStaticFactor(scheme: Scheme, evidence: Evidence, hasPsi: boolean): Scheme {
  const type = recorded(evidence, "ADMBase::metric_type");
  const isStatic = type === "static conformal" || (hasPsi && evidence.parameters.length === 0);
  return scheme === SCHEMES[0] && isStatic ? STATIC_CONFORMAL : scheme;
}

/** Of several conventions, the one under which the conformal metric has unit determinant. */
export function chooseConvention(conventions: readonly Convention[], patch: Patch): Convention {
  if (conventions.length === 1) return conventions[0];
  const [box = boxOfSize(patch.size)] = patch.valid ?? [];
  const stored = patch.read(box, Math.ceil(Math.max(...sizeOf(box)) / 4));
  const fitting = conventions.find(({ variables }) => {
    const h = admValues(stored, variables && { ...variables, factor: () => 1 });
    const determinants = Array.from({ length: h.length / 12 }, (_, p) => determinant(h, 12 * p));
    return determinants.filter((det) => Math.abs(det - 1) < 0.05).length > determinants.length / 2;
  });
  if (fitting) return fitting;
  throw new InputError(
    `Cannot use ${patch.sourceOf?.(0)}: its conformal metric does not have unit determinant`,
  );
}
