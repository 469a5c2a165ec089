import assert from "node:assert/strict";
import { kerr } from "../../synthetic/kerr.ts";
import { findHorizons } from "../finder/all_horizons.ts";
import { range } from "../math/arrays.ts";
import { distance, unit, vec3 } from "../math/vector.ts";
import { volumeRadius } from "../surface/shape.ts";
import { gridSlice } from "./grid_slice.ts";
import { computedPatch, type Patch } from "./patch.ts";

const POINTS = 40;
const LEVELS = 9;
const center = [0.13, -0.21, 0.07] as const;

/** The horizons of a hole on nested levels, and the levels of which an outer point was read. */
function search(mass: number) {
  const hole = kerr({ mass, spin: 0, axis: unit([1, -2, 3]), center });
  const opened = new Set<number>();
  const patches = range(0, LEVELS - 1).map((level): Patch => {
    const h = 0.14 * 2 ** (LEVELS - 1 - level);
    const patch = computedPatch(hole.slice.values, {
      origin: vec3(() => -h * (POINTS - 1) / 2),
      spacing: [h, h, h],
      size: [POINTS, POINTS, POINTS],
    }, level);
    const read: Patch["read"] = (box, step) => {
      if (Math.min(...box.lo) < 4) opened.add(level);
      return patch.read(box, step);
    };
    return { ...patch, read };
  });
  return { ...findHorizons(gridSlice(patches)), opened };
}

Deno.test("a search from coarse to fine finds a horizon on whichever level it lies", () => {
  for (const mass of [0.8, 3.7, 21, 130]) {
    const { horizons, failures } = search(mass);
    assert.deepEqual([horizons.length, failures.length], [1, 0]);
    assert.ok(Math.abs(volumeRadius(horizons[0].shape) / (2 * mass) - 1) < 1e-3);
    assert.ok(distance(horizons[0].shape.center, center) < 0.5 * mass);
  }
});

Deno.test("a search leaves the outer boxes of levels far from the horizon unread", () => {
  const { opened } = search(0.8);
  assert.deepEqual([2, 3, 4, 5].filter((level) => opened.has(level)), []);
});
