import type { Patch } from "../../core/grid/patch.ts";
import { extent } from "../../core/math/arrays.ts";
import type { Cell } from "../../core/slice/periodic_cell.ts";
import type { Box } from "../../core/slice/slice.ts";
import type { Snapshot, StatedSymmetry } from "../codes/code.ts";

/** One iteration of a code on Cartesian grids. */
export interface StoredGrids extends Omit<Snapshot, "excerpt" | "assemble"> {
  symmetries: StatedSymmetry[];
  /** True when the run's parameters are known, so that it had no symmetry but these. */
  statesSymmetries?: boolean;
  /** True for a part that was cut out of a run, whose symmetries were tested on the whole. */
  isExtract?: boolean;
  /** How many roundings to single precision have gone into each value; 1 when absent. */
  roundings?: number;
  /** The faces of the periodic axes; see `cellOf`. */
  cell?: Cell;
  /** True when a cell under a finer level does not hold the value at its center. */
  restricts?: boolean;
  /** The faces of the whole domain, where the files give them. Any of them may be a reflection. */
  domain?: Box;
  /** Without `domain`: for each axis, whether the patches may reach its lower face. */
  reachLowFace?: readonly boolean[];
  /** The patches by another reading of the files; see `Assembly`. */
  otherReading?: { difference: string; patches(): Patch[] };
}

/** Undefined for data on no grid. */
export function finestSpacingOf({ patches }: Snapshot): number | undefined {
  const [least] = extent(patches.map(({ spacing }) => Math.max(...spacing)));
  return patches.length > 0 ? least : undefined;
}
