import assert from "node:assert/strict";
import fc from "fast-check";
import { distance } from "../math/vector.ts";
import { mayShareHorizon, setsToTry, split } from "./grouping.ts";

const point = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -50, max: 50 })));

Deno.test("split() leaves the widest gap that any division has", () => {
  fc.assert(
    fc.property(fc.array(point, { minLength: 2, maxLength: 7 }), (points) => {
      const holes = points.map((position) => ({ position }));
      const gap = (a, b) =>
        Math.min(...a.flatMap((p) => b.map((q) => distance(p.position, q.position))));
      const gaps = [];
      for (let bits = 1; bits < 2 ** holes.length - 1; bits++) {
        gaps.push(
          gap(holes.filter((_, k) => bits >> k & 1), holes.filter((_, k) => !(bits >> k & 1))),
        );
      }
      const [a, b] = split(holes);
      assert.equal(a.length + b.length, holes.length);
      assert.equal(gap(a, b), Math.max(...gaps));
    }),
    { seed: 5 },
  );
});

Deno.test("pairs at their critical separation may share a horizon, and at twice that may not", () => {
  for (const [mass, critical] of [[1, 1.53235], [1 / 4, 0.87335], [1 / 9, 0.70508]]) {
    const mayShare = (d) => {
      // A puncture's horizon has the radius m/2ψ, where ψ comes from the other hole.
      const ball = (m, other, x) => [{ position: [x, 0, 0], radius: m / (2 + other / d) }];
      return mayShareHorizon([...ball(1, mass, 0), ...ball(mass, 1, d)]);
    };
    assert.ok(mayShare(critical) && !mayShare(2 * critical));
  }
});

Deno.test("every close set of a few holes is tried, and only a crowd of close ones is too many", () => {
  const row = (count: number, step: number) =>
    Array.from(
      { length: count },
      (_, k) => ({ position: [k % 4 * step, (k >> 2) * step, 0], radius: 0.5 }),
    );
  const { sets, isWhole } = setsToTry(row(3, 1.2), []);
  assert.deepEqual([sets.map(({ length }) => length).sort(), isWhole], [[2, 2, 2, 3], true]);
  assert.deepEqual(setsToTry(row(20, 5), []), { sets: [], isWhole: true });
  assert.equal(setsToTry(row(20, 1.5), []).isWhole, false);
});
