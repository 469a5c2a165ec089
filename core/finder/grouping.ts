/** Which holes and surfaces belong together. */
import { minimumBy, sumOver } from "../math/arrays.ts";
import { add, distance, type Vec3, vectorAt } from "../math/vector.ts";
import type { Candidate } from "../data/data_slice.ts";
import { type Cell, translations } from "../slice/periodic_cell.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { meanRadius, positionsOf, radialGap, type Shape, volumeRadius } from "../surface/shape.ts";
import { type Ball, ballAround } from "./first_surfaces.ts";

export function enclosed(holes: readonly Candidate[], shape: Shape): Candidate[] {
  const gap = radialGap(shape);
  return holes.filter(({ position }) => gap(position) < 0);
}

/** Whether nearly all of `inner` lies in `outer`, or less than `uncertainty` outside it. */
function fitsIn(inner: Shape, outer: Shape, uncertainty: number): boolean {
  const grid = gaussGrid(5);
  const points = positionsOf(inner, grid);
  const gap = radialGap(outer);
  const margin = Math.max(0.03 * meanRadius(outer), uncertainty);
  return sumOver(grid.size, (p) => Number(gap(vectorAt(points, p)) < margin)) > 0.9 * grid.size;
}

export function isSame(a: Shape, b: Shape, uncertainty: number): boolean {
  return fitsIn(a, b, uncertainty) && fitsIn(b, a, uncertainty);
}

export function isInside(inner: Shape, outer: Shape): boolean {
  return volumeRadius(outer) > volumeRadius(inner) && fitsIn(inner, outer, 0);
}

/** Cuts the longest link of the shortest tree that joins the holes (Prim's algorithm). */
export function split<T extends { position: Vec3 }>(holes: readonly T[]): T[][] {
  const links = new Map(holes.map((hole) => [hole, Infinity]));
  const joined: T[] = [];
  let cut = { at: 1, length: 0 };
  while (links.size > 0) {
    const [next, length] = minimumBy([...links], ([, link]) => link);
    if (joined.length > 0 && length > cut.length) cut = { at: joined.length, length };
    joined.push(next);
    links.delete(next);
    links.forEach((link, hole) =>
      links.set(hole, Math.min(link, distance(hole.position, next.position)))
    );
  }
  return [joined.slice(0, cut.at), joined.slice(cut.at)];
}

function leastGap(a: readonly Ball[], b: readonly Ball[], shift: Vec3 = [0, 0, 0]): number {
  const gapOf = (p: Ball, q: Ball): number =>
    distance(p.position, add(q.position, shift)) - p.radius - q.radius;
  return minimumBy(a.flatMap((p) => b.map((q) => gapOf(p, q))), (gap) => gap);
}

function sizeOf(balls: readonly Ball[]): number {
  return sumOver(balls.length, (k) => balls[k].radius);
}

/** Whether holes are as near to their own images as to each other. A horizon around them would not close. */
export function formLattice(balls: readonly Ball[], cell: Cell): boolean {
  const [a, b] = split(balls);
  return translations(cell).some((by) => leastGap(balls, balls, by) < 1.1 * leastGap(a, b));
}

/**
 * The one rule for which holes cannot share a horizon. A pair does so when its gap is about 2.2 √(r₁r₂),
 * at any mass ratio; and by the hoop conjecture all must fit in a ball of about Σ r. Both bounds have a
 * margin of nearly a half.
 */
export function mayShareHorizon(balls: readonly Ball[], cell: Cell = []): boolean {
  const [a, b] = split(balls);
  return leastGap(a, b) < 3.2 * Math.sqrt(sizeOf(a) * sizeOf(b)) &&
    ballAround(balls).radius < 2 * sizeOf(balls) && !formLattice(balls, cell);
}

/** Holes of a ring lie up to this many √(r₁r₂) from their neighbours when it gains a horizon. */
const LINKED = 12;
/** Enough for every set of eight holes. */
const MOST_SETS = 256;

/** The sets of linked holes that may share a horizon, the tightest first; and whether those are all. */
export function setsToTry<T extends Ball>(
  holes: readonly T[],
  cell: Cell,
): { sets: T[][]; isWhole: boolean } {
  const links = holes.map((p) =>
    holes.filter((q) => leastGap([p], [q]) < LINKED * Math.sqrt(p.radius * q.radius))
  );
  const grown = new Map(holes.map((hole, k) => [String(k), [hole]]));
  const most = holes.length + MOST_SETS;
  for (const set of grown.values()) {
    if (set.length > 1 && grown.size > most) break;
    for (const next of new Set(set.flatMap((hole) => links[holes.indexOf(hole)]))) {
      const members = holes.filter((hole) => hole === next || set.includes(hole));
      grown.set(String(members.map((hole) => holes.indexOf(hole))), members);
    }
  }
  const width = (set: T[]): number => ballAround(set).radius / sizeOf(set);
  const sets = [...grown.values()].filter((set) => set.length > 1 && mayShareHorizon(set, cell));
  // Where no small set is close, a large one is a whole cluster, and those have been tried.
  const isWhole = grown.size <= most || sets.length === 0;
  return { sets: sets.sort((a, b) => width(a) - width(b)), isWhole };
}
