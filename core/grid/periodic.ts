/** A periodic domain: its images on all sides, and its peaks, each taken once. */
import { minimumBy } from "../math/arrays.ts";
import { add, distance, type Vec3, vec3 } from "../math/vector.ts";
import { contains } from "../slice/box.ts";
import type { Candidate } from "../data/data_slice.ts";
import { type Cell, nearestImage, translations } from "../slice/periodic_cell.ts";
import type { Box } from "../slice/slice.ts";
import type { Level } from "./level.ts";
import type { Patch } from "./patch.ts";

/** In periods beyond the faces: how far peaks are looked for, are believed, and may be moved. */
const REACH = { scan: 1 / 8, peak: 1 / 16, group: 1 / 2 };

/** One patch for each level in each neighbouring cell. */
export function periodicImages(levels: readonly Level[], cell: Cell): Patch[] {
  return levels.map((level) => level.asPatch()).flatMap((patch) =>
    translations(cell).map((by) => ({ ...patch, origin: add(patch.origin, by) }))
  );
}

/** The cell with a share of a period more on each side. It has no end along an axis that is not periodic. */
function widened(cell: Cell, share: number): Box {
  const faces = (i: number): number[] => {
    const { lo = -Infinity, hi = Infinity } = cell.find(({ axis }) => axis === i) ?? {};
    return [lo - share * (hi - lo), hi + share * (hi - lo)];
  };
  return { lo: vec3((i) => faces(i)[0]), hi: vec3((i) => faces(i)[1]) };
}

function holds(box: Box, point: Vec3): boolean {
  return contains(box, { lo: point, hi: point });
}

/** One image of each peak that `find` gives in a box, in the same order. */
export function peaksOnce(cell: Cell, find: (within: Box) => Candidate[]): Candidate[] {
  const believed = widened(cell, REACH.peak);
  const distinct: Candidate[] = [];
  for (const peak of find(widened(cell, REACH.scan))) {
    const repeats = ({ position, spacing }: Candidate): boolean =>
      distance(nearestImage(cell, peak.position, position), position) <
        1.5 * Math.max(spacing, peak.spacing);
    if (holds(believed, peak.position) && !distinct.some(repeats)) distinct.push(peak);
  }
  return gathered(cell, distinct);
}

/**
 * Takes each peak at the image that the shortest tree reaches (Prim's algorithm). So holes that may share
 * a horizon lie together, even where a face runs between them.
 */
function gathered(cell: Cell, peaks: readonly Candidate[]): Candidate[] {
  const room = widened(cell, REACH.group);
  const places = peaks.map(({ position }) => ({ position, link: Infinity }));
  const waiting = new Set(places);
  while (waiting.size > 0) {
    const next = minimumBy([...waiting], ({ link }) => link);
    waiting.delete(next);
    for (const place of waiting) {
      const position = nearestImage(cell, place.position, next.position);
      const link = distance(position, next.position);
      if (link < place.link && holds(room, position)) Object.assign(place, { position, link });
    }
  }
  return peaks.map((peak, k) => ({ ...peak, position: places[k].position }));
}
