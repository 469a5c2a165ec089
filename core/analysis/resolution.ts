import { GridSlice } from "../grid/grid_slice.ts";
import type { Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { gridForDegree, nextDegree } from "../sphere/spectrum.ts";
import { highestDegree, needsMoreDegrees, spacingOn } from "../surface/adaptivity.ts";
import { buildHorizon, type Horizon, type Resolution } from "../surface/horizon.ts";
import { lmaxOf, meanRadius, type Shape } from "../surface/shape.ts";

/** Multipoles to l = 8 and moments to n = 10 need at least this degree. */
const LEAST_LMAX = 12;

const MOST_RINGS = 80;

export function resolutionFor(lmax: number, leastRings = 0): Resolution {
  const degree = Math.max(LEAST_LMAX, lmax), grid = gridForDegree(degree);
  return { lmax: degree, grid: grid.nTheta < leastRings ? gaussGrid(leastRings) : grid };
}

/**
 * The error of a stencil repeats from cell to cell, and mostly cancels in an integral that resolves
 * the cells. That gains a digit in the multipoles at several times the cost, which suits order 8 only.
 */
function ringsToResolveCells(slice: Slice, shape: Shape): number {
  if (!(slice instanceof GridSlice) || slice.width < 10) return 0;
  return Math.min(MOST_RINGS, 2 * Math.ceil(2 * meanRadius(shape) / spacingOn(slice, shape)));
}

/** The horizon at the given degree; without one, at the first degree that resolves its curvature. */
export function resolvedHorizon(slice: Slice, shape: Shape, lmax?: number): Horizon {
  const rings = ringsToResolveCells(slice, shape);
  let horizon = buildHorizon(slice, shape, resolutionFor(lmax ?? lmaxOf(shape), rings));
  const isLimited = ({ spectra, lmax: degree }: Horizon): boolean =>
    Object.values(spectra).some((spectrum) => needsMoreDegrees(slice, shape, degree, spectrum));
  while (horizon.lmax < (lmax ?? highestDegree(slice)) && isLimited(horizon)) {
    horizon = buildHorizon(slice, shape, resolutionFor(nextDegree(horizon.lmax), rings));
  }
  return horizon;
}
