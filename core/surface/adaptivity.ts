/** When the degree of an expansion on the surface limits the accuracy, and should rise. */
import { add } from "../math/vector.ts";
import { GridSlice } from "../slice/grid_slice.ts";
import type { Slice } from "../slice/slice.ts";
import { isTruncated, type Spectrum } from "../sphere/spectrum.ts";
import { meanRadius, type Shape } from "./shape.ts";

/** The highest degree that is reached without being asked for. */
export function highestDegree(slice: Slice): number {
  return slice instanceof GridSlice ? 48 : 64;
}

/** With exact derivatives, a dimensionless field is resolved when this little of it is left out. */
const EXACT_TOLERANCE = 3e-11;

/** The spacing that serves the surface. */
function spacingAt(slice: GridSlice, shape: Shape): number {
  const point = add(shape.center, [0.48, 0.6, 0.64], meanRadius(shape)), { hierarchy } = slice;
  return Math.max(...(hierarchy.place(point, 2)?.level ?? hierarchy.levels[0]).spacing);
}

/**
 * On a grid the degree rises until the omitted part of a dimensionless field is interpolation noise.
 * Degrees beyond radius/spacing have under six points to a wavelength; there a simulation holds
 * mostly its own error, which is followed only while it exceeds what the stencil can resolve.
 */
export function needsMoreDegrees(
  slice: Slice,
  shape: Shape,
  lmax: number,
  spectrum: Spectrum,
): boolean {
  if (!(slice instanceof GridSlice)) return spectrum.remainder > EXACT_TOLERANCE;
  const atGridScale = lmax + 4 >= meanRadius(shape) / spacingAt(slice, shape);
  return isTruncated(spectrum, atGridScale ? 10 ** (-slice.width / 2) : EXACT_TOLERANCE);
}
