import assert from "node:assert/strict";
import { horizonsJump } from "./jump.ts";

/** Each black hole is its mass, its J/M² and its place on a circle of radius 5. */
function slice(time, ...holes) {
  const horizons = holes.map(([mass, spin = 0.3, angle = 0]) => {
    const center = [5 * Math.cos(angle), 5 * Math.sin(angle), 0.1];
    return {
      center,
      inner: false,
      mass: { value: mass },
      area: { value: 8 * Math.PI * mass ** 2 * (1 + Math.sqrt(1 - spin ** 2)) },
      dimensionlessSpin: { value: spin },
      surface: { center, radius: [Math.sqrt(Math.PI) * mass] },
    };
  });
  return { time, horizons };
}

function jumps(...holes) {
  const [earlier, last, first, later] = holes.map((own, time) => own && slice(time, ...own));
  return horizonsJump({ earlier, last, first, later });
}

Deno.test("horizonsJump() sees another mass, spin or place between steady slices", () => {
  assert.ok(jumps([[1.3]], [[1.3]], [[1.32]], [[1.32]]));
  assert.ok(jumps([[1.3, 0.3]], [[1.3, 0.3]], [[1.3, 0.35]], [[1.3, 0.35]]));
  assert.ok(jumps([[1.3, 0, 0]], [[1.3, 0, 0.01]], [[1.3, 0, 2]], [[1.3, 0, 2.01]]));
  assert.ok(jumps(undefined, [[1.3]], [[1.4]]));
  assert.ok(jumps([[1.3]], [[1.3]], [[0.7], [0.6, 0, 3]]));
});

Deno.test("horizonsJump() passes junk radiation, accretion, a sparse orbit and a merger", () => {
  assert.ok(!jumps(undefined, [[1.3, 0.93]], [[1.315, 0.91]], [[1.315, 0.91]]));
  assert.ok(!jumps([[1.2]], [[1.3]], [[1.4]], [[1.45]]));
  assert.ok(!jumps([[1.3, 0, 0]], [[1.3, 0, 1]], [[1.3, 0, 2.2]], [[1.3, 0, 3.6]]));
  const pair = [[0.7], [0.6, 0, 3]];
  assert.ok(!jumps(pair, pair, [[1.2, 0.7]], [[1.23, 0.7]]));
  assert.ok(!jumps(pair, [[1.2, 0.7]], [[1.23, 0.7]], [[1.23, 0.7]]));
});
