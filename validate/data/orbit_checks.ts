/** The orbit of GRChombo's merger, beside the tracks of its punctures. */
import { join } from "node:path";
import { valueAt } from "../../core/analysis/paths.ts";
import { binaryOf } from "../../core/series/binary/binary.ts";
import { formatTime } from "../../core/series/history.ts";
import { holesAmong } from "../../core/series/summary.ts";
import { readText } from "../../io/text.ts";
import { type Check, IN_TOLERANCE, overTolerance, relativeError } from "../check.ts";
import type { ReferenceRuns } from "./reference_runs.ts";

const CASE = "grchombo/merger";
/** The time between the rows of the table. */
const STEP = 1.05;

/** A row has the time and both positions. They lie in z = 0, and turn by less than π in all. */
function puncturesAt(folder: string, time: number): { separation: number; phase: number } {
  const rows = readText(join(folder, CASE, "punctures.dat")).split("\n")
    .filter((line) => /^\s*\d/.test(line));
  const [, x1, y1, , x2, y2] = rows[Math.round(time / STEP)].trim().split(/\s+/).map(Number);
  return { separation: Math.hypot(x2 - x1, y2 - y1), phase: Math.atan2(y2 - y1, x2 - x1) };
}

export function orbitChecks(runs: ReferenceRuns): Check[] {
  return [{
    name: `data: ${CASE}, the separation, phase and frequency against the punctures'`,
    ...IN_TOLERANCE,
    why: "GRChombo moves the punctures with the shift, and they lie near the horizons' centers",
    async measure() {
      const { orbit, histories } = (await runs.series(CASE)).merged;
      const [before, after] = [10.5 - STEP, 10.5 + STEP].map((t) => puncturesAt(runs.folder, t));
      const frequency = valueAt(binaryOf(holesAmong(histories), 10.5), "orbitalFrequency");
      const known = (after.phase - before.phase) / (2 * STEP);
      return overTolerance([
        ["missing slices", Math.abs(orbit.length - 5), 0.5],
        ["the frequency at t = 10.5", relativeError(frequency, known), 0.1],
        ...orbit.flatMap((point) =>
          (["separation", "phase"] as const).map((name) => {
            const miss = (point[name] ?? NaN) - puncturesAt(runs.folder, point.time)[name];
            return [`the ${name} at t = ${formatTime(point.time)}`, Math.abs(miss), 0.1] as const;
          })
        ),
      ]);
    },
  }];
}
