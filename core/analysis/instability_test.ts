import { testCheck } from "../../tools/test_support.ts";
import { analyze, shapeOf } from "./analyze.ts";
import { add } from "../math/vector.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { onGrid, type Spacetime } from "../../synthetic/spacetime.ts";
import { HOLE } from "../../validate/cases.ts";
import { ALL_HOLD, hasWarning, violations } from "../../validate/check.ts";

/** Two holes whose bare masses add up to `HOLE.mass`. The separation is in units of that. */
function pair(smallerShare: number, separation: number): Spacetime {
  const { mass, center, axis } = HOLE;
  return brillLindquist([
    {
      mass: mass * (1 - smallerShare),
      position: add(center, axis, -mass * separation * smallerShare),
    },
    {
      mass: mass * smallerShare,
      position: add(center, axis, mass * separation * (1 - smallerShare)),
    },
  ]);
}

testCheck({
  name:
    "warnings: the unstable common surface, given as a shape on a grid, does not blame the grid",
  ...ALL_HOLD,
  why:
    "by shooting, equal holes at the separation 0.72 have one of the area 49.877176, and a horizon of 49.432498",
  measure() {
    const spacetime = pair(0.5, 0.72);
    const { slice, box } = spacetime;
    const shapes = analyze(slice, { box, unstable: true, quick: true }).horizons
      .filter(({ unstable }) => unstable).map(({ surface }) => shapeOf(surface));
    const grid = onGrid(spacetime, 0.0225 * HOLE.mass);
    const [full, quick] = [false, true].map((quick) =>
      analyze(grid, { shapes, quick }).horizons[0]
    );
    const { value, error } = full.area as { value: number; error: number };
    return violations({
      "it warns, with and without --quick": [full, quick].every((one) =>
        hasWarning(one, "unstable")
      ),
      "not of the grid": !hasWarning(full, "under-resolved"),
      "the area is within its bar": Math.abs(value - 49.877176 * HOLE.mass ** 2) < error + 1e-6,
      "which does not reach toward the horizon": error < 1e-4 * value,
    });
  },
});
