/** The cell that periodic data repeat. */
import { add, type Vec3, vec3 } from "../math/vector.ts";
import type { Box } from "./slice.ts";

/** The two faces of each periodic axis. It is empty for data that do not repeat. */
export type Cell = readonly { axis: number; lo: number; hi: number }[];

export function cellOf({ lo, hi }: Box, isPeriodic: (axis: number) => boolean): Cell {
  return [0, 1, 2].filter(isPeriodic).map((axis) => ({ axis, lo: lo[axis], hi: hi[axis] }));
}

/** The period along each axis, and 0 where there is none. */
export function lengthsOf(cell: Cell): Vec3 {
  return vec3((i) => {
    const { lo = 0, hi = 0 } = cell.find(({ axis }) => axis === i) ?? {};
    return hi - lo;
  });
}

/** The steps to the cells that touch this one. */
export function translations(cell: Cell): Vec3[] {
  let steps: Vec3[] = [[0, 0, 0]];
  for (const { axis, lo, hi } of cell) {
    const period = vec3((i) => i === axis ? hi - lo : 0);
    steps = steps.flatMap((step) => [step, add(step, period, -1), add(step, period)]);
  }
  return steps.slice(1);
}

/** The image of a point that lies nearest to another point. */
export function nearestImage(cell: Cell, point: Vec3, to: Vec3): Vec3 {
  const lengths = lengthsOf(cell);
  return vec3((i) =>
    point[i] + (lengths[i] && lengths[i] * Math.round((to[i] - point[i]) / lengths[i]))
  );
}

/** It is 0 along an axis that is not periodic. */
export function middleOf(cell: Cell): Vec3 {
  return vec3((i) => {
    const { lo = 0, hi = 0 } = cell.find(({ axis }) => axis === i) ?? {};
    return (lo + hi) / 2;
  });
}
