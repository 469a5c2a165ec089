import { InputError, orMistake } from "../../core/errors.ts";
import { FACTORS } from "../../core/grid/evolved_variables.ts";
import type { GridOptions } from "../../core/grid/grid_slice.ts";
import { mappedPatch } from "../../core/grid/patch.ts";
import { extent } from "../../core/math/arrays.ts";
import { type FieldName, namesOf } from "../../core/slice/fields.ts";
import type { Slice } from "../../core/slice/slice.ts";
import type { Domain } from "../catalog/domain.ts";
import type { Snapshot } from "../codes/code.ts";

/** One iteration of a code on Cartesian grids. */
export interface StoredGrids extends Omit<Snapshot, "excerpt" | "assemble"> {
  domain: Domain;
  /** The levels that are at another time. */
  staleLevels?: readonly number[];
  /** True for a part that was cut out of a run, whose symmetries were tested on the whole. */
  isExtract?: boolean;
  /** How many roundings to single precision have gone into each value; 1 when absent. */
  roundings?: number;
  /** True when a cell under a finer level does not hold the value at its center. */
  restricts?: boolean;
  /** See `GridOptions`. */
  beforeSampling?: GridOptions["beforeSampling"];
  /** See `Assembly.alternatives`. */
  otherReadings?: OtherReading[];
}

export interface OtherReading {
  difference: string;
  changes(grids: StoredGrids): Partial<StoredGrids>;
}

/** For γ_ij and K_ij that a user has written. */
export const OTHER_SIGN: OtherReading = {
  difference:
    "the other sign of K_ij. It must be K_ij = −½ 𝓛_n γ_ij, so that K > 0 where space contracts",
  changes: ({ patches }) => ({
    patches: patches.map((patch) =>
      mappedPatch(patch, (all) => {
        for (let at = 6; at < all.length; at += 12) for (let c = 0; c < 6; c++) all[at + c] *= -1;
        return all;
      })
    ),
  }),
};

/** For evolved variables whose conformal factor is not on record. */
export const OTHER_FACTORS: OtherReading[] = Object.entries(FACTORS).map(([name, factor]) => ({
  difference: `--conformal-factor ${name}`,
  changes: ({ variables }) => ({ variables: variables && { ...variables, factor } }),
}));

/** Undefined for data on no grid. */
export function finestSpacingOf({ patches }: Snapshot): number | undefined {
  const [least] = extent(patches.map(({ spacing }) => Math.max(...spacing)));
  return patches.length > 0 ? least : undefined;
}

/** Which of the lapse and the shift were saved, whole and at the slice's time. */
export function gaugeOf(
  { slice, fields }: Pick<Snapshot, "fields"> & { slice: Slice },
): FieldName[] {
  return namesOf(slice.fields).filter((name) =>
    !(orMistake(() => fields?.[name]?.()) instanceof InputError)
  );
}
