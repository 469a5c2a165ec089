/** One or two Bowen-York punctures with the Hamiltonian constraint solved (Brandt and Brügmann 1997). */
import { InputError } from "../core/errors.ts";
import { addInto, largestMagnitude, multiply, tabulate } from "../core/math/arrays.ts";
import { gmres } from "../core/math/gmres.ts";
import { PAIRS } from "../core/math/symmetric.ts";
import { add, distance, fromAngles, scale } from "../core/math/vector.ts";
import {
  bowenYorkCurvature,
  boxAroundPunctures,
  checkPunctures,
  conformallyFlat,
  type Puncture,
  punctureFactor,
} from "./conformally_flat.ts";
import { analyticSlice } from "./formula/analytic_slice.ts";
import { Graph } from "./formula/expression.ts";
import { sum } from "./formula/functions.ts";
import { Tape } from "./formula/tape.ts";
import { ProlatePoisson, type ProlateSeries } from "./prolate_poisson.ts";
import type { Spacetime } from "./spacetime.ts";

/** The paper's initial data (section VI A). It leaves the positions open; these give one horizon. */
export const PAPER_PUNCTURES: readonly Puncture[] = [
  { mass: 0.8, position: [0.09, 0, 0], spin: scale(fromAngles(0.6, 0.4), 0.3) },
  { mass: 0.2, position: [-0.31, 0, 0] },
];

/** Newton's method on u = Δ⁻¹ S(u), with S = −A_ij A_ij/(8ψ⁷) and ψ = 1 + Σ m/2r + u. */
function solveConstraint(poisson: ProlatePoisson, holes: readonly Puncture[]): ProlateSeries {
  const graph = new Graph();
  const x = [0, 1, 2].map((i) => graph.variable(i));
  const square = sum(
    bowenYorkCurvature(x, holes).map((a, c) => a.times(a, PAIRS[c][0] === PAIRS[c][1] ? 1 : 2)),
  );
  const fields = new Tape([punctureFactor(x, holes), square]).evaluate(poisson.points);
  const u = new Float64Array(fields.length / 2);
  for (let iteration = 0; iteration < 30; iteration++) {
    const source = tabulate(
      u.length,
      (p) => -fields[2 * p + 1] / (8 * (fields[2 * p] + u[p]) ** 7),
    );
    const series = poisson.solve(source);
    const residual = addInto(poisson.valuesOf(series), u, -1);
    if (largestMagnitude(residual) < 1e-10) return series;
    const slope = source.map((value, p) => -7 * value / (fields[2 * p] + u[p]));
    const linearized = (change: Float64Array): Float64Array =>
      addInto(change.slice(), poisson.valuesOf(poisson.solve(multiply(slope, change))), -1);
    addInto(u, gmres(linearized, residual, { tolerance: 1e-3 }).x, 1);
  }
  throw new InputError(
    "Cannot solve the Hamiltonian constraint: the spins or momenta are too large for the masses",
  );
}

export function punctures(
  holes: readonly Puncture[] = PAPER_PUNCTURES,
): Spacetime & { admMass: number } {
  checkPunctures(holes);
  const [first, second] = holes;
  if (holes.length > 2 || (second && !(distance(first.position, second.position) > 0))) {
    throw new InputError(
      "Cannot solve for these punctures: expected one, or two at different places",
    );
  }
  const poisson = new ProlatePoisson(
    first.position,
    second?.position ?? add(first.position, [0, 0, -first.mass]),
  );
  const series = solveConstraint(poisson, holes);
  const admMass = holes.reduce((total, { mass }) => total + mass, 2 * poisson.monopoleOf(series));
  const slice = analyticSlice((x) =>
    conformallyFlat(
      punctureFactor(x, holes).plus(poisson.formulaOf(series, x)),
      bowenYorkCurvature(x, holes),
    )
  );
  return { slice, box: boxAroundPunctures(holes, admMass), exact: {}, admMass };
}
