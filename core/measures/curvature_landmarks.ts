/** The extrema of R̂ between the grid points, and the adapted coordinates that they define. */
import { EigenvalueDecomposition } from "ml-matrix";
import { minimumBy, range, sumOver } from "../math/arrays.ts";
import { memoize } from "../math/memo.ts";
import { distance, dot, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import { AdaptedCoordinates } from "../sphere/adapted.ts";
import { localMaximum } from "../sphere/extremum.ts";
import { expansion } from "../sphere/harmonics.ts";
import { isRound } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { ROUND } from "./kerr.ts";
import type { Inapplicable } from "./measure.ts";

/** R̂ in any direction from the shape's center. */
export const ricciHatAt = memoize((horizon: Horizon) =>
  expansion(horizon.spectra.ricci.coefficients)
);

/** The maximum (sign 1) or minimum (sign −1) of R̂, among the directions that `accept` allows. */
export function ricciExtremum(
  horizon: Horizon,
  sign: 1 | -1,
  accept: (n: Vec3) => boolean = (): boolean => true,
): { direction: Vec3; value: number } {
  const { grid, ricciHat } = horizon;
  const ricci = ricciHatAt(horizon);
  const allowed = range(0, grid.size - 1).filter((p) => accept(vectorAt(grid.directions, p)));
  const start = vectorAt(grid.directions, minimumBy(allowed, (p) => -sign * ricciHat[p]));
  const { direction, value } = localMaximum((n) => sign * ricci(n), start);
  return { direction, value: sign * value };
}

export interface AdaptedFrame {
  coordinates: AdaptedCoordinates;
  /** True for a flattened surface like Kerr's, whose poles are minima of R and whose equator is a ridge. */
  oblate: boolean;
}

/**
 * Adapted coordinates with their poles at the two minima of R (paper, appendix B). On an elongated
 * surface the minima form a ring and the maxima mark the axis, so those are taken.
 */
export const adaptedFrame = memoize((horizon: Horizon): AdaptedFrame | Inapplicable => {
  if (isRound(horizon)) return ROUND;
  const { axis, oblate } = quadrupoleAxis(horizon);
  const [north, south] = [1, -1].map((side) =>
    ricciExtremum(horizon, oblate ? -1 : 1, (n) => side * dot(n, axis) > 0.5).direction
  );
  if (distance(north, south) < 1) {
    return { reason: "the curvature has no two opposite extrema to use as poles" };
  }
  return { coordinates: new AdaptedCoordinates(north, south), oblate };
});

/** The principal axis of ⟨(R̂ − 1) n n⟩ that differs most from the other two. */
function quadrupoleAxis({ grid, ricciHat, dA }: Horizon): { axis: Vec3; oblate: boolean } {
  const n = grid.directions;
  const moment = (i: number, j: number): number =>
    sumOver(grid.size, (p) => (ricciHat[p] - 1) * dA[p] * n[3 * p + i] * n[3 * p + j]);
  const tensor = range(0, 2).map((i) => range(0, 2).map((j) => moment(i, j)));
  const { realEigenvalues: [low, middle, high], eigenvectorMatrix } = new EigenvalueDecomposition(
    tensor,
    { assumeSymmetric: true },
  );
  const oblate = middle - low > high - middle;
  return { axis: vec3((i) => eigenvectorMatrix.get(i, oblate ? 0 : 2)), oblate };
}
