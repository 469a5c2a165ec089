/**
 * A jump of the metric across a face of the grid, as where a code wrote a block in another's place, or
 * counted a plane of points twice. No resolution cures it, and no solution of Einstein's equations has one.
 */
import { extent, largestMagnitude, range, tabulate } from "../math/arrays.ts";
import { add, type Vec3, vec3 } from "../math/vector.ts";
import { countOf, covers, grown, intersection, overlaps, shifted } from "../slice/box.ts";
import type { Jump } from "../data/data_slice.ts";
import type { Box } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { positionsOf, radialGap, type Shape } from "../surface/shape.ts";
import { admValues, type EvolvedVariables } from "./evolved_variables.ts";
import type { Level } from "./level.ts";
import { CONFORMAL, toConformal } from "./conformal_variables.ts";

/** The least relative jump. The seams that regridding and buffer zones leave are far smaller. */
const LEAST = 3e-3;
/** A jump is this many times the third differences on both sides of it. */
const ABRUPT = 10;
/** The test of a face takes so many points on each side. */
const SIDE = 5;
/** A jump holds over a square of this many cells, which a singularity's does not. A block has 8 or more. */
const FLAT = 3;
/** Along each axis, the square of this many lines of points is searched. */
const LINES = 7;

export interface JumpData {
  /** The finest first. */
  levels: readonly Level[];
  variables?: EvolvedVariables;
}

export interface GridJump extends Omit<Jump, "isUnderSurface"> {
  /** Of the level, across the face. */
  spacing: number;
}

function along(axis: number, cells: number): Vec3 {
  return vec3((i) => i === axis ? cells : 0);
}

/**
 * The jump between the middle two of ten values: how far their difference lies outside the range of
 * the differences next to it. That is 0 at a kink. The sides leave out both of the two, so that one
 * wrong plane counts as well.
 */
export function stepIn(value: (k: number) => number): number {
  const slope = (k: number): number => value(k + 1) - value(k);
  const [before, across, after] = [slope(SIDE - 2), slope(SIDE - 1), slope(SIDE)];
  const excess = Math.max(across - Math.max(before, after), Math.min(before, after) - across);
  const third = (k: number): number => Math.abs(slope(k) - 2 * slope(k + 1) + slope(k + 2));
  return excess > ABRUPT * Math.max(third(0), third(SIDE + 1)) ? excess : 0;
}

/** The relative jump of W and h_ij in the middle of each run of ten points on a line. */
function stepsOn(level: Level, line: Box, variables?: EvolvedVariables): Float64Array {
  const count = countOf(line);
  const smooth = new Float64Array(count * CONFORMAL.size);
  toConformal(admValues(level.read(line, 1), variables), smooth);
  return tabulate(Math.max(0, count - 2 * SIDE + 1), (first) => {
    const of = (field: number) => (k: number): number =>
      smooth[(first + k) * CONFORMAL.size + field];
    const w = of(CONFORMAL.w);
    const ofShape = largestMagnitude(range(0, 5).map((c) => stepIn(of(CONFORMAL.h + c))));
    return Math.max(ofShape, 2 * stepIn(w) / Math.max(w(SIDE - 1), w(SIDE)));
  });
}

function indicesIn(level: Level, { lo, hi }: Box): Box {
  return {
    lo: vec3((i) => Math.floor(level.indexOf(lo)[i])),
    hi: vec3((i) => Math.ceil(level.indexOf(hi)[i])),
  };
}

/** Lines of points along an axis, spread over a box, and long enough to test its outermost faces. */
function linesThrough({ lo, hi }: Box, axis: number): Box[] {
  const [b, c] = [(axis + 1) % 3, (axis + 2) % 3];
  const places = (i: number): number[] => [
    ...new Set(range(1, LINES).map((n) => Math.round(lo[i] + (hi[i] - lo[i]) * n / (LINES + 1)))),
  ];
  return places(b).flatMap((p) =>
    places(c).map((q) => ({
      lo: vec3((i) => i === b ? p : i === c ? q : lo[i] - SIDE + 1),
      hi: vec3((i) => i === b ? p : i === c ? q : hi[i] + SIDE - 1),
    }))
  );
}

function jumpsOnLevel({ levels, variables }: JumpData, rank: number, box: Box): GridJump[] {
  const level = levels[rank];
  // Ghosts, and points under a finer level, may differ from their neighbours in a healthy run.
  const isOwn = (column: Box): boolean => {
    const span = { lo: level.positionOf(column.lo), hi: level.positionOf(column.hi) };
    return covers(level.regions.evolved, column) && levels.slice(0, rank).every((finer) => {
      const under = indicesIn(finer, span);
      return !finer.regions.evolved.some((part) => overlaps(part, under));
    });
  };
  const isFlat = (column: Box, axis: number): boolean => {
    const jumpsAt = (by: Vec3): boolean =>
      stepsOn(level, shifted(column, by), variables)[0] > LEAST;
    const [us, vs] = [1, 2].map((turn) =>
      [FLAT, -FLAT].map((cells) => along((axis + turn) % 3, cells)).filter(jumpsAt)
    );
    return us.some((u) => vs.some((v) => jumpsAt(add(u, v))));
  };
  return [0, 1, 2].flatMap((axis) =>
    linesThrough(box, axis).flatMap((line) =>
      [...stepsOn(level, line, variables)].flatMap((size, first) => {
        if (!(size > LEAST)) return [];
        const lo = add(line.lo, along(axis, first));
        const column = { lo, hi: add(lo, along(axis, 2 * SIDE - 1)) };
        if (!isOwn(column) || !isFlat(column, axis)) return [];
        const position = level.positionOf(add(lo, along(axis, SIDE - 0.5)));
        const source = level.sourceOf(add(lo, along(axis, SIDE)), 0);
        return [{ axis, position, size, source, spacing: level.spacing[axis] }];
      })
    )
  );
}

/** The jumps that some lines of points meet in a region, or within `margin` cells of it. */
export function findJumps(data: JumpData, region: Box, margin = 0): GridJump[] {
  const jumps: GridJump[] = [];
  for (const [rank, level] of data.levels.entries()) {
    const wanted = grown(indicesIn(level, region), margin);
    const box = intersection(wanted, level.bounds);
    if (box) jumps.push(...jumpsOnLevel(data, rank, box));
    if (covers(level.regions.evolved, wanted)) break;
  }
  return jumps;
}

/** The largest jump under a surface's stencil, or else near it. One inside a horizon does no harm. */
export function jumpNear(
  data: JumpData,
  { surface, horizons, width }: { surface: Shape; horizons: readonly Shape[]; width: number },
): Jump | undefined {
  const points = positionsOf(surface, gaussGrid(15));
  const spans = [0, 1, 2].map((i) => extent(points.filter((_, n) => n % 3 === i)));
  const region = { lo: vec3((i) => spans[i][0]), hi: vec3((i) => spans[i][1]) };
  const gaps = horizons.map(radialGap);
  const jumps = findJumps(data, region, width)
    .filter(({ position }) => gaps.every((gap) => gap(position) > 0));
  // With no horizon to hide it, one plane may be the disc of a Kerr-Schild slice. A wrong block or
  // plane of points has several faces.
  const planes = new Set(jumps.map(({ axis, position }) => `${axis} ${position[axis]}`));
  if (horizons.length === 0 && planes.size < 2) return undefined;
  return jumps
    .map(({ spacing, ...jump }) => {
      const [lo, hi] = spans[jump.axis];
      const distance = Math.max(lo - jump.position[jump.axis], jump.position[jump.axis] - hi);
      return { ...jump, isUnderSurface: distance < (width - 1) / 2 * spacing };
    })
    .sort((a, b) => Number(b.isUnderSurface) - Number(a.isUnderSurface) || b.size - a.size)
    .at(0);
}
