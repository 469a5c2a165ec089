import { testCheck } from "../../tools/test_support.ts";
import { analyze } from "../analysis/analyze.ts";
import { valueAt } from "../analysis/paths.ts";
import { sliceFromFunction } from "./from_function.ts";
import { once } from "../math/memo.ts";
import { add, distance, type Vec3 } from "../math/vector.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { cubeAround } from "../../synthetic/spacetime.ts";
import { HOLE } from "../../validate/cases.ts";
import { ALL_HOLD, violations } from "../../validate/check.ts";
import { LINE } from "../../validate/finder_cases.ts";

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

testCheck({
  name: "function: it is asked for a small part of a box of ±8 M",
  what: "the points asked for, over those of the box",
  bound: { most: 0.09 },
  why: "only a scan for holes and the stencils of some surfaces need values",
  measure: () => kerrRun().batches.reduce((sum, count) => sum + count) / 160 ** 3,
});

testCheck({
  name: "function: it is called a few times, with many points",
  what: "the number of calls",
  bound: { most: 35 },
  why: "a call into another language or an interpolator costs far more than a point",
  measure: () => kerrRun().batches.length,
});

testCheck({
  name: "function: a small hole is found beside a large one, and far off in a vast box",
  ...ALL_HOLD,
  why: "the first scan passes over both, and must still lead to them",
  measure: () =>
    violations({
      "70 cells apart, in a box of 200": findsBoth(70, 100),
      "30,000 cells apart, in a box of 100,000": findsBoth(3e4, 5e4),
    }),
});
