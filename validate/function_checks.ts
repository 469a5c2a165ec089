/** Data that a function gives at points: their accuracy, their cost, and that the saving hides no hole. */
import { analyze } from "../core/analysis/analyze.ts";
import { quantityAt, valueAt } from "../core/analysis/paths.ts";
import { sliceFromFunction } from "../core/grid/from_function.ts";
import { once } from "../core/math/memo.ts";
import { add, distance, type Vec3 } from "../core/math/vector.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { kerr } from "../synthetic/kerr.ts";
import { cubeAround } from "../synthetic/spacetime.ts";
import { HOLE } from "./cases.ts";
import { ALL_HOLD, type Check, IN_TOLERANCE, overTolerance, violations } from "./check.ts";
import { LINE } from "./finder_cases.ts";

const { mass } = HOLE;
const SPIN = 0.9;
const spacing = 0.1 * mass;

const kerrRun = once(() => {
  const { slice, exact } = kerr({ ...HOLE, spin: SPIN });
  const batches: number[] = [];
  const values = (points: Float64Array): Float64Array => {
    batches.push(points.length / 3);
    return slice.values(points);
  };
  const box = cubeAround([0, 0, 0], 8 * mass);
  const { horizons } = analyze(sliceFromFunction(values, { box, spacing }));
  return { horizons, batches, area: exact.area };
});

/** The radius of the small hole is 4 cells, and that of the large one 24. */
function findsBoth(separation: number, reach: number): boolean {
  const large: Vec3 = add(HOLE.center, [2.1, -1.3, 0.9], mass);
  const holes = [
    { mass: 48 * spacing, position: large },
    { mass: 8 * spacing, position: add(large, LINE, -separation * spacing) },
  ];
  const { slice } = brillLindquist(holes);
  const grid = { box: cubeAround([0, 0, 0], reach * spacing), spacing };
  const data = sliceFromFunction((points) => slice.values(points), grid);
  const { horizons } = analyze(data, { quick: true });
  return horizons.length === 2 && holes.every(({ mass, position }, k) => {
    // Brill and Lindquist's mass, in the hole's own sheet.
    const expected = mass * (1 + holes[1 - k].mass / (2 * separation * spacing));
    return distance(horizons[k].center, position) < 2 * spacing &&
      Math.abs(valueAt(horizons[k], "mass") / expected - 1) < 0.01;
  });
}

export const functionChecks: Check[] = [{
  name: "function: Kerr at the spacing 0.1 M has its area and J, within their bars",
  ...IN_TOLERANCE,
  why: "a function's grid is as good as a stored one: 2e-6 of the area, and 1e-6 of J",
  measure() {
    const { horizons: [horizon], area } = kerrRun();
    const cases = [["area", area, 2e-6], [
      "spin.approximateKilling",
      SPIN * mass ** 2,
      1e-6,
    ]] as const;
    return overTolerance(cases.flatMap(([path, exact, tolerance]) => {
      const error = Math.abs(valueAt(horizon, path) - exact);
      const quantity = quantityAt(horizon, path);
      const bar = quantity && "error" in quantity ? quantity.error : undefined;
      return [[path, error / exact, tolerance], [
        `${path}, in bars`,
        error / (bar ?? NaN),
        1,
      ]] as const;
    }));
  },
}, {
  name: "function: it is asked for a small part of a box of ±8 M",
  what: "the points asked for, over those of the box",
  bound: { most: 0.33 },
  why: "only a scan for holes and the stencils of some surfaces need values",
  measure: () => kerrRun().batches.reduce((sum, count) => sum + count) / 160 ** 3,
}, {
  name: "function: it is called a few times, with many points",
  what: "the number of calls",
  bound: { most: 499 },
  why: "a call into another language or an interpolator costs far more than a point",
  measure: () => kerrRun().batches.length,
}, {
  name: "function: a small hole is found beside a large one, and far off in a vast box",
  ...ALL_HOLD,
  why: "the first scan passes over both, and must still lead to them",
  measure: () =>
    violations({
      "70 cells apart, in a box of 200": findsBoth(70, 100),
      "30,000 cells apart, in a box of 100,000": findsBoth(3e4, 5e4),
    }),
}];
