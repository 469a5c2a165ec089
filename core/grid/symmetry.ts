import { InputError } from "../errors.ts";
import { once } from "../math/memo.ts";
import { PAIRS, SYM } from "../math/symmetric.ts";
import { add, type Vec3, vec3 } from "../math/vector.ts";
import { boundingBox, countOf, shifted, sizeOf } from "../slice/box.ts";
import { type Cell, translations } from "../slice/periodic_cell.ts";
import { type Layout, layoutIn, type Patch } from "./patch.ts";
import type { Box } from "../slice/slice.ts";

/** Reflections of one coordinate, half and quarter turns about z, and x → −x in all three. */
export const SYMMETRY_NAMES = ["x", "y", "z", "rot180", "rot90", "parity"] as const;
export type SymmetryName = typeof SYMMETRY_NAMES[number];

/** The map x′_i = sign_i · x_{axis_i}. */
export interface Isometry {
  axis: Vec3;
  sign: Vec3;
}

const GENERATORS: Record<SymmetryName, Isometry> = {
  x: { axis: [0, 1, 2], sign: [-1, 1, 1] },
  y: { axis: [0, 1, 2], sign: [1, -1, 1] },
  z: { axis: [0, 1, 2], sign: [1, 1, -1] },
  rot180: { axis: [0, 1, 2], sign: [-1, -1, 1] },
  rot90: { axis: [1, 0, 2], sign: [-1, 1, 1] },
  parity: { axis: [0, 1, 2], sign: [-1, -1, -1] },
};

/** Every isometry that the named ones generate, the identity first. */
export function symmetryGroup(names: readonly SymmetryName[]): Isometry[] {
  const group: Isometry[] = [{ axis: [0, 1, 2], sign: [1, 1, 1] }];
  for (const element of group) {
    for (const { axis, sign } of names.map((name) => GENERATORS[name])) {
      const product = {
        axis: vec3((i) => element.axis[axis[i]]),
        sign: vec3((i) => sign[i] * element.sign[axis[i]]),
      };
      const key = JSON.stringify(product);
      if (!group.some((known) => JSON.stringify(known) === key)) group.push(product);
    }
  }
  return group;
}

export function transformVector({ axis, sign }: Isometry, x: Vec3): Vec3 {
  return vec3((i) => sign[i] * x[axis[i]]);
}

/** Only a reflection has a `plane`, along its axis. */
export interface Symmetry {
  name: SymmetryName;
  plane?: number;
}

/** The axis that a reflection flips; −1 for any other symmetry. */
export function axisOf({ name }: Symmetry): number {
  return ["x", "y", "z"].indexOf(name);
}

/** Where the reflections of an axis lie. There are two when both faces of the domain reflect. */
export function planesOf(symmetries: readonly Symmetry[], axis: number): number[] {
  return symmetries.filter((symmetry) => axisOf(symmetry) === axis).map(({ plane = 0 }) => plane);
}

/** The planes of the reflections, by their axis. */
export type MirrorPlanes = Partial<Record<"x" | "y" | "z", number[]>>;

/** Undefined when every reflection lies at 0. */
export function mirrorPlanes(symmetries: readonly Symmetry[]): MirrorPlanes | undefined {
  if (symmetries.every(({ plane = 0 }) => plane === 0)) return undefined;
  const entries = [..."xyz"].map((name, axis) => [name, planesOf(symmetries, axis)] as const);
  return Object.fromEntries(entries.filter(([, planes]) => planes.length > 0));
}

/** The point on the first reflection of each axis. Turns go through it. */
export function fixedPoint(symmetries: readonly Symmetry[]): Vec3 {
  return vec3((axis) => planesOf(symmetries, axis)[0] ?? 0);
}

/** The patches, followed by their images. Between two reflections, one image is put behind each. */
export function withImages(
  patches: readonly Patch[],
  symmetries: readonly Symmetry[],
  ranks?: readonly number[],
): readonly Patch[] {
  if (symmetries.length === 0) return patches;
  const center = fixedPoint(symmetries);
  const all = symmetryGroup(symmetries.map(({ name }) => name)).flatMap((isometry, k) =>
    k === 0 ? patches : patches.map((patch) => imageOf(patch, isometry, center, ranks))
  );
  for (const axis of [0, 1, 2]) {
    const [first, second] = planesOf(symmetries, axis);
    if (second === undefined) continue;
    const isBetween = ({ origin, spacing, size }: Patch): boolean =>
      (origin[axis] + spacing[axis] * (size[axis] - 1) / 2 - first) * (second - first) > 0;
    const reflection = GENERATORS[SYMMETRY_NAMES[axis]];
    for (const patch of all.filter(isBetween)) {
      all.push(imageOf(patch, reflection, [second, second, second], ranks));
    }
  }
  return all;
}

/** Every place from which the symmetries and the periods may fill a box of coordinates. */
export function imagesOfBox(box: Box, symmetries: readonly Symmetry[], cell: Cell): Box[] {
  let boxes = [box, ...translations(cell).map((by) => shifted(box, by))];
  for (const axis of [0, 1, 2]) {
    const [, second] = planesOf(symmetries, axis);
    if (second === undefined) continue;
    boxes = boxes.flatMap(({ lo, hi }) => [{ lo, hi }, {
      lo: vec3((i) => i === axis ? 2 * second - hi[i] : lo[i]),
      hi: vec3((i) => i === axis ? 2 * second - lo[i] : hi[i]),
    }]);
  }
  const center = fixedPoint(symmetries);
  return symmetryGroup(symmetries.map(({ name }) => name)).flatMap((isometry) =>
    boxes.map(({ lo, hi }) => {
      const [a, b] = [lo, hi].map((x) =>
        add(center, transformVector(isometry, add(x, center, -1)))
      );
      return { lo: vec3((i) => Math.min(a[i], b[i])), hi: vec3((i) => Math.max(a[i], b[i])) };
    })
  );
}

/** For each field of an image, the field of the source and its sign. */
interface Turn {
  fields: Int32Array;
  signs: Int32Array;
}

/** Room for the values of a block, or of a stencil. */
const spare = new Float64Array(2 ** 15);

function copyTurned(
  [nx, ny, nz]: Vec3,
  source: Float64Array,
  { start, strides }: Layout,
  { fields, signs, count }: Turn & { count: number },
  out: Float64Array,
): void {
  for (let k = 0, to = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) {
        const at = start + i * strides[0] + j * strides[1] + k * strides[2] | 0;
        for (let f = 0; f < count; f++) out[to++] = signs[f] * source[at + fields[f]];
      }
    }
  }
}

/** For each component of some tensors, T(Sx) = S T(x) Sᵀ, the one that it comes from and its sign. */
function turnOf({ axis, sign }: Isometry, ranks: readonly number[]): Turn {
  const [fields, signs]: number[][] = [[], []];
  for (const rank of ranks) {
    const first = fields.length;
    const indices = [[[]], [[0], [1], [2]], PAIRS][rank] as readonly (readonly number[])[];
    for (const own of indices) {
      const [i = 0, j] = own.map((k) => axis[k]);
      fields.push(first + (j === undefined ? i : SYM[3 * i + j]));
      signs.push(own.reduce((product, k) => product * sign[k], 1));
    }
  }
  return { fields: Int32Array.from(fields), signs: Int32Array.from(signs) };
}

/** Two tensors, and in evolved variables up to three scalars. */
const GEOMETRY_RANKS = [2, 2, 0, 0, 0];

/** `ranks` are those of the patch's fields. */
export function imageOf(
  patch: Patch,
  isometry: Isometry,
  center: Vec3,
  ranks: readonly number[] = GEOMETRY_RANKS,
): Patch {
  const { axis, sign } = isometry;
  const size = vec3((i) => patch.size[axis[i]]);
  const spacing = vec3((i) => patch.spacing[axis[i]]);
  const origin = vec3((i) => {
    const first = patch.origin[axis[i]] - center[axis[i]];
    return center[i] + (sign[i] > 0 ? first : -first - (size[i] - 1) * spacing[i]);
  });
  for (let i = 0; i < 3; i++) {
    const cells = (origin[i] - patch.origin[i]) / spacing[i];
    if (Math.abs(cells - Math.round(cells)) + Math.abs(spacing[i] / patch.spacing[i] - 1) > 1e-5) {
      throw new InputError(
        `Cannot apply the symmetry to ${patch.sourceOf?.(0) ?? "the grid"}: it does not map ` +
          `grid points to grid points along ${"xyz"[i]}`,
      );
    }
  }
  const flip = (i: number, index: number): number => sign[i] > 0 ? index : size[i] - 1 - index;
  const mapBox = (map: (index: Vec3) => Vec3) => (box: Box): Box =>
    boundingBox([box.lo, box.hi].map(map).map((corner) => ({ lo: corner, hi: corner })));
  const toImage = mapBox((index) => vec3((i) => flip(i, index[axis[i]])));
  const toSource = mapBox((index) => vec3((j) => flip(axis.indexOf(j), index[axis.indexOf(j)])));
  const turn = once(() => turnOf(isometry, ranks));
  const read = (box: Box, step: number, room?: Float64Array, isSketch?: boolean): Float64Array => {
    const count = sizeOf(box, step);
    const source = toSource({ lo: box.lo, hi: vec3((i) => box.lo[i] + (count[i] - 1) * step) });
    const values = patch.read(source, step, room, isSketch);
    const fields = values.length / countOf(box, step);
    const stored = layoutIn(source, source, step, fields).strides;
    const strides = vec3((i) => sign[i] * stored[axis[i]]);
    const corner = strides.reduce(
      (sum, stride, i) => sum - Math.min(0, stride) * (count[i] - 1),
      0,
    );
    const fits = values.length <= spare.length;
    // The source may have filled the room.
    if (fits) spare.set(values);
    const out = fits && room ? room : new Float64Array(values.length);
    copyTurned(count, fits ? spare : values, { start: corner, strides }, {
      ...turn(),
      count: fields,
    }, out);
    return out;
  };
  return {
    origin,
    spacing,
    size,
    read,
    level: patch.level,

    valid: patch.valid?.map(toImage),
    fallback: patch.fallback && toImage(patch.fallback),
    sourceOf: patch.sourceOf && ((field) => patch.sourceOf?.(turn().fields[field]) ?? ""),
  };
}
