/** What the finder costs on one hole, and how it fails. */
import { testCheck } from "../../tools/test_support.ts";
import { analyze } from "../analysis/analyze.ts";
import { valueAt } from "../analysis/paths.ts";
import { resolutionFor } from "../analysis/resolution.ts";
import { add } from "../math/vector.ts";
import { gridSlice } from "../grid/grid_slice.ts";
import { computedPatch } from "../grid/patch.ts";
import { converge } from "./newton.ts";
import { buildHorizon } from "../surface/horizon.ts";
import { findHorizons } from "./all_horizons.ts";
import { lmaxOf, meanRadius, type Shape, shapeFromRadius, sphereShape } from "../surface/shape.ts";
import { analyticSlice } from "../../synthetic/formula/analytic_slice.ts";
import { symmetric } from "../../synthetic/formula/functions.ts";
import { horizonGauge, kerr, kerrHole, type KerrParameters } from "../../synthetic/kerr.ts";
import { latticeAround, onGrid } from "../../synthetic/spacetime.ts";
import { HOLE, kerrCase } from "../../validate/cases.ts";
import { ALL_HOLD, relativeError, violations, worst } from "../../validate/check.ts";
import { equalPair, search, wideBox } from "../../validate/finder_cases.ts";
import { wrapped } from "../../validate/flawed_slices.ts";
import { randomHole } from "../../validate/random_holes.ts";

/** The relative error of the area of the one horizon that a search with no guess finds. */
function blindSearch(changes: KerrParameters): { error: number; steps: number } {
  const hole = kerrHole({ ...HOLE, spin: 0.7, ...changes });
  const { slice, exact } = kerr(hole);
  const { horizons } = findHorizons(slice, { box: wideBox(hole.center, hole.mass) });
  if (horizons.length !== 1) return { error: NaN, steps: NaN };
  const [{ shape, history }] = horizons;
  return {
    error: relativeError(buildHorizon(slice, shape, resolutionFor(lmaxOf(shape))).area, exact.area),
    steps: history.length,
  };
}

testCheck({
  name: "finder: high spin costs tens of steps",
  what: "the steps at a/M = 0.99, those that raise the degree included,",
  bound: { most: 40 },
  why: "a plain fast flow contracts by 0.91 a step there, and needs hundreds",
  measure: () => blindSearch({ spin: 0.99 }).steps,
});

testCheck({
  name: "finder: Kerr's inner horizon is never passed off as the apparent one",
  ...ALL_HOLD,
  why: "it has Θ = 0 too, but is unstable",
  measure() {
    const { spacetime } = kerrCase(0.99);
    const hole = kerrHole({ ...HOLE, spin: 0.99 });
    const rMinus = HOLE.mass * (1 - Math.sqrt(1 - 0.99 ** 2));
    const inner = shapeFromRadius(HOLE.center, (n) => {
      const z = n[0] * HOLE.axis[0] + n[1] * HOLE.axis[1] + n[2] * HOLE.axis[2];
      return ((1 - z * z) / (2 * HOLE.mass * rMinus) + z * z / rMinus ** 2) ** -0.5;
    }, 24);
    const { horizons } = findHorizons(spacetime.slice, {
      guesses: [inner],
      keep: "guessed",
      lmax: 16,
    });
    return violations({
      "it is called unstable": converge(spacetime.slice, inner, 24).status === "unstable",
      "a search from it gives the outer one or none": horizons.every(({ shape }) =>
        Math.abs(meanRadius(shape) / meanRadius(spacetime.horizon as Shape) - 1) < 1e-6 &&
        horizonGauge(hole, shape.center) < 1
      ),
    });
  },
});

testCheck({
  name: "finder: a failed search says why, and leaves the slice usable",
  ...ALL_HOLD,
  why: "a stall is no success",
  measure() {
    const { spacetime } = kerrCase(0.7);
    const lattice = latticeAround(spacetime, 0.2);
    const flat = analyticSlice(([x]) => ({
      metric: symmetric((_i, _j, delta) => x.graph.of(delta)),
      k: symmetric(() => x.graph.of(0)),
    }));
    const cut = gridSlice([
      computedPatch(spacetime.slice.values, {
        ...lattice,
        size: [lattice.size[0], lattice.size[1], 28],
      }),
    ]);
    const [empty] = analyze(flat, { box: spacetime.box }).failures;
    const grid = onGrid(spacetime, 0.2);
    const missed = analyze(grid, {
      guesses: [{ center: add(HOLE.center, [2.9, 2.9, 0]), radius: 0.5 }],
      keep: "guessed",
      quick: true,
    });
    return violations({
      "flat space": empty.status === "flat-space" && empty.residuals.length > 3 &&
        empty.surface.radius.length > 0,
      "left the grid": analyze(cut, { quick: true }).failures[0].status === "left-the-grid",
      "shrank to a point": missed.failures[0].status === "shrank-to-a-point",
      "not star-shaped":
        search(equalPair(2), { guesses: [sphereShape(HOLE.center, 2)] }).failures[0].status ===
          "not-star-shaped",
      "a second hole that the edge cuts": analyze(equalPair(3).slice, {
        box: { lo: add(HOLE.center, [-3, -3, -3]), hi: add(HOLE.center, [3, 0.9, 3]) },
        quick: true,
        lmax: 8,
      }).failures[0]?.status === "left-the-grid",
      "a search after a failure": analyze(grid, { quick: true }).horizons.length === 1,
    });
  },
});

testCheck({
  name: "finder: excised data do no harm, even under the first guess",
  what: "the relative error of the area, with NaN inside 0.6 of the horizon",
  bound: { most: 1e-5 },
  why: "the stencil's error at the spacing 0.1 M",
  measure() {
    const { spacetime } = kerrCase(0.7);
    const hole = kerrHole({ ...HOLE, spin: 0.7 });
    const values = (x: Float64Array): Float64Array =>
      spacetime.slice.values(x).map((value, k) => {
        const at = 3 * Math.floor(k / 12);
        return k % 12 === 0 &&
            horizonGauge(hole, add([x[at], x[at + 1], x[at + 2]], HOLE.center, -1)) < 0.6
          ? NaN
          : value;
      });
    const slice = gridSlice([computedPatch(values, latticeAround(spacetime, 0.1 * HOLE.mass))]);
    return worst([undefined, [{ center: HOLE.center, radius: 1 }]].map((guesses) => {
      const { horizons, failures } = analyze(slice, { guesses, quick: true });
      return [
        guesses ? "from a guess" : "no guess",
        failures.length > 0
          ? NaN
          : relativeError(valueAt(horizons[0], "area"), spacetime.exact.area),
      ];
    }));
  },
});

testCheck({
  name: "finder: a given surface that is not marginal is measured as it is, with a warning",
  ...ALL_HOLD,
  why: "a sphere of radius r in Kerr-Schild Schwarzschild has the area 4πr²",
  measure() {
    const { slice } = kerrCase(0).spacetime;
    const radii = [2 * HOLE.mass, 2.03 * HOLE.mass];
    const [on, off] = analyze(slice, {
      shapes: radii.map((r) => sphereShape(HOLE.center, r)),
      quick: true,
    })
      .horizons;
    return violations({
      "no warning on the horizon": on.warnings.length === 0,
      "a warning 1.5% off it": off.warnings.some(({ code }) => code === "not-marginal"),
      "its own area": relativeError(valueAt(off, "area"), 4 * Math.PI * radii[1] ** 2) < 1e-12,
    });
  },
});

testCheck({
  name: "finder: a horizon is found where junk under it stalls the family just outside",
  what: "the relative error of the area of the only horizon",
  bound: { most: 1e-2 },
  why: "the stencils of order 8 reach a flat interior, which a plain slice cannot tell",
  measure() {
    const { slice, spacetime: { box, exact } } = randomHole(23);
    const { horizons } = analyze(wrapped(slice.atOrder(8)), { box, quick: true });
    return horizons.length === 1 ? relativeError(valueAt(horizons[0], "area"), exact.area) : NaN;
  },
});
