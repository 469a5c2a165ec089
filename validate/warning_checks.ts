/** Warnings that must come where a number misleads, and must stay away where it does not. */
import { analyze } from "../core/analysis/analyze.ts";
import type { HorizonResult } from "../core/analysis/result.ts";
import { dot } from "../core/math/vector.ts";
import { shapeFromRadius } from "../core/surface/shape.ts";
import { kerr } from "../synthetic/kerr.ts";
import { HOLE } from "./cases.ts";
import { ALL_HOLD, type Check, hasWarning, violations, worst } from "./check.ts";
import { filledHole, type Filling } from "./filled_holes.ts";
import { randomHole } from "./random_holes.ts";

/** A Kerr hole of five points to the radius, whose ψ̂₀ exceeds what the noise of R̂ explains. */
const COARSE_KERR = 14;
const FILLING: Filling = { mass: 1.3, points: 16, edge: 1, nodes: 8, step: 0.1, power: 4 };

function filled(change: Partial<Filling>, order: 4 | 6 = 4): HorizonResult {
  return analyze(filledHole({ ...FILLING, ...change }), { order }).horizons[0];
}

export const warningChecks: Check[] = [{
  name: "warnings: a filled interior leaves the area within three bars, or they are doubted",
  what: "the largest ratio of the true to the reported error, where nothing doubts it",
  bound: { most: 3 },
  why: "the data are Schwarzschild's outside the filling, and a kink misleads every stencil alike",
  measure: () =>
    worst(
      ([
        [{}],
        [{}, 6],
        [{ power: 1 }],
        [{ power: -2, nodes: 4 }],
        [{ step: 0.07, points: 20 }],
        [{ edge: 0.97 }],
        [{ edge: 1.03 }],
        [{ edge: 0.9 }],
      ] as Parameters<typeof filled>[]).map((variant) => {
        const horizon = filled(...variant);
        const { value, error } = horizon.area as { value: number; error: number };
        const bars = Math.abs(value - 16 * Math.PI * FILLING.mass ** 2) / error;
        return [JSON.stringify(variant), hasWarning(horizon, "incomplete-error") ? 0 : bars];
      }),
    ),
}, {
  name: "warnings: none from a filled interior that the stencil hardly reaches",
  ...ALL_HOLD,
  why: "the filling ends three cells inside the horizon",
  measure: () => violations({ "no warning": filled({ edge: 0.8 }).warnings.length === 0 }),
}, {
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
}, {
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
}];
