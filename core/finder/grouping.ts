/** Which holes and surfaces belong together. */
import { minimumBy, sumOver } from "../math/arrays.ts";
import { distance, vectorAt } from "../math/vector.ts";
import type { Candidate } from "../data/data_slice.ts";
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
export function split(holes: readonly Candidate[]): Candidate[][] {
  const links = new Map(holes.map((hole) => [hole, Infinity]));
  const joined: Candidate[] = [];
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

/**
 * Whether two sets of holes are near enough to share a horizon. A pair does so when its gap is about
 * 2.2 √(r₁r₂), at any mass ratio; and by the hoop conjecture all must fit in a ball of about Σ r.
 * Both bounds have a margin of nearly a half.
 */
export function mayShareHorizon(a: readonly Ball[], b: readonly Ball[]): boolean {
  if (a.length === 0 || b.length === 0) return false;
  const [ra, rb] = [a, b].map((balls) => sumOver(balls.length, (k) => balls[k].radius));
  const isClose = (p: Ball, q: Ball): boolean =>
    distance(p.position, q.position) - p.radius - q.radius < 3.2 * Math.sqrt(ra * rb);
  return a.some((p) => b.some((q) => isClose(p, q))) &&
    ballAround([...a, ...b]).radius < 2 * (ra + rb);
}
