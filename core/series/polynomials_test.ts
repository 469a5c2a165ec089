import assert from "node:assert/strict";
import fc from "fast-check";
import { assertClose } from "../../tools/test_support.ts";
import { integralsOf, rateAt, samplesAbout, valueBetween } from "./polynomials.ts";

const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((k) => k / 1000);
const uneven = fc.array(between(0.3, 1), { minLength: 7, maxLength: 14 }).map((steps) => {
  let time = 0;
  return steps.map((step) => time += step);
});
const runOf = (times, f, error = 0) => times.map((time) => ({ time, value: [f(time)], error }));

Deno.test("a cubic is interpolated, differentiated and integrated exactly", () => {
  fc.assert(
    fc.property(uneven, between(0, 1), (times, share) => {
      const run = runOf(times, (t) => 2 - t + 0.1 * t ** 3);
      const t = times[0] + share * (times.at(-1) - times[0]);
      const primitive = (t) => 2 * t - t * t / 2 + t ** 4 / 40;
      assertClose(valueBetween(run, t).value[0], 2 - t + 0.1 * t ** 3, 1e-8);
      assertClose(rateAt(run, t).value[0], 0.3 * t * t - 1, 1e-8);
      assertClose(
        integralsOf(run).at(-1).value[0],
        primitive(times.at(-1)) - primitive(times[0]),
        1e-8,
      );
    }),
    { seed: 1 },
  );
});

Deno.test("the error covers a wave at every phase, also where one term vanishes", () => {
  fc.assert(
    fc.property(uneven, between(0, 1), between(0, 7), (times, share, phase) => {
      const run = runOf(times, (t) => Math.sin(0.8 * t + phase), 1e-12);
      const t = times[0] + share * (times.at(-1) - times[0]);
      const [value, rate] = [valueBetween(run, t), rateAt(run, t)];
      assertClose(value.value[0], Math.sin(0.8 * t + phase), value.error);
      assertClose(rate.value[0], 0.8 * Math.cos(0.8 * t + phase), rate.error);
      assert.ok(value.error < 0.02 && rate.error < 0.1);
    }),
    { seed: 2, numRuns: 500 },
  );
});

Deno.test("two slices give a line with no error, and no time outside a run has samples", () => {
  const run = runOf([1, 3], (t) => 2 * t);
  assert.deepEqual(rateAt(run, 1), { value: [2], error: NaN });
  assert.deepEqual([0, 1, 2.5, 4].map((t) => samplesAbout([run], t).length), [0, 1, 2, 0]);
});
