/** On periodic data a horizon has an image in every cell. One of them is searched for, and reported. */
import { extent, minimumBy } from "../math/arrays.ts";
import { add, distance, subtract, type Vec3, vec3 } from "../math/vector.ts";
import type { Candidate } from "../data/data_slice.ts";
import { type Cell, lengthsOf, middleOf, nearestImage } from "../slice/periodic_cell.ts";
import type { Box } from "../slice/slice.ts";
import { centroid, radialGap, volumeRadius } from "../surface/shape.ts";
import type { Path } from "./path.ts";

/** A hole less than this share of a period below the upper face counts as on the lower one. */
const ON_FACE = 1e-3;

function placesOf(cell: Cell, holes: readonly Candidate[]): Vec3[] {
  return holes.length > 0 ? holes.map(({ position }) => position) : [middleOf(cell)];
}

/** The part of a box within half a period of the holes. A wider surface would meet its own image. */
export function roomAround(cell: Cell, holes: readonly Candidate[], box: Box): Box {
  const places = placesOf(cell, holes);
  const faces = lengthsOf(cell).map((length, i) => {
    if (length === 0) return [box.lo[i], box.hi[i]];
    const [least, most] = extent(places.map((place) => place[i]));
    return [Math.max(box.lo[i], least - length / 2), Math.min(box.hi[i], most + length / 2)];
  });
  return { lo: vec3((i) => faces[i][0]), hi: vec3((i) => faces[i][1]) };
}

/** The image of a guess that lies nearest to one of the holes. */
export function besideHoles<G extends { center: Vec3 }>(
  cell: Cell,
  holes: readonly Candidate[],
  guess: G,
): G {
  if (cell.length === 0) return guess;
  const imageAt = (place: Vec3): Vec3 => nearestImage(cell, guess.center, place);
  const nearest = minimumBy(placesOf(cell, holes), (place) => distance(imageAt(place), place));
  return { ...guess, center: imageAt(nearest) };
}

/** Moves each surface to the image whose centroid lies in the cell. One inside a horizon goes with that. */
export function moveIntoCell(cell: Cell, paths: readonly Path[]): void {
  if (cell.length === 0) return;
  const middle = add(middleOf(cell), lengthsOf(cell), -ON_FACE);
  const horizons = paths.filter(({ status }) => status === "found").map(({ shape }) => shape)
    .sort((a, b) => volumeRadius(b) - volumeRadius(a));
  for (const path of new Set(paths)) {
    const { center } = path.shape;
    const outer = horizons.find((shape) => radialGap(shape)(center) < 0);
    const from = outer ? centroid(outer) : center;
    const step = subtract(nearestImage(cell, from, middle), from);
    path.shape = { ...path.shape, center: add(center, step) };
  }
}
