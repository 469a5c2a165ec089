import assert from "node:assert/strict";
import fc from "fast-check";
import { assertClose } from "../../tools/test_support.ts";
import { placeOnSlider } from "./scene.ts";
import { shareOf } from "./scene_data.ts";
import { colourScale, ticksOf } from "./scene_scale.ts";

/** One horizon, whose curvature has each of these ranges in turn. */
function scaleFor(...ranges: (number[] | undefined)[]) {
  return colourScale(ranges.map((range, time) => ({
    time,
    bodies: [{ kind: "outermost", ricci: range && { range } }],
  })));
}

Deno.test("colourScale() holds a birth, and gives the remnant twice its linear share", () => {
  const scale = scaleFor([0.98, 1.03], [-0.2, 3.3], [0.5, 1.25]);
  assert.ok(shareOf(scale, -0.2) >= 0 && shareOf(scale, 3.3) <= 1);
  assert.ok(shareOf(scale, 1.25) - shareOf(scale, 0.5) > 2 * 0.75 / 3.5);
});

Deno.test("colourScale() shows no noise on a round horizon, and needs a curvature", () => {
  const scale = scaleFor([1 - 1e-6, 1 + 1e-6]);
  assert.ok(shareOf(scale, 1 + 1e-6) - shareOf(scale, 1 - 1e-6) < 1 / 256);
  assert.equal(scaleFor(undefined), undefined);
});

Deno.test("ticksOf() gives short numbers with room between them, around every value", () => {
  const offset = fc.double({ min: -5, max: 2, noNaN: true }).map((power) => 10 ** power);
  const range = fc.tuple(offset, offset).map(([below, above]) => [1 - below, 1 + above]);
  fc.assert(
    fc.property(range, range, (early, late) => {
      const scale = scaleFor(early, late);
      const ticks = ticksOf(scale);
      assert.ok(ticks.length >= 4 && ticks.every((tick) => String(tick).length <= 6), `${ticks}`);
      assert.ok([...early, ...late].every((value) => value >= ticks[0] && value <= ticks.at(-1)));
      const shares = ticks.map((tick) => shareOf(scale, tick));
      assert.ok(shares.slice(1).every((share, k) => share - shares[k] > 1 / 8));
    }),
    { seed: 1 },
  );
});

Deno.test("placeOnSlider() follows the frames, where their times are uneven", () => {
  const times = [2, 3, 11];
  [[1, 0], [2.5, 0.25], [3, 0.5], [5, 0.625], [11, 1]].forEach(([time, place]) =>
    assertClose(placeOnSlider(times, time), place, 1e-12)
  );
});
