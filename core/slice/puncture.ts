import { PAIRS } from "../math/symmetric.ts";
import { vectorAt } from "../math/vector.ts";
import type { GridSlice } from "./grid_slice.ts";
import { typicalGap } from "./hierarchy.ts";
import { MAX_WIDTH } from "./lagrange.ts";
import { interpolateSix, Stencil } from "./stencil_kernel.ts";

/** The narrowest stencil that still gives a convergent curvature. */
export const MIN_WIDTH = 4;

/** A `punctureError` above this is worth a narrower stencil. */
export const HARMFUL = 1e-2;

/** `pairs` holds t and s at the stencil's points, and `jets` their interpolated derivatives. */
const stencil = new Stencil(),
  pairs = new Float64Array(2 * MAX_WIDTH ** 3 + 4),
  jets = new Float64Array(60);

/**
 * The largest error that a puncture brings into the metric's second derivatives, in units of the
 * metric over the spacing squared. The trace t of the metric grows like r⁻⁴ there, while s = t^{−1/2}
 * stays smooth; so t_ij = 6 s_i s_j/s⁴ − 2 s_ij/s³ tells how wrong the interpolated t_ij is. The error is
 * infinite where a stencil meets NaN or an indefinite metric.
 */
export function punctureError(slice: GridSlice, points: Float64Array): number {
  const { width, hierarchy } = slice, gap = typicalGap(points);
  const flatPart = slice.options.variables?.subtractsDelta ? 3 : 0;
  let worst = 0;
  for (let p = 0; p < points.length / 3; p++) {
    const placement = slice.place(vectorAt(points, p));
    hierarchy.load(placement, stencil, gap);
    if (isLevel(stencil, flatPart)) continue;
    const { data, offsets } = stencil;
    for (let n = width * width * width - 1; n >= 0; n--) {
      const o = offsets[n], t = data[o] + data[o + 3] + data[o + 5] + flatPart;
      offsets[n] = 2 * n, pairs[2 * n] = t, pairs[2 * n + 1] = 1 / Math.sqrt(t);
    }
    stencil.data = pairs;
    interpolateSix(stencil, 0, 2, jets, 0);
    const s = jets[1], { spacing } = placement.level;
    PAIRS.forEach(([i, j], c) => {
      const mismatch = jets[24 + 6 * c] * s * s - 6 * jets[7 + 6 * i] * jets[7 + 6 * j] / (s * s) +
        2 * jets[25 + 6 * c] / s;
      worst = Math.max(
        worst,
        Number.isNaN(mismatch) ? Infinity : Math.abs(mismatch) * spacing[i] * spacing[j],
      );
    });
  }
  return worst;
}

/** Whether the metric stays within a factor of 3 over the stencil, which no puncture would allow. */
function isLevel({ data, offsets, width }: Stencil, flatPart: number): boolean {
  const first = data[offsets[0]] + flatPart / 3, least = first / 3, most = 3 * first;
  for (let n = width * width * width - 1; n >= 0; n--) {
    const xx = data[offsets[n]] + flatPart / 3;
    if (!(xx > least && xx < most)) return false;
  }
  return true;
}

/** The slice under the widest stencil, up to its own, that no puncture spoils at these points. */
export function avoidPunctures(slice: GridSlice, points: Float64Array): GridSlice {
  let best = slice, least = punctureError(slice, points);
  for (let width = slice.width - 1; width >= MIN_WIDTH && least > HARMFUL; width--) {
    const narrower = slice.withWidth(width), error = punctureError(narrower, points);
    if (error < least / 2) [best, least] = [narrower, error];
  }
  return best;
}
