/** The benchmarks' hole: Kerr at a/M = 0.7, tilted and off center, as in the Einstein Toolkit run kerr-tilted. */

import { range } from "../core/math/arrays.ts";
import { add, vec3 } from "../core/math/vector.ts";
import { arrayPatch, computedPatch, fieldsOf, type Patch } from "../core/grid/patch.ts";
import { kerr } from "../synthetic/kerr.ts";
import type { Spacetime } from "../synthetic/spacetime.ts";
import { writeCarpetFile } from "../tools/writers/carpet.ts";

export const HOLE: Spacetime = kerr({
  spin: 0.7,
  axis: [0.21988, -0.52007, 0.82534],
  center: [0.13, -0.21, 0.07],
});

/** A cube of `points` points along each axis, about the origin. */
export function cube(points: number, spacing: number): Patch {
  const all = (value: number): ReturnType<typeof vec3> => vec3(() => value);
  return computedPatch(HOLE.slice.values, {
    origin: all(-spacing * (points - 1) / 2),
    spacing: all(spacing),
    size: all(points),
  });
}

/** The same patch, held in memory as one array for each field. */
export function inMemory(patch: Patch): Patch {
  return { ...arrayPatch(patch, fieldsOf(patch), patch.level), valid: patch.valid };
}

/** So many slices of 40³ points, in one of Carpet's files. */
export async function writeSeries(path: string, slices: number): Promise<void> {
  const patch = inMemory(cube(40, 0.14));
  const parts = range(0, slices - 1).map((k) => ({ patch, component: 0, iteration: k, time: k }));
  await writeCarpetFile(path, parts);
}

/** Forty slices on the grid of kerr-tilted, each moved a little: a lone hole with nothing inside to find. */
export async function writeLoneSeries(path: string): Promise<void> {
  const patch = inMemory(cube(59, 0.1));
  const parts = range(0, 39).map((k) => ({
    patch: { ...patch, origin: add(patch.origin, [1, 1, 1], 0.001 * k) },
    component: 0,
    iteration: k,
    time: k,
  }));
  await writeCarpetFile(path, parts);
}
