/** Data have no values inside an excision, nor beyond their domain. Only the first marks a hole. */
import { once } from "../math/memo.ts";
import { isPositiveDefinite } from "../math/symmetric.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import {
  boxOfSize,
  contains,
  covers,
  grown,
  indicesOf,
  intersection,
  sizeOf,
} from "../slice/box.ts";
import type { Box } from "../slice/slice.ts";
import { admValues, type EvolvedVariables } from "./evolved_variables.ts";
import type { Level } from "./level.ts";

/** Points along the longest side of the scan that maps the domain. */
const SCAN_POINTS = 32;

/**
 * A test of whether a level's bad point lies beyond the domain. Bad points must join it to a face of that
 * level, and of the coarsest too, since a finer one may cut an excision. It reads nothing until it is used.
 */
export function outsideOf(
  levels: readonly Level[],
  variables?: EvolvedVariables,
): (level: Level, position: Vec3) => boolean {
  const tests = levels.map((level) => joinedToFace(level, variables));
  return (level, position) =>
    tests[levels.length - 1](position) && tests[levels.indexOf(level)](position);
}

function joinedToFace(level: Level, variables?: EvolvedVariables): (position: Vec3) => boolean {
  const { lo, hi } = level.bounds;
  const step = Math.ceil(Math.max(...sizeOf(level.bounds)) / SCAN_POINTS);
  // The scan has every `step`-th point, and then the upper faces, where a domain may leave only a corner.
  const last = vec3((i) => Math.ceil((hi[i] - lo[i]) / step));
  const scan: Box = { lo: [0, 0, 0], hi: last };
  const onLevel = (node: Vec3): Vec3 => vec3((i) => Math.min(hi[i], lo[i] + step * node[i]));
  const badIn = (part: Box): Vec3[] => {
    const stored = level.read({ lo: onLevel(part.lo), hi: onLevel(part.hi) }, step);
    const values = admValues(stored, variables);
    return indicesOf(part).filter((node, n) =>
      !isUsable(values.subarray(12 * n, 12 * n + 12)) &&
      covers(level.regions.any, { lo: onLevel(node), hi: onLevel(node) })
    );
  };
  const outside = once(() => {
    const bad = indicesOf(boxOfSize([2, 2, 2])).flatMap((isFace) => {
      const end = vec3((i) => isFace[i] ? last[i] : last[i] - 1);
      return end.includes(-1) ? [] : badIn({ lo: vec3((i) => isFace[i] * last[i]), hi: end });
    });
    return joinedToRim(scan, bad);
  });
  return (position) => {
    const index = level.indexOf(position);
    const corner = vec3((i) => Math.floor((Math.round(index[i]) - lo[i]) / step));
    return nodesIn(boxOfSize([2, 2, 2], corner), scan).some((node) =>
      outside().has(placeOf(node, scan))
    );
  };
}

/**
 * The places of the bad nodes of a scan, which begins at 0, that bad ones join to its rim.
 * Only those on the rim that `counts` accepts are followed.
 */
export function joinedToRim(
  scan: Box,
  bad: readonly Vec3[],
  counts: (node: Vec3) => boolean = () => true,
): Set<number> {
  const waiting = new Set(bad.map((node) => placeOf(node, scan)));
  const joined = new Set<number>();
  const inner = grown(scan, -1);
  const next = bad.filter((node) => !contains(inner, { lo: node, hi: node }) && counts(node));
  for (let node = next.pop(); node; node = next.pop()) {
    if (!waiting.delete(placeOf(node, scan))) continue;
    joined.add(placeOf(node, scan));
    next.push(...nodesIn(grown({ lo: node, hi: node }, 1), scan));
  }
  return joined;
}

function placeOf([i, j, k]: Vec3, { hi }: Box): number {
  return i + (hi[0] + 1) * (j + (hi[1] + 1) * k);
}

function nodesIn(box: Box, scan: Box): Vec3[] {
  const part = intersection(box, scan);
  return part ? indicesOf(part) : [];
}

function isUsable(point: Float64Array): boolean {
  return point.every(Number.isFinite) && isPositiveDefinite(point, 0);
}
