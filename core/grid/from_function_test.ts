import assert from "node:assert/strict";
import { kerr } from "../../synthetic/kerr.ts";
import { cubeAround, onGrid } from "../../synthetic/spacetime.ts";
import { assertAllClose, assertClose, assertRefused } from "../../tools/test_support.ts";
import { analyze } from "../analysis/analyze.ts";
import { InputError, SamplingError } from "../errors.ts";
import { distance, norm, type Vec3, vectorAt } from "../math/vector.ts";
import { contains } from "../slice/box.ts";
import { SAMPLE } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { positionsOf } from "../surface/shape.ts";
import { sliceFromFunction } from "./from_function.ts";
import { gridSlice } from "./grid_slice.ts";
import { computedPatch } from "./patch.ts";

const center: Vec3 = [0.41, -0.23, 0.17];
const hole = kerr({ mass: 0.8, spin: 0.5, axis: [1, 2, 3], center });
const grid = { box: cubeAround([0, 0, 0], 5), spacing: 0.1 };
const values = (points: Float64Array) => hole.slice.values(points);
const onHorizon = positionsOf(hole.horizon, gaussGrid(16));

function without(isMissing: (point: Vec3) => boolean) {
  return (points: Float64Array) =>
    values(points).map((x, at) => isMissing(vectorAt(points, Math.floor(at / 12))) ? NaN : x);
}

Deno.test("sliceFromFunction() samples as a grid does, with one call for a surface and none to repeat it", () => {
  let calls = 0;
  const spacing: Vec3 = [0.1, 0.12, 0.09];
  const slice = sliceFromFunction((points) => (calls++, values(points)), { ...grid, spacing });
  const expected = onGrid(hole, spacing).sample(onHorizon, "curvature");
  calls = 0;
  for (let pass = 0; pass < 2; pass++) {
    assertAllClose(slice.sample(onHorizon, "curvature"), expected, 1e-10);
  }
  assert.equal(calls, 1);
});

Deno.test("sliceFromFunction() asks for no point outside the box or on a coordinate plane", () => {
  const box = { lo: [-1.3, -2, -1.6], hi: [2.13, 1.5, 1.9] } as const;
  const guarded = (points: Float64Array) => {
    for (let p = 0; 3 * p < points.length; p++) {
      const point = vectorAt(points, p);
      assert.ok(contains(box, { lo: point, hi: point }) && !point.includes(0));
    }
    return values(points);
  };
  const [{ mass }] = analyze(sliceFromFunction(guarded, { ...grid, box })).horizons;
  assertClose(mass.value, 0.8, mass.error);
});

Deno.test("sliceFromFunction() takes NaN in an excision for a hole, and beyond the domain for none", () => {
  for (const outer of [3.5, 7.5]) {
    const shell = without((point) => distance(point, center) < 0.8 || norm(point) > outer);
    const { horizons, failures } = analyze(sliceFromFunction(shell, grid), { quick: true });
    assert.deepEqual([horizons.length, horizons[0].warnings, failures], [1, [], []]);
    assertClose(horizons[0].mass.value, 0.8, 1e-5);
  }
});

Deno.test("sliceFromFunction() names a point where the horizon has no values", () => {
  const slice = sliceFromFunction(without((point) => distance(point, [1.9, 0, 0]) < 0.5), grid);
  const { horizons, failures } = analyze(slice, { quick: true });
  assert.equal(horizons.length, 0);
  assert.match(failures[0].message, /Found NaN at the grid point \(.*\) of the function/);
});

Deno.test("sliceFromFunction() counts the rounding of a Float32Array in the bars", () => {
  const box = cubeAround(center, 2.2);
  const [double, single] = [Float64Array, Float32Array].map((type) => {
    const slice = sliceFromFunction((points) => type.from(values(points)), { box, spacing: 0.04 });
    return analyze(slice, { shapes: [hole.horizon], lmax: 12 }).horizons[0].constraints.energy;
  });
  assert.ok(single.error > 10 * double.error, `${single.error} against ${double.error}`);
});

Deno.test("sliceFromFunction() keeps what the function throws, even what the finder would catch", () => {
  for (
    const cause of [
      new RangeError("out of range"),
      new SamplingError("no-data", center, "out of range"),
    ]
  ) {
    let calls = 0;
    const slice = sliceFromFunction((points) => {
      if (++calls > 6) throw cause;
      return values(points);
    }, grid);
    assert.throws(() => analyze(slice), (error: Error) => {
      assert.match(error.message, /^The function failed on \d+ points, .*: out of range$/);
      return error instanceof InputError && error.cause === cause;
    });
  }
});

Deno.test("sliceFromFunction() refuses a wrong answer, box or spacing", async () => {
  const cases = [
    [(points) => values(points).subarray(6), grid, /90 numbers for 8 points, expected 96/],
    [(points) => Promise.resolve(values(points)), grid, /returned a promise/],
    [() => [[1, 0, 0]], grid, /no flat array of numbers/],
    [values, { ...grid, spacing: -1 }, /the spacing = -1/],
    [values, { ...grid, spacing: [0.1, 2, 0.1] }, /6 points along y/],
    [values, { ...grid, box: { lo: grid.box.hi, hi: grid.box.lo } }, /0 points along x/],
  ];
  for (const [f, options, message] of cases) {
    await assertRefused(() => sliceFromFunction(f, options), message);
  }
  assert.throws(() => sliceFromFunction(values, { spacing: 0.1 }), /the box must be/);
});

Deno.test("a function may itself sample a grid, or another function", () => {
  const through = (inner) => (points: Float64Array) => {
    const out = new Float64Array(4 * points.length).fill(NaN);
    for (let p = 0; 3 * p < points.length; p++) {
      if (distance(vectorAt(points, p), center) < 0.8) continue;
      const sample = inner.sample(points.slice(3 * p, 3 * p + 3), "values");
      out.set([...sample.subarray(0, 6), ...sample.subarray(SAMPLE.k, SAMPLE.k + 6)], 12 * p);
    }
    return out;
  };
  const lattice = { origin: [-3, -3, -3], spacing: [0.09, 0.09, 0.09], size: [70, 70, 70] };
  const wide = { ...lattice, origin: [-4.5, -4.5, -4.5], size: [100, 100, 100] };
  const points = onHorizon.slice(0, 9);
  for (const inner of [gridSlice([computedPatch(values, wide)]), sliceFromFunction(values, grid)]) {
    for (
      const outer of [
        sliceFromFunction(through(inner), { box: cubeAround([0, 0, 0], 3), spacing: 0.11 }),
        gridSlice([computedPatch(through(inner), lattice)]),
      ]
    ) {
      const exact = hole.slice.sample(points, "values");
      assertAllClose(outer.sample(points, "values").slice(0, 6), exact.slice(0, 6), 1e-4);
    }
  }
});
