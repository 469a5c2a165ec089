/** The signs that interpolated data are too coarse for a horizon. */
import type { Warning } from "../warnings.ts";
import { average } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";

/** Limits for |⟨R̂⟩ − 1|, for the pointwise noise of R̂, and for the area's relative error. */
export const GAUSS_BONNET = 2e-3;
const NOISE = 1e-2;
const AREA_ERROR = 1e-3;

export function gaussBonnetError(horizon: Horizon): number {
  return Math.abs(average(horizon, horizon.ricciHat) - 1);
}

/** `others` are signs that only one kind of data knows. */
export function underResolved(
  horizon: Horizon,
  areaError: number,
  others: string[] = [],
): Warning[] {
  const signs = [...others];
  const gaussBonnet = gaussBonnetError(horizon);
  if (gaussBonnet > GAUSS_BONNET) {
    signs.push(`Gauss-Bonnet fails by ${gaussBonnet.toExponential(1)}`);
  }
  if (horizon.noise.ricci > NOISE) {
    signs.push(`R̂ has a noise of ${horizon.noise.ricci.toExponential(1)}`);
  }
  if (areaError > AREA_ERROR) {
    signs.push(`the area is uncertain by ${areaError.toExponential(1)} of itself`);
  }
  if (signs.length === 0) return [];
  const list = signs.join("; ");
  const message =
    `The data are too coarse for this horizon (${list}), so the error estimates are rough, most of all for the multipoles. Save a finer level`;
  return [{ code: "under-resolved", message }];
}
