/**
 * In a cell-centred code a coarse cell under a finer level is missing, or holds the mean of its
 * children. The mean differs from the value at the center by h²∇²f/32, which is so smooth that no
 * comparison of stencils sees it. Such cells are therefore interpolated from the finer level.
 */
import { cached } from "../math/memo.ts";
import { type Vec3, vec3 } from "../math/vector.ts";
import {
  boundingBox,
  boxOfSize,
  countOf,
  indicesOf,
  intersection,
  overlaps,
  sizeOf,
} from "./box.ts";
import { lagrangeWeights, MAX_WIDTH } from "./lagrange.ts";
import type { Level, LevelValues } from "./level.ts";
import { type BoxData, copyPart, layoutIn } from "./patch.ts";
import type { Box } from "./slice.ts";
import { SMOOTH } from "./smooth_variables.ts";

export interface LevelData {
  level: Level;
  values: LevelValues;
}

/** Cells are rebuilt on demand, in cubes of this side, of which so many are kept. */
const SIDE = 4;
const KEPT = 2000;

/** The coarse cells whose centers lie among the evolved points of the finer level. */
function coveredRegion(coarse: Level, fine: Level): Box[] {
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
      const stencil = widestStencil(fine.level, index, width);
      const at = layoutIn(cube, { lo: cell, hi: cell }, 1, fields).start;
      return stencil ? [{ index, stencil, out: values.subarray(at, at + fields) }] : [];
    });
    if (targets.length === 0) return values;
    const box = boundingBox(targets.map(({ stencil }) => stencil)), data = fine.values(box);
    for (const { index, stencil, out } of targets) interpolate({ box, data }, stencil, index, out);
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
    const stencil = level.centredStencil(index, points, "evolved") ??
      level.shiftedStencil(index, points, "evolved");
    if (stencil) return stencil;
  }
  return undefined;
}

const weights = [0, 1, 2].map(() => new Float64Array(3 * MAX_WIDTH));

/** Writes the Lagrange interpolant of each field at `index`. */
function interpolate(
  { box, data }: BoxData,
  stencil: Box,
  index: Vec3,
  out: Float64Array,
): void {
  const [width] = sizeOf(stencil), fields = out.length, [wx, wy, wz] = weights;
  const { start, strides } = layoutIn(box, stencil, 1, fields);
  weights.forEach((list, i) => lagrangeWeights(width, index[i] - stencil.lo[i], 1, list));
  out.fill(0);
  for (let k = 0; k < width; k++) {
    for (let j = 0; j < width; j++) {
      const across = wz[3 * k] * wy[3 * j];
      for (let i = 0, at = start + j * strides[1] + k * strides[2]; i < width; i++) {
        const weight = across * wx[3 * i];
        for (let f = 0; f < fields; f++) out[f] += weight * data[at++];
      }
    }
  }
}
