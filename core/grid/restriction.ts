/**
 * In a cell-centred code a coarse cell under a finer level is missing, or holds the mean of its
 * children. The mean differs from the value at the center by h²∇²f/32, which is so smooth that no
 * comparison of stencils sees it. Such cells are therefore interpolated from the finer level.
 */
import { LRUCache } from "lru-cache";
import { cached } from "../math/memo.ts";
import { add, type Vec3, vec3 } from "../math/vector.ts";
import { reserve } from "../simd/kernels.ts";
import {
  boundingBox,
  boxOfSize,
  countOf,
  covers,
  indicesOf,
  intersection,
  overlaps,
  sizeOf,
} from "../slice/box.ts";
import { MAX_WIDTH } from "./lagrange.ts";
import type { Level, LevelValues } from "./level.ts";
import { type BoxData, copyPart, layoutIn } from "./patch.ts";
import type { Box } from "../slice/slice.ts";
import { CONFORMAL } from "./conformal_variables.ts";
import { interpolate, Stencil } from "./stencil.ts";

export interface LevelData {
  level: Level;
  values: LevelValues;
}

/** Cells are rebuilt on demand, in cubes of this side, of which so many are kept. */
const SIDE = 8;
const KEPT = 250;

const stencil = new Stencil();
/** The finer level's values under one cube. */
const fineValues = reserve((2 * SIDE + MAX_WIDTH) ** 3 * CONFORMAL.size);

/** The coarse cells whose centers lie among the evolved points of the finer level. */
export function coveredRegion(coarse: Level, fine: Level): Box[] {
  const toCoarse = (index: Vec3): Vec3 => coarse.indexOf(fine.positionOf(index));
  return fine.regions.evolved.map(({ lo, hi }) => ({
    lo: vec3((i) => Math.ceil(toCoarse(lo)[i] - 1e-6)),
    hi: vec3((i) => Math.floor(toCoarse(hi)[i] + 1e-6)),
  })).filter((box) => Math.min(...sizeOf(box)) > 0);
}

/** The coarse level's values, with its covered cells from stencils of `width` points on the finer. */
export function withRestriction(
  coarse: LevelData,
  fine: LevelData,
  width: number,
  fields: number,
): LevelValues {
  const covered = coveredRegion(coarse.level, fine.level);
  if (covered.length === 0) return coarse.values;
  const bounds = boundingBox(covered);
  const cubeOf = (index: Vec3): Vec3 => vec3((i) => Math.floor((index[i] - bounds.lo[i]) / SIDE));
  const cubes = new LRUCache<string, BoxData[]>({ max: KEPT });
  const restricted = (place: Vec3): BoxData[] => {
    const cube = boxOfSize([SIDE, SIDE, SIDE], add(bounds.lo, place, SIDE));
    const parts = covered.flatMap((part) => intersection(cube, part) ?? []);
    if (parts.length === 0) return [];
    const box = boundingBox(parts);
    const data = coarse.values(box);
    const targets = parts.flatMap(indicesOf).flatMap((cell) => {
      const index = fine.level.indexOf(coarse.level.positionOf(cell));
      const points = widestStencil(fine.level, index, width);
      const at = layoutIn(box, { lo: cell, hi: cell }, 1, fields).start;
      return points ? [{ index, points, at }] : [];
    });
    interpolateAll(fine, targets, data, fields);
    return [{ box, data }];
  };
  return (box, out = new Float64Array(countOf(box) * fields)): Float64Array => {
    if (!covered.some((part) => overlaps(part, box))) return coarse.values(box, out);
    const { lo, hi } = intersection(box, bounds) as Box;
    // Rebuilding may use `out` itself, so it ends before anything is written there.
    const sources = indicesOf({ lo: cubeOf(lo), hi: cubeOf(hi) })
      .flatMap((place) => cached(cubes, String(place), () => restricted(place)));
    if (!covers(covered, box)) coarse.values(box, out);
    for (const source of sources) {
      const part = intersection(box, source.box);
      if (part) copyPart(part, source, { box, data: out }, fields);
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

function interpolateAll(
  fine: LevelData,
  targets: Target[],
  out: Float64Array,
  fields: number,
): void {
  if (targets.length === 0) return;
  const box = boundingBox(targets.map(({ points }) => points));
  // Where levels were left out, the stencils lie too far apart to be read together.
  if (countOf(box) * fields > fineValues.length) {
    return targets.forEach((target) => interpolateAll(fine, [target], out, fields));
  }
  fine.values(box, fineValues.subarray(0, countOf(box) * fields));
  for (const { index, points, at } of targets) {
    const { start, strides } = layoutIn(box, points, 1, fields);
    stencil.useArray(fineValues.byteOffset / 8 + start, strides);
    stencil.moveTo(points, index, fine.level.spacing);
    interpolate(stencil, 0);
    out.set(stencil.jets.subarray(0, fields), at);
  }
}
