import { testCheck } from "../../tools/test_support.ts";
import { analyze, type AnalyzeOptions } from "../analysis/analyze.ts";
import type { Analysis } from "../analysis/result.ts";
import { distanceTo } from "../../synthetic/conformally_flat.ts";
import { analyticSlice } from "../../synthetic/formula/analytic_slice.ts";
import type { Expr } from "../../synthetic/formula/expression.ts";
import { type Exprs, symmetric } from "../../synthetic/formula/functions.ts";
import { cubeAround, onGrid, type Spacetime } from "../../synthetic/spacetime.ts";
import { HOLE } from "../../validate/cases.ts";
import { ALL_HOLD, violations } from "../../validate/check.ts";

const { mass, center } = HOLE;

/** γ = ψ⁴δ and K_ij = Hγ_ij, which contracts at the rate H. Lengths are in units of the mass. */
function isotropic(psi: (r: Expr, x: Exprs) => Expr, reach: number, rate = 0): Spacetime {
  const slice = analyticSlice((x) => {
    const factor = psi(distanceTo(x, center).over(mass), x).pow(4);
    const metric = symmetric((_i, _j, delta) => factor.times(delta));
    return { metric, k: metric.map((part) => part.times(rate / mass)) };
  });
  return { slice, box: cubeAround(center, reach * mass), exact: {} };
}

/** The quick analysis without a grid, and on one with the given spacing. */
function bothWays(spacetime: Spacetime, spacing: number): Analysis[] {
  const options: AnalyzeOptions = { box: spacetime.box, quick: true };
  return [spacetime.slice, onGrid(spacetime, spacing * mass)].map((s) => analyze(s, options));
}

testCheck({
  name: "matter: around a compact star the surface shrinks to a point, and the failure says so",
  ...ALL_HOLD,
  why: "every sphere about it has Θ > 0",
  measure() {
    const star = isotropic((r) => r.pow(2).plus(0.04).pow(-0.5).over(2).plus(1), 0.7);
    return violations(Object.fromEntries(
      bothWays(star, 0.04).map(({ horizons, failures }, k) => [
        k === 0 ? "without a grid" : "on a grid",
        horizons.length === 0 && failures[0].status === "shrank-to-a-point",
      ]),
    ));
  },
});
