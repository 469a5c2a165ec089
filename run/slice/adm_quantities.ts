/** The totals of one saved slice. */
import { outermostHoles } from "../../core/analysis/outermost_holes.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { admQuantitiesOf, noAdmQuantities, type Totals } from "../../core/adm/adm_quantities.ts";
import type { Order } from "../../core/data/data_slice.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import { planesOf } from "../../core/grid/symmetry.ts";
import type { LoadedSlice } from "../../io/catalog/catalog.ts";

/** Damage far from the holes costs the totals, and not the horizons. */
export function admQuantitiesOfLoaded(
  loaded: LoadedSlice,
  horizons: readonly HorizonResult[],
  order?: Order,
): Totals {
  if ([0, 1, 2].some((axis) => planesOf(loaded.symmetries, axis).length > 1)) {
    return noAdmQuantities(
      "two reflection planes on one axis repeat the domain, so it has no far region",
    );
  }
  const totals = orMistake(() =>
    admQuantitiesOf(loaded.slice.atOrder(order), outermostHoles(horizons))
  );
  if (totals instanceof InputError) {
    return noAdmQuantities(`the data far from the holes cannot be read. ${totals.message}`);
  }
  const isExtract = loaded.horizons !== undefined;
  if (totals.energy.value !== null || !isExtract) return totals;
  return noAdmQuantities(
    "an extract keeps only the data around the horizons. The series that made it has the ADM quantities, " +
      "if its input allowed any",
  );
}
