/** The unstable surface under the newborn common horizon of GRChombo's merger. */
import { join } from "node:path";
import { valueAt } from "../../core/analysis/paths.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { analyzeIteration } from "../../run/slice/iteration.ts";
import { type Check, hasWarning, IN_TOLERANCE, overTolerance, relativeError } from "../check.ts";
import type { ReferenceRuns } from "./reference_runs.ts";

/** The step and the area. */
const STEPS = [[17, 31.395], [18, 29.857]];

export function unstableSurfaceChecks({ folder }: ReferenceRuns): Check[] {
  return STEPS.map(([step, area]) => ({
    name: `data: grchombo/merger, the unstable surface at step ${step}`,
    ...IN_TOLERANCE,
    why: "the area is another calculation's; the waist is only 3 and 1.5 cells from the center",
    measure: () =>
      withCatalog([join(folder, "grchombo", "merger")], (simulation) => {
        const [, surface] =
          analyzeIteration(simulation, step, { unstable: true, quick: true }).horizons;
        return overTolerance([
          ["the area", Math.abs(valueAt(surface, "area") - area), 1e-3],
          [
            "Gauss-Bonnet",
            relativeError(valueAt(surface, "diagnostics.meanRicci"), 1),
            1e-3,
          ],
          // At step 18 the grid cannot hold Θ near 0 at the waist, and the result must say so.
          step === 17
            ? ["Θ·R_A", valueAt(surface, "diagnostics.expansion"), 0.1]
            : ["no warning of Θ", Number(!hasWarning(surface, "surface-truncated")), 0.5],
          ["no warning `unstable`", Number(!hasWarning(surface, "unstable")), 0.5],
        ]);
      }),
  }));
}
