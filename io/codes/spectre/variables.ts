/** The two sets of SpECTRE's variables that give γ_ij and K_ij. */
import { FIELD, type FieldReader } from "../../../core/elements/field_store.ts";
import { inner, minimumBy, range } from "../../../core/math/arrays.ts";
import { contract, invert, PAIRS, SYM } from "../../../core/math/symmetric.ts";
import { type Fields, mapFields } from "../../../core/slice/fields.ts";

export interface VariableSet {
  description: string;
  datasets: readonly string[];
  /** From the values of the datasets in one element, to the fields that `FieldReader` gives. */
  toFields(values: Float64Array[]): Float64Array[];
}

const XYZ = ["x", "y", "z"];
/** Of a symmetric pair, the later letter of t, x, y, z comes first. */
const SPATIAL = PAIRS.map(([i, j]) => XYZ[j] + XYZ[i]);
const MIXED = XYZ.map((letter) => `${letter}t`);

export const COORDINATES: readonly string[] = XYZ.map((letter) => `InertialCoordinates_${letter}`);

function components(prefix: string, suffixes: readonly string[]): string[] {
  return suffixes.map((suffix) => prefix + suffix);
}

const ADM: VariableSet = {
  description: "SpatialMetric and ExtrinsicCurvature",
  datasets: ["SpatialMetric_", "ExtrinsicCurvature_"].flatMap((name) => components(name, SPATIAL)),
  toFields: (values) => values,
};

/** Where g_ti, g_tt and Φ_ijt follow γ_ij, Π_ij and Φ_kij. */
const TIME_PARTS = { shift: 30, phi: 34 };

const HARMONIC: VariableSet = {
  description: "SpacetimeMetric, Pi and Phi",
  datasets: [
    ...components("SpacetimeMetric_", SPATIAL),
    ...components("Pi_", SPATIAL),
    ...XYZ.flatMap((letter) => components(`Phi_${letter}`, SPATIAL)),
    ...components("SpacetimeMetric_", [...MIXED, "tt"]),
    ...XYZ.flatMap((letter) => components(`Phi_${letter}`, MIXED)),
  ],
  toFields: (values) => [
    ...values.slice(FIELD.metric, FIELD.k),
    ...curvatureOf(values),
    ...values.slice(FIELD.dMetric, FIELD.most),
  ],
};

/** α, and β^i = γ^ij g_tj, from γ_ij, g_ti and g_tt in turn: α² = β^k g_tk − g_tt. */
function gaugeOf(values: readonly Float64Array[]): Float64Array[] {
  const gauge = range(0, 3).map(() => new Float64Array(values[0].length));
  const [metric, inverse] = [new Float64Array(6), new Float64Array(6)];
  const [lowered, shift] = [new Float64Array(3), new Float64Array(3)];
  for (let p = 0; p < values[0].length; p++) {
    for (let ij = 0; ij < 6; ij++) metric[ij] = values[ij][p];
    for (let k = 0; k < 3; k++) lowered[k] = values[6 + k][p];
    invert(metric, 0, inverse);
    contract(inverse, 0, lowered, shift);
    gauge[0][p] = Math.sqrt(inner(shift, lowered) - values[9][p]);
    for (let k = 0; k < 3; k++) gauge[1 + k][p] = shift[k];
  }
  return gauge;
}

/** The solver's `Shift` turns with the binary. Its `ShiftExcess` is inertial, and what an evolution takes. */
export function gaugeIn(
  saved: readonly string[],
  read: (elements: readonly number[], datasets: readonly string[]) => Float64Array[][],
): Fields<FieldReader> {
  const metric = components("SpacetimeMetric_", [...SPATIAL, ...MIXED, "tt"]);
  const own = {
    lapse: ["Lapse"],
    shift: components(isOfSolver(saved) ? "ShiftExcess_" : "Shift_", XYZ),
  };
  const has = (names: readonly string[]): boolean => names.every((name) => saved.includes(name));
  return mapFields(own, (names, name): FieldReader | undefined => {
    if (has(names)) return (elements) => read(elements, names);
    const part = name === "lapse" ? [0, 1] : [1, 4];
    return has(metric)
      ? (elements) => read(elements, metric).map((all) => gaugeOf(all).slice(...part))
      : undefined;
  });
}

/** K_ij = ½ Π_ij + ½ (Φ_ija + Φ_jia) n^a, with n^a = (1, −β^k)/α. */
function curvatureOf(values: readonly Float64Array[]): Float64Array[] {
  const curvature = PAIRS.map(() => new Float64Array(values[0].length));
  const [lapse, ...shift] = gaugeOf([
    ...values.slice(0, 6),
    ...values.slice(TIME_PARTS.shift, TIME_PARTS.phi),
  ]);
  const alongNormal = (i: number, j: number, p: number): number => {
    let sum = values[TIME_PARTS.phi + 3 * i + j][p];
    for (let k = 0; k < 3; k++) {
      sum -= shift[k][p] * values[FIELD.dMetric + 6 * i + SYM[3 * j + k]][p];
    }
    return sum;
  };
  for (let p = 0; p < values[0].length; p++) {
    for (let ij = 0; ij < 6; ij++) {
      const [i, j] = PAIRS[ij];
      const phi = alongNormal(i, j, p) + alongNormal(j, i, p);
      curvature[ij][p] = (values[FIELD.k + ij][p] + phi / lapse[p]) / 2;
    }
  }
  return curvature;
}

/** The set of which the least is missing, and its missing datasets. */
export function bestSetIn(saved: readonly string[]): { set: VariableSet; missing: string[] } {
  const choices = [ADM, HARMONIC].map((set) => ({
    set,
    missing: set.datasets.filter((name) => !saved.includes(name)),
  }));
  return minimumBy(choices, ({ set, missing }) => missing.length / set.datasets.length);
}

/** Only the solver of the initial data has these beside γ_ij. */
export function isOfSolver(saved: readonly string[]): boolean {
  const has = (pattern: RegExp): boolean => saved.some((name) => pattern.test(name));
  return has(/^(ShiftExcess_|(LapseTimes)?ConformalFactor(MinusOne)?$)/) && !has(/^ATilde_/);
}

export const ADVICE =
  "Add ExtrinsicCurvature and SpatialMetric, or Pi and Phi, to that event's VariablesToObserve";

export const WHAT_TO_SAVE: readonly string[] = [
  "SpECTRE must save SpatialMetric and ExtrinsicCurvature, or SpacetimeMetric, Pi and Phi. By default",
  "neither an inspiral nor, since 2026, a ring-down saves K_ij, so add this to EventsAndTriggers in both input files:",
  "  - Trigger:",
  "      Slabs:",
  "        EvenlySpaced: { Interval: 100, Offset: 0 }",
  "    Events:",
  "      - ObserveFields:",
  "          SubfileName: Horizons",
  "          VariablesToObserve: [SpatialMetric, ExtrinsicCurvature, Lapse, Shift]",
  "          InterpolateToMesh: None",
  "          CoordinatesFloatingPointType: Double",
  "          FloatingPointTypes: [Double]",
  "          BlocksToObserve: All",
  "Releases of 2026 call the list EventsAndTriggersAtSlabs, and also need ProjectToMesh: None.",
];
