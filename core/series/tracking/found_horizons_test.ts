import { testCheck } from "../../../tools/test_support.ts";
import { analyze } from "../../analysis/analyze.ts";
import { Tracker } from "./tracking.ts";
import { brillLindquist } from "../../../synthetic/brill_lindquist.ts";
import { ALL_HOLD, violations } from "../../../validate/check.ts";

testCheck({
  name: "tracking: two approaching holes keep their numbers and gain a third",
  ...ALL_HOLD,
  why: "equal bare masses 1 share a horizon from the separation 1.532 on",
  measure() {
    const tracker = new Tracker();
    return violations(
      Object.fromEntries([4.2, 3.1, 2.2, 1.6, 1.5, 1.2].map((separation, step) => {
        const [x, y] = [Math.cos(0.3 * step), Math.sin(0.3 * step)].map((part) =>
          part * separation / 2
        );
        const { slice, box } = brillLindquist([{ mass: 1, position: [x, y, 0.1] }, {
          mass: 1,
          position: [-x, -y, 0.1],
        }]);
        const found = tracker.next(
          step,
          analyze(slice, { box, keep: "all", quick: true, lmax: 16 }).horizons,
        );
        const sides = found.map(({ number, horizon }) =>
          `${number}${Math.sign(Math.round(5 * (horizon.center[0] * x + horizon.center[1] * y)))}`
        );
        return [
          `separation ${separation}: ${sides}`,
          String(sides) === (separation > 1.532 ? "11,2-1" : "11,2-1,30"),
        ];
      })),
    );
  },
});
