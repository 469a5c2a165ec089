/**
 * A scan that takes every few points of a level still opens all its boxes. A coarser level holds the
 * same region at that spacing in a few boxes, so the first scan is made there.
 */
import { type Vec3, vec3 } from "../math/vector.ts";
import { covers, grown, overlaps } from "../slice/box.ts";
import type { Box } from "../slice/slice.ts";
import type { Level } from "./level.ts";

/** Every `step`-th point of a box of a coarser level. */
export interface Overview {
  level: Level;
  box: Box;
  step: number;
  /** The same step in points of the level that it stands for. */
  stepOnPart: number;
}

/** A bump counts from the third point of a scan on, so the scan reaches this far beyond the part. */
const MARGIN = 2;

/** The least box of one level that spans a box of another. */
function spanOn(target: Level, source: Level, { lo, hi }: Box): Box {
  const indexOf = (index: Vec3): Vec3 => target.indexOf(source.positionOf(index));
  return {
    lo: vec3((i) => Math.floor(indexOf(lo)[i] + 1e-6)),
    hi: vec3((i) => Math.ceil(indexOf(hi)[i] - 1e-6)),
  };
}

/**
 * The coarsest view of a part of `levels[rank]`, at about the `usual` step and no less than the `least`.
 * A part with no finer level in it has none: it may be refined for a hole that no other level shows.
 * Nor has one so small that every point is scanned, or one under which the coarser levels have a gap.
 */
export function overviewOf(
  levels: readonly Level[],
  rank: number,
  part: Box,
  { least, usual }: { least: number; usual: number },
): Overview | undefined {
  const own = levels[rank];
  const finer = levels[rank - 1];
  const holdsFiner = finer?.regions.evolved.some((box) => overlaps(spanOn(own, finer, box), part));
  if (!holdsFiner || usual === 1) return undefined;
  const most = Math.max(least, usual);
  for (const level of levels.slice(rank + 1).reverse()) {
    const ratio = Math.round(Math.max(...vec3((i) => level.spacing[i] / own.spacing[i])));
    const step = Math.floor(most / ratio);
    if (step * ratio < least) continue;
    const box = grown(spanOn(level, own, part), MARGIN * step);
    if (covers(level.regions.evolved, box)) return { level, box, step, stepOnPart: step * ratio };
  }
  return undefined;
}
