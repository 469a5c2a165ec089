import { unit, type Vec3 } from "../math/vector.ts";
import type { PointSet } from "./grid.ts";

const GOLDEN = (1 + Math.sqrt(5)) / 2;

/** Every choice of signs of the non-zero components. */
function signed([x, y, z]: Vec3): Vec3[] {
  const both = (value: number): number[] => value === 0 ? [0] : [value, -value];
  return both(x).flatMap((a) => both(y).flatMap((b) => both(z).map((c): Vec3 => [a, b, c])));
}

function cyclic([x, y, z]: Vec3): Vec3[] {
  return [...signed([x, y, z]), ...signed([y, z, x]), ...signed([z, x, y])];
}

/**
 * The vertices of the Platonic solid that has `count` of them, with equal weights (appendix A).
 * The 20 points are exact to degree 5 only, like the 12, and not to the printed 7.
 */
export function platonicPoints(count: 4 | 6 | 8 | 12 | 20): PointSet {
  const cube = signed([1, 1, 1]);
  const { vertices, degree } = {
    4: { vertices: cube.filter(([x, y, z]) => x * y * z > 0), degree: 2 },
    6: { vertices: cyclic([1, 0, 0]), degree: 3 },
    8: { vertices: cube, degree: 3 },
    12: { vertices: cyclic([0, 1, GOLDEN]), degree: 5 },
    20: { vertices: [...cube, ...cyclic([0, 1 / GOLDEN, GOLDEN])], degree: 5 },
  }[count];
  return {
    size: count,
    directions: Float64Array.from(vertices.flatMap(unit)),
    weights: new Float64Array(count).fill(4 * Math.PI / count),
    degree,
  };
}
