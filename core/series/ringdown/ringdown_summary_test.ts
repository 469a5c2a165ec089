import assert from "node:assert/strict";
import { testCheck } from "../../../tools/test_support.ts";
import { range } from "../../math/arrays.ts";
import { seededRandom } from "../../math/random.ts";
import { quasinormalMode } from "./quasinormal.ts";
import { ringdownOf } from "./ringdown_summary.ts";
import { summaryOf } from "../summary.ts";
import { ALL_HOLD, relativeError, violations } from "../../../validate/check.ts";
import { plantedSeries } from "../../../validate/planted_series.ts";

function modePaths(l: number, m: number): string[] {
  return [...new Set([m, -m || 0])].map((order) => `multipoles.general.I.${l}.${order}`);
}

const HOLE = { area: 8 * Math.PI * 1.3 ** 2 * 1.8, spin: 0.6 * 1.3 ** 2 };

testCheck({
  name: "ring-down: each mode gets its own frequency, and a weak, mixed or aliased one none",
  ...ALL_HOLD,
  why: "the modes are planted at Kerr's frequencies, and Δt = 4 folds (4, 4) below Nyquist's",
  measure() {
    const random = seededRandom(3);
    const kerr = (l: number, m: number): ReturnType<typeof quasinormalMode> =>
      quasinormalMode({ mass: 1.3, spin: 0.6, l, m });
    const planted = [[2, 2], [2, 1], [3, 3], [4, 4]].map(([l, m]) => ({ l, m, ...kerr(l, m) }));
    const [history] = plantedSeries(range(0, 120, 4), (time) => {
      const paths = range(2, 4).flatMap((l) => range(0, l).flatMap((m) => modePaths(l, m)));
      const others = Object.fromEntries(paths.map((path) => [path, 1e-7 * random()]));
      for (const { l, m, frequency, damping } of planted) {
        modePaths(l, m).forEach((path, k) =>
          others[path] += Math.exp(-damping * time) * Math.cos(frequency * time - k * Math.PI / 2)
        );
      }
      others[modePaths(2, 0)[0]] = Math.exp(-0.02 * time) *
        (Math.cos(0.2 * time) + Math.cos(0.45 * time));
      return [{ ...HOLE, center: [0, 0, 0], others }];
    });
    const { modes } = ringdownOf(history, summaryOf([history]));
    return violations(Object.fromEntries(modes.map(({ l, m, frequency: { value } }) => {
      const isSeen = l < 4 && planted.some((mode) => mode.l === l && mode.m === m);
      return [
        `(${l}, ${m})`,
        isSeen ? relativeError(value ?? NaN, kerr(l, m).frequency) < 1e-4 : value === null,
      ];
    })));
  },
});

Deno.test("ringdownOf() says that a series without I_lm was made with --quick", () => {
  const [history] = plantedSeries(range(0, 120, 4), () => [{ ...HOLE, center: [0, 0, 0] }]);
  assert.match(ringdownOf(history, summaryOf([history])).whyNoModes, /--quick/);
});

Deno.test("ringdownOf() gives no (2, 1) that the error of the spin's direction could make", () => {
  const { frequency, damping } = quasinormalMode({ mass: 1.3, spin: 0.6, m: 2 });
  const [history] = plantedSeries(range(0, 120, 2), (time) => {
    const others = Object.fromEntries(
      [0, 0.01, 1].flatMap((size, m) =>
        modePaths(2, m).map((
          path,
          k,
        ) => [
          path,
          size * Math.exp(-damping * time) * Math.cos(frequency * time - k * Math.PI / 2),
        ])
      ),
    );
    return [{ ...HOLE, center: [0, 0, 0], others }];
  });
  const summary = summaryOf([history]);
  assert.ok(ringdownOf(history, summary).modes[1].frequency.value > 0);
  summary.remnant.vectorErrors.spinVector = 0.01 * HOLE.spin;
  assert.match(ringdownOf(history, summary).modes[1].frequency.reason, /spin's direction/);
});
