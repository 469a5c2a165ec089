import type { DataSlice } from "../data/data_slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { gridForDegree, nextDegree } from "../sphere/spectrum.ts";
import { buildHorizon, type Horizon, type Resolution } from "../surface/horizon.ts";
import { lmaxOf, type Shape } from "../surface/shape.ts";

/** Multipoles to l = 8 and moments to n = 10 need at least this degree. */
const LEAST_LMAX = 12;

export function resolutionFor(lmax: number, leastNTheta = 0): Resolution {
  const degree = Math.max(LEAST_LMAX, lmax);
  const grid = gridForDegree(degree);
  return { lmax: degree, grid: grid.nTheta < leastNTheta ? gaussGrid(leastNTheta) : grid };
}

/** The horizon at the given degree; without one, at the first degree that resolves its curvature. */
export function resolvedHorizon(slice: DataSlice, shape: Shape, lmax?: number): Horizon {
  const rings = slice.leastNTheta(shape);
  let horizon = buildHorizon(slice, shape, resolutionFor(lmax ?? lmaxOf(shape), rings));
  const isLimited = ({ spectra, lmax: degree }: Horizon): boolean =>
    Object.values(spectra).some((spectrum) => slice.needsMoreDegrees(shape, degree, spectrum));
  while (horizon.lmax < (lmax ?? slice.highestDegree) && isLimited(horizon)) {
    horizon = buildHorizon(slice, shape, resolutionFor(nextDegree(horizon.lmax), rings));
  }
  return horizon;
}
