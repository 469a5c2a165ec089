import { InputError } from "../core/errors.ts";
import {
  computedPatch,
  type ContinuousSlice,
  type Lattice,
  type Patch,
} from "../core/grid/patch.ts";
import { requirePositive } from "../core/limits.ts";
import { extent, range } from "../core/math/arrays.ts";
import { add, norm, unit, type Vec3, vec3 } from "../core/math/vector.ts";
import { type GridSlice, gridSlice } from "../core/grid/grid_slice.ts";
import { type Field, mapFields } from "../core/slice/fields.ts";
import type { Box, Slice } from "../core/slice/slice.ts";
import { gaussGrid } from "../core/sphere/grid.ts";
import {
  lmaxOf,
  positionsOf,
  type Shape,
  shapeFromRadius,
  trimmed,
} from "../core/surface/shape.ts";

/** An analytic slice, with what is known about it. */
export interface Spacetime {
  readonly slice: ContinuousSlice;
  /** Holds every horizon. */
  readonly box: Box;
  /** The horizon, where it is known in closed form. */
  readonly horizon?: Shape;
  /** Exact values by their path in a horizon's result, such as `spin.conformal`. */
  readonly exact: Readonly<Record<string, number>>;
}

/** The surface r = radius(n), expanded until only round-off is left out. */
export function exactShape(center: Vec3, radius: (n: Vec3) => number): Shape {
  for (let lmax = 16;; lmax *= 2) {
    const shape = trimmed(shapeFromRadius(center, radius, lmax), 3e-15);
    if (lmaxOf(shape) < lmax - 1 || lmax === 64) return shape;
  }
}

export function cubeAround(center: Vec3, reach: number): Box {
  return { lo: add(center, [1, 1, 1], -reach), hi: add(center, [1, 1, 1], reach) };
}

/** The box of a surface, with a fifth to spare. */
export function boxAround(shape: Shape): Box {
  const grid = gaussGrid(16);
  const points = positionsOf(shape, grid);
  const spans = range(0, 2).map((i) => extent(points.filter((_, k) => k % 3 === i)));
  const spare = 0.1 * Math.max(...spans.map(([lo, hi]) => hi - lo));
  return { lo: vec3((i) => spans[i][0] - spare), hi: vec3((i) => spans[i][1] + spare) };
}

export function unitAxis(axis: Vec3): Vec3 {
  if (!(norm(axis) > 0)) throw new InputError("Cannot use the axis: it has no direction");
  return unit(axis);
}

/** Points beyond the box: half of the widest stencil, and one. */
const MARGIN = 7;

/** A grid over the spacetime's box. Its points lie at (index + offset) · spacing. */
export function latticeAround(
  { box }: Spacetime,
  spacing: number | Vec3,
  offset: Vec3 = [0.5, 0.5, 0.5],
): Lattice {
  const steps = vec3((i) => typeof spacing === "number" ? spacing : spacing[i]);
  for (const step of steps) requirePositive("the spacing", step);
  const first = vec3((i) => Math.floor(box.lo[i] / steps[i] - offset[i]) - MARGIN);
  return {
    origin: vec3((i) => (first[i] + offset[i]) * steps[i]),
    spacing: steps,
    size: vec3((i) => Math.ceil(box.hi[i] / steps[i] - offset[i]) + MARGIN + 1 - first[i]),
  };
}

export interface GriddingOptions {
  /** The grid's position, in cells; by default no point lies on a coordinate plane. */
  offset?: Vec3;
  precision?: "single" | "double";
}

/** The spacetime on a Cartesian grid, whose points are evaluated only where a stencil needs them. */
export function onGrid(
  spacetime: Spacetime,
  spacing: number | Vec3,
  { offset, precision = "double" }: GriddingOptions = {},
): GridSlice {
  const lattice = latticeAround(spacetime, spacing, offset);
  const patchesOf = (field: Field): Patch[] => [
    computedPatch(
      (points) => precision === "single" ? field(points).map(Math.fround) : field(points),
      lattice,
    ),
  ];
  const fields = mapFields(spacetime.slice.fields, (field) => () => patchesOf(field));
  return gridSlice(patchesOf((points) => spacetime.slice.values(points)), { precision, fields });
}

/** The spacetime on a Cartesian grid, as a plain slice. */
export function sampledOnGrid(
  spacetime: Spacetime,
  spacing: number | Vec3,
  options?: GriddingOptions,
): Slice {
  return onGrid(spacetime, spacing, options);
}
