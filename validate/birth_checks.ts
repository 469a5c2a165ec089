/** The birth of a common horizon: its time, and the unstable surface that is born with it. */
import { analyze } from "../core/analysis/analyze.ts";
import { add } from "../core/math/vector.ts";
import { type History, record } from "../core/series/history.ts";
import { summaryOf } from "../core/series/summary.ts";
import { Tracker } from "../core/series/tracking/tracking.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import type { Spacetime } from "../synthetic/spacetime.ts";
import { HOLE } from "./cases.ts";
import { type Check, IN_TOLERANCE, overTolerance } from "./check.ts";

/** Two holes whose bare masses add up to `HOLE.mass`. The separation is in units of that. */
function pair(smallerShare: number, separation: number): Spacetime {
  const { mass, center, axis } = HOLE;
  return brillLindquist([
    {
      mass: mass * (1 - smallerShare),
      position: add(center, axis, -mass * separation * smallerShare),
    },
    {
      mass: mass * smallerShare,
      position: add(center, axis, mass * separation * (1 - smallerShare)),
    },
  ]);
}

export const birthChecks: Check[] = [{
  name: "summary: a 1:4 pair that closes steadily has its merger dated between two slices",
  ...IN_TOLERANCE,
  why:
    "by shooting, the common horizon is born at the separation 0.6987; the slices are 0.07 apart",
  measure() {
    const histories = new Map<number, History>();
    const tracker = new Tracker();
    for (const time of [0, 1, 2, 3]) {
      const { slice, box } = pair(0.2, 0.79 - 0.07 * time);
      const analysis = analyze(slice, { box, keep: "all", quick: true });
      record(histories, { step: time, time }, tracker.next(time, analysis.horizons), analysis);
    }
    const [{ time: { value, error } }] = summaryOf([...histories.values()]).mergers;
    return overTolerance([
      ["the time", Math.abs(value - (0.79 - 0.6987) / 0.07), error],
      ["its bar", error, 0.2],
    ]);
  },
}];
