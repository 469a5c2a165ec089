import { vectorAt } from "../math/vector.ts";
import type { GridSlice } from "./grid_slice.ts";
import { Stencil } from "./stencil_kernel.ts";

/** The narrowest stencil that still gives a convergent curvature. */
export const MIN_WIDTH = 4;

/** A relative error of the metric above this is worth a narrower stencil. */
export const HARMFUL = 2e-3;

const stencil = new Stencil();

/**
 * The largest relative error that a puncture brings into the interpolated metric. The trace t of the
 * metric grows like r⁻⁴ there, while t^{−1/2} stays smooth; so interpolating the latter tells how
 * wrong the former comes out. It is infinite where a stencil meets NaN or an indefinite metric.
 */
export function punctureError(slice: GridSlice, points: Float64Array): number {
  const { width, hierarchy } = slice, [wx, wy, wz] = stencil.weights;
  const flatPart = slice.options.variables?.subtractsDelta ? 3 : 0;
  let worst = 0;
  for (let p = 0; p < points.length / 3; p++) {
    hierarchy.load(slice.place(vectorAt(points, p)), stencil);
    const { data, offsets } = stencil;
    if (isLevel(stencil, flatPart)) continue;
    let direct = 0, smooth = 0;
    for (let k = 0, n = 0; k < width; k++) {
      for (let j = 0; j < width; j++) {
        for (let i = 0; i < width; i++, n++) {
          const o = offsets[n], trace = data[o] + data[o + 3] + data[o + 5] + flatPart;
          const weight = wx[3 * i] * wy[3 * j] * wz[3 * k];
          direct += weight * trace;
          smooth += weight / Math.sqrt(trace);
        }
      }
    }
    const error = Math.abs(direct * smooth * smooth - 1);
    worst = Math.max(worst, Number.isNaN(error) ? Infinity : error);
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
