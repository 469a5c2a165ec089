/** Warnings that must come where a number misleads, and must stay away where it does not. */
import { testCheck } from "../../tools/test_support.ts";
import { analyze } from "./analyze.ts";
import type { HorizonResult } from "./result.ts";
import { dot } from "../math/vector.ts";
import { shapeFromRadius } from "../surface/shape.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { HOLE } from "../../validate/cases.ts";
import { ALL_HOLD, hasWarning, violations } from "../../validate/check.ts";
import { filledHole, type Filling } from "../../validate/filled_holes.ts";
import { randomHole } from "../../validate/random_holes.ts";

/** A Kerr hole of five points to the radius, whose ψ̂₀ exceeds what the noise of R̂ explains. */
const COARSE_KERR = 14;
const FILLING: Filling = { mass: 1.3, points: 16, edge: 1, nodes: 8, step: 0.1, power: 4 };

function filled(change: Partial<Filling>, order: 4 | 6 = 4): HorizonResult {
  return analyze(filledHole({ ...FILLING, ...change }), { order }).horizons[0];
}

testCheck({
  name: "warnings: none from a filled interior that the stencil hardly reaches",
  ...ALL_HOLD,
  why: "the filling ends three cells inside the horizon",
  measure: () => violations({ "no warning": filled({ edge: 0.8 }).warnings.length === 0 }),
});

testCheck({
  name: "warnings: Kerr's inner horizon, given as a shape, is unstable, with and without --quick",
  ...ALL_HOLD,
  why: "r = M − √(M² − a²) is marginal, with the area 8πM r and a negative surface gravity",
  measure() {
    const { mass, axis, center } = HOLE;
    const spacetime = kerr({ ...HOLE, spin: 0.9 });
    const r = mass * (1 - Math.sqrt(0.19));
    const equator = Math.hypot(r, 0.9 * mass);
    const inner = shapeFromRadius(center, (n) => {
      const along = dot(n, axis) ** 2;
      return 1 / Math.sqrt(along / r ** 2 + (1 - along) / equator ** 2);
    }, 24);
    const shapes = [inner, spacetime.horizon ?? inner];
    const [full, quick] = [false, true].map((quick) =>
      analyze(spacetime.slice, { shapes, lmax: 24, quick }).horizons
    );
    const { value, error } = full[0].area as { value: number; error: number };
    return violations({
      "it warns": [full, quick].every(([one]) => hasWarning(one, "unstable") && one.unstable),
      "the outer one does not": [full, quick].every(([, one]) => !hasWarning(one, "unstable")),
      "its area is within the bar": Math.abs(value - 8 * Math.PI * mass * r) < error,
      "which does not reach the outer horizon": error < 1e-3 * value,
      "a quick result has no stability": !("stability" in quick[0]),
    });
  },
});

testCheck({
  name: "warnings: no not-isolated from a value within its bar",
  ...ALL_HOLD,
  why: "Kerr is isolated, so on a coarse grid ψ̂₀ is only the stencil's error",
  measure() {
    const { slice, order } = randomHole(COARSE_KERR);
    const [horizon] = analyze(slice, { order }).horizons;
    return violations({
      "ψ̂₀ is over 1% of ∮|Ψ₂| dA": (horizon.isolation?.psi0.value ?? 0) > 0.02 * Math.PI,
      "no warning": !hasWarning(horizon, "not-isolated"),
    });
  },
});
