/** Warnings about how well the data and the surface suit each other. */
import { range } from "../math/arrays.ts";
import { vectorAt } from "../math/vector.ts";
import { expansionResidual } from "../measures/area.ts";
import type { Warning } from "../measures/measure.ts";
import type { GridSlice } from "../grid/grid_slice.ts";
import { isTruncated, spectrumOf } from "../sphere/spectrum.ts";
import { arealRadius, average } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { lmaxOf } from "../surface/shape.ts";
import type { Quantity } from "./result.ts";

/** A surface is about this share of its radius from the horizon when its rms Θ·R_A is this large. */
const MARGINAL = 5e-3;
/** Limits for |⟨R̂⟩ − 1|, for the pointwise noise of R̂, and for the area's relative error. */
const GAUSS_BONNET = 2e-3;
const NOISE = 1e-2;
const AREA_ERROR = 1e-3;
/** The limit for the first omitted degrees of R̂ and Im Ψ̂₂. */
const TAIL = 1e-2;
/** The limit for the rms Θ·R_A of a found surface, and for the rms of either constraint. */
const RESIDUAL = 2e-2;
const VIOLATED = 0.05;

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

function gaussBonnetError(horizon: Horizon): number {
  return Math.abs(average(horizon, horizon.ricciHat) - 1);
}

/** On a grid, a failure of Gauss-Bonnet is a sign of `under-resolved`. */
export function truncationWarning(
  horizon: Horizon,
  { isFound, hasGrid }: { isFound: boolean; hasGrid: boolean },
): Warning | undefined {
  const residual = expansionResidual(horizon);
  const advice = "of the surface; raise --lmax";
  if (isFound && residual > RESIDUAL) {
    const message = `Degree ${lmaxOf(horizon.shape)} leaves an rms Θ·R_A of ` +
      `${residual.toPrecision(2)}, so it or the grid is too coarse for the shape ${advice}`;
    return { code: "surface-truncated", message };
  }
  const isCut = Object.values(horizon.spectra).some((spectrum) => isTruncated(spectrum, TAIL));
  if (!isCut && (hasGrid || gaussBonnetError(horizon) < GAUSS_BONNET)) return undefined;
  const message = `Degree ${horizon.lmax} does not resolve the curvature ${advice}`;
  return { code: "surface-truncated", message };
}

const CONSTRAINTS = [["hamiltonian", "8πρR_A²"], ["momentum", "8π|j|R_A²"]] as const;

/** Whether the constraints are large enough that their errors are worth knowing. */
export function mayViolateConstraints(quantities: ReadonlyMap<string, Quantity>): boolean {
  return CONSTRAINTS.some(([name]) =>
    (quantities.get(`constraints.${name}`)?.value ?? 0) > VIOLATED
  );
}

export function constraintsWarning(quantities: ReadonlyMap<string, Quantity>): Warning | undefined {
  const violated = CONSTRAINTS.flatMap(([name, label]) => {
    const quantity = quantities.get(`constraints.${name}`);
    if (!quantity?.value || quantity.value < Math.max(VIOLATED, 2 * (quantity.error ?? 0))) {
      return [];
    }
    return `rms ${label} = ${quantity.value.toPrecision(3)}`;
  });
  if (violated.length === 0) return undefined;
  return {
    code: "constraints",
    message:
      `The vacuum constraints fail on the horizon (${violated.join(", ")}). There is matter, ` +
      "or the simulation is too coarse, or the file is misread. With matter the area, I_l, L_l and " +
      "the stability hold; M and J leave out the share of any field, such as a charge's; and ψ̂ and " +
      "the Kerr formulas do not hold. In the other two cases every number is in doubt",
  };
}

/** The levels that serve the surface, their largest spacing, and the warnings about its stencils. */
export function gridReport(
  slice: GridSlice,
  horizon: Horizon,
  { width, area }: { width: number; area?: Quantity },
): { levels: number[]; spacing: number; warnings: Warning[] } {
  const places = range(0, horizon.grid.size - 1).map((p) =>
    slice.placeAgain(vectorAt(horizon.positions, p))
  );
  const levels = [...new Set(places.map(({ level }) => level.number))].sort((a, b) => a - b);
  const warnings: Warning[] = [], signs: string[] = [];
  const gaussBonnet = gaussBonnetError(horizon);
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
        "singularity or of a jump in the data",
    });
  }
  const shifted = places.filter(({ kind }) => kind !== "centred");
  if (shifted.length > 0) {
    const share = Math.ceil(100 * shifted.length / places.length);
    const edge = shifted.some(({ avoidsExcised }) => avoidsExcised)
      ? "excised points or the edge of the data"
      : "the edge of the data";
    const buffer = shifted.some(({ kind }) => kind === "buffer");
    warnings.push({
      code: "near-boundary",
      message: `${share}% of the surface lies so near ${edge} that its stencil is off center` +
        (buffer ? ", or uses ghost or buffer points" : ""),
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
  const used = [...new Set(places.map(({ level }) => level))];
  return { levels, spacing: Math.max(...used.flatMap(({ spacing }) => spacing)), warnings };
}
