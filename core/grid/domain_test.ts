import assert from "node:assert/strict";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { assertAllClose } from "../../tools/test_support.ts";
import { findHorizons } from "../finder/all_horizons.ts";
import { distance, norm, type Vec3, vectorAt } from "../math/vector.ts";
import { centroid } from "../surface/shape.ts";
import { outsideOf } from "./domain.ts";
import { gridSlice } from "./grid_slice.ts";
import { computedPatch } from "./patch.ts";

/** Holes on a cube from −3 to 3, with NaN at the missing points. */
function cube(holes, points: number, isMissing: (point: Vec3) => boolean) {
  const { slice } = brillLindquist(holes);
  const values = (at: Float64Array) =>
    slice.values(at).map((x, k) => isMissing(vectorAt(at, Math.floor(k / 12))) ? NaN : x);
  const h = 6 / (points - 1);
  const lattice = { origin: [-3, -3, -3], spacing: [h, h, h], size: [points, points, points] };
  return gridSlice([computedPatch(values, lattice)]);
}

Deno.test("a hole in the middle of a round domain is found, and its rim is no hole", () => {
  const holes = [
    { mass: 0.7, position: [0.02, 0.01, -0.03] },
    { mass: 0.6, position: [1.6, 1.2, 1] },
  ];
  const { horizons, failures } = findHorizons(cube(holes, 58, (point) => norm(point) > 3.5));
  assert.deepEqual([horizons.map(({ doubt }) => doubt), failures], [[undefined, undefined], []]);
  assertAllClose(
    horizons.map(({ shape }) => centroid(shape)).sort((a, b) => a[0] - b[0]).flat(),
    holes.flatMap(({ position }) => position),
    0.02,
  );
});

Deno.test("NaN around a cylinder gives no failures on a grid that is scanned in zooms", () => {
  const hole = { mass: 1.3, position: [1.01, -0.13, 0.07] };
  const { horizons, failures } = findHorizons(cube([hole], 84, ([x, y]) => Math.hypot(x, y) > 2.5));
  assert.deepEqual([horizons.length, failures], [1, []]);
});

Deno.test("an excision near the rim of a large domain is still a hole", () => {
  const holes = [
    { mass: 0.18, position: [-0.3, 0.08, 0.06] },
    { mass: 0.16, position: [1.683, 1.795, 1.347] },
  ];
  const isMissing = (point: Vec3) =>
    norm(point) > 2.94 || distance(point, holes[1].position) < 0.03;
  const { horizons, failures } = findHorizons(cube(holes, 601, isMissing));
  assert.deepEqual([horizons.length, failures], [2, []]);
});

Deno.test("outsideOf() tells a missing corner from an excision, beside the upper faces too", () => {
  const corner: Vec3 = [3, 3, 3];
  const excision: Vec3 = [2.8, 0, 0];
  const slice = cube(
    [{ mass: 1, position: [0.1, 0.2, 0.3] }],
    132,
    (point) => distance(point, corner) < 0.03 || distance(point, excision) < 0.17,
  );
  const { levels } = slice.hierarchy;
  const isOutside = (point: Vec3) => outsideOf(levels)(levels[0], point);
  assert.deepEqual([isOutside(corner), isOutside([2.95, 0, 0])], [true, false]);
});
