/** How large a horizon the mass within a surface allows. */
import { orFault, SamplingError } from "../errors.ts";
import { inner, largestMagnitude } from "../math/arrays.ts";
import { SAMPLE, type Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { meanRadius, positionsOf, radiusJet, type Shape } from "../surface/shape.ts";
import { SurfacePoint } from "../surface/surface_point.ts";

/**
 * A bound on the radius of any horizon inside the first of the surfaces that lies in the data.
 * Hawking's mass has 2m/R = ⟨1 − R²(k² − P²)/4⟩, where R is the areal radius, and k and P are the
 * traces of k_ab and K_ab. Outside a horizon it grows outward, so 2m bounds the horizon's R. A surface
 * that is not round has too little of it, so the largest magnitude takes the place of the mean.
 */
export function largestHorizonIn(slice: Slice, surfaces: Iterable<Shape>): number {
  for (const shape of surfaces) {
    const bound = orFault(() => twiceTheMass(slice, shape));
    if (!(bound instanceof SamplingError)) return bound;
  }
  return Infinity;
}

function twiceTheMass(slice: Slice, shape: Shape): number {
  const grid = gaussGrid(4);
  const radius = radiusJet(shape, grid, 2);
  const samples = slice.sample(positionsOf(shape, grid, radius[0]), "expansion");
  const point = new SurfacePoint();
  const density = new Float64Array(grid.size);
  const product = new Float64Array(grid.size);
  for (let p = 0; p < grid.size; p++) {
    point.moveTo(grid, radius, p);
    point.update(samples, p * SAMPLE.size);
    const { q, k, tangentialK, expansion } = point;
    const inward = point.traceOf(k) + point.traceOf(tangentialK);
    // The mass grows outward only where outgoing light spreads and ingoing light converges.
    if (!(expansion > 0 && inward > 0)) return Infinity;
    density[p] = Math.sqrt(q[0] * q[2] - q[1] * q[1]);
    product[p] = expansion * inward;
  }
  const areal = Math.sqrt(inner(density, grid.weights) / (4 * Math.PI));
  const compactness = largestMagnitude(product.map((x) => 1 - areal ** 2 * x / 4));
  // In the coordinates' units too, should those be the smaller.
  return compactness * Math.max(areal, meanRadius(shape));
}
