/** From a code's boxes to a slice, with the images that its symmetries give. */
import { GridSlice, gridSlice } from "../../core/grid/grid_slice.ts";
import { finestLevel, type Patch } from "../../core/grid/patch.ts";
import { surroundings } from "../../core/grid/surroundings.ts";
import { withImages } from "../../core/grid/symmetry.ts";
import { boxOfSize } from "../../core/slice/box.ts";
import type { Assembly, AssemblyRequest, Snapshot } from "../codes/code.ts";
import { settleOnce } from "./known_symmetries.ts";
import type { StoredGrids } from "./stored_grids.ts";
import { unknownReflections } from "./unknown_reflections.ts";

/** A value of γ_ij or K_ij holds the roundings of a tensor's component, of the conformal factor, and its own. */
const ROUNDINGS_IF_CONFORMAL = 3;

export function gridSnapshot(grids: StoredGrids): Snapshot {
  return {
    ...grids,
    excerpt: () => excerptOf(grids.patches),
    assemble: (request) => assemble(grids, request),
  };
}

/** Values from all over the first and the last of the finest pieces. */
function excerptOf(patches: readonly Patch[]): unknown[] {
  const top = finestLevel(patches);
  const finest = patches.filter(({ level }) => level === top);
  return [...new Set([finest[0], finest[finest.length - 1]])].map((patch) => [
    patch.origin,
    patch.spacing,
    patch.read(boxOfSize(patch.size), Math.ceil(Math.max(...patch.size) / 4)),
  ]);
}

function assemble(grids: StoredGrids, request: AssemblyRequest): Assembly {
  const { name, symmetry } = request;
  const { variables, precision, restricts, otherReading } = grids;
  const symmetries = settleOnce(grids, request);
  const cell = symmetry?.length === 0 ? [] : grids.cell;
  const statesSymmetries = grids.statesSymmetries || symmetry !== undefined;
  const sliceOf = (patches: readonly Patch[]): GridSlice =>
    gridSlice(withImages(patches, symmetries), {
      variables,
      precision,
      roundings: grids.roundings,
      restricts,
      cell,
      name,
    });
  const slice = sliceOf(grids.patches);
  return {
    slice,
    symmetries,
    cutOut: (surfaces) => ({
      cutouts: surroundings({ patches: grids.patches, symmetries, slice }, surfaces),
      restricts: restricts ?? false,
      roundings: variables ? ROUNDINGS_IF_CONFORMAL : grids.roundings ?? 1,
    }),
    alternative: otherReading &&
      { difference: otherReading.difference, slice: () => sliceOf(otherReading.patches()) },
    unknownReflections: (surfaces) =>
      unknownReflections({ ...grids, symmetries, statesSymmetries, slice }, surfaces),
  };
}
