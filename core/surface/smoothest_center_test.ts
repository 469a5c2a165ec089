import assert from "node:assert/strict";
import { assertClose } from "../../tools/test_support.ts";
import { add, distance, dot, fromAngles, norm } from "../math/vector.ts";
import { radialGap, shapeFromRadius, sphereShape, withLmax } from "./shape.ts";
import { aboutSmoothestCenter, smoothest } from "./smoothest_center.ts";

const center = [0.137, -0.213, 0.071];
const offset = [0.5, -0.7, 0.4];

/** The sphere of radius 1.3 about `center`, seen from a point near its rim. */
const lopsided = shapeFromRadius(add(center, offset), (n) => {
  const along = dot(n, offset);
  return -along + Math.sqrt(along ** 2 + 1.3 ** 2 - norm(offset) ** 2);
}, 16);

Deno.test("the smoothest center of a sphere is its middle", () => {
  assertClose(distance(smoothest(lopsided).center, center), 0, 0.1, "the distance");
  const there = withLmax(sphereShape(center, 1.3), 16);
  assert.equal(aboutSmoothestCenter(there), there);
});

Deno.test("a given surface stays the same surface about its new center", () => {
  const moved = aboutSmoothestCenter(lopsided);
  assert.ok(distance(moved.center, center) < distance(lopsided.center, center) / 2);
  for (const angle of [0.3, 1.1, 2, 2.9]) {
    const gap = radialGap(moved)(add(center, fromAngles(angle, 5 * angle), 1.3));
    assertClose(gap, 0, 1e-5, "the gap from the sphere");
  }
});
