/**
 * Whether an image continues the data across a plane. A true one does so smoothly, and the sixth
 * difference across the plane is about that beside it. A false one leaves a jump or a kink.
 */
import { largestMagnitude, range, sumOver } from "../math/arrays.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import { countOf, covers, intersection, overlaps, sizeOf, without } from "../slice/box.ts";
import type { Box } from "../slice/slice.ts";
import { Level } from "./level.ts";
import type { Patch } from "./patch.ts";
import { coveredRegion } from "./restriction.ts";

export interface Seam {
  axis: number;
  plane: number;
  /** The direction from the plane into the data. */
  side: number;
  image(patch: Patch): Patch;
}

/** `untested` where the data do not reach the plane, or are too flat or too rough there to tell. */
export type Fit = "smooth" | "unclear" | "untested" | "kinked";

const DIFFERENCE = [1, -6, 15, -20, 15, -6, 1];
/** A column at right angles to the plane has so many points of the image, and so many of the data. */
const [BEYOND, WITHIN] = [3, 8];
/** So many columns are taken on each of so many levels. */
const [COLUMNS, LEVELS] = [24, 3];
/** A kink's difference is this many times those beside it. */
const ABRUPT = 8;
/** Differences below this share of a field contradict no symmetry. Single precision leaves as much. */
const SLIGHT = 4e-5;
const ROUND_OFF = 1e-10;
/** The kinks that make a verdict. A singularity on the plane causes a few. */
const KINKS = { count: 6, share: 0.6, harmless: 0.2 };

/** `levels` hold no images, and come the finest first. */
export function fitOf(levels: readonly Level[], seam: Seam, isSingle = false): Fit {
  const seen = { smooth: 0, unclear: 0, untested: 0, kinked: 0 };
  for (const [rank, level] of levels.entries()) {
    for (const column of columnsOf(level, levels[rank - 1], seam)) {
      seen[judge(column, level.spacing[seam.axis], isSingle ? SLIGHT : ROUND_OFF)]++;
      if (seen.kinked >= KINKS.count && seen.smooth === 0 && seen.unclear === 0) return "kinked";
    }
    if (seen.smooth + seen.unclear + seen.kinked > COLUMNS * (LEVELS - 1)) break;
  }
  const { smooth, unclear, kinked } = seen;
  const told = smooth + unclear + kinked;
  if (kinked >= KINKS.count && kinked > KINKS.share * told) return "kinked";
  if (smooth >= 4 && told - smooth <= KINKS.harmless * told) return "smooth";
  return smooth + unclear >= 4 ? "unclear" : "untested";
}

/**
 * The points of each column, from the image into the data, with each point's stored fields. Those under
 * the finer level are left out, since they may hold a mean or a neighbour's value.
 */
function* columnsOf(whole: Level, finer: Level | undefined, seam: Seam): Generator<Float64Array[]> {
  const { axis, plane, side } = seam;
  const first = side * Math.ceil(side * whole.indexOf([plane, plane, plane])[axis] - 1e-4);
  const withIndex = (index: Vec3, k: number): Vec3 => vec3((i) => i === axis ? k : index[i]);
  const layer = { lo: withIndex(whole.bounds.lo, first), hi: withIndex(whole.bounds.hi, first) };
  if (!overlaps(whole.bounds, layer)) return;
  const bare = without(whole.regions.evolved, finer ? coveredRegion(whole, finer) : []);
  const faces = bare.flatMap((box) => intersection(box, layer) ?? []);
  if (faces.length === 0) return;
  const level = new Level([whole.asPatch(bare)], whole.fields);
  const image = new Level([seam.image(level.asPatch())], level.fields);
  const read = (from: Level, foot: Vec3, steps: number[]): Float64Array[] | undefined => {
    const [lo, hi] = steps.map((k) => first + side * k).sort((a, b) => a - b).map((k) => {
      const index = from.indexOf(level.positionOf(withIndex(foot, k)));
      return vec3((i) => Math.round(index[i]));
    });
    const isWhole = countOf({ lo, hi }) === steps[1] - steps[0] + 1;
    if (!isWhole || !covers(from.regions.evolved, { lo, hi })) return undefined;
    const values = from.read({ lo, hi }, 1);
    const points = range(0, values.length - 1, level.fields)
      .map((at) => values.subarray(at, at + level.fields));
    return values.every(Number.isFinite) ? side > 0 ? points : points.reverse() : undefined;
  };
  for (const foot of spreadOver(faces, axis)) {
    const beyond = read(image, foot, [-BEYOND, -1]);
    const within = beyond && read(level, foot, [0, WITHIN - 1]);
    if (within) yield [...beyond, ...within];
  }
}

/** Evenly by area, and so that the first few already lie far apart. */
function spreadOver(faces: readonly Box[], axis: number): Vec3[] {
  const areas = faces.map((face) => sizeOf(face).reduce((a, b) => a * b));
  const total = sumOver(areas.length, (k) => areas[k]);
  return range(1, COLUMNS).map((n) => {
    // The powers of the root of x⁴ = x + 1 give an even sequence in three dimensions.
    const shares = [1, 2, 3].map((power) => (0.5 + n / 1.2207440846 ** power) % 1);
    let left = shares[axis] * total;
    const face = faces.find((_, k) => (left -= areas[k]) < 0) ?? faces[0];
    return vec3((i) => face.lo[i] + Math.floor(shares[i] * sizeOf(face)[i]));
  });
}

/** The metric with its conformal factor, and then the curvature. */
function judge(column: readonly Float64Array[], spacing: number, roundOff: number): Fit {
  const metric = [...range(0, 5), ...column[0].length > 12 ? [12] : []];
  const fits = [metric, range(6, 11)].map((fields): Fit => {
    const largest = (of: (field: number) => number): number => largestMagnitude(fields.map(of));
    const difference = (from: number): number =>
      largest((f) => sumOver(DIFFERENCE.length, (k) => DIFFERENCE[k] * column[from + k][f]));
    const size = largest((f) => column[BEYOND][f]) + (fields === metric ? 0.1 : 0.01 / spacing);
    const usual = ABRUPT * Math.max(difference(BEYOND), difference(BEYOND + 1));
    const excess = (Math.max(difference(0), difference(1)) - usual) / size;
    if (excess > SLIGHT) return "kinked";
    // A false image would leave at least three times the first step. Where that would pass too, nothing is shown.
    const step = largest((f) => column[BEYOND + 1][f] - column[BEYOND][f]);
    if (step < usual + SLIGHT * size) return "untested";
    return excess > roundOff ? "unclear" : "smooth";
  });
  return (["kinked", "unclear", "smooth"] as const).find((fit) => fits.includes(fit)) ?? "untested";
}
