import assert from "node:assert/strict";
import { assertClose } from "../../tools/test_support.ts";
import { plantedSeries } from "../../validate/planted_series.ts";
import { analyze } from "../analysis/analyze.ts";
import { range } from "../math/arrays.ts";
import { add, norm, scale } from "../math/vector.ts";
import { sliceFromFunction } from "../../mod.ts";
import { searchedOf } from "./births.ts";
import { record } from "./history.ts";
import { summaryOf } from "./summary.ts";
import { Tracker } from "./tracking/tracking.ts";

const CENTER = [0.113, -0.071, 0.052];
const [RADIUS, BIRTH] = [1.7, 3.37];

/** Painlevé-Gullstrand slices whose infall v(r) peaks at RADIUS, where it reaches 1 at BIRTH. */
function collapse(time: number) {
  const peak = Math.exp(0.2 * (time - BIRTH));
  const at = (x) => {
    const offset = add(x, CENTER, -1);
    const [n, s] = [scale(offset, 1 / norm(offset)), (norm(offset) / RADIUS) ** 2];
    const across = peak / RADIUS * (3 / (1 + 2 * s * s)) ** (3 / 8);
    const along = across * (1 - 3 * s * s / (1 + 2 * s * s));
    const pairs = [[0, 0], [0, 1], [0, 2], [1, 1], [1, 2], [2, 2]];
    return [
      ...pairs.map(([i, j]) => Number(i === j)),
      ...pairs.map(([i, j]) => across * Number(i === j) + (along - across) * n[i] * n[j]),
    ];
  };
  return sliceFromFunction(
    (points) =>
      Float64Array.from(
        range(0, points.length / 3 - 1).flatMap((p) => at([...points.subarray(3 * p, 3 * p + 3)])),
      ),
    { box: { lo: [-5, -5, -5], hi: [5, 5, 5] }, spacing: 0.15 },
  );
}

Deno.test("a collapse is dated between its slices, and has its unstable surface", () => {
  const [histories, tracker] = [new Map(), new Tracker()];
  const searched = [2.6, 2.9, 3.2, 3.5, 3.8].map((time, step) => {
    const analysis = analyze(collapse(time), { quick: true, unstable: true });
    assert.deepEqual(
      analysis.horizons.map(({ inner }) => inner),
      time > BIRTH ? [false, true] : [],
    );
    record(histories, { step, time }, tracker.next(time, analysis.horizons), analysis);
    return searchedOf({ time, ...analysis });
  });
  const [{ horizon, time, between }] =
    summaryOf([...histories.values()], [], { searched }).formations;
  assert.deepEqual([horizon, between], [1, [3.2, 3.5]]);
  assertClose(time.value, BIRTH, time.error);
  assert.ok(time.error < 0.06);
});

Deno.test("after an undecided search a horizon's age is unknown, and one that was there is no formation", () => {
  const hole = { area: 70, spin: 0.3, center: CENTER };
  const formations = (from: number, status) =>
    summaryOf(plantedSeries([0, 2, 4], (time) => time >= from ? [hole] : []), [], {
      searched: [0, 2, 4].map((time) => ({ time, failures: [{ status, center: CENTER }] })),
    }).formations;
  assert.match(formations(4, "left-the-grid")[0].time.reason, /t = 2 is undecided/);
  assert.deepEqual(formations(4, "flat-space"), [{ horizon: 1, time: { value: 3, error: 1 } }]);
  assert.deepEqual(formations(0, "flat-space"), []);
});
