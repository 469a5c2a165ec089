/** Sets of grid points, as unions of boxes of indices. */
import { add, type Vec3, vec3 } from "../math/vector.ts";
import type { Box } from "./slice.ts";

export function boxOfSize(size: Vec3, lo: Vec3 = [0, 0, 0]): Box {
  return { lo, hi: vec3((i) => lo[i] + size[i] - 1) };
}

/** The number of points along each axis, when every `step`-th is taken from the low corner. */
export function sizeOf({ lo, hi }: Box, step = 1): Vec3 {
  return [along(lo[0], hi[0], step), along(lo[1], hi[1], step), along(lo[2], hi[2], step)];
}

function along(first: number, last: number, step: number): number {
  return Math.floor((last - first) / step) + 1;
}

export function countOf(box: Box, step = 1): number {
  const [nx, ny, nz] = sizeOf(box, step);
  return nx * ny * nz;
}

/** Every point of a box, x varying fastest. */
export function indicesOf({ lo, hi }: Box): Vec3[] {
  const indices: Vec3[] = [];
  for (let k = lo[2]; k <= hi[2]; k++) {
    for (let j = lo[1]; j <= hi[1]; j++) {
      for (let i = lo[0]; i <= hi[0]; i++) indices.push([i, j, k]);
    }
  }
  return indices;
}

export function shifted({ lo, hi }: Box, by: Vec3, sign = 1): Box {
  return { lo: add(lo, by, sign), hi: add(hi, by, sign) };
}

export function grown({ lo, hi }: Box, by: number): Box {
  return { lo: vec3((i) => lo[i] - by), hi: vec3((i) => hi[i] + by) };
}

export function overlaps(a: Box, b: Box): boolean {
  return a.lo[0] <= b.hi[0] && b.lo[0] <= a.hi[0] && a.lo[1] <= b.hi[1] && b.lo[1] <= a.hi[1] &&
    a.lo[2] <= b.hi[2] && b.lo[2] <= a.hi[2];
}

export function contains(outer: Box, { lo, hi }: Box): boolean {
  return outer.lo[0] <= lo[0] && hi[0] <= outer.hi[0] && outer.lo[1] <= lo[1] &&
    hi[1] <= outer.hi[1] && outer.lo[2] <= lo[2] && hi[2] <= outer.hi[2];
}

/** The points of `a`, every `step`-th from its low corner, that lie in `b`. */
export function intersection(a: Box, b: Box, step = 1): Box | undefined {
  const lo = vec3((i) => a.lo[i] + step * Math.max(0, Math.ceil((b.lo[i] - a.lo[i]) / step)));
  const hi = vec3((i) => lo[i] + step * Math.floor((Math.min(a.hi[i], b.hi[i]) - lo[i]) / step));
  return lo[0] <= hi[0] && lo[1] <= hi[1] && lo[2] <= hi[2] ? { lo, hi } : undefined;
}

export function boundingBox(boxes: readonly Box[]): Box {
  return boxes.reduce((a, b) => ({
    lo: vec3((i) => Math.min(a.lo[i], b.lo[i])),
    hi: vec3((i) => Math.max(a.hi[i], b.hi[i])),
  }));
}

/** What is left of `box` outside `hole`, as up to six boxes. */
export function difference(box: Box, hole: Box): Box[] {
  if (!overlaps(box, hole)) return [box];
  const rest: Box[] = [];
  const lo: [number, number, number] = [...box.lo];
  const hi: [number, number, number] = [...box.hi];
  for (let axis = 0; axis < 3; axis++) {
    if (lo[axis] < hole.lo[axis]) {
      rest.push({ lo: [...lo], hi: vec3((i) => i === axis ? hole.lo[i] - 1 : hi[i]) });
      lo[axis] = hole.lo[axis];
    }
    if (hi[axis] > hole.hi[axis]) {
      rest.push({ lo: vec3((i) => i === axis ? hole.hi[i] + 1 : lo[i]), hi: [...hi] });
      hi[axis] = hole.hi[axis];
    }
  }
  return rest;
}

/** Whether every point of `box` lies in some box of `region`. */
export function covers(region: readonly Box[], box: Box): boolean {
  for (const part of region) if (contains(part, box)) return true;
  let rest = [box];
  for (const part of region) {
    if (overlaps(part, box)) rest = rest.flatMap((piece) => difference(piece, part));
  }
  return rest.length === 0;
}

/** The same points in fewer boxes: neighbours with equal cross-sections are joined. */
export function simplified(region: readonly Box[]): Box[] {
  let boxes = [...region];
  for (let before = Infinity; boxes.length < before;) {
    before = boxes.length;
    for (let axis = 0; axis < 3; axis++) {
      const b = (axis + 1) % 3;
      const c = (axis + 2) % 3;
      const joined: Box[] = [];
      const across = (p: Box, q: Box): number =>
        p.lo[b] - q.lo[b] || p.hi[b] - q.hi[b] || p.lo[c] - q.lo[c] || p.hi[c] - q.hi[c];
      for (const box of boxes.sort((p, q) => across(p, q) || p.lo[axis] - q.lo[axis])) {
        const last = joined.at(-1);
        if (last && across(last, box) === 0 && box.lo[axis] <= last.hi[axis] + 1) {
          joined[joined.length - 1] = boundingBox([last, box]);
        } else joined.push(box);
      }
      boxes = joined;
    }
  }
  return boxes;
}

/** The bounding boxes of the connected parts of a region, in an order that its pieces do not affect. */
export function connectedParts(region: readonly Box[]): Box[] {
  let groups: Box[][] = [];
  for (const box of region) {
    const reach = grown(box, 1);
    const touching = groups.filter((group) => group.some((other) => overlaps(reach, other)));
    groups = [...groups.filter((group) => !touching.includes(group)), [box, ...touching.flat()]];
  }
  return groups.map(boundingBox)
    .sort((a, b) => a.lo[0] - b.lo[0] || a.lo[1] - b.lo[1] || a.lo[2] - b.lo[2]);
}

/** The points of a region that lie in no box of another. */
export function without(region: readonly Box[], others: readonly Box[]): Box[] {
  return others.reduce<Box[]>((rest, held) => rest.flatMap((box) => difference(box, held)), [
    ...region,
  ]);
}
