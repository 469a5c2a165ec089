/**
 * The paper's method (section IV A): the multipoles of a reflection- and axisymmetric horizon, from
 * the μ_n alone. With ⟨R̂⟩ − R̂ = −2 Σ I_l Y_l and −Im Ψ̂₂ = Σ L_l Y_l, each μ_n is a polynomial in them.
 */
import { minimumBy, range, sumOver } from "../math/arrays.ts";
import { gaussLegendre } from "../sphere/legendre.ts";
import { average, isRound, spinNoise } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import {
  type Declaration,
  declareFamily,
  declareSpin,
  ISOLATION,
  NO_FLOOR,
} from "./declaration.ts";
import { kerrMultipoles, kerrPsi2Moment, kerrRicciHat, kerrRicciMoment } from "./kerr.ts";
import { invertMoment } from "./kerr_moment_spins.ts";
import { type Inapplicable, isInapplicable, type Measure, type Readings } from "./measure.ts";
import { isPlausibleSpin } from "./moment_check.ts";
import { type MomentRoot, solveMoments } from "./moment_equations.ts";
import { momentsOf } from "./moments.ts";
import { changeOfMultipole, changeOfSpinFromPsi2, changeOfSpread } from "./typical_changes.ts";

/** The number k of multipoles of each kind that the recommended solver starts with. */
const MOST_TERMS = 5;
const Y00 = 1 / Math.sqrt(4 * Math.PI);

/** One of the two systems. */
interface Family {
  name: "I" | "L";
  moments: number[];
  degrees: number[];
  orders: number[];
  /** The multipole is this times the coefficient of ⟨f⟩ − f. */
  factor: number;
  /** The coefficients of the Kerr horizon with the same μ₂. */
  start: number[];
  accepts(coefficients: number[]): boolean;
}

interface Solution extends MomentRoot {
  /** The root with one term fewer, whose difference measures the truncation. */
  coarser?: number[];
  /** O_I or O_L, for the printed system. */
  constant?: number;
}

/** μ₃/μ₂^{3/2} of Kerr's R̂: 0.64 at low spin, and negative near extremality. */
function kerrSkewness(cHat: number): number {
  const c = Math.max(cHat, 0.01);
  const { nodes, weights } = gaussLegendre(40);
  return sumOver(40, (i) => weights[i] / 2 * (1 - kerrRicciHat(c, nodes[i])) ** 3) /
    kerrRicciMoment(c) ** 1.5;
}

function massFamily(horizon: Horizon): Family {
  const moments = momentsOf(horizon).ricci;
  const degrees = range(2, 2 * MOST_TERMS, 2);
  const c = invertMoment(kerrRicciMoment, moments[2]);
  const { I } = kerrMultipoles(c, 2 * MOST_TERMS);
  // An elongated surface is skewed the other way from Kerr's flattened one, and starts from opposite signs.
  const sign = moments[3] / moments[2] ** 1.5 < kerrSkewness(c) - 0.6 ? -1 : 1;
  const size = sign * Math.sqrt(moments[2] / kerrRicciMoment(c));
  const start = degrees.map((l) => -2 * size * I[l]);
  const orders = range(2, MOST_TERMS + 1);
  const accepts = ([first]: number[]): boolean => first / start[0] > 0.5;
  return { name: "I", moments, degrees, orders, factor: -0.5, start, accepts };
}

function spinFamily(horizon: Horizon): Family {
  const moments = momentsOf(horizon).imPsi2;
  const degrees = range(1, 2 * MOST_TERMS, 2);
  const c = invertMoment(kerrPsi2Moment, moments[2]);
  const { L } = kerrMultipoles(c, 2 * MOST_TERMS);
  const start = degrees.map((l) => L[l] * Math.sqrt(moments[2] / kerrPsi2Moment(c)));
  const accepts = ([first]: number[]): boolean =>
    isPlausibleSpin(horizon, first / Math.sqrt(3 * Math.PI));
  return {
    name: "L",
    moments,
    degrees,
    orders: degrees.map((l) => l + 1),
    factor: 1,
    start,
    accepts,
  };
}

/** No constants, and the most terms for which Newton's method reaches an acceptable root from Kerr. */
function solveRecommended(
  { moments, degrees, orders, start, accepts }: Family,
): Solution | Inapplicable {
  const roots: MomentRoot[] = [];
  for (let k = MOST_TERMS; k > 0 && roots.length < 2; k--) {
    const problem = { moments, degrees: degrees.slice(0, k), orders: orders.slice(0, k) };
    const root = solveMoments(problem, start.slice(0, k));
    if (root && accepts(root.coefficients)) roots.push(root);
  }
  if (roots.length === 0) {
    return { reason: "the moments fit no reflection- and axisymmetric horizon near Kerr" };
  }
  return { ...roots[0], coarser: roots[1]?.coefficients };
}

/**
 * The example as printed: I₂ … I₈ and O_I from μ₂ … μ₆, and L₁, L₃ and O_L from μ₂, μ₄ and μ₆. Its
 * ordering rule admits several roots or none; of those from many starts, the nearest to Kerr is taken.
 */
function solvePrinted(
  { name, moments, degrees, orders, start, factor }: Family,
): Solution | Inapplicable {
  const k = name === "I" ? 4 : 2;
  const kerr = start.slice(0, k);
  const size = Math.abs(kerr[0]);
  const problem = { moments, degrees: [...degrees.slice(0, k), 0], orders: orders.slice(0, k + 1) };
  const starts = [1, 0.5, 2, 4].flatMap((stretch) =>
    [1e-4, 1e-2, 0.1, 0.4].map((
      share,
    ) => [...kerr.map((x, i) => i ? stretch * x : x), share * size])
  );
  const admissible = starts.flatMap((from): Solution[] => {
    const root = solveMoments(problem, from);
    if (!root) return [];
    // Only the square of O_L enters.
    const last = Y00 * root.coefficients[k];
    const constant = name === "L" ? Math.abs(last) : last;
    const sizes = root.coefficients.slice(0, name === "I" ? 3 : 2)
      .map((x, i) => (-1) ** i * Math.abs(factor) * x);
    const ordered = [...sizes, constant].every((x, i, all) => i === 0 || all[i - 1] > x);
    return ordered ? [{ ...root, coefficients: root.coefficients.slice(0, k), constant }] : [];
  });
  if (admissible.length === 0) {
    return { reason: "the system as printed has no real root that obeys its ordering rule" };
  }
  return minimumBy(
    admissible,
    (root) => Math.hypot(...root.coefficients.map((x, i) => x - kerr[i])),
  );
}

const PATH = "multipoles.fromMoments";
const ASSUMED = { reason: "the moment system assumes that it vanishes, by reflection symmetry" };
const CUT = { reason: "the moment system was cut off below this l" };

function declareSystem(name: "I" | "L"): Declaration[] {
  const unlisted = {
    kind: "scalar",
    dimension: 0,
    section: "none",
    typicalChange: NO_FLOOR,
  } as const;
  return [
    ...declareFamily(
      {
        path: `${PATH}.${name}`,
        label: `${name}_l from μ_n`,
        isList: true,
        section: "multipoles",
      },
      range(0, 2 * MOST_TERMS),
      () => ({ dimension: 0, typicalChange: changeOfMultipole(name, changeOfSpread) }),
    ),
    { ...unlisted, path: `${PATH}.constants.${name}`, label: `O_${name}` },
    {
      ...unlisted,
      path: `diagnostics.momentResidual.${name}`,
      label: `residual of the system for ${name}_l`,
    },
  ];
}

export const momentSystem: Measure = {
  quick: false,
  quantities: [
    declareSpin("moments", {
      label: "moment system",
      note: "assumes an isolated, axisymmetric horizon",
      failsWith: ISOLATION,
      typicalChange: changeOfSpinFromPsi2,
    }),
    ...declareSystem("I"),
    ...declareSystem("L"),
  ],
  measure(horizon, { momentSystem: variant }) {
    const values: Readings = {};
    const truncation: Record<string, number> = {};
    // J₁ = A L₁/√(192π³)
    const spinPerL1 = horizon.area / Math.sqrt(192 * Math.PI ** 3);
    const signal = Math.sqrt(momentsOf(horizon).imPsi2[2]) * horizon.area / (8 * Math.PI);
    for (
      const [family, vanishes] of [
        [massFamily(horizon), isRound(horizon)],
        [spinFamily(horizon), signal < spinNoise(horizon)],
      ] as const
    ) {
      const { name, degrees, factor } = family;
      const zeros = degrees.map(() => 0);
      const solution: Solution | Inapplicable = vanishes
        ? {
          coefficients: zeros,
          residual: 0,
          coarser: degrees.map(() => Math.sqrt(4 * Math.PI * family.moments[2])),
        }
        : (variant === "printed" ? solvePrinted : solveRecommended)(family);
      const failed = isInapplicable(solution);
      for (const l of range(0, 2 * MOST_TERMS)) {
        const k = degrees.indexOf(l);
        const path = `${PATH}.${name}.${l}`;
        if (k < 0 || failed) values[path] = k >= 0 && failed ? solution : ASSUMED;
        else if (k >= solution.coefficients.length) values[path] = CUT;
        else {
          values[path] = factor * solution.coefficients[k];
          // With nothing to compare, the next multipole of Kerr sets the scale.
          const other = solution.coarser ? solution.coarser[k] ?? 0 : undefined;
          const next = family.start[solution.coefficients.length] ?? 0;
          truncation[path] = Math.abs(
            factor * (other === undefined ? next : solution.coefficients[k] - other),
          );
        }
      }
      values[`diagnostics.momentResidual.${name}`] = failed ? solution : solution.residual;
      if (variant === "printed") {
        values[`${PATH}.constants.${name}`] = failed ? solution : solution.constant ?? 0;
      }
    }
    values[`${PATH}.I.0`] = Math.sqrt(Math.PI) * average(horizon, horizon.ricciHat);
    const dipole = values[`${PATH}.L.1`];
    values["spin.moments"] = isInapplicable(dipole) ? dipole : spinPerL1 * dipole;
    truncation["spin.moments"] = spinPerL1 * (truncation[`${PATH}.L.1`] ?? 0);
    return { values, truncation };
  },
};
