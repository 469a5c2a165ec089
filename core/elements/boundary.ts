/** Where the elements end: at excisions, at the outer edge, and where some are missing. */
import { groupBy, sumOver } from "../math/arrays.ts";
import {
  add,
  distance,
  dot,
  norm,
  scale,
  subtract,
  unit,
  type Vec3,
  vec3,
} from "../math/vector.ts";
import { overlaps } from "../slice/box.ts";
import type { Box } from "../slice/slice.ts";
import { meanRadius, type Shape } from "../surface/shape.ts";
import { fitDegree } from "../surface/shape_fit.ts";
import { BoxTree } from "./box_tree.ts";
import type { Side } from "./chart.ts";
import type { Element } from "./element.ts";
import type { Mesh } from "./mesh.ts";

export interface Excision {
  shape: Shape;
  /** The least mean distance between the points around it. */
  spacing: number;
}

export interface Boundary {
  excisions: Excision[];
  /** A point on the rim of each hole in the mesh that is neither an excision nor due to a bad map. */
  gaps: Vec3[];
}

interface Face extends Side {
  element: Element;
}

/** A piece of the boundary, with its area times the normal out of the data. */
interface Facet {
  position: Vec3;
  area: Vec3;
}

/** Steps out of a face, in ξ: for the quick test, and for the exact one. */
const STEP = { quick: 0.1, exact: 0.03 };
/** An excision is fitted to this degree, with about so many points, and to this share of its radius. */
const FIT = { lmax: 10, points: 600, misfit: 0.01 };
/** The outer edge has a bay where the cosine between its normal and the way out falls below this. */
const BAY = -0.3;
/** No symmetry of a mesh gives two faces the same height along this direction. */
const SKEW: Vec3 = [1, Math.SQRT2, Math.PI];

export function boundaryOf(mesh: Mesh): Boundary {
  const all = mesh.elements.flatMap((element) =>
    element.chart.axes.flatMap((_, axis) => [-1, 1].map((sign) => ({ element, axis, sign })))
  );
  const free = withoutTwins(all).filter((face) => isFree(mesh, face));
  const boundary: Boundary = { excisions: [], gaps: [] };
  for (const faces of joined(free)) {
    const facets = facetsOf(faces);
    const gapAt = ({ position }: Facet): void => {
      if (!touchesLeftOut(mesh, faces)) boundary.gaps.push(position);
    };
    const center = centroidOf(facets);
    const outward = ({ position, area }: Facet): number => dot(area, subtract(position, center));
    // Three times the enclosed volume, which is negative around a cavity.
    if (sumOver(facets.length, (k) => outward(facets[k])) > 0) {
      const bay = facets.find((facet) =>
        outward(facet) < BAY * norm(facet.area) * distance(facet.position, center)
      );
      if (bay) gapAt(bay);
    } else if (!holdsElements(mesh, center, facets)) {
      const shape = smoothShape(center, facets);
      const spacing = Math.min(...faces.flatMap(({ element }) => element.spacings));
      if (shape) boundary.excisions.push({ shape, spacing });
      else gapAt(facets[0]);
    }
  }
  return boundary;
}

/** Most faces are stored by both neighbours, with the same corners. That is quick to see. */
function withoutTwins(faces: readonly Face[]): Face[] {
  const single = new Map<number, { face: Face; middle: Vec3 }>();
  const twins = new Set<Face>();
  for (const face of faces) {
    const { element, axis, sign } = face;
    const { extents } = element.stored;
    const last = vec3((a) => (extents[a] - 1) * strideOf(extents, a));
    const first = sign > 0 ? last[axis] : 0;
    const [u, v] = [last[(axis + 1) % 3], last[(axis + 2) % 3]];
    const diagonal = add(element.pointAt(first), element.pointAt(first + u + v));
    const middle = add(diagonal, add(element.pointAt(first + u), element.pointAt(first + v)));
    const key = Math.fround(dot(middle, SKEW));
    const other = single.get(key);
    const isTwin = other && other.face.element !== element &&
      distance(other.middle, middle) < 1e-5 * distance(element.span.lo, element.span.hi);
    if (isTwin) twins.add(face).add(other.face);
    else single.set(key, { face, middle });
  }
  return faces.filter((face) => !twins.has(face));
}

function strideOf(extents: Vec3, axis: number): number {
  return axis === 0 ? 1 : axis === 1 ? extents[0] : extents[0] * extents[1];
}

function isFree(mesh: Mesh, face: Face): boolean {
  const { element, axis, sign } = face;
  if (element.chart.axes.length === 3 && mesh.seemsToHold(beyond(face), element)) return false;
  const [{ place }] = element.chart.faceRule(face, 1);
  const { position, gradients } = element.map.frameAt(place);
  const normal = gradients[axis];
  const outside = add(position, normal, sign * STEP.exact / dot(normal, normal));
  return !mesh.locate(outside, 1e-4);
}

/** A point beyond a face, from the two stored ones that are nearest to its middle. */
function beyond({ element, axis, sign }: Face): Vec3 {
  const { extents, axes } = element.chart;
  const { nodes } = axes[axis];
  const index = (a: number): number =>
    a !== axis ? extents[a] >> 1 : sign > 0 ? nodes.length - 1 : 0;
  const number = sumOver(3, (a) => strideOf(extents, a) * index(a));
  const last = element.pointAt(number);
  const along = subtract(last, element.pointAt(number - sign * strideOf(extents, axis)));
  return add(last, along, (1 + STEP.quick + nodes[0]) / (nodes[1] - nodes[0]));
}

/** The groups of faces that share corners. */
function joined(faces: readonly Face[]): Face[][] {
  const corners = faces.flatMap((face, number) => {
    const { chart, map, spacings } = face.element;
    const reach = 0.2 * Math.min(...spacings);
    return chart.faceCorners(face).map((place): { number: number; box: Box } => {
      const { position } = map.frameAt(place);
      const [lo, hi] = [-reach, reach].map((by) => add(position, [1, 1, 1], by));
      return { number, box: { lo, hi } };
    });
  });
  const parents = faces.map((_, number) => number);
  const rootOf = (number: number): number => {
    while (parents[number] !== number) number = parents[number] = parents[parents[number]];
    return number;
  };
  const tree = corners.length > 0 ? new BoxTree(corners) : undefined;
  for (const { number, box } of corners) {
    for (const other of tree?.meeting(box) ?? []) parents[rootOf(other.number)] = rootOf(number);
  }
  return [...groupBy(faces.keys(), rootOf).values()].map((group) => group.map((k) => faces[k]));
}

function facetsOf(faces: readonly Face[]): Facet[] {
  const count = Math.max(2, Math.ceil(Math.sqrt(FIT.points / faces.length)));
  return faces.flatMap((face) =>
    face.element.chart.faceRule(face, count).map(({ place, weight }) => {
      const { position, gradients, volume } = face.element.map.frameAt(place);
      return { position, area: scale(gradients[face.axis], face.sign * weight * volume) };
    })
  );
}

function centroidOf(facets: readonly Facet[]): Vec3 {
  const total = sumOver(facets.length, (k) => norm(facets[k].area));
  return facets.reduce<Vec3>(
    (sum, { position, area }) => add(sum, position, norm(area) / total),
    [0, 0, 0],
  );
}

/** Whether one of the faces borders on an element whose map cannot be inverted. */
function touchesLeftOut({ leftOut }: Mesh, faces: readonly Face[]): boolean {
  return leftOut.length > 0 && faces.some((face) => {
    const point = beyond(face);
    const reach = Math.max(...face.element.spacings);
    return leftOut.some((element) =>
      overlaps(element.box, { lo: point, hi: point }) &&
      element.stored.coordinates[0].some((_, p) => distance(element.pointAt(p), point) < reach)
    );
  });
}

/** A user may save the holes' shells and the far zone, and nothing in between. */
function holdsElements(mesh: Mesh, center: Vec3, facets: readonly Facet[]): boolean {
  const radius = facets.reduce((r, { position }) => Math.min(r, distance(position, center)), 1 / 0);
  return mesh.elements.some((element) => distance(element.pointAt(0), center) < 0.8 * radius);
}

function smoothShape(center: Vec3, facets: readonly Facet[]): Shape | undefined {
  const rays = facets.map(({ position }) => ({
    direction: unit(subtract(position, center)),
    radius: distance(position, center),
  }));
  const { coefficients, misfit } = fitDegree(rays, FIT.lmax, fitDegree(rays, 0).coefficients);
  const shape = { center, coefficients };
  return misfit < FIT.misfit * meanRadius(shape) ? shape : undefined;
}
