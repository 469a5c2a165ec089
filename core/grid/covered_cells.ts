/**
 * In a cell-centred code a coarse cell under a finer level is missing, or holds the mean of its
 * children. The mean differs from the value at the center by h²∇²f/32, which is so smooth that no
 * comparison of stencils sees it. Such cells are therefore interpolated from the finer level.
 */
import { cached } from "../math/memo.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import { reserve } from "../simd/kernels.ts";
import {
  boundingBox,
  boxOfSize,
  countOf,
  indicesOf,
  intersection,
  overlaps,
} from "../slice/box.ts";
import { MAX_WIDTH } from "./lagrange.ts";
import type { Level, LevelValues } from "./level.ts";
import { copyPart, layoutIn } from "./patch.ts";
import type { Box } from "../slice/slice.ts";
import { SMOOTH } from "./smooth_variables.ts";
import { interpolate, Stencil } from "./stencil.ts";

export interface LevelData {
  level: Level;
  values: LevelValues;
}

/** Cells are rebuilt on demand, in cubes of this side, of which so many are kept. */
const SIDE = 4;
const KEPT = 2000;

const stencil = new Stencil();
/** The finer level's values under one cube. */
const fineValues = reserve((2 * SIDE + MAX_WIDTH) ** 3 * SMOOTH.size);

/** The coarse cells whose centers lie among the evolved points of the finer level. */
export function coveredRegion(coarse: Level, fine: Level): Box[] {
  const toCoarse = (index: Vec3): Vec3 => coarse.indexOf(fine.positionOf(index));
  return fine.regions.evolved.map(({ lo, hi }) => ({
    lo: vec3((i) => Math.ceil(toCoarse(lo)[i] - 1e-6)),
    hi: vec3((i) => Math.floor(toCoarse(hi)[i] + 1e-6)),
  }));
}

/** The coarse level's values, with its covered cells from stencils of `width` points on the finer. */
export function withCoveredRebuilt(coarse: LevelData, fine: LevelData, width: number): LevelValues {
  const fields = SMOOTH.size, { bounds } = coarse.level;
  const covered = coveredRegion(coarse.level, fine.level);
  const cubes = new Map<string, Float64Array>();
  const rebuilt = (cube: Box): Float64Array => {
    const values = coarse.values(cube);
    const cells = covered.flatMap((part) => intersection(cube, part) ?? []).flatMap(indicesOf);
    const targets = cells.flatMap((cell) => {
      const index = fine.level.indexOf(coarse.level.positionOf(cell));
      const points = widestStencil(fine.level, index, width);
      const at = layoutIn(cube, { lo: cell, hi: cell }, 1, fields).start;
      return points ? [{ index, points, at }] : [];
    });
    interpolateAll(fine, targets, values);
    return values;
  };
  return (box, out = new Float64Array(countOf(box) * fields)): Float64Array => {
    if (!covered.some((part) => overlaps(part, box))) return coarse.values(box, out);
    if (cubes.size > KEPT) cubes.clear();
    const cubeOf = (index: Vec3): Vec3 => vec3((i) => Math.floor((index[i] - bounds.lo[i]) / SIDE));
    for (const place of indicesOf({ lo: cubeOf(box.lo), hi: cubeOf(box.hi) })) {
      const cube = boxOfSize([SIDE, SIDE, SIDE], vec3((i) => bounds.lo[i] + SIDE * place[i]));
      const data = cached(cubes, String(place), () => rebuilt(cube));
      copyPart(intersection(box, cube) as Box, { box: cube, data }, { box, data: out }, fields);
    }
    return out;
  };
}

/** Centred where it fits, and shifted at the level's rim. Only a thin island gets fewer points. */
function widestStencil(level: Level, index: Vec3, width: number): Box | undefined {
  for (let points = width; points >= 2; points--) {
    const box = level.centredStencil(index, points, "evolved") ??
      level.shiftedStencil(index, points, "evolved");
    if (box) return box;
  }
  return undefined;
}

/** A position on the finer level, the points that serve it, and where its values go. */
interface Target {
  index: Vec3;
  points: Box;
  at: number;
}

function interpolateAll(fine: LevelData, targets: Target[], out: Float64Array): void {
  if (targets.length === 0) return;
  const box = boundingBox(targets.map(({ points }) => points));
  // Where levels were left out, the stencils lie too far apart to be read together.
  if (countOf(box) * SMOOTH.size > fineValues.length) {
    return targets.forEach((target) => interpolateAll(fine, [target], out));
  }
  fineValues.set(fine.values(box));
  for (const { index, points, at } of targets) {
    const { start, strides } = layoutIn(box, points, 1, SMOOTH.size);
    stencil.useArray(fineValues.byteOffset / 8 + start, strides);
    stencil.moveTo(points, index, fine.level.spacing);
    interpolate(stencil, 0);
    out.set(stencil.jets.subarray(0, SMOOTH.size), at);
  }
}
