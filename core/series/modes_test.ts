import assert from "node:assert/strict";
import { bowenYork } from "../../synthetic/bowen_york.ts";
import { assertAllClose } from "../../tools/test_support.ts";
import { plantedSeries } from "../../validate/planted_series.ts";
import { analyze } from "../analysis/analyze.ts";
import { range } from "../math/arrays.ts";
import { AXES, frameAbout, scale } from "../math/vector.ts";
import { record } from "./history.ts";
import { modesOf } from "./modes.ts";
import { Tracker } from "./tracking/tracking.ts";

const [X, Y, Z] = AXES;

function flat({ values }): number[] {
  return values.flat().flatMap(({ re, im }) => [re, im]);
}

Deno.test("modesOf() turns the modes of one frame into those that are measured in another", () => {
  const { slice } = bowenYork({
    mass: 1.3,
    spin: [0.3, -0.4, -0.2],
    momentum: [0.1, 0.15, 0],
    perturbations: [{ l: 2, m: 1, amplitude: 0.03 }],
  });
  const [spin, coordinates] = (["spin", "coordinates"] as const).map((frame) => {
    const { horizons } = analyze(slice, { guesses: [{ center: [0, 0, 0], radius: 0.6 }], frame });
    const histories = new Map();
    record(histories, { step: 0, time: 0 }, new Tracker().next(0, horizons));
    return histories.get(1);
  });
  const axes = frameAbout([0.6, 0, 0.8]);
  for (const kind of ["I", "L", "shear"] as const) {
    for (const l of [2, 3]) {
      const [a, b] = [spin, coordinates].map((history) =>
        flat(modesOf(history, kind, l, () => axes))
      );
      assert.ok(Math.hypot(...a) > 1e-4);
      assertAllClose(a, b, 1e-9);
    }
  }
});

Deno.test("modesOf() has the standard signs, in axes that change from slice to slice", () => {
  // The real Y₂₁ ∝ xz is (Y₂,₋₁ − Y₂₁)/√2. In the other axes xz is −yz, −xz and xy.
  const others = Object.fromEntries(
    range(-2, 2).map((m) => [`multipoles.general.I.2.${m}`, m === 1 ? Math.SQRT2 : 0]),
  );
  const [history] = plantedSeries(
    range(0, 3),
    () => [{ area: 60, spin: 0.5, center: [0, 0, 0], others }],
  );
  const axes = [AXES, [Y, scale(X, -1), Z], [X, scale(Y, -1), scale(Z, -1)], [Z, X, Y]];
  const { values } = modesOf(history, "I", 2, (_, k) => axes[k]);
  assertAllClose(flat({ values: [values[1]] }), [1, 0, 0, -1, -1, 0, 0, 0], 1e-14);
  assertAllClose(flat({ values: [values[3]] }), [-1, 0, 0, -1, 1, 0, 0, 0], 1e-14);
  assertAllClose(flat({ values: [values[4]] }), [0, 0, 0, 0, 0, 0, 0, -1], 1e-14);
});
