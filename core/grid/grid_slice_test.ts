import assert from "node:assert/strict";
import { altered, assertAllClose, assertRefused, HOLE, patchOf } from "../../tools/test_support.ts";
import { addInto, largestMagnitude } from "../math/arrays.ts";
import { boxOfSize, grown } from "../slice/box.ts";
import { gridSlice } from "./grid_slice.ts";
import { computedPatch } from "./patch.ts";

const piece = (origin: number[], size: number[], level = 0, step = 0.1) =>
  computedPatch(HOLE.slice.values, { origin, spacing: [step, step, step], size }, level);

Deno.test("a stencil shifts around the inner corner of an L-shaped level, and never extrapolates", async () => {
  const slice = gridSlice([piece([2, 2, 2], [20, 10, 12]), piece([2, 3, 2], [10, 10, 12])]);
  const point = Float64Array.of(2.85, 2.85, 2.55);
  assert.equal(slice.place([...point]).kind, "shifted");
  assertAllClose(slice.sample(point, "curvature"), HOLE.slice.sample(point, "curvature"), 1e-5);
  await assertRefused(
    () => slice.sample(Float64Array.of(2.95, 2.95, 2.55), "values"),
    /leaves the grid/,
  );
});

Deno.test("buffer points serve only where no evolved points do", () => {
  const whole = boxOfSize([21, 21, 21]);
  const fine = { ...piece([2, 2, 2], [21, 21, 21], 1), valid: [grown(whole, -5)], fallback: whole };
  const coarse = piece([1, 1, 1], [21, 21, 21], 0, 0.2);
  assert.equal(gridSlice([fine, coarse]).place([2.55, 3, 3]).level.number, 0);
  assert.deepEqual([2.55, 2.35].map((x) => gridSlice([fine]).place([x, 3, 3]).kind), [
    "shifted",
    "buffer",
  ]);
});

Deno.test("evolved points win over another piece's ghost points", () => {
  const good = piece([2, 2, 2], [12, 12, 12]);
  const point = Float64Array.of(2.55, 2.55, 2.55);
  const ghosts = {
    ...altered(good, (values) => values.map((x) => 2 * x)),
    valid: [],
    fallback: boxOfSize(good.size),
  };
  assertAllClose(
    gridSlice([ghosts, good]).sample(point, "curvature"),
    gridSlice([good]).sample(point, "curvature"),
    0,
  );
});

Deno.test("NaN or an indefinite metric under the stencil is an error that names the point", async () => {
  for (
    const [value, message] of [[NaN, /Found NaN at the grid point \(/], [
      -1,
      /not positive definite at the grid point/,
    ]] as const
  ) {
    const slice = gridSlice([
      altered(patchOf(HOLE), (values) => values.map((x, k) => k % 12 === 3 ? value : x)),
    ]);
    await assertRefused(() => slice.sample(Float64Array.of(1, 1, 1), "values"), message);
  }
});

Deno.test("pieces on different lattices are refused", async () => {
  await assertRefused(
    () => gridSlice([piece([0, 0, 0], [8, 8, 8]), piece([0.83, 0, 0], [8, 8, 8])]),
    /not on the same lattice/,
  );
});

Deno.test("a stencil shifts away from NaN and from an indefinite metric", () => {
  const point = Float64Array.of(2.55, 2.55, 2.55);
  const exact = HOLE.slice.sample(point, "curvature");
  for (const junk of [NaN, -1]) {
    const values = (x: Float64Array) =>
      HOLE.slice.values(x).map((value, k) => x[3 * Math.floor(k / 12)] < 2.45 ? junk : value);
    const lattice = { origin: [2, 2, 2], spacing: [0.1, 0.1, 0.1], size: [14, 14, 14] };
    const slice = gridSlice([computedPatch(values, lattice)]);
    assert.ok(slice.place([...point]).avoidsExcised);
    assertAllClose(slice.sample(point, "curvature"), exact, 1e-5);
  }
});

Deno.test("a shifted stencil on a finer level serves where it is more accurate", () => {
  const coarse = piece([1, 1, 1], [21, 21, 21], 0, 0.2);
  const both = gridSlice([piece([2, 2, 2], [21, 21, 21], 1), coarse]);
  const point = Float64Array.of(2.13, 2.87, 3.04);
  const errorOf = (slice) =>
    largestMagnitude(
      addInto(slice.sample(point, "curvature"), HOLE.slice.sample(point, "curvature"), -1),
    );
  assert.equal(both.place([...point]).kind, "finer");
  assert.ok(errorOf(both) < errorOf(gridSlice([coarse])) / 3);
  // A level that is hardly finer does not make up for the shift.
  assert.equal(
    gridSlice([piece([2, 2, 2], [12, 12, 12], 1, 0.19), coarse]).place([2.25, 3, 3]).level.number,
    0,
  );
});
