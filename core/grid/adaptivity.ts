/** When the degree of an expansion on a surface limits the accuracy on a grid, and should rise. */
import { extent, tabulate } from "../math/arrays.ts";
import { add, type Vec3, vectorAt } from "../math/vector.ts";
import { EXACT_TOLERANCE } from "../data/data_slice.ts";
import { isTruncated, type Spectrum } from "../sphere/spectrum.ts";
import { meanRadius, probePoints, type Shape } from "../surface/shape.ts";
import type { Hierarchy } from "./hierarchy.ts";

/** A remainder this large is no interpolation noise, unless the degree has reached the grid's scale. */
const NO_NOISE = 1e-2;

/** The cost of resolving the cells grows with the square of the rings, so it stops here. */
const MOST_RINGS = 80;

function spacingAt(hierarchy: Hierarchy, point: Vec3, width = 2): number {
  return Math.max(...(hierarchy.place(point, width)?.level ?? hierarchy.levels[0]).spacing);
}

/** The cells to a surface's mean radius, at one of its points. */
export function cellsToRadius(hierarchy: Hierarchy, shape: Shape): number {
  const radius = meanRadius(shape);
  return radius / spacingAt(hierarchy, add(shape.center, [0.48, 0.6, 0.64], radius));
}

/** The same on the coarsest and on the finest level that stencils of some width use there. */
export function rangeOfCells(hierarchy: Hierarchy, shape: Shape, width = 2): [number, number] {
  const [points, radius] = [probePoints(shape), meanRadius(shape)];
  return extent(
    tabulate(points.length / 3, (p) => radius / spacingAt(hierarchy, vectorAt(points, p), width)),
  );
}

/**
 * The degree rises until the omitted part of a dimensionless field is interpolation noise. Degrees
 * beyond radius/spacing have under six points to a wavelength; there a simulation holds mostly its own
 * error, which is followed only while it exceeds what the stencil can resolve: 1e-3 at order 4, and a
 * tenth of that for each further two orders.
 */
export function exceedsNoise(
  { hierarchy, width }: { hierarchy: Hierarchy; width: number },
  shape: Shape,
  lmax: number,
  spectrum: Spectrum,
): boolean {
  const isAtGridScale = (cells: number): boolean => lmax + 4 >= cells;
  const tolerance = isAtGridScale(cellsToRadius(hierarchy, shape))
    ? 10 ** (-width / 2)
    : EXACT_TOLERANCE;
  // A narrow feature, such as the bulge around a small hole, has a flat spectrum as noise has. It is
  // told from noise by its size, where the finest level on the surface could resolve more degrees.
  return isTruncated(spectrum, tolerance) ||
    (spectrum.remainder >= NO_NOISE && !isAtGridScale(rangeOfCells(hierarchy, shape)[1]));
}

/**
 * The error of a stencil repeats from cell to cell, and mostly cancels in an integral that resolves
 * the cells. That gains a digit in the multipoles at several times the cost, which suits order 8 only.
 */
export function nThetaToResolveCells(hierarchy: Hierarchy, width: number, shape: Shape): number {
  return width < 10 ? 0 : Math.min(MOST_RINGS, 2 * Math.ceil(2 * cellsToRadius(hierarchy, shape)));
}
