/** The tidal bulge of a hole without spin, in GRChombo's merger. */
import { valueAt } from "../../core/analysis/paths.ts";
import { type Check, IN_TOLERANCE, overTolerance } from "../check.ts";
import type { ReferenceRuns } from "./reference_runs.ts";

export function tidalBulgeChecks(runs: ReferenceRuns): Check[] {
  return [{
    name: "data: grchombo/merger, the small hole's bulge at step 10 is not mirrored",
    ...IN_TOLERANCE,
    why: "its J/M² of under 1e-3 points down, and a frame that followed it would reverse I₂,₋₂",
    async measure() {
      const run = { name: "grchombo/merger", iteration: 10, from: "folder" } as const;
      const [, small] = await runs.horizons(run, 2);
      return overTolerance([[2, -0.078], [-2, -0.042]].map(([m, known]) => {
        const value = valueAt(small, `multipoles.general.I.2.${m}`);
        return [`I(2, ${m}) = ${value.toFixed(4)}`, Math.abs(value - known), 0.004];
      }));
    },
  }];
}
