/** From a code's boxes to a slice, with the images that its symmetries give. */
import { InputError } from "../../core/errors.ts";
import { type GridSlice, gridSlice } from "../../core/grid/grid_slice.ts";
import { finestLevel, type Patch } from "../../core/grid/patch.ts";
import { fieldsIn, surroundings } from "../../core/grid/surroundings.ts";
import { withImages } from "../../core/grid/symmetry.ts";
import { once } from "../../core/math/memo.ts";
import { boxOfSize } from "../../core/slice/box.ts";
import { mapFields, RANKS } from "../../core/slice/fields.ts";
import type { Assembly, AssemblyRequest, Snapshot } from "../codes/code.ts";
import { listOf } from "../text.ts";
import { doubtNear, settleFaces } from "./faces.ts";
import type { StoredGrids } from "./stored_grids.ts";

/** A value of γ_ij or K_ij holds the roundings of a tensor's component, of the conformal factor, and its own. */
const ROUNDINGS_IF_CONFORMAL = 3;

export function gridSnapshot(stored: StoredGrids): Snapshot {
  const fields = mapFields(
    stored.fields,
    (own) => once(() => own().filter(({ level }) => !stored.staleLevels?.includes(level))),
  );
  const grids = { ...stored, patches: atOneTime(stored), fields };
  return {
    ...grids,
    excerpt: () => excerptOf(grids.patches),
    assemble: (request) => assemble(grids, request),
  };
}

function atOneTime({ patches, staleLevels = [], warnings }: StoredGrids): readonly Patch[] {
  if (staleLevels.length === 0 && patches.length > 0) return patches;
  const file = patches.at(0)?.sourceOf?.(0) ?? "the file";
  const current = patches.filter(({ level }) => !staleLevels.includes(level));
  if (current.length === 0) throw new InputError(`Cannot use ${file}: it has no box at its time`);
  warnings.push(
    `Level ${listOf([...new Set(staleLevels)])} of ${file} is at another time, and is left out`,
  );
  return current;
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
  const { variables, precision, roundings, restricts, otherReadings = [] } = grids;
  const faces = settleFaces(grids, request.symmetry);
  const { symmetries, cell } = faces;
  const slice: GridSlice = gridSlice(withImages(grids.patches, symmetries), {
    variables,
    precision,
    roundings,
    restricts,
    cell,
    beforeSampling: grids.beforeSampling,
    name: request.name,
    fields: mapFields(
      grids.fields,
      (own, name) => () => withImages(own(), symmetries, [RANKS[name]]),
    ),
  });
  return {
    slice,
    symmetries,
    cutOut(surfaces) {
      const cutouts = surroundings({ patches: grids.patches, symmetries, slice }, surfaces);
      return {
        cutouts,
        fields: fieldsIn(cutouts, grids.fields),
        restricts: restricts ?? false,
        roundings: variables ? ROUNDINGS_IF_CONFORMAL : roundings ?? 1,
      };
    },
    alternatives: otherReadings.map(({ difference, changes }) => ({
      difference,
      slice: () => assemble({ ...grids, ...changes(grids), warnings: [] }, request).slice,
    })),
    doubtNear: (surfaces) => doubtNear(faces, surfaces),
  };
}
