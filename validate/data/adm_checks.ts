/** The totals of real output, beside those of its initial-data solver. */
import { join } from "node:path";
import type { Quantity } from "../../core/quantity.ts";
import { distance, norm } from "../../core/math/vector.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { analyzeIteration } from "../../run/slice/iteration.ts";
import { ALL_HOLD, type Check, IN_TOLERANCE, overTolerance, violations } from "../check.ts";
import type { ReferenceRuns } from "./reference_runs.ts";

const MERGER = join("grchombo", "merger");
/** By TwoPunctures, which made the merger's initial data. */
const ENERGY = 0.968888;
const ANGULAR_MOMENTUM = 0.66;

function numbersOf(quantity?: Quantity): { value: number; error: number } {
  if (!quantity || quantity.value === null) return { value: NaN, error: NaN };
  return { value: quantity.value, error: quantity.error ?? NaN };
}

export function dataAdmChecks(runs: ReferenceRuns): Check[] {
  return [{
    name: "data: grchombo/merger, the totals against the initial-data solver",
    ...IN_TOLERANCE,
    why: "its solver gives the energy, and the Bowen-York parameters give P and J",
    async measure() {
      const { totals } = (await runs.series(MERGER)).merged.summary;
      const energy = numbersOf(totals?.energy);
      const { momentum, angularMomentum, vectorErrors = {} } = totals ?? {};
      const ofEnergy = Math.abs(energy.value - ENERGY);
      const ofJ = angularMomentum ? distance(angularMomentum, [0, 0, ANGULAR_MOMENTUM]) : NaN;
      return overTolerance([
        ["E", ofEnergy, 1e-4],
        ["E in its bar", ofEnergy, energy.error],
        ["J", ofJ, 1e-4],
        ["J in its bar", ofJ, vectorErrors.angularMomentum ?? NaN],
        ["P in its bar", momentum ? norm(momentum) : NaN, vectorErrors.momentum ?? NaN],
      ]);
    },
  }, {
    name: "data: grchombo/merger, the radiated energy and angular momentum",
    ...ALL_HOLD,
    why: "they are the solver's totals less the remnant's mass and spin",
    async measure() {
      const { radiated, remnant } = (await runs.series(MERGER)).merged.summary;
      const energy = numbersOf(radiated?.energy);
      const angular = numbersOf(radiated?.angularMomentum);
      return violations({
        "the energy is 0.0235": Math.abs(energy.value - 0.0235) < 1e-4,
        "the angular momentum is 0.092": Math.abs(angular.value - 0.092) < 5e-4,
        "the energy's bar holds the mass's": energy.error >= numbersOf(remnant?.mass).error,
        "the other bar holds the spin's": angular.error >= numbersOf(remnant?.spin).error,
        "the angular momentum's error is under 5%": angular.error < angular.value / 20,
        // The remnant's mass drifts by 5% of the radiated energy after its birth, and its error includes that.
        "the energy's error is under 10%": energy.error < energy.value / 10,
      });
    },
  }, {
    name: "data: kerr-tilted, a reason and no totals",
    ...ALL_HOLD,
    why: "its grid ends within 3 M",
    measure: () =>
      withCatalog([join(runs.folder, "kerr-tilted")], (catalog) => {
        const { totals } = analyzeIteration(catalog, 0, { quick: true, totals: true });
        return violations({
          "the reason": totals?.energy.value === null &&
            /ten total masses/.test(totals.energy.reason),
          "no vectors": totals?.momentum === null && totals.angularMomentum === null,
        });
      }),
  }];
}
