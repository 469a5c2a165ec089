/** When the degree of an expansion on the surface limits the accuracy, and should rise. */
import { extent, tabulate } from "../math/arrays.ts";
import { add, type Vec3, vectorAt } from "../math/vector.ts";
import { GridSlice } from "../grid/grid_slice.ts";
import type { Slice } from "../slice/slice.ts";
import { isTruncated, type Spectrum } from "../sphere/spectrum.ts";
import { meanRadius, probePoints, type Shape } from "./shape.ts";

/** The highest degree that is reached without being asked for. */
export function highestDegree(slice: Slice): number {
  return slice instanceof GridSlice ? 48 : 64;
}

/** With exact derivatives, a dimensionless field is resolved when this little of it is left out. */
const EXACT_TOLERANCE = 3e-11;

/** A remainder this large is no interpolation noise, unless the degree has reached the grid's scale. */
const NO_NOISE = 1e-2;

function spacingAt({ hierarchy }: GridSlice, point: Vec3): number {
  return Math.max(...(hierarchy.place(point, 2)?.level ?? hierarchy.levels[0]).spacing);
}

/** The spacing under one point of a surface. */
export function spacingOn(slice: GridSlice, shape: Shape): number {
  return spacingAt(slice, add(shape.center, [0.48, 0.6, 0.64], meanRadius(shape)));
}

function isAtGridScale(shape: Shape, lmax: number, spacing: number): boolean {
  return lmax + 4 >= meanRadius(shape) / spacing;
}

/**
 * A narrow feature, such as the bulge around a small hole, has a flat spectrum as noise has. It is
 * told from noise by its size, where the finest level on the surface could resolve more degrees.
 */
function hasNarrowFeature(
  slice: GridSlice,
  shape: Shape,
  lmax: number,
  { remainder }: Spectrum,
): boolean {
  if (remainder < NO_NOISE) return false;
  const points = probePoints(shape);
  const [finest] = extent(
    tabulate(points.length / 3, (p) => spacingAt(slice, vectorAt(points, p))),
  );
  return !isAtGridScale(shape, lmax, finest);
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
  const tolerance = isAtGridScale(shape, lmax, spacingOn(slice, shape))
    ? 10 ** (-slice.width / 2)
    : EXACT_TOLERANCE;
  return isTruncated(spectrum, tolerance) || hasNarrowFeature(slice, shape, lmax, spectrum);
}
