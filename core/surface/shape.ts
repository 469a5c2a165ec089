import { addInto, extent, inner, sumOver, tabulate } from "../math/arrays.ts";
import { memoize } from "../math/memo.ts";
import { add, norm, scale, subtract, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import type { SphereGrid } from "../sphere/grid.ts";
import { degreeOf, expansion, harmonicCount, withDegree } from "../sphere/harmonics.ts";
import { NULL_BASIS_LMAX, nullBasisDerivatives, toNullBasis } from "../sphere/null_basis.ts";
import { gridForDegree } from "../sphere/spectrum.ts";
import { type Jet, sphereTransform } from "../sphere/transform.ts";
import { form } from "../math/symmetric.ts";

/** A star-shaped surface X = center + h(n) n, with h in real spherical harmonics. */
export interface Shape {
  readonly center: Vec3;
  /** The coefficient (l, m) has the index l² + l + m. */
  readonly coefficients: Float64Array;
}

export function lmaxOf(shape: Shape): number {
  return degreeOf(shape.coefficients);
}

export function withLmax({ center, coefficients }: Shape, lmax: number): Shape {
  return { center, coefficients: withDegree(coefficients, lmax) };
}

/** The surface h + length · δh, with δh in the same harmonics. */
export function advanced({ center, coefficients }: Shape, step: Float64Array, length = 1): Shape {
  return { center, coefficients: addInto(coefficients.slice(), step, length) };
}

export function meanRadius(shape: Shape): number {
  return shape.coefficients[0] / Math.sqrt(4 * Math.PI);
}

/** The radius of the sphere with the same volume. Unlike the mean radius, it has no regard to the center. */
export const volumeRadius: (shape: Shape) => number = memoize((shape: Shape) => {
  const grid = gridForDegree(Math.max(4, lmaxOf(shape)));
  const [h] = radiusJet(shape, grid);
  return Math.cbrt(inner(h.map((r) => r ** 3), grid.weights) / (4 * Math.PI));
});

/** A coordinate sphere. */
export function sphereShape(center: Vec3, radius: number): Shape {
  return { center, coefficients: Float64Array.of(radius * Math.sqrt(4 * Math.PI)) };
}

/** The surface at the distance `radius(n)` from the center in each direction n, up to degree `lmax`. */
export function shapeFromRadius(center: Vec3, radius: (n: Vec3) => number, lmax: number): Shape {
  const grid = gridForDegree(lmax);
  const reference = radius([0, 0, 1]);
  // Transforming only the variation keeps round-off out of the high degrees.
  const variation = tabulate(grid.size, (p) => radius(vectorAt(grid.directions, p)) - reference);
  const coefficients = sphereTransform(grid, lmax).analyze(variation);
  coefficients[0] += reference * Math.sqrt(4 * Math.PI);
  return { center, coefficients };
}

/** h on a grid, with derivatives up to `order`, by the separable transform. */
export function radiusJet(shape: Shape, grid: SphereGrid, order: 0 | 1 | 2 = 0): Jet {
  return sphereTransform(grid, lmaxOf(shape)).synthesize(shape.coefficients, order);
}

/**
 * h with two derivatives, by the paper's route (section V A): Cartesian derivatives of the
 * null-vector basis, projected on the round frame. Real harmonics supply the degrees above those for
 * which that basis is well conditioned.
 */
export function radiusJetByNullBasis(shape: Shape, grid: SphereGrid): Jet {
  const low = withDegree(shape.coefficients, Math.min(NULL_BASIS_LMAX, lmaxOf(shape)));
  const high = addInto(shape.coefficients.slice(), low, -1);
  const jet = radiusJet({ center: shape.center, coefficients: high }, grid, 2);
  const cartesian = nullBasisDerivatives(toNullBasis(low), grid.directions);
  const e1 = new Float64Array(3);
  const e2 = new Float64Array(3);
  for (let p = 0, at = 0; p < grid.size; p++, at += 10) {
    jet[0][p] += cartesian[at];
    for (let i = 0; i < 3; i++) {
      jet[1][p] += cartesian[at + 1 + i] * (e1[i] = grid.frame[0][3 * p + i]);
      jet[2][p] += cartesian[at + 1 + i] * (e2[i] = grid.frame[1][3 * p + i]);
    }
    jet[3][p] += form(cartesian, at + 4, e1, e1);
    jet[4][p] += form(cartesian, at + 4, e1, e2);
    jet[5][p] += form(cartesian, at + 4, e2, e2);
  }
  return jet;
}

/** The Cartesian positions of the surface's points, as x, y, z, x, y, z, … */
export function positionsOf(
  shape: Shape,
  grid: SphereGrid,
  radii: Float64Array = radiusJet(shape, grid)[0],
): Float64Array {
  const positions = new Float64Array(3 * grid.size);
  for (let k = 0; k < positions.length; k++) {
    positions[k] = shape.center[k % 3] + radii[(k / 3) | 0] * grid.directions[k];
  }
  return positions;
}

/** The points at which the data under a surface are judged. */
export function probePoints(shape: Shape): Float64Array {
  return positionsOf(shape, gridForDegree(12));
}

/** The flat-space area that belongs to each grid point: h √(h² + |∇h|²) dΩ. */
export function flatAreas(grid: SphereGrid, [h, h1, h2]: Jet): Float64Array {
  return grid.weights.map((w, p) => w * h[p] * Math.sqrt(h[p] ** 2 + h1[p] ** 2 + h2[p] ** 2));
}

/** The centroid, weighted by flat coordinate area. */
export function centroid(shape: Shape): Vec3 {
  const grid = gridForDegree(Math.max(8, lmaxOf(shape)));
  const jet = radiusJet(shape, grid, 1);
  let sum: Vec3 = [0, 0, 0];
  let total = 0;
  flatAreas(grid, jet).forEach((area, p) => {
    sum = add(sum, vectorAt(grid.directions, p), area * jet[0][p]);
    total += area;
  });
  return add(shape.center, sum, 1 / total);
}

/** How fast the centroid moves when h changes at the given rate. Both come with their gradients. */
export function centroidRate(grid: SphereGrid, radius: Jet, [rate, r1, r2]: Jet): Vec3 {
  const [h, h1, h2] = radius;
  const areas = flatAreas(grid, radius);
  const growth = areas.map((area, p) =>
    area * (rate[p] / h[p] +
      (h[p] * rate[p] + h1[p] * r1[p] + h2[p] * r2[p]) / (h[p] ** 2 + h1[p] ** 2 + h2[p] ** 2))
  );
  const [total, gain] = [areas, growth].map((parts) => sumOver(grid.size, (p) => parts[p]));
  const moved = areas.map((area, p) => area * (rate[p] - h[p] * gain / total) + growth[p] * h[p]);
  return vec3((i) => sumOver(grid.size, (p) => moved[p] * grid.directions[3 * p + i]) / total);
}

export function radiusRange(shape: Shape): [number, number] {
  return extent(radiusJet(shape, gridForDegree(Math.max(8, lmaxOf(shape))))[0]);
}

/** r − h along the ray from the center to a point: negative inside the surface. */
export function radialGap(shape: Shape): (point: Vec3) => number {
  const radius = expansion(shape.coefficients);
  return (point: Vec3): number => {
    const offset = subtract(point, shape.center);
    const r = norm(offset);
    return r - radius(r > 0 ? scale(offset, 1 / r) : [0, 0, 1]);
  };
}

/** The same surface, expanded about another point inside it. */
export function recentered(shape: Shape, center: Vec3, lmax = lmaxOf(shape)): Shape {
  const gap = radialGap(shape);
  const mean = meanRadius(shape);
  return shapeFromRadius(center, (n) => {
    // The secant method along the ray; the gap's slope is near 1.
    let r = mean;
    let value = gap(add(center, n, r));
    let slope = 1;
    for (let step = 0; step < 30 && Math.abs(value) > 1e-14 * mean; step++) {
      const next = Math.max(r - value / slope, r / 2);
      const nextValue = gap(add(center, n, next));
      if (next === r) break;
      slope = Math.max(0.2, (nextValue - value) / (next - r));
      r = next, value = nextValue;
    }
    return r;
  }, lmax);
}

/** The same surface without the trailing degrees whose coefficients are below `tolerance` · radius. */
export function trimmed(shape: Shape, tolerance: number): Shape {
  const bound = tolerance * shape.coefficients[0];
  const last = shape.coefficients.findLastIndex((c) => Math.abs(c) > bound);
  const lmax = Math.floor(Math.sqrt(Math.max(0, last)));
  return { center: shape.center, coefficients: shape.coefficients.slice(0, harmonicCount(lmax)) };
}
