import assert from "node:assert/strict";
import { assertClose } from "../../tools/test_support.ts";
import { plantedResult, plantedSeries } from "../../validate/planted_series.ts";
import { range } from "../math/arrays.ts";
import { record } from "./history.ts";
import { summaryOf } from "./summary.ts";
import { Tracker } from "./tracking/tracking.ts";

/** A hole without spin, whose coordinate radius is half its mass. */
function hole(mass: number, x: number, inner = false) {
  return { area: 16 * Math.PI * mass ** 2, spin: 0, center: [x, 0.13, -0.07], inner };
}

/** The story of slices that are 8 apart in time. */
function told(...slices) {
  return summaryOf(plantedSeries(slices.map((_, k) => 8 * k), (time) => slices[time / 8]));
}

const mergersOf = ({ mergers }) =>
  mergers.map(({ of, into, time }) => `${of} → ${into} at ${time.value} ± ${time.error}`);
const lostOf = ({ warnings }) =>
  warnings.filter(({ code }) => code === "horizon-lost").map(({ horizon }) => horizon);

Deno.test("storyOf() takes a horizon around found holes for their merger, whatever their masses", () => {
  for (const small of [1.2, 0.26, 0.13, 1e-3]) {
    const apart = [hole(1.3, 0), hole(small, 1.5)];
    const inside = [hole(1.3, 0, true), hole(small, 0.4, true)];
    for (const found of [inside, inside.slice(1)]) {
      const summary = told(apart, apart, [
        hole(1.3 + small / 2 + 0.3 * small ** 2, 0.01),
        ...found,
      ]);
      assert.deepEqual(mergersOf(summary), ["1,2 → 3 at 12 ± 4"], `${small}`);
      assert.deepEqual([summary.holes.length, summary.warnings], [2, []]);
    }
  }
});

Deno.test("storyOf() has no doubt of a horizon that overlaps two equal holes alike", () => {
  const summary = told([hole(1.3, -0.9), hole(1.3, 0.9)], [hole(2.4, 0)]);
  assert.deepEqual([mergersOf(summary), summary.warnings], [["1,2 → 3 at 4 ± 4"], []]);
});

Deno.test("storyOf() has the merger with a hole that is first found inside the common horizon", () => {
  const common = [hole(1.4, 0), hole(1.3, 0, true), hole(0.13, 0.5, true)];
  const summary = told([hole(1.3, 0)], [hole(1.3, 0)], common);
  assert.deepEqual(mergersOf(summary), ["1,2 → 3 at 12 ± 4"]);
  assert.equal(summary.massRatio, null);
});

Deno.test("storyOf() knows a merger without inner horizons by the area law, and only by that", () => {
  const apart = [hole(0.777, -0.1), hole(0.097, 0.8)];
  const ending = (mass: number) => told(apart, apart, ...range(1, 6).map(() => [hole(mass, 0)]));
  const least = Math.hypot(0.777, 0.097);
  for (const mass of [0.816, 1.0001 * least]) {
    const summary = ending(mass);
    assert.deepEqual([mergersOf(summary), summary.warnings], [["1,2 → 3 at 12 ± 4"], []]);
    assertClose(summary.remnant.mass.value, mass, 1e-12);
  }
  const summary = ending(0.9999 * least);
  assert.deepEqual([summary.mergers, lostOf(summary), summary.remnant], [[], [2], null]);
  assert.match(summary.whyNoRemnant, /horizon 2 is lost/);
});

Deno.test("storyOf() takes no steady growth for a merger with a small hole that is missed", () => {
  const slices = range(0, 4).map((k) => [hole(1.3 * 1.02 ** k, 0), hole(0.07, 3)]);
  slices[2].pop();
  const summary = told(...slices);
  assert.deepEqual([summary.holes.length, summary.mergers, lostOf(summary)], [2, [], [2]]);
  assert.match(summary.warnings[0].message, /not found at t = 16,/);
});

Deno.test("storyOf() withdraws a merger by the areas when the small hole is found again", () => {
  const later = [hole(1.35, 0), hole(0.07, 3)];
  const summary = told([hole(1.3, 0), hole(0.07, 3)], later.slice(0, 1), later, later);
  assert.deepEqual([summary.holes.length, summary.mergers, summary.remnant], [2, [], null]);
  assert.match(summary.warnings[0].message, /Horizon 2 seemed by the areas to have merged/);
});

Deno.test("storyOf() keeps a hole that has left the data out of a later merger", () => {
  const pair = [hole(1.3, -1), hole(0.9, 1)];
  // The first resembles the common horizon, and the second fits into its growth.
  for (const mass of [2, 0.3]) {
    const summary = told([...pair, hole(mass, 7)], pair, [hole(2, 0)], [hole(2.1, 0)]);
    const [binary, gone] = mass > 1 ? ["2,3", 1] : ["1,2", 3];
    assert.deepEqual([mergersOf(summary), lostOf(summary)], [[`${binary} → 4 at 12 ± 4`], [gone]]);
  }
});

Deno.test("storyOf() gives a mass ratio only on a slice that both holes share", () => {
  const moving = told([hole(0.5, 3)], [hole(0.7, 4)], [hole(0.72, 5)]);
  assert.deepEqual([moving.massRatio, lostOf(moving)], [null, [1]]);
  const late = told([hole(1.3, 0)], [hole(1.4, 0), hole(0.7, 9)]);
  assertClose(late.massRatio.value, 2, 1e-12);
});

Deno.test("storyOf() warns of a lone hole that later slices lack, and not of one that they precede", () => {
  const histories = plantedSeries([8, 16], () => [hole(1.3, 0)]);
  assert.deepEqual([[0], [24]].map((empty) => lostOf(summaryOf(histories, empty))), [[], [1]]);
});

Deno.test("storyOf() gives a remnant no error where its slices have none", () => {
  const histories = new Map();
  const tracker = new Tracker();
  for (const step of range(0, 3)) {
    const bare = JSON.stringify(plantedResult({ ...hole(1.3, 0), spin: 0.3 }));
    const quick = JSON.parse(bare, (key, value) => key === "error" ? null : value);
    record(histories, { step, time: 15 * step }, tracker.next(15 * step, [quick]));
  }
  const { area, mass, spin, dimensionlessSpin, vectorErrors } =
    summaryOf([...histories.values()]).remnant;
  assert.deepEqual(spin, { value: 0.3, error: null });
  assert.deepEqual([area.error, mass.error, dimensionlessSpin.error], [null, null, null]);
  assert.deepEqual(vectorErrors, {
    spinVector: null,
    dimensionlessSpinVector: null,
    velocity: null,
  });
});

Deno.test("storyOf() follows equal holes through the faces of a periodic domain", () => {
  const cell = [{ axis: 0, lo: 0, hi: 10 }];
  const follow = (starts: number[]) => {
    const histories = new Map();
    const tracker = new Tracker();
    for (const time of range(0, 40, 2)) {
      const horizons = starts.map((x) => plantedResult(hole(1.3, (x + 0.4 * time) % 10)));
      record(histories, { step: time / 2, time }, tracker.next(time, horizons, { cell }));
    }
    return [...histories.values()];
  };
  assertClose(summaryOf(follow([9.5])).remnant.velocity[0], 0.4, 1e-12);
  const pair = follow([9.5, 4.5]);
  assert.deepEqual(summaryOf(pair).warnings, []);
  assertClose(pair[0].timeSamples.at(-1).place[0], 9.5 + 16, 1e-12);
});
