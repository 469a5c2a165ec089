/** A function has no values inside an excision, nor beyond its domain. Only the first marks a hole. */
import { once } from "../math/memo.ts";
import { isPositiveDefinite } from "../math/symmetric.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import { boxOfSize, contains, grown, indicesOf, intersection, sizeOf } from "../slice/box.ts";
import type { Box } from "../slice/slice.ts";
import type { Patch } from "./patch.ts";

/** Points along the longest side of the scan that maps the domain. */
const SCAN_POINTS = 32;

/**
 * A test of whether a bad point of a patch of γ_ij and K_ij lies beyond its domain: whether bad
 * points join it to a face. It reads nothing until it is used.
 */
export function outsideOf(patch: Patch): (position: Vec3) => boolean {
  const step = Math.ceil(Math.max(...patch.size) / SCAN_POINTS);
  const whole = boxOfSize(patch.size);
  const size = sizeOf(whole, step);
  const scan = boxOfSize(size);
  const placeOf = ([i, j, k]: Vec3): number => i + size[0] * (j + size[1] * k);
  const near = (box: Box): Vec3[] => indicesOf(intersection(box, scan) as Box);
  const outside = once(() => {
    const values = patch.read(whole, step);
    const joined = new Set<number>();
    const inner = grown(scan, -1);
    const next = indicesOf(scan).filter((index) => !contains(inner, { lo: index, hi: index }));
    for (let index = next.pop(); index; index = next.pop()) {
      const place = placeOf(index);
      if (joined.has(place) || isUsable(values.subarray(12 * place, 12 * place + 12))) continue;
      joined.add(place);
      next.push(...near(grown({ lo: index, hi: index }, 1)));
    }
    return joined;
  });
  return (position) => {
    const index = vec3((i) => Math.round((position[i] - patch.origin[i]) / patch.spacing[i]));
    const lo = vec3((i) => Math.floor(index[i] / step));
    // The scan stops short of the upper faces, and may miss the corners that a domain leaves there.
    if (lo.some((place, i) => place === size[i] - 1)) return true;
    return near(boxOfSize([2, 2, 2], lo)).some((corner) => outside().has(placeOf(corner)));
  };
}

function isUsable(point: Float64Array): boolean {
  return point.every(Number.isFinite) && isPositiveDefinite(point, 0);
}
