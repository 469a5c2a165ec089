import assert from "node:assert/strict";
import fc from "fast-check";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { assertClose, HOLE } from "../../tools/test_support.ts";
import { onlyWhere, withNoise, withScaled } from "../../validate/flawed_slices.ts";
import { SAMPLE } from "../slice/slice.ts";
import { sphereShape } from "../surface/shape.ts";
import { largestOf, roughnessAround } from "./roughness.ts";

Deno.test("roughnessAround() is zero on exact fields, and scales with no unit of length", () => {
  const number = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const sizeAt = (mass: number, spin: number) => {
    const { slice, horizon } = kerr({ mass, spin, axis: [1, 2, 3], center: [mass, 0, -mass] });
    assert.equal(largestOf(roughnessAround(slice, horizon)), 0);
    return largestOf(roughnessAround(withScaled(slice, "dK", 1.001), horizon));
  };
  const property = fc.property(number(-4, 4), number(0.1, 0.95), (power, spin) => {
    assertClose(sizeAt(10 ** power, spin) / sizeAt(1.3, spin), 1, 1e-6);
  });
  fc.assert(property, { seed: 1, numRuns: 4 });
});

Deno.test("roughnessAround() takes a narrow feature for no noise", () => {
  // A chord begins in this direction, a hundredth of the radius from the small hole.
  const position = [2, 3, 6].map((x) => 0.99 * x / 7);
  const { slice } = brillLindquist([{ mass: 2, position: [0, 0, 0] }, { mass: 0.01, position }]);
  assert.equal(largestOf(roughnessAround(slice, sphereShape([0, 0, 0], 1))), 0);
});

Deno.test("roughnessAround() names the derivative that is wrong", () => {
  for (const [wrong, right] of [["ddMetric", "dK"], ["dK", "ddMetric"]]) {
    const roughness = roughnessAround(withScaled(HOLE.slice, wrong, 1 + 1e-4), HOLE.horizon);
    assertClose(Math.log10(roughness[wrong]), -4, 1);
    assert.ok(roughness[right] < 1e-10);
  }
});

Deno.test("roughnessAround() sees noise, and one seam", () => {
  const { metric } = roughnessAround(withNoise(HOLE.slice, 1e-7), HOLE.horizon);
  assertClose(Math.log10(metric), -7, 0.7);
  const sample = (points, depth) =>
    HOLE.slice.sample(points, depth).map((x, k) =>
      k % SAMPLE.size === SAMPLE.k && points[3 * Math.floor(k / SAMPLE.size)] > 0.4 ? x + 1e-6 : x
    );
  assertClose(Math.log10(roughnessAround({ sample }, HOLE.horizon).k), -6.5, 1);
});

Deno.test("roughnessAround() is unknown without data", () => {
  assert.equal(roughnessAround(onlyWhere(HOLE.slice, ([x]) => x > 1), HOLE.horizon), undefined);
});
