/** Slices with matter: what the finder must find there, and which numbers still hold. */
import { analyze, type AnalyzeOptions } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import type { Analysis } from "../core/analysis/result.ts";
import { bisect } from "../core/math/roots.ts";
import { add } from "../core/math/vector.ts";
import { kerrMultipoles } from "../core/measures/kerr.ts";
import { distanceTo } from "../synthetic/conformally_flat.ts";
import { analyticSlice, splitFourMetric } from "../synthetic/formula/analytic_slice.ts";
import type { Expr } from "../synthetic/formula/expression.ts";
import { crossInto, dot, type Exprs, minus, symmetric } from "../synthetic/formula/functions.ts";
import { cubeAround, onGrid, type Spacetime } from "../synthetic/spacetime.ts";
import { HOLE } from "./cases.ts";
import {
  ALL_HOLD,
  type Check,
  hasWarning,
  IN_TOLERANCE,
  overTolerance,
  relativeError,
  violations,
} from "./check.ts";

const { mass, axis, center } = HOLE;

/** γ = ψ⁴δ and K_ij = Hγ_ij, which contracts at the rate H. Lengths are in units of the mass. */
function isotropic(psi: (r: Expr, x: Exprs) => Expr, reach: number, rate = 0): Spacetime {
  const slice = analyticSlice((x) => {
    const factor = psi(distanceTo(x, center).over(mass), x).pow(4);
    const metric = symmetric((_i, _j, delta) => factor.times(delta));
    return { metric, k: metric.map((part) => part.times(rate / mass)) };
  });
  return { slice, box: cubeAround(center, reach * mass), exact: {} };
}

/** A puncture, off center, inside a shell of matter. */
function holeInShell(reach: number): Spacetime {
  return isotropic((r, x) => {
    const hole = distanceTo(x, add(center, axis, 0.3 * mass)).pow(-1).times(0.04 * mass);
    return r.pow(16).plus(0.4 ** 16).pow(-1 / 16).over(2).plus(hole).plus(1);
  }, reach);
}

/** In Kerr-Schild form, with a and Q in units of the mass. */
function kerrNewman(spin: number, charge: number): Spacetime {
  const slice = analyticSlice((x, t) => {
    const offset = minus(x, center).map((part) => part.over(mass));
    const z = dot(offset, axis);
    const half = dot(offset, offset).minus(spin ** 2).over(2);
    const az2 = z.times(z, spin ** 2);
    const r2 = half.plus(half.pow(2).plus(az2).sqrt());
    const r = r2.sqrt();
    const f = r2.times(r.times(2).minus(charge ** 2)).over(r2.pow(2).plus(az2));
    const l = crossInto(axis, offset).map((swirl, i) =>
      r.times(offset[i]).minus(swirl.times(spin)).plus(z.over(r).times(spin ** 2 * axis[i]))
        .over(r2.plus(spin ** 2))
    );
    const ij = symmetric((i, j, delta) => f.times(l[i], l[j]).plus(delta));
    return splitFourMetric({ tt: f.minus(1), ti: l.map((part) => f.times(part)), ij }, x, t);
  });
  return { slice, box: cubeAround(center, 2.5 * mass), exact: {} };
}

/** The quick analysis without a grid, and on one with the given spacing. */
function bothWays(spacetime: Spacetime, spacing: number): Analysis[] {
  const options: AnalyzeOptions = { box: spacetime.box, quick: true };
  return [spacetime.slice, onGrid(spacetime, spacing * mass)].map((s) => analyze(s, options));
}

function hasOnly({ horizons, failures }: Analysis, area: number, code: string): boolean {
  return horizons.length === 1 && failures.length === 0 &&
    relativeError(valueAt(horizons[0], "area"), area * mass ** 2) < 2e-6 &&
    String(horizons[0].warnings.map((warning) => warning.code)) === code;
}

export const matterChecks: Check[] = [{
  name: "matter: of a hole inside a shell, the outer horizon is given, though no peak leads to it",
  ...ALL_HOLD,
  why: "an independent shooting code gives the area 58.554534",
  measure() {
    const [exact, gridded] = bothWays(holeInShell(1), 0.015);
    const cut = analyze(onGrid(holeInShell(0.42), 0.006 * mass), { quick: true }).horizons;
    return violations({
      "without a grid": hasOnly(exact, 58.554534, "constraints"),
      "on a grid": hasOnly(gridded, 58.554534, "constraints"),
      "a warning where the data end inside it": cut.length === 1 &&
        hasWarning(cut[0], "maybe-inner"),
    });
  },
}, {
  name: "matter: a hole in a contracting universe is found, inside the cosmological horizon",
  ...ALL_HOLD,
  why: "on both horizons of Schwarzschild-de Sitter, 1 − 2M/R = H²R²",
  measure() {
    const universe = (rate: number): [string, boolean] => {
      const radius = bisect((r) => 1 - 2 / r - (rate * r) ** 2, 2, 3);
      const spacetime = isotropic((r) => r.pow(-1).over(2).plus(1), 12, rate);
      const isRight = (analysis: Analysis): boolean =>
        hasOnly(analysis, 4 * Math.PI * radius ** 2, "constraints");
      return [`H = ${rate}`, bothWays(spacetime, 0.04).every(isRight)];
    };
    return violations(Object.fromEntries([0.1, 0.18].map(universe)));
  },
}, {
  name: "matter: Reissner-Nordström has its area, energy density and stability, and a warning",
  ...IN_TOLERANCE,
  why: "with r₊ = M + √(M² − Q²), 8πρR_A² = Q²/r₊² = 1/9, and λR_A² is 1 less that",
  measure() {
    const { slice, box } = kerrNewman(0, 0.6);
    const [horizon] = analyze(slice, { box }).horizons;
    const off = (
      path: string,
      exact: number,
    ): [string, number, number] => [path, relativeError(valueAt(horizon, path), exact), 1e-10];
    return overTolerance([
      off("area", 4 * Math.PI * (1.8 * mass) ** 2),
      off("constraints.energy", 1 / 9),
      off("constraints.hamiltonian", 1 / 9),
      off("stability", 8 / 9),
      ["no warning", Number(!hasWarning(horizon, "constraints")), 0.5],
    ]);
  },
}, {
  name: "matter: Kerr-Newman has its area, I_l and gravitational spin, and counts as isolated",
  ...IN_TOLERANCE,
  why: "its 2-metric is Kerr's with ĉ = a/r₊, and Komar's integral has a closed form",
  measure() {
    const a = 0.6;
    const q = 0.5;
    const r = 1 + Math.sqrt(1 - a * a - q * q);
    const sum = r * r + a * a;
    const komar = a + q * q / (4 * a * r) * (r * r - a * a - sum ** 2 / (a * r) * Math.atan(a / r));
    const { slice, box } = kerrNewman(a, q);
    const [horizon] = analyze(slice, { box }).horizons;
    const { I } = kerrMultipoles(a / r, 4);
    const codes = horizon.warnings.map(({ code }) => code);
    const off = (
      path: string,
      exact: number,
    ): [string, number, number] => [path, relativeError(valueAt(horizon, path), exact), 1e-9];
    return overTolerance([
      off("area", 4 * Math.PI * sum * mass ** 2),
      off("spin.approximateKilling", komar * mass ** 2),
      off("multipoles.axisymmetric.I.2", I[2]),
      off("multipoles.axisymmetric.I.4", I[4]),
      ["shear", valueAt(horizon, "isolation.shear"), 1e-12],
      ["other warnings", Number(String(codes) !== "constraints"), 0.5],
    ]);
  },
}];
