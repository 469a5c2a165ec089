/** The shape files of BHaHAHA, which have AHFinderDirect's name: rings of x y z, with no origin. */
import { InputError } from "../../core/errors.ts";
import { add, distance, scale, subtract, unit, type Vec3, vec3 } from "../../core/math/vector.ts";
import type { Ray } from "../../core/surface/shape_fit.ts";
import { coversSphere, parseRow } from "./ahfinderdirect.ts";

export function isBhahaha(text: string): boolean {
  return /^\s*#\s*gnuplot-compatible horizon surface data/im.test(text);
}

export function parseBhahaha(text: string, name: string): { center: Vec3; rays: Ray[] } {
  const points = text.split("\n").flatMap((line, index) => {
    if (!/^\s*[^#\s]/.test(line)) return [];
    const { values } = parseRow(line, 3, index + 1, name);
    return [vec3((i) => values[i])];
  });
  // Each ring ends with its first point again.
  const rings: Vec3[][] = [];
  let ring: Vec3[] = [];
  for (const point of points) {
    if (ring.length > 1 && distance(point, ring[0]) < 1e-3 * distance(ring[1], ring[0])) {
      rings.push(ring), ring = [];
    } else ring.push(point);
  }
  const middle = (list: Vec3[]): Vec3 =>
    scale(list.reduce((sum, point) => add(sum, point), [0, 0, 0]), 1 / list.length);
  const width = (list: Vec3[]): number => distance(list[0], middle(list));
  const center = middle(rings.flat());
  const rays = rings.flat().map((point) => ({
    direction: unit(subtract(point, center)),
    radius: distance(point, center),
  }));
  // The first and the last ring lie half a step from the poles, so neither is wider than its neighbour by far.
  const closed = rings.length >= 4 && ring.length === 0 &&
    rings.every((list) => list.length === rings[0].length) &&
    width(rings[rings.length - 1]) < 0.5 * width(rings[rings.length - 2]);
  if (!closed || !coversSphere(rays)) {
    throw new InputError(
      `Cannot read ${name}: its rows in θ do not close the surface; the file may be cut short`,
    );
  }
  return { center, rays };
}
