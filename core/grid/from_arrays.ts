import { componentsOf, mapFields, RANKS } from "../slice/fields.ts";
import { gridSlice } from "./grid_slice.ts";
import { arrayPatch, type FieldArray, type Lattice } from "./patch.ts";
import type { Slice } from "../slice/slice.ts";

/** One uniform grid in memory. Each array has x varying fastest. */
export interface GridData extends Lattice {
  /** xx, xy, xz, yy, yz, zz */
  metric: readonly FieldArray[];
  extrinsicCurvature: readonly FieldArray[];
  lapse?: FieldArray;
  /** x, y, z, with the index up. */
  shift?: readonly FieldArray[];
  /** Higher is finer; the default is 0. */
  level?: number;
}

/** A slice from one grid, or from several pieces and levels. A Float32Array counts as single precision. */
export function sliceFromArrays(data: GridData | readonly GridData[]): Slice {
  const grids = [data].flat();
  const fields = grids.map(({ metric, extrinsicCurvature }) => [...metric, ...extrinsicCurvature]);
  if (
    grids.some(({ metric, extrinsicCurvature }) =>
      metric.length !== 6 || extrinsicCurvature.length !== 6
    )
  ) {
    throw new TypeError("Cannot build a slice: each tensor must have six components");
  }
  const precision = fields.flat().some((field) => field instanceof Float32Array)
    ? "single"
    : "double";
  const others = mapFields(RANKS, (_, name) => {
    const patches = grids.flatMap((grid) => {
      const arrays = [grid[name] ?? []].flat();
      if ([0, componentsOf(name)].includes(arrays.length)) {
        return arrays.length ? arrayPatch(grid, arrays, grid.level) : [];
      }
      throw new TypeError(
        `Cannot build a slice: the ${name} must have ${componentsOf(name)} components`,
      );
    });
    return patches.length > 0 ? () => patches : undefined;
  });
  const patches = grids.map((grid, g) => arrayPatch(grid, fields[g], grid.level));
  return gridSlice(patches, { precision, fields: others });
}
