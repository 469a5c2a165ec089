import { InputError } from "../errors.ts";
import { LIMITS, requirePositive } from "../limits.ts";
import { tabulate } from "../math/arrays.ts";
import { once } from "../math/memo.ts";
import { formatVector, scale, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import { componentsOf, mapFields } from "../slice/fields.ts";
import type { Box, Slice } from "../slice/slice.ts";
import { FunctionPatch } from "./function_patch.ts";
import { type GridOptions, GridSlice, gridSlice } from "./grid_slice.ts";
import { type Lattice, mappedPatch, type Patch } from "./patch.ts";

/**
 * From x, y, z of each point in turn, twelve numbers for each: γ_ij and then K_ij, both in the order
 * xx, xy, xz, yy, yz, zz. A thirteenth is the lapse, and three more the shift. NaN marks a point without data. A Float32Array counts as single precision.
 */
export type PointValues = (points: Float64Array) => Float64Array | Float32Array | readonly number[];

export interface FunctionGrid {
  /** Holds every horizon, with some cells to spare. The function is asked for no point outside it. */
  box: Box;
  spacing: number | Vec3;
}

/** A function has no narrow ghost zones or small boxes that would keep the order low. */
export const FUNCTION_ORDER = 6;
/** Where the lapse and the shift begin among a point's numbers. */
const FIRST = { lapse: 12, shift: 13 };
/** No table's step is a simple fraction of both this and 1. */
const OTHER_SPACING = Math.E / 3;
/** The error estimates of the lowest order need a stencil of so many points. */
const LEAST_POINTS = 8;

/**
 * A slice from a function that gives γ_ij and K_ij at points. It is a Cartesian grid, filled in large
 * batches as the analysis needs it. The error estimates hold the grid's error and the function's roughness.
 */
export function sliceFromFunction(values: PointValues, grid: FunctionGrid): Slice {
  if (typeof values !== "function") {
    throw new TypeError("Cannot build a slice: the first argument must be a function");
  }
  const lattice = latticeIn(grid);
  const first = ask(values, diagonalOf(lattice), [12, 13, 16]);
  const isSingle = first instanceof Float32Array;
  const count = first.length / LEAST_POINTS;
  const checked = (points: Float64Array): Float64Array => {
    const answer = ask(values, points, [count]);
    if (answer instanceof Float32Array && !isSingle) {
      throw new InputError("Cannot use the function: it changed from double to single precision");
    }
    return Float64Array.from(answer);
  };
  const part = (all: Float64Array, from: number, length: number): Float64Array =>
    tabulate(
      all.length / count * length,
      (k) => all[Math.floor(k / length) * count + from + k % length],
    );
  const sliceOn = (own: Lattice, more: GridOptions = {}): GridSlice => {
    const patch = new FunctionPatch(checked, own, count);
    const patches = (
      from: number,
      length: number,
    ): Patch[] => [length === count ? patch : mappedPatch(patch, (all) => part(all, from, length))];
    return gridSlice(patches(0, 12), {
      name: "the function",
      usualOrder: FUNCTION_ORDER,
      precision: isSingle ? "single" : "double",
      fields: mapFields(
        FIRST,
        (from, name) => from < count ? () => patches(from, componentsOf(name)) : undefined,
      ),
      beforeSampling: (points, width) => patch.expect(points, width),
      ...more,
    });
  };
  const other = latticeIn({ ...grid, spacing: scale(lattice.spacing, OTHER_SPACING) });
  return sliceOn(lattice, {
    offLattice: {
      values: (points) => part(checked(points), 0, 12),
      slice: once(() => sliceOn(other)),
    },
  });
}

/**
 * The points (index + ½) · spacing in the box. None lies on a coordinate plane or axis, where formulas
 * are often 0/0, and a larger box has the same ones.
 */
function latticeIn({ box, spacing }: Partial<FunctionGrid> = {}): Lattice {
  if (box?.lo?.length !== 3 || box.hi?.length !== 3) {
    throw new TypeError("Cannot build a slice: the box must be { lo: [x, y, z], hi: [x, y, z] }");
  }
  if (typeof spacing !== "number" && spacing?.length !== 3) {
    throw new TypeError("Cannot build a slice: the spacing must be one number, or three");
  }
  const steps = vec3((i) => typeof spacing === "number" ? spacing : spacing[i]);
  for (const step of steps) requirePositive("the spacing", step);
  const first = vec3((i) => Math.ceil(box.lo[i] / steps[i] - 0.5));
  const size = vec3((i) => Math.floor(box.hi[i] / steps[i] - 0.5) + 1 - first[i]);
  const axis = size.findIndex((count) => !(count >= LEAST_POINTS && count <= LIMITS.pointsPerAxis));
  if (axis >= 0) {
    throw new InputError(
      `Cannot use the box from ${formatVector(box.lo)} to ${formatVector(box.hi)}: at the ` +
        `spacing ${steps[axis]} it has ${Math.max(0, size[axis])} points along ${"xyz"[axis]}, ` +
        `expected ${LEAST_POINTS} to ${LIMITS.pointsPerAxis}`,
    );
  }
  return { origin: vec3((i) => (first[i] + 0.5) * steps[i]), spacing: steps, size };
}

/** A few grid points for a first call, which shows the precision and any mistake at once. */
function diagonalOf({ origin, spacing, size }: Lattice): Float64Array {
  return new Float64Array(3 * LEAST_POINTS).map((_, at) => {
    const share = (Math.floor(at / 3) + 0.5) / LEAST_POINTS;
    return origin[at % 3] + Math.floor(share * size[at % 3]) * spacing[at % 3];
  });
}

/** The function's answer, once its form is checked. What it throws becomes the error's `cause`. */
function ask(
  values: PointValues,
  points: Float64Array,
  allowed: readonly number[],
): ReturnType<PointValues> {
  const count = points.length / 3;
  const asked = `${count} points, from ${formatVector(vectorAt(points, 0))} on`;
  let answer: unknown;
  try {
    answer = values(points);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new InputError(`The function failed on ${asked}: ${reason}`, { cause });
  }
  if (!isNumbers(answer)) {
    const found = answer instanceof Promise ? "a promise" : "no flat array of numbers";
    throw new InputError(`Cannot use the function: it returned ${found}, expected a Float64Array`);
  }
  if (!allowed.includes(answer.length / count)) {
    throw new InputError(
      `Cannot use the function: it returned ${answer.length} numbers for ${count} points, ` +
        `expected ${
          allowed[0] * count
        }: for each six of γ_ij, six of K_ij, and in every call or none the lapse and the shift`,
    );
  }
  return answer;
}

function isNumbers(answer: unknown): answer is ReturnType<PointValues> {
  if (answer instanceof Float64Array || answer instanceof Float32Array) return true;
  return Array.isArray(answer) && answer.every((value) => typeof value === "number");
}
