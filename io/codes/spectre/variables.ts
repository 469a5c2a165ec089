/** The two sets of SpECTRE's variables that give γ_ij and K_ij. */
import { FIELD } from "../../../core/elements/field_store.ts";
import { minimumBy } from "../../../core/math/arrays.ts";
import { contract, invert, PAIRS, SYM } from "../../../core/math/symmetric.ts";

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
const TIME_PARTS = { shift: 30, tt: 33, phi: 34 };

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

/** K_ij = ½ Π_ij + ½ (Φ_ija + Φ_jia) n^a, with n^a = (1, −β^k)/α and α² = β^k g_tk − g_tt. */
function curvatureOf(values: readonly Float64Array[]): Float64Array[] {
  const curvature = PAIRS.map(() => new Float64Array(values[0].length));
  const [metric, inverse] = [new Float64Array(6), new Float64Array(6)];
  const [lowered, shift] = [new Float64Array(3), new Float64Array(3)];
  const alongNormal = (i: number, j: number, p: number): number => {
    let sum = values[TIME_PARTS.phi + 3 * i + j][p];
    for (let k = 0; k < 3; k++) sum -= shift[k] * values[FIELD.dMetric + 6 * i + SYM[3 * j + k]][p];
    return sum;
  };
  for (let p = 0; p < values[0].length; p++) {
    for (let ij = 0; ij < 6; ij++) metric[ij] = values[FIELD.metric + ij][p];
    for (let k = 0; k < 3; k++) lowered[k] = values[TIME_PARTS.shift + k][p];
    invert(metric, 0, inverse);
    contract(inverse, 0, lowered, shift);
    const shiftSquared = shift[0] * lowered[0] + shift[1] * lowered[1] + shift[2] * lowered[2];
    const lapse = Math.sqrt(shiftSquared - values[TIME_PARTS.tt][p]);
    for (let ij = 0; ij < 6; ij++) {
      const [i, j] = PAIRS[ij];
      const phi = alongNormal(i, j, p) + alongNormal(j, i, p);
      curvature[ij][p] = (values[FIELD.k + ij][p] + phi / lapse) / 2;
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

export const WHAT_TO_SAVE: readonly string[] = [
  "SpECTRE must save SpatialMetric and ExtrinsicCurvature, or SpacetimeMetric, Pi and Phi. An inspiral",
  "saves no K_ij by default, so add this to EventsAndTriggers in the input file:",
  "  - Trigger:",
  "      Slabs:",
  "        EvenlySpaced: { Interval: 100, Offset: 0 }",
  "    Events:",
  "      - ObserveFields:",
  "          SubfileName: Horizons",
  "          VariablesToObserve: [SpatialMetric, ExtrinsicCurvature]",
  "          InterpolateToMesh: None",
  "          CoordinatesFloatingPointType: Double",
  "          FloatingPointTypes: [Double]",
  "          BlocksToObserve: All",
  "Releases of 2026 call the list EventsAndTriggersAtSlabs, and also need ProjectToMesh: None.",
];
