/**
 * A kink in the data, as where an excised interior was filled, misleads every stencil alike, so their
 * differences miss it. The constraints show it: they fail on the horizon, whatever the stencil, and
 * hold a few cells further out. Smooth matter and a simulation's own error do not end so abruptly.
 */
import { orFault, SamplingError } from "../errors.ts";
import { offsetBy, rootMeanSquare } from "../math/arrays.ts";
import type { Warning } from "../warnings.ts";
import type { Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { arealRadius, rms } from "../surface/calculus.ts";
import { type Horizon, surfaceFields } from "../surface/horizon.ts";
import { meanRadius, positionsOf, radiusJet, type Shape } from "../surface/shape.ts";
import { cellsToRadius } from "./adaptivity.ts";
import type { Hierarchy } from "./hierarchy.ts";

/** Each constraint, and how many derivatives of the data it holds. */
const CONSTRAINTS = [["energy", 2], ["current", 1]] as const;
/**
 * A violation C with n derivatives changes the area by up to this times C (h/r)^n of itself;
 * `validate --filter "filled"` calibrates it.
 */
const AREA_SHARE = 0.06;
/** A kink counts where it may move the area by this many error estimates. */
const BARS = 2;
/** The violation falls by this factor where the stencil is clear of the horizon. */
const ABRUPT = 10;

interface Grid extends Slice {
  hierarchy: Hierarchy;
  width: number;
  withWidth(width: number): Slice;
}

/** The rms of a constraint, a distance outside the surface; NaN where there are no data. */
function violation(
  view: Slice,
  shape: Shape,
  name: "energy" | "current",
  distance: number,
): number {
  const grid = gaussGrid(5);
  const [radius, ...slopes] = radiusJet(shape, grid, 2);
  const moved = offsetBy(radius, distance);
  const samples = orFault(() => view.sample(positionsOf(shape, grid, moved), "curvature"));
  if (samples instanceof SamplingError) return NaN;
  return rootMeanSquare(surfaceFields(grid, [moved, ...slopes], samples).matter[name]);
}

/** `areaError` is the area's error estimate over the area, and 0 where there are no error estimates to doubt. */
export function kinkWarnings(grid: Grid, horizon: Horizon, areaError: number): Warning[] {
  const { shape, matter } = horizon;
  const cells = cellsToRadius(grid.hierarchy, shape);
  const clear = grid.width / 2 * meanRadius(shape) / cells;
  for (const [name, derivatives] of CONSTRAINTS) {
    const size = rms(horizon, matter[name]) * arealRadius(horizon) ** 2;
    const effect = AREA_SHARE * size / cells ** derivatives;
    if (!(areaError > 0 && effect > BARS * areaError)) continue;
    const own = violation(grid, shape, name, 0);
    if (!(own > ABRUPT * violation(grid, shape, name, clear))) continue;
    // What a wider stencil removes is the own stencil's error, which the error estimates hold.
    if (violation(grid.withWidth(grid.width + 2), shape, name, 0) < 0.8 * own) continue;
    const message =
      "The data are not smooth across the horizon, as near an under-resolved puncture or a filled " +
      `excision: a constraint fails by ${size.toPrecision(2)} on it, but not just outside. The ` +
      `error estimates leave that out, and the area may be off by ${
        effect.toExponential(0)
      } of itself. ` +
      "Save a finer level, or let any filling begin a few cells inside the horizon";
    return [{ code: "incomplete-error", message }];
  }
  return [];
}
