/** Warnings about how well the data and the surface suit each other. */
import { range } from "../math/arrays.ts";
import { vectorAt } from "../math/vector.ts";
import { expansionResidual } from "../measures/area.ts";
import type { Warning } from "../measures/measure.ts";
import type { GridSlice } from "../slice/grid_slice.ts";
import { isTruncated, spectrumOf } from "../sphere/spectrum.ts";
import { arealRadius, average } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";

import type { Quantity } from "./result.ts";

/** A surface is about this share of its radius from the horizon when its rms Θ·R_A is this large. */
const MARGINAL = 5e-3;
/** Limits for |⟨R̂⟩ − 1|, for the pointwise noise of R̂, and for the area's relative error. */
const GAUSS_BONNET = 2e-3;
const NOISE = 1e-2;
const AREA_ERROR = 1e-3;
/** The limit for the first omitted degrees of R̂ and Im Ψ̂₂. */
const TAIL = 1e-2;

/** Judged by the smooth part of Θ, so that the noise of a coarse grid does not count. */
export function marginalityWarning(horizon: Horizon): Warning | undefined {
  const { resolved, remainder } = spectrumOf(horizon.grid, horizon.expansion, 6);
  if ((resolved - 2 * remainder) * arealRadius(horizon) < MARGINAL) return undefined;
  return {
    code: "not-marginal",
    message: `The surface is not marginally trapped (rms Θ·R_A = ` +
      `${
        expansionResidual(horizon).toPrecision(2)
      }): the numbers and their errors describe it, and ` +
      "not a horizon. --refine moves it to the horizon",
  };
}

export function truncationWarning(horizon: Horizon): Warning | undefined {
  if (!Object.values(horizon.spectra).some((spectrum) => isTruncated(spectrum, TAIL))) {
    return undefined;
  }
  return {
    code: "surface-truncated",
    message: `Degree ${horizon.lmax} does not resolve the curvature of the surface; raise --lmax`,
  };
}

/** The levels that serve the surface, and the warnings about its stencils. */
export function gridReport(
  slice: GridSlice,
  horizon: Horizon,
  { width, area }: { width: number; area?: Quantity },
): { levels: number[]; warnings: Warning[] } {
  const places = range(0, horizon.grid.size - 1).map((p) =>
    slice.place(vectorAt(horizon.positions, p))
  );
  const levels = [...new Set(places.map(({ level }) => level.number))].sort((a, b) => a - b);
  const warnings: Warning[] = [], signs: string[] = [];
  const gaussBonnet = Math.abs(average(horizon, horizon.ricciHat) - 1);
  const areaError = area?.value ? (area.error ?? 0) / area.value : 0;
  if (slice.width < width) signs.push("a singularity lies within the stencil's reach");
  if (gaussBonnet > GAUSS_BONNET) {
    signs.push(`Gauss-Bonnet fails by ${gaussBonnet.toExponential(1)}`);
  }
  if (horizon.noise.ricci > NOISE) {
    signs.push(`R̂ has a noise of ${horizon.noise.ricci.toExponential(1)}`);
  }
  if (areaError > AREA_ERROR) {
    signs.push(`the area is uncertain by ${areaError.toExponential(1)} of itself`);
  }
  if (signs.length > 0) {
    warnings.push({
      code: "under-resolved",
      message: `The grid is too coarse for this horizon (${
        signs.join("; ")
      }), and the error bars are rough`,
    });
  }
  if (slice.width < width) {
    warnings.push({
      code: "narrow-stencil",
      message: `The stencil has ${slice.width} points in place of ${width}, to stay clear of a ` +
        "puncture or of excised data",
    });
  }
  const shifted = places.filter(({ kind }) => kind !== "centred");
  if (shifted.length > 0) {
    const buffer = shifted.some(({ kind }) => kind === "buffer");
    warnings.push({
      code: "near-boundary",
      message:
        `${Math.ceil(100 * shifted.length / places.length)}% of the surface lies so near the ` +
        `edge of the data that its stencil is off center${
          buffer ? ", or uses ghost or buffer points" : ""
        }`,
    });
  }
  if (levels.length > 1) {
    warnings.push({
      code: "crosses-levels",
      message: `The surface lies on the refinement levels ${
        levels.join(", ")
      }; the coarsest sets the accuracy`,
    });
  }
  return { levels, warnings };
}
