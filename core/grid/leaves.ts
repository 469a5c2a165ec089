/** Meshes that store no coarse cell under a finer level. Stencils at the border of two levels need those cells. */
import { vec3 } from "../math/vector.ts";
import { sizeOf, without } from "../slice/box.ts";
import type { Box } from "../slice/slice.ts";
import { coveredRegion } from "./restriction.ts";
import { buildLevels } from "./hierarchy.ts";
import { Level } from "./level.ts";
import type { Lattice, Patch } from "./patch.ts";

/**
 * Covered cells, with one child's value in each. That serves the search for peaks; stencils see
 * these cells rebuilt from the finer level.
 */
export function coveredPatch(lattice: Lattice & { level: number }, finer: Level): Patch {
  const ratio = Math.round(lattice.spacing[0] / finer.spacing[0]);
  const first = vec3((i) => Math.floor(finer.indexOf(lattice.origin)[i] + 0.25));
  const under = (index: Box["lo"]): Box["lo"] => vec3((i) => first[i] + ratio * index[i]);
  return {
    ...lattice,
    read: ({ lo, hi }, step) => finer.read({ lo: under(lo), hi: under(hi) }, ratio * step),
  };
}

function isRefinedBy({ spacing }: Level, finer: Level): boolean {
  const ratio = Math.round(spacing[0] / finer.spacing[0]);
  return ratio > 1 && spacing.every((step, i) => Math.abs(step / finer.spacing[i] - ratio) < 1e-6);
}

/** A stand-in for each box of cells that a level lacks under the next finer one. */
export function coveredPatchesOf(patches: readonly Patch[], fields: number): Patch[] {
  if (patches.every(({ level }) => level === patches[0].level)) return [];
  const [finest, ...others] = buildLevels(patches, fields);
  const made: Patch[] = [];
  let finer = finest;
  for (const coarse of others) {
    const { number: level, spacing } = coarse;
    const own = patches.filter((patch) => patch.level === level);
    const covered = isRefinedBy(coarse, finer) ? coveredRegion(coarse, finer) : [];
    const lacking = without(covered, coarse.regions.evolved);
    const added = lacking.map((box) => ({
      ...coveredPatch(
        { level, spacing, origin: coarse.positionOf(box.lo), size: sizeOf(box) },
        finer,
      ),
      sourceOf: own[0].sourceOf,
    }));
    made.push(...added);
    finer = added.length > 0 ? new Level([...own, ...added], fields) : coarse;
  }
  return made;
}
