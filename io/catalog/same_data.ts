/** Whether two versions of an iteration hold the same slice, and what tells a slice from any other. */
import { createHash } from "node:crypto";
import { fieldCount } from "../../core/grid/conformal.ts";
import { buildLevels } from "../../core/grid/hierarchy.ts";
import type { Level } from "../../core/grid/level.ts";
import { minimumBy } from "../../core/math/arrays.ts";
import { countOf, intersection, sizeOf } from "../../core/slice/box.ts";
import type { Snapshot } from "../codes/code.ts";
import { isOnGrids, patchesOf } from "../grids/stored_grids.ts";

/** Some ten times the round-off of single precision. */
const SAME = 1e-6;

/** Compares points of the finest level that both have. Undefined where nothing can be compared. */
export function holdSameData(a: Snapshot, b: Snapshot): boolean | undefined {
  if (a.description !== b.description) return undefined;
  if (!isOnGrids(a) || !isOnGrids(b)) return digestOf(a.excerpt()) === digestOf(b.excerpt());
  const [own, others] = [a, b].map(({ patches, variables }) =>
    buildLevels(patches, fieldCount(variables))
  );
  for (const level of own) {
    const alike = others.filter((candidate) => shareLattice(level, candidate));
    const other = alike.find(({ number }) => number === level.number) ?? alike.at(0);
    if (!other) continue;
    const shared = level.regions.evolved.flatMap((box) =>
      other.regions.evolved.flatMap((part) => intersection(box, part) ?? [])
    );
    if (shared.length === 0) continue;
    const box = minimumBy(shared, (part) => -countOf(part));
    const step = Math.ceil(Math.max(...sizeOf(box)) / 5);
    const expected = other.read(box, step);
    return level.read(box, step).every((value, k) =>
      Object.is(value, expected[k]) || Math.abs(value - expected[k]) <= SAME * (1 + Math.abs(value))
    );
  }
  return undefined;
}

function shareLattice(a: Level, b: Level): boolean {
  return a.spacing.every((step, i) =>
    Math.abs(step - b.spacing[i]) + Math.abs(a.origin[i] - b.origin[i]) < 1e-5 * step
  );
}

export function digestOf(parts: readonly unknown[]): string {
  return createHash("sha256").update(parts.join(";")).digest("hex").slice(0, 16);
}

/** Of the time, the boxes and some of the values. It stays when the files move or are appended to. */
export function fingerprintOf(snapshot: Snapshot): string {
  const boxes = patchesOf(snapshot).map(({ level, origin, size }) => [level, origin, size]);
  return digestOf([snapshot.time, boxes, ...snapshot.excerpt()]);
}
