/** The symmetries of a run do not change, so a series tests them against one slice and not each. */
import { axisOf } from "../../core/grid/symmetry.ts";
import type { AssemblyRequest, StatedSymmetry } from "../codes/code.ts";
import { seamsOf, settleSymmetries } from "../symmetries.ts";
import type { StoredGrids } from "./stored_grids.ts";

/**
 * As `settleSymmetries`. A verdict serves later slices only if the data reached every reflection and
 * agreed with all. Otherwise each slice is tested.
 */
export function settleOnce(
  grids: StoredGrids,
  { symmetry: given, knownSymmetries }: AssemblyRequest,
): StatedSymmetry[] {
  const key = JSON.stringify([grids.symmetries, given, grids.domain, grids.description]);
  const known = knownSymmetries?.get(key);
  if (known) return known;
  // Initial data may fit a symmetry that the run lacks.
  const canTell = grids.time !== 0 && !grids.isExtract;
  if (!knownSymmetries || known === null || !canTell) return settleSymmetries(grids, given);
  knownSymmetries.set(key, null);
  const warnings = grids.warnings.length;
  const symmetries = settleSymmetries(grids, given);
  const seam = seamsOf(grids);
  const isTested = symmetries.every((one) => axisOf(one) < 0 || seam(axisOf(one), one.plane ?? 0));
  if (isTested && grids.warnings.length === warnings) knownSymmetries.set(key, symmetries);
  return symmetries;
}
