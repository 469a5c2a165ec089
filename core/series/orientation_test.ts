import assert from "node:assert/strict";
import { kerrIsotropic } from "../../synthetic/kerr_isotropic.ts";
import { onGrid } from "../../synthetic/spacetime.ts";
import { assertClose } from "../../tools/test_support.ts";
import { HOLE } from "../../validate/cases.ts";
import { plantedSeries } from "../../validate/planted_series.ts";
import { analyze } from "../analysis/analyze.ts";
import { range } from "../math/arrays.ts";
import { AXES, distance, frameAbout, fromAngles } from "../math/vector.ts";
import { epochsOf, frameEpochs, orientationOf, turnBetween } from "./orientation.ts";
import { quasinormalMode } from "./ringdown/quasinormal.ts";
import { ringdownOf } from "./ringdown/ringdown_summary.ts";
import { warningsOf } from "./series_warnings.ts";
import { summaryOf } from "./summary.ts";

const [X, Y, Z] = AXES;
const DOWN = [0, 0, -1];
const tilted = (degrees, phi = 2) => frameAbout(fromAngles(degrees * Math.PI / 180, phi));

function seriesOf(times, orientationAt, valuesAt = () => ({})) {
  const [history] = plantedSeries(
    times,
    (time) => [{ area: 60, spin: 0.5, center: [0, 0, 0], others: valuesAt(time) }],
  );
  for (const timeSample of history.timeSamples) {
    Object.assign(timeSample, orientationAt(timeSample.time));
  }
  return history;
}

Deno.test("a frame jumps where it turns far, or changes its convention", () => {
  const epochs = (...frames) => frameEpochs(frames.map((frame) => ({ frame })));
  assert.deepEqual(epochs(tilted(10), tilted(25), undefined, tilted(40)), [0, 0, 0, 0]);
  assert.deepEqual(epochs(AXES, frameAbout(DOWN), AXES), [0, 1, 0]);
  assert.deepEqual(epochs(AXES, tilted(0.1)), [0, 0]);
  assert.deepEqual(epochs(AXES, tilted(10)), [0, 1]);
  // Near the coordinate x, the x axis comes to lean toward y.
  assert.deepEqual(epochs(tilted(85, -0.45), tilted(85, -0.43)), [0, 1]);
});

Deno.test("a reversed axis changes only the odd multipoles", () => {
  const slices = [Z, DOWN, X, Z].map((axis) => ({ axis }));
  assert.deepEqual(epochsOf(slices, "multipoles.axisymmetric.I.2"), [0, 0, 1, 0]);
  assert.deepEqual(epochsOf(slices, "multipoles.axisymmetric.L.3"), [0, 1, 2, 0]);
  assert.deepEqual(epochsOf(slices, "area"), [0, 0, 0, 0]);
});

Deno.test("a series says when its axes jump or drift, and nothing while they stay", () => {
  const messages = (orientationAt) =>
    warningsOf([seriesOf(range(0, 9), orientationAt)]).map(({ code, message }) =>
      `${code}: ${message}`
    ).join("\n");
  assert.equal(messages((t) => ({ frame: tilted(20 + t), axis: fromAngles(1, 0.3 * t) })), "");
  assert.match(
    messages((t) => ({ frame: t < 4 ? AXES : frameAbout(DOWN) })),
    /^frame-turns: .* jump at t = 4\. .*--frame coordinates$/,
  );
  assert.match(messages((t) => ({ frame: tilted(1 + 19 * t, Math.PI / 2) })), /by up to 171°/);
  assert.match(
    messages((t) => ({ axis: t < 3 ? Y : t < 7 ? Z : DOWN })),
    /^axis-changes: .* in one step at t = 3, and is reversed at t = 7\./,
  );
});

Deno.test("the ring-down of I₂ is fitted only on slices with the same axes", () => {
  const { frequency, damping } = quasinormalMode({ mass: 1.1, spin: 0.4, l: 2, m: 0 });
  const ringing = (t) => Math.exp(-damping * t) * Math.cos(frequency * t);
  const fitWith = (last, isOther) => {
    const history = seriesOf(
      range(0, last),
      (t) => isOther(t) ? { axis: X, frame: frameAbout(X) } : { axis: Z, frame: AXES },
      (t) => {
        const value = (ringing(t) + 0.3) * (isOther(t) ? -0.5 : 1);
        return { "multipoles.axisymmetric.I.2": value };
      },
    );
    return ringdownOf(history, summaryOf([history])).frequency;
  };
  assertClose(fitWith(90, (t) => t < 25).value, frequency, 1e-6);
  assert.match(fitWith(60, (t) => t < 36).reason, /have other axes/);
});

Deno.test("the axes of an older result follow from its spin vector and its χ", () => {
  const { slice, horizon } = kerrIsotropic({ ...HOLE, spin: 0.6 });
  const [older] = analyze(slice, { shapes: [horizon] }).horizons;
  delete older.symmetryAxis;
  delete older.multipoles.general.frame;
  const { frame, axis } = orientationOf(older);
  assertClose(turnBetween(frame, frameAbout(HOLE.axis)), 0, 1e-4);
  assertClose(distance(axis, HOLE.axis), 0, 1e-6);
});

Deno.test("no error bar holds the step between two conventions of the frame", () => {
  const edges = [{ spin: 0.01 }, { spin: 0.5, axis: fromAngles(Math.asin(0.9), 0) }];
  for (const edge of edges) {
    const hole = kerrIsotropic({ ...HOLE, ...edge });
    const [{ multipoles: { general } }] =
      analyze(onGrid(hole, 0.05), { shapes: [hole.horizon] }).horizons;
    for (const { error } of Object.values(general.L[1])) assert.ok(error < 1e-3, `${error}`);
  }
});
