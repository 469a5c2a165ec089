/** Meshes of curved elements, like those of spectral codes, for checks and tests. */
import type { Nodes } from "../core/elements/axis.ts";
import { chartOf, type StoredElement } from "../core/elements/element.ts";
import { type ElementSlice, elementSlice } from "../core/elements/element_slice.ts";
import { tabulate } from "../core/math/arrays.ts";
import { add, AXES, fromAngles, norm, scale, unit, type Vec3, vec3 } from "../core/math/vector.ts";
import { boxOfSize, indicesOf } from "../core/slice/box.ts";
import { gaussLegendre } from "../core/sphere/legendre.ts";

/** The map of a block, from [−1, 1]³. That of a harmonic shell takes (ξ, θ, φ). */
export type BlockMap = (xi: Vec3) => Vec3;

export interface Block {
  map: BlockMap;
  extents: Vec3;
  /** Gauss-Lobatto points by default. A harmonic shell names one kind. */
  nodes?: readonly Nodes[];
  /** Each axis is cut into 2^level elements. */
  levels?: Vec3;
}

/** The distance of a surface from a center, toward a point at this offset. */
export type Radius = (offset: Vec3) => number;

/** The six faces of the cube [−1, 1]³, each with points at equal angles. */
const CUBE_FACES: readonly ((u: number, v: number) => Vec3)[] = [0, 1, 2].flatMap((axis) =>
  [1, -1].map((sign) => (u: number, v: number): Vec3 => {
    const [a, b] = [u, v].map((xi) => Math.tan(Math.PI * xi / 4));
    return add(add(scale(AXES[axis], sign), AXES[(axis + 1) % 3], a), AXES[(axis + 2) % 3], b);
  })
);

/** The radius grows geometrically, from the inner surface at ξ = −1 to the outer at ξ = 1. */
function along(center: Vec3, offset: Vec3, xi: number, inner: Radius, outer: Radius): Vec3 {
  const least = inner(offset);
  return add(center, unit(offset), least * (outer(offset) / least) ** ((xi + 1) / 2));
}

export function wedges(
  center: Vec3,
  inner: Radius,
  outer: Radius,
  faces: typeof CUBE_FACES = CUBE_FACES,
): BlockMap[] {
  return faces.map((face) => ([u, v, xi]) => along(center, face(u, v), xi, inner, outer));
}

export function harmonicShell(center: Vec3, inner: Radius, outer: Radius): BlockMap {
  return ([xi, theta, phi]) => along(center, fromAngles(theta, phi), xi, inner, outer);
}

/**
 * The 44 blocks of a binary with its holes at x = ±a: for each a shell and the rest of a cube, and
 * around both an envelope out to 10 a and a shell out to 30 a.
 */
export function binaryMaps(
  a: number,
  excisions: readonly [Radius, Radius],
): Record<"shells" | "cubes" | "envelope" | "outer", BlockMap[]> {
  const centers: Vec3[] = [[a, 0, 0], [-a, 0, 0]];
  const middle: Radius = () => 0.7 * a;
  const around = centers.flatMap((center, hole) =>
    CUBE_FACES.filter((_, k) => k !== 1 - hole)
      .map((face) => (u: number, v: number) => add(center, face(u, v), a))
  );
  return {
    shells: centers.flatMap((center, hole) => wedges(center, excisions[hole], middle)),
    cubes: centers.flatMap((center) => wedges(center, middle, (offset) => a * norm(offset))),
    envelope: wedges([0, 0, 0], norm, () => 10 * a, around),
    outer: wedges([0, 0, 0], () => 10 * a, () => 30 * a, around),
  };
}

/** The elements of some blocks, with SpECTRE's names. */
export function elementsOf(blocks: readonly Block[]): StoredElement[] {
  return blocks.flatMap((block, number) => {
    const { map, extents, nodes = ["lobatto", "lobatto", "lobatto"], levels = [0, 0, 0] } = block;
    const { axes } = chartOf({ nodes, extents });
    const angles = [
      (j: number): number => Math.acos(gaussLegendre(extents[1]).nodes[j]),
      (k: number): number => 2 * Math.PI * k / extents[2],
    ];
    const indices = indicesOf(boxOfSize(extents));
    return indicesOf(boxOfSize(vec3((a) => 2 ** levels[a]))).map((part) => {
      const logical = (a: number, i: number): number =>
        axes[a] ? (axes[a].nodes[i] + 1 + 2 * part[a]) / 2 ** levels[a] - 1 : angles[a - 1](i);
      const points = indices.map((index) => map(vec3((a) => logical(a, index[a]))));
      return {
        name: `[B${number},(${levels.map((level, a) => `L${level}I${part[a]}`)})]`,
        extents,
        nodes,
        coordinates: [0, 1, 2].map((c) => tabulate(points.length, (p) => points[p][c])),
      };
    });
  });
}

/** Some numbers at each of the points x, y, z, x, y, z, …, point after point. */
export type Values = (points: Float64Array) => Float64Array;

/** One array for each of the numbers, at the points of an element. */
export function fieldsIn({ coordinates }: StoredElement, values: Values): Float64Array[] {
  const { length } = coordinates[0];
  const all = values(tabulate(3 * length, (k) => coordinates[k % 3][Math.floor(k / 3)]));
  const count = all.length / length;
  return Array.from(
    { length: count },
    (_, field) => tabulate(length, (p) => all[p * count + field]),
  );
}

/** γ_ij and K_ij on some blocks, stored in double or in single precision. */
export function sliceOn(blocks: readonly Block[], values: Values, isSingle = false): ElementSlice {
  const exact = elementsOf(blocks);
  const stored = (all: readonly Float64Array[]): Float64Array[] =>
    all.map((array) => isSingle ? array.map(Math.fround) : array);
  return elementSlice(
    exact.map((element) => ({ ...element, coordinates: stored(element.coordinates) })),
    (indices) => indices.map((index) => stored(fieldsIn(exact[index], values))),
    { isSingle: { coordinates: isSingle, fields: isSingle } },
  );
}
