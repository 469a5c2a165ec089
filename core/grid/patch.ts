import type { Vec3 } from "../math/vector.ts";
import { boxOfSize, countOf, sizeOf } from "../slice/box.ts";
import { type Box, SAMPLE, type Slice } from "../slice/slice.ts";

/** A uniform Cartesian grid. Point (i, j, k) lies at origin + (i, j, k) · spacing. */
export interface Lattice {
  readonly origin: Vec3;
  readonly spacing: Vec3;
  readonly size: Vec3;
}

/** One rectangular piece of one refinement level. */
export interface Patch extends Lattice {
  /** Higher is finer. */
  readonly level: number;
  /** The evolved points; all of them when absent. */
  readonly valid?: readonly Box[];
  /** A box that also holds ghost and buffer points, used only where no evolved points serve. */
  readonly fallback?: Box;
  /**
   * Every `step`-th point of a box of indices, x varying fastest, with each point's fields together.
   * It may write into `out` and return that, to save an allocation, but only after any call to a user's code.
   * For a sketch, data that are costly to read may give only a metric of about their size.
   */
  read(box: Box, step: number, out?: Float64Array, isSketch?: boolean): Float64Array;
  /** The file that holds a field, for messages. */
  sourceOf?(field: number): string;
}

export function finestLevel(parts: readonly { level: number }[]): number {
  return parts.reduce((finest, { level }) => Math.max(finest, level), -1);
}

/** Values of one field on a lattice, x varying fastest. */
export type FieldArray = Float64Array | Float32Array;

/** Where the rows of a box lie in an array: the first element, and the strides along x, y and z. */
export interface Layout {
  start: number;
  strides: Vec3;
}

/** The layout of `part` in an array that holds `whole` at `step`, with `fields` numbers a point. */
export function layoutIn(whole: Box, part: Box, step: number, fields: number): Layout {
  const [nx, ny] = sizeOf(whole, step);
  const strides: Vec3 = [fields, fields * nx, fields * nx * ny];
  let start = 0;
  for (let i = 0; i < 3; i++) start += strides[i] * (part.lo[i] - whole.lo[i]) / step;
  return { start, strides };
}

/** Every `step`-th point of a box, with each point's fields together. */
export interface BoxData {
  box: Box;
  data: Float64Array;
}

/** Copies a part that lies in both boxes. */
export function copyPart(part: Box, from: BoxData, to: BoxData, fields: number, step = 1): void {
  const [nx, ny, nz] = sizeOf(part, step);
  const source = from.data;
  const target = to.data;
  const a = layoutIn(from.box, part, step, fields);
  const b = layoutIn(to.box, part, step, fields);
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const row = a.start + j * a.strides[1] + k * a.strides[2];
      const place = b.start + j * b.strides[1] + k * b.strides[2];
      for (let n = 0; n < nx * fields; n++) target[place + n] = source[row + n];
    }
  }
}

/** Copies a box out of one array for each field, into an array that has each point's fields together. */
export function copyFields(
  size: Vec3,
  fields: readonly FieldArray[],
  from: Layout,
  target: Float64Array,
  to: Layout,
): Float64Array {
  const nx = size[0];
  const ny = size[1];
  const nz = size[2];
  const count = fields.length;
  // As 32-bit integers, the indices need no conversion in the loops.
  const fromX = from.strides[0] | 0;
  const fromY = from.strides[1] | 0;
  const fromZ = from.strides[2] | 0;
  const toX = to.strides[0] | 0;
  const toY = to.strides[1] | 0;
  const toZ = to.strides[2] | 0;
  const first = from.start | 0;
  const place = to.start | 0;
  // Six fields at a time let the processor wait for several rows at once. The last six may overlap.
  const last = count - 1;
  for (let next = 0; next < count; next += 6) {
    const f = Math.max(0, Math.min(next, count - 6));
    const o1 = Math.min(1, last);
    const o2 = Math.min(2, last);
    const o3 = Math.min(3, last);
    const o4 = Math.min(4, last);
    const o5 = Math.min(5, last);
    const f0 = fields[f];
    const f1 = fields[f + o1];
    const f2 = fields[f + o2];
    const f3 = fields[f + o3];
    const f4 = fields[f + o4];
    const f5 = fields[f + o5];
    for (let k = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        let a = first + k * fromZ + j * fromY;
        let b = place + k * toZ + j * toY + f;
        for (let i = 0; i < nx; i++, a += fromX, b += toX) {
          target[b] = f0[a];
          target[b + o1] = f1[a];
          target[b + o2] = f2[a];
          target[b + o3] = f3[a];
          target[b + o4] = f4[a];
          target[b + o5] = f5[a];
        }
      }
    }
  }
  return target;
}

/** The patch with each stored value changed. */
export function mappedPatch(patch: Patch, map: (values: Float64Array) => Float64Array): Patch {
  const { origin, spacing, size, level, valid, fallback, sourceOf } = patch;
  const read: Patch["read"] = (box, step, _, isSketch) =>
    map(patch.read(box, step, undefined, isSketch));
  return { origin, spacing, size, level, valid, fallback, sourceOf, read };
}

/** A patch of some fields in memory. Without `strides`, x varies fastest in each. */
export function arrayPatch(
  lattice: Lattice,
  fields: readonly FieldArray[],
  level = 0,
  strides: Vec3 = [1, lattice.size[0], lattice.size[0] * lattice.size[1]],
): Patch {
  const { origin, spacing, size } = lattice;
  const [nx, ny, nz] = size;
  const [alongX, alongY, alongZ] = strides;
  if (fields.some((field) => field.length !== nx * ny * nz)) {
    throw new TypeError(`Cannot build a patch: each field must have ${nx * ny * nz} values`);
  }
  const read = (
    box: Box,
    step: number,
    out: Float64Array = new Float64Array(countOf(box, step) * fields.length),
  ): Float64Array => {
    const start = alongX * box.lo[0] + alongY * box.lo[1] + alongZ * box.lo[2];
    const from: Layout = { start, strides: [step * alongX, step * alongY, step * alongZ] };
    return copyFields(
      sizeOf(box, step),
      fields,
      from,
      out,
      layoutIn(box, box, step, fields.length),
    );
  };
  return { origin, spacing, size, level, read };
}

/** The whole patch, as one array for each field. */
export function fieldsOf(patch: Patch): Float64Array[] {
  const [nx, ny, nz] = patch.size;
  const fields: Float64Array[] = [];
  for (let z = 0; z < nz; z++) {
    const plane = patch.read(boxOfSize([nx, ny, 1], [0, 0, z]), 1);
    const count = plane.length / (nx * ny);
    for (let f = 0; f < count; f++) {
      const field = fields[f] ??= new Float64Array(nx * ny * nz);
      for (let p = 0; p < nx * ny; p++) field[z * nx * ny + p] = plane[p * count + f];
    }
  }
  return fields;
}

/** A slice that is known everywhere, and can report NaN at a singularity instead of failing. */
export interface ContinuousSlice extends Slice {
  /** The six γ_ij and the six K_ij at each point, unchecked. */
  values(points: Float64Array): Float64Array;
  /** The same with 0 for K_ij, where that is cheaper. */
  metricValues?(points: Float64Array): Float64Array;
}

/** The twelve values of each point, out of full samples. */
export function valuesOf(samples: Float64Array): Float64Array {
  const values = new Float64Array(samples.length / SAMPLE.size * 12);
  for (let at = 0, to = 0; at < samples.length; at += SAMPLE.size, to += 12) {
    for (let c = 0; c < 6; c++) {
      values[to + c] = samples[at + SAMPLE.metric + c];
      values[to + 6 + c] = samples[at + SAMPLE.k + c];
    }
  }
  return values;
}

/** A patch whose points are evaluated when they are read, so that a fine grid costs nothing. */
export function computedPatch(
  values: (points: Float64Array) => Float64Array,
  { origin, spacing, size }: Lattice,
  level = 0,
): Patch {
  const read = (box: Box, step: number): Float64Array => {
    const points = new Float64Array(3 * countOf(box, step));
    let at = 0;
    for (let k = box.lo[2]; k <= box.hi[2]; k += step) {
      for (let j = box.lo[1]; j <= box.hi[1]; j += step) {
        for (let i = box.lo[0]; i <= box.hi[0]; i += step) {
          points[at++] = origin[0] + i * spacing[0];
          points[at++] = origin[1] + j * spacing[1];
          points[at++] = origin[2] + k * spacing[2];
        }
      }
    }
    return values(points);
  };
  return { origin, spacing, size, level, read };
}
