import assert from "node:assert/strict";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { SamplingError } from "../errors.ts";
import { add } from "../math/vector.ts";
import { shapeFromRadius, sphereShape } from "../surface/shape.ts";
import { largestHorizonIn } from "./mass_bound.ts";

const center = [0.137, -0.213, 0.071];
const mass = 1.3;
const slices = [kerr({ mass, spin: 0, center }), brillLindquist([{ mass, position: center }])]
  .map(({ slice }) => slice);

Deno.test("any sphere around Schwarzschild's horizon bounds it by 2M, in either slicing", () => {
  for (const slice of slices) {
    for (const radius of [3, 40, 900]) {
      const bound = largestHorizonIn(slice, [sphereShape(center, radius)]);
      assert.ok(Math.abs(bound - 2 * mass) < 1e-9, `${bound} at ${radius}`);
    }
  }
});

Deno.test("a surface that is off center or not round only loosens the bound", () => {
  const { slice } = kerr({ mass, spin: 0.8, axis: [0.3, -0.5, 0.8], center });
  const shifted = sphereShape(add(center, [4, -7, 2]), 30);
  const squeezed = shapeFromRadius(center, ([x]) => 30 - 3 * x * x, 4);
  for (const shape of [shifted, squeezed]) assert.ok(largestHorizonIn(slice, [shape]) > 2 * mass);
});

Deno.test("a sphere inside the horizon, or outside the data, bounds nothing", () => {
  for (const slice of slices) {
    assert.equal(largestHorizonIn(slice, [sphereShape(center, 0.02)]), Infinity);
  }
  const sample = () => {
    throw new SamplingError("no-data", center, "No data");
  };
  assert.equal(largestHorizonIn({ sample }, [sphereShape(center, 9)]), Infinity);
});
