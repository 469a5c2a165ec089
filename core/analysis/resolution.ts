import type { Slice } from "../slice/slice.ts";
import { gridForDegree, nextDegree } from "../sphere/spectrum.ts";
import { highestDegree, needsMoreDegrees } from "../surface/adaptivity.ts";
import { buildHorizon, type Horizon, type Resolution } from "../surface/horizon.ts";
import { lmaxOf, type Shape } from "../surface/shape.ts";

/** Multipoles to l = 8 and moments to n = 10 need at least this degree. */
const LEAST_LMAX = 12;

export function resolutionFor(lmax: number): Resolution {
  const degree = Math.max(LEAST_LMAX, lmax);
  return { lmax: degree, grid: gridForDegree(degree) };
}

/** The horizon at the given degree; without one, at the first degree that resolves its curvature. */
export function resolvedHorizon(slice: Slice, shape: Shape, lmax?: number): Horizon {
  let horizon = buildHorizon(slice, shape, resolutionFor(lmax ?? lmaxOf(shape)));
  const isLimited = ({ spectra, lmax: degree }: Horizon): boolean =>
    Object.values(spectra).some((spectrum) => needsMoreDegrees(slice, shape, degree, spectrum));
  while (horizon.lmax < (lmax ?? highestDegree(slice)) && isLimited(horizon)) {
    horizon = buildHorizon(slice, shape, resolutionFor(nextDegree(horizon.lmax)));
  }
  return horizon;
}
