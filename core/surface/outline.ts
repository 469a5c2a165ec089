import { range, sumOver, tabulate } from "../math/arrays.ts";
import { PAIRS } from "../math/symmetric.ts";
import { add, distance, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import type { Box } from "../slice/slice.ts";
import { localMaximum } from "../sphere/extremum.ts";
import { expansion } from "../sphere/harmonics.ts";
import { gridForDegree } from "../sphere/spectrum.ts";
import { flatAreas, lmaxOf, positionsOf, radiusJet, type Shape } from "./shape.ts";

/** A surface's size in coordinates. Means are weighted by flat area. */
export interface Outline {
  /** The least, the greatest and the mean distance from the given point. */
  radii: Vec3;
  /** The mean of (x − point)_i (x − point)_j. */
  quadrupole: number[];
  box: Box;
}

export function outlineOf(shape: Shape, point: Vec3): Outline {
  const grid = gridForDegree(Math.max(8, lmaxOf(shape)));
  const areas = flatAreas(grid, radiusJet(shape, grid, 1));
  const positions = positionsOf(shape, grid);
  const radius = expansion(shape.coefficients);
  const total = sumOver(grid.size, (p) => areas[p]);
  const mean = (f: (x: Vec3) => number): number =>
    sumOver(grid.size, (p) => areas[p] * f(vectorAt(positions, p))) / total;
  const extreme = (f: (x: Vec3) => number, sign: number): number => {
    const values = tabulate(grid.size, (p) => sign * f(vectorAt(positions, p)));
    const start = range(0, grid.size - 1).reduce((best, p) => values[p] > values[best] ? p : best);
    return sign *
      localMaximum(
        (n) => sign * f(add(shape.center, n, radius(n))),
        vectorAt(grid.directions, start),
      ).value;
  };
  const away = (x: Vec3): number => distance(x, point);
  return {
    radii: [extreme(away, -1), extreme(away, 1), mean(away)],
    quadrupole: PAIRS.map(([i, j]) => mean((x) => (x[i] - point[i]) * (x[j] - point[j]))),
    box: { lo: vec3((i) => extreme((x) => x[i], -1)), hi: vec3((i) => extreme((x) => x[i], 1)) },
  };
}
