/** The faults that `deno task mutate` plants. */

/** The checks of `validate` whose name contains some text; or the tests of a file, likewise narrowed. */
export type Catcher = { check: string } | { file: string; test?: string };

export interface Fault {
  name: string;
  file: string;
  /** The text as it is, which the file must hold once, and the text with the fault. */
  right: string;
  wrong: string;
  caughtBy: Catcher;
}

const IN_GEOMETRY: readonly Fault[] = [{
  name: "the wrong sign of k Dψ in the rate of the rotation form",
  file: "core/measures/spin_rate.ts",
  right: "-k[p] * (part[p] +",
  wrong: "-k[p] * (-part[p] +",
  caughtBy: { check: "rates: on solved punctures" },
}, {
  name: "a frame that follows the center of the expansion",
  file: "core/measures/canonical_sphere.ts",
  right: "dipoleOf(horizon, n)",
  wrong: "dipoleOf({ ...horizon, positions: horizon.grid.directions }, n)",
  caughtBy: { check: "frame: I_lm, L_lm and σ_lm do not depend" },
}, {
  name: "the printed sign of J",
  file: "core/measures/coordinate_spin.ts",
  right: "horizon.dA[p] / (8 * Math.PI)",
  wrong: "-horizon.dA[p] / (8 * Math.PI)",
  caughtBy: { check: "Bowen-York: the coordinate spin is S" },
}, {
  name: "the printed m = (u − iv)/√2",
  file: "core/surface/horizon.ts",
  right: "(q[0] * x2[i] - q[1] * x1[i])",
  wrong: "(q[1] * x1[i] - q[0] * x2[i])",
  caughtBy: { check: "Kerr: the isolation integrals vanish" },
}, {
  name: "a dropped Christoffel term in R_ij",
  file: "core/slice/curvature.ts",
  right: " - upper[m + ij] * lower[m + kl]",
  wrong: "",
  caughtBy: { check: "constraints: every vacuum slice" },
}, {
  name: "a dropped Christoffel term in D_k K_ij",
  file: "core/slice/curvature.ts",
  right: "upper[6 * m + SYM[3 * d + j]] *",
  wrong: "0 *",
  caughtBy: { check: "constraints: every vacuum slice" },
}, {
  name: "the printed equiangular weight",
  file: "core/sphere/grid.ts",
  right: "angle) / (2 * k + 1)",
  wrong: "angle) / (2 * k + 2)",
  caughtBy: { check: "rules are exact up to their degree" },
}, {
  name: "a stencil of order + 1 points",
  file: "core/grid/grid_slice.ts",
  right: "withWidth(order + 2)",
  wrong: "withWidth(order + 1)",
  caughtBy: { file: "core/grid/interpolation_test.ts", test: "an analysis at order p" },
}, {
  name: "a stencil off center by one point",
  file: "core/grid/level.ts",
  right: "ON_PLANE + 1 - width / 2",
  wrong: "ON_PLANE - width / 2",
  caughtBy: { file: "core/grid/interpolation_test.ts", test: "each point takes" },
}, {
  name: "swapped xz and yz components",
  file: "core/math/symmetric.ts",
  right: "0, 1, 2, 1, 3, 4, 2, 4, 5",
  wrong: "0, 1, 4, 1, 3, 2, 4, 2, 5",
  caughtBy: { check: "constraints: every vacuum slice" },
}, {
  name: "the sign of K in the expansion",
  file: "core/surface/surface_point.ts",
  right: "- this.traceOf(tangentialK)",
  wrong: "+ this.traceOf(tangentialK)",
  caughtBy: { check: "Kerr: Gauss-Bonnet holds" },
}, {
  name: "the usual sign of the odd moments",
  file: "core/measures/moments.ts",
  right: "mean - f[p]",
  wrong: "f[p] - mean",
  caughtBy: { check: "Kerr: μ₂ to μ₁₀" },
}, {
  name: "the sign of L_l",
  file: "core/measures/axisymmetric_multipoles.ts",
  right: "L[l] -=",
  wrong: "L[l] +=",
  caughtBy: { check: "Bowen-York: on r = m/2" },
}, {
  name: "a mirror that flips no tensor component",
  file: "core/grid/symmetry.ts",
  right: "product * sign[k]",
  wrong: "product",
  caughtBy: { file: "core/grid/interpolation_test.ts", test: "an octant" },
}, {
  name: "no F″ in the smooth variables' chain rule",
  file: "core/simd/assembly/conformal_variables.ts",
  right: "+ ddf * get",
  wrong: "+ 0 * get",
  caughtBy: { file: "core/simd/kernels_test.ts" },
}, {
  name: "the shear term left out of Ω",
  file: "core/surface/horizon.ts",
  right: " + commutator / root",
  wrong: "",
  caughtBy: { check: "agreement: with the shear term" },
}, {
  name: "error bars a fifth as wide",
  file: "core/analysis/error_estimates.ts",
  right: "Math.hypot(...terms) : null",
  wrong: "Math.hypot(...terms) / 5 : null",
  caughtBy: { check: "error estimates: the error of the exact quantities" },
}, {
  name: "the sign of the shear in the stability operator",
  file: "core/measures/stability.ts",
  right: "ricci[p] - shearSquared[p]",
  wrong: "ricci[p] + shearSquared[p]",
  caughtBy: { check: "stability: the eigenvalue is that" },
}];

const IN_FINDER: readonly Fault[] = [{
  name: "no test of stability",
  file: "core/finder/newton.ts",
  right: 'extent(displacement(trial, response))[0] > 0 ? "found" : "unstable"',
  wrong: '"found"',
  caughtBy: { file: "core/finder/one_hole_test.ts", test: "never passed off" },
}, {
  name: "a family that holds the wrong sign of c",
  file: "core/finder/constant_expansion.ts",
  right: "newton[1] - source[0]",
  wrong: "newton[1] + source[0]",
  caughtBy: { file: "core/finder/constant_expansion_test.ts" },
}, {
  name: "a climb that ends on the wrong side",
  file: "core/finder/constant_expansion.ts",
  right: "side * slope > 0 ? -c / slope : side",
  wrong: "side * slope < 0 ? -c / slope : -side",
  caughtBy: { file: "core/finder/constant_expansion_test.ts" },
}, {
  name: "a bound on the horizon half as large",
  file: "core/finder/mass_bound.ts",
  right: "return compactness *",
  wrong: "return compactness / 2 *",
  caughtBy: { file: "core/finder/mass_bound_test.ts" },
}, {
  name: "no common horizon sought for a close pair",
  file: "core/finder/grouping.ts",
  right: "3.2 * Math.sqrt(sizeOf(a)",
  wrong: "1.6 * Math.sqrt(sizeOf(a)",
  caughtBy: { file: "core/finder/grouping_test.ts" },
}, {
  name: "an undecided search that raises no doubt",
  file: "core/finder/failures.ts",
  right: "return held > 0 &&",
  wrong: "return held < 0 &&",
  caughtBy: { file: "core/finder/several_holes_test.ts", test: "a close pair warns" },
}];

const IN_SERIES: readonly Fault[] = [{
  name: "a merger dated by the middle of its interval",
  file: "core/series/births.ts",
  right:
    "const value = bisect((time) => -valueBetween(run, time).value[0], last.time, first.time);",
  wrong: "const value = (last.time + first.time) / 2;",
  caughtBy: { file: "core/series/remnant_test.ts" },
}, {
  name: "a remnant whose bars leave out its drift",
  file: "core/series/remnant.ts",
  right: "return 1.25 * reach * (greatest - least)",
  wrong: "return 0 * (greatest - least)",
  caughtBy: { file: "core/series/remnant_test.ts" },
}, {
  name: "a merger that breaks the area law",
  file: "core/series/tracking/merging.ts",
  right: "errorOf(horizon) >= least",
  wrong: "errorOf(horizon) >= 0",
  caughtBy: { file: "core/series/summary_test.ts" },
}, {
  name: "a mass ratio upside down",
  file: "core/series/binary/holes.ts",
  right: "Math.max(a.value / b.value,",
  wrong: "Math.min(a.value / b.value,",
  caughtBy: { file: "core/series/summary_test.ts" },
}, {
  name: "χ_eff that weighs the holes alike",
  file: "core/series/binary/binary.ts",
  right: "scale(add(bodies[0].chi, bodies[1].chi, q), 1 / (1 + q))",
  wrong: "scale(add(bodies[0].chi, bodies[1].chi), 1 / 2)",
  caughtBy: { file: "core/series/binary/binary_test.ts" },
}, {
  name: "interpolation in time across a gap",
  file: "core/series/history.ts",
  right: "timeSample.step === before.step + 1",
  wrong: "timeSample.step > before.step",
  caughtBy: { file: "core/series/convergence/convergence_test.ts" },
}, {
  name: "two runs that ignore the neighbouring times",
  file: "core/series/convergence/richardson.ts",
  right: "[pair, ...neighbours]",
  wrong: "[pair]",
  caughtBy: { file: "core/series/convergence/convergence_test.ts" },
}, {
  name: "an extrapolation away from the limit",
  file: "core/series/convergence/richardson.ts",
  right: "const extrapolated = value -\n",
  wrong: "const extrapolated = value +\n",
  caughtBy: { file: "core/series/convergence/planted_orders_test.ts" },
}];

const IN_FILES: readonly Fault[] = [{
  name: "GRChombo's cells read as vertices",
  file: "io/codes/grchombo/snapshot.ts",
  right: "cells.lo[i] + 0.5",
  wrong: "cells.lo[i]",
  caughtBy: { file: "io/codes/grchombo/code_test.ts", test: "GRChombo's own file" },
}, {
  name: "Z4c's K with one Θ",
  file: "io/cactus/variable_schemes.ts",
  right: "traceWeights: [1, 2]",
  wrong: "traceWeights: [1, 1]",
  caughtBy: { file: "io/cactus/variable_schemes_test.ts" },
}, {
  name: "the earlier restart wins",
  file: "io/catalog/choice.ts",
  right: "byRestart(a, b) ||",
  wrong: "byRestart(b, a) ||",
  caughtBy: { file: "io/catalog/catalog_test.ts", test: "the later restart wins" },
}, {
  name: "versions of two runs taken for one",
  file: "io/catalog/choice.ts",
  right: "runs.requireOneRun(entries);",
  wrong: "",
  caughtBy: { file: "io/catalog/runs_test.ts" },
}, {
  name: "a failure that replaces a result",
  file: "io/store/folder.ts",
  right: "if (old && (!next || this.#hasAlready(old, next))) return;",
  wrong: "",
  caughtBy: { file: "io/store/folder_test.ts" },
}];

const IN_RUNS: readonly Fault[] = [{
  name: "a series resumed with other settings",
  file: "io/store/plan.ts",
  right: "if (before !== value)",
  wrong: "if (false)",
  caughtBy: { file: "cli/series_test.ts", test: "refuses to mix" },
}, {
  name: "a series resumed on another run",
  file: "io/store/plan.ts",
  right: "if (isInPlace || same.some(",
  wrong: "if (true || same.some(",
  caughtBy: { file: "run/series/pass_test.ts", test: "a run may move" },
}, {
  name: "a dump that counts twice",
  file: "run/series/branches.ts",
  right: "current.length === 1",
  wrong: "false",
  caughtBy: { file: "run/series/pass_test.ts", test: "a dump of AthenaK counts once" },
}, {
  name: "stored: another branch's files are deleted without being analysed",
  file: "run/deletable.ts",
  right: 'if (verdict !== "same")',
  wrong: "if (!verdict)",
  caughtBy: { file: "run/series/histories_test.ts" },
}, {
  name: "stored: a step full of NaN replaces a result",
  file: "run/series/slice.ts",
  right: "if (objection) return",
  wrong: "if (false) return",
  caughtBy: { file: "run/series/histories_test.ts" },
}, {
  name: "stored: the only extract is overwritten",
  file: "io/store/folder.ts",
  right: "if (!existsSync(extract) ||",
  wrong: "if (true ||",
  caughtBy: { file: "run/series/histories_test.ts" },
}, {
  name: "stored: slices are numbered again when a segment is removed",
  file: "io/store/plan.ts",
  right: "if (!one.isCounted) enter(",
  wrong: "enter(",
  caughtBy: { file: "run/series/histories_test.ts" },
}, {
  name: "stored: the source of a damaged extract is deleted",
  file: "io/store/folder.ts",
  right: "if (!extract.checksum ||",
  wrong: "if (true ||",
  caughtBy: { file: "run/deletable_test.ts", test: "a damaged extract" },
}, {
  name: "a run's doubts dropped by converge",
  file: "run/converge.ts",
  right: 'kind === "doubt"',
  wrong: 'kind === "physics"',
  caughtBy: { file: "cli/converge_test.ts" },
}];

export const FAULTS: readonly Fault[] = [
  ...IN_GEOMETRY,
  ...IN_FINDER,
  ...IN_SERIES,
  ...IN_FILES,
  ...IN_RUNS,
];
