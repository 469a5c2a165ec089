/** The rate at which `center` moves through the coordinates. */
import { tabulate } from "../math/arrays.ts";
import { norm, type Vec3 } from "../math/vector.ts";
import { transformOf } from "../surface/calculus.ts";
import { centroidRate, radiusJet } from "../surface/shape.ts";
import { NO_FLOOR } from "./declaration.ts";
import { displacementFor, fieldOn, vacuumMotion } from "./displacement.ts";
import { type Inapplicable, isInapplicable, type Measure, type Measurement } from "./measure.ts";

function without({ reason }: Inapplicable): Measurement {
  return { values: {}, vectorReasons: { velocity: reason } };
}

/**
 * The radius changes by dh/dt = (α + ψ − β·s)/λ. Matter adds 8π T_ab ℓ^a ℓ^b to the source of ψ. By the
 * dominant energy condition that is at most 16π(|ρ| + |j|), and its effect counts as an error.
 */
export const velocity: Measure = {
  quick: true,
  quantities: [{
    path: "velocity",
    label: "velocity",
    note: "of the center, in the coordinates",
    kind: "vector",
    dimension: 0,
    section: "position",
    typicalChange: NO_FLOOR,
  }],
  measure(horizon) {
    const motion = vacuumMotion(horizon);
    if (isInapplicable(motion)) return without(motion);
    const shift = fieldOn(horizon, "shift");
    if (isInapplicable(shift)) return without(shift);
    const { grid, shape, lambda, matter } = horizon;
    const { lapse, psi: [psi] } = motion;
    const transform = transformOf(horizon);
    const radius = radiusJet(shape, grid, 1);
    const velocityFor = (rate: (p: number) => number): Vec3 =>
      centroidRate(
        grid,
        radius,
        transform.synthesize(transform.analyze(tabulate(grid.size, rate)), 1),
      );
    const [[h, h1, h2], [e1, e2]] = [radius, grid.frame];
    const velocity = velocityFor((p) => {
      let rate = (lapse[p] + psi[p]) / lambda[p];
      for (let k = 3 * p; k < 3 * p + 3; k++) {
        rate -= shift[k] * (grid.directions[k] - (h1[p] * e1[k] + h2[p] * e2[k]) / h[p]);
      }
      return rate;
    });
    if (horizon.original) return { values: {}, vectors: { velocity } };
    const inflow = lapse.map((alpha, p) =>
      2 * alpha * (Math.abs(matter.energy[p]) + matter.current[p])
    );
    const pushed = displacementFor(horizon, inflow);
    if (isInapplicable(pushed)) return without(pushed);
    const change = norm(velocityFor((p) => pushed[0][p] / lambda[p]));
    return { values: {}, vectors: { velocity }, truncation: { velocity: change } };
  },
};
