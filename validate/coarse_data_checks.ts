/** Holes with few points to their radius, or with excised data close under the horizon. */
import { analyze } from "../core/analysis/analyze.ts";
import { quantityAt } from "../core/analysis/paths.ts";
import type { HorizonResult } from "../core/analysis/result.ts";
import { sliceFromFunction } from "../core/grid/from_function.ts";
import { range } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { scale, vec3 } from "../core/math/vector.ts";
import { gridSlice } from "../core/grid/grid_slice.ts";
import { computedPatch } from "../core/grid/patch.ts";
import { meanRadius, type Shape } from "../core/surface/shape.ts";
import { bowenYork } from "../synthetic/bowen_york.ts";
import { kerr } from "../synthetic/kerr.ts";
import { kerrIsotropic } from "../synthetic/kerr_isotropic.ts";
import { cubeAround, latticeAround, onGrid, type Spacetime } from "../synthetic/spacetime.ts";
import { HOLE } from "./cases.ts";
import { type Check, hasWarning, IN_TOLERANCE, overTolerance, worst } from "./check.ts";
import { excised } from "./random_holes.ts";
import { filledHole, type Filling } from "./filled_holes.ts";

const FILLING: Filling = { mass: 1.3, points: 16, edge: 1, nodes: 8, step: 0.1, power: 4 };

/** The errors of the area and of J: relative ones against a tolerance, and in error estimates against another. */
function errorsOf(
  name: string,
  [horizon]: readonly HorizonResult[],
  { exact }: Spacetime,
  most: { relative: number; bars: number },
): [string, number, number][] {
  return ["area", "spin.approximateKilling"].flatMap((path): [string, number, number][] => {
    const { value, error } = quantityAt(horizon, path) as { value: number; error: number };
    const off = Math.abs(value - exact[path]);
    return [
      [`${path}, ${name}`, off / exact[path], most.relative],
      [`${path} in bars, ${name}`, off / error, most.bars],
    ];
  });
}

export const coarseDataChecks: Check[] = [{
  name: "coarse data: a spinning puncture with four points to its radius gives the area and J",
  ...IN_TOLERANCE,
  why: "the interpolated variables stay bounded at the puncture; each is within 1e-3 and its bar",
  measure() {
    const { mass, center, axis } = HOLE;
    const random = seededRandom(4);
    const holes = [
      bowenYork({ mass, center, spin: scale(axis, 0.5 * mass ** 2) }),
      kerrIsotropic({ ...HOLE, spin: 0.6 }),
    ];
    return overTolerance(holes.flatMap((hole, kind) =>
      range(1, 3).flatMap((k) => {
        const slice = onGrid(hole, meanRadius(hole.horizon as Shape) / 4, { offset: vec3(random) });
        const name = `hole ${kind + 1} on grid ${k}`;
        return errorsOf(name, analyze(slice).horizons, hole, { relative: 1e-3, bars: 1 });
      })
    ));
  },
}, {
  name: "coarse data: NaN or flat space a few points under the horizon leave it within two bars",
  ...IN_TOLERANCE,
  why:
    "stencils shift away from NaN, which costs little; flat space spoils them, and the bar shows it",
  measure() {
    const hole = kerr({ ...HOLE, spin: 0.7 });
    const spacing = 0.125 * HOLE.mass;
    const cases = [["NaN", 2.4, 1e-3], ["flat", 2.4, 2e-2], ["flat", 4.8, 1e-4]] as const;
    return overTolerance(cases.flatMap(([fill, depth, relative]) => {
      const values = excised(hole, depth * spacing, fill);
      const { horizons } = analyze(
        gridSlice([computedPatch(values, latticeAround(hole, spacing))]),
      );
      return errorsOf(`${fill} at ${depth} points`, horizons, hole, { relative, bars: 2 });
    }));
  },
}, {
  name: "coarse data: a filled interior leaves the area within three bars, or they are doubted",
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
      ] as [Partial<Filling>, 6?][]).map((variant) => {
        const horizon =
          analyze(filledHole({ ...FILLING, ...variant[0] }), { order: variant[1] }).horizons[0];
        const { value, error } = horizon.area as { value: number; error: number };
        const bars = Math.abs(value - 16 * Math.PI * FILLING.mass ** 2) / error;
        return [JSON.stringify(variant), hasWarning(horizon, "incomplete-error") ? 0 : bars];
      }),
    ),
}, {
  name: "function: Kerr at the spacing 0.1 M has its area and J, within their bars",
  ...IN_TOLERANCE,
  why: "a function's grid is as good as a stored one",
  measure() {
    const hole = kerr({ ...HOLE, spin: 0.9 });
    const grid = { box: cubeAround([0, 0, 0], 8 * HOLE.mass), spacing: 0.1 * HOLE.mass };
    const { horizons } = analyze(sliceFromFunction(hole.slice.values, grid));
    return overTolerance(errorsOf("Kerr", horizons, hole, { relative: 2e-6, bars: 1 }));
  },
}];
