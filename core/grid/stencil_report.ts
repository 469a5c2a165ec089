import type { DataReport } from "../data/data_slice.ts";
import { underResolved } from "../data/under_resolved.ts";
import type { Horizon } from "../surface/horizon.ts";
import type { Placement } from "./hierarchy.ts";

/** The levels that serve a surface's points, their largest spacing, and the warnings about its stencils. */
export function stencilReport(
  places: readonly Placement[],
  horizon: Horizon,
  { width, askedWidth, areaError }: { width: number; askedWidth: number; areaError: number },
): DataReport {
  const used = [...new Set(places.map(({ level }) => level))];
  const levels = used.map(({ number }) => number).sort((a, b) => a - b);
  const isNarrowed = width < askedWidth;
  const signs = isNarrowed ? ["a singularity lies within the stencil's reach"] : [];
  const warnings = underResolved(horizon, areaError, signs);
  if (isNarrowed) {
    warnings.push({
      code: "narrow-stencil",
      message: `The stencil has ${width} points in place of ${askedWidth}, to stay clear of a ` +
        "singularity or of a jump in the data, so the errors are larger. Save a finer level",
    });
  }
  const shifted = places.filter(({ kind }) => kind === "shifted" || kind === "buffer");
  if (shifted.length > 0) {
    const share = Math.ceil(100 * shifted.length / places.length);
    const edge = shifted.some(({ avoidsExcised }) => avoidsExcised)
      ? "excised points or the edge of the data"
      : "the edge of the data";
    const buffer = shifted.some(({ kind }) => kind === "buffer");
    warnings.push({
      code: "near-boundary",
      message: `${share}% of the surface lies so near ${edge} that its stencil is off center` +
        (buffer ? ", or uses ghost or buffer points" : "") +
        ". The errors are larger; save a wider region",
    });
  }
  if (levels.length > 1) {
    warnings.push({
      code: "crosses-levels",
      message: `The surface lies on the refinement levels ${levels.join(", ")}, and ` +
        "the coarsest sets the errors. Widen the finest level to reduce them",
    });
  }
  const spacing = Math.max(...used.flatMap((level) => level.spacing));
  return { resolution: { stencil: width, levels, spacing }, warnings };
}
