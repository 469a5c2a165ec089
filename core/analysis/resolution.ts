import { GridSlice } from "../slice/grid_slice.ts";
import type { Slice } from "../slice/slice.ts";
import { ADAPTIVE_LMAX, gridForDegree, isTruncated, nextDegree } from "../sphere/spectrum.ts";
import { GRID_LMAX } from "../surface/finder.ts";
import { buildHorizon, type Horizon, type Resolution } from "../surface/horizon.ts";
import { lmaxOf, type Shape } from "../surface/shape.ts";

/** Multipoles to l = 8 and moments to n = 10 need at least this degree. */
const LEAST_LMAX = 12;
/** Fields count as resolved when their first omitted degrees are below this, or in the noise. */
const TAIL_TOLERANCE = 1e-10;

export function resolutionFor(lmax: number): Resolution {
  const degree = Math.max(LEAST_LMAX, lmax);
  return { lmax: degree, grid: gridForDegree(degree) };
}

export function fieldsAreTruncated({ spectra }: Horizon, tolerance = TAIL_TOLERANCE): boolean {
  return isTruncated(spectra.ricci, tolerance) || isTruncated(spectra.imPsi2, tolerance);
}

/** The horizon at the given degree; without one, at the first degree that resolves its curvature. */
export function resolvedHorizon(slice: Slice, shape: Shape, lmax?: number): Horizon {
  let horizon = buildHorizon(slice, shape, resolutionFor(lmax ?? lmaxOf(shape)));
  const most = lmax ?? (slice instanceof GridSlice ? GRID_LMAX : ADAPTIVE_LMAX);
  while (horizon.lmax < most && fieldsAreTruncated(horizon)) {
    horizon = buildHorizon(slice, shape, resolutionFor(nextDegree(horizon.lmax)));
  }
  return horizon;
}
