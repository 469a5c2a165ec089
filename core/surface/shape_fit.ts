import { addInto, inner, rootMeanSquare, tabulate } from "../math/arrays.ts";
import { gmres } from "../math/gmres.ts";
import type { Vec3 } from "../math/vector.ts";
import { harmonicCount, harmonicsAt, withDegree } from "../sphere/harmonics.ts";
import type { Shape } from "./shape.ts";

/** A point of a surface: its direction and its distance from the center. */
export interface Ray {
  direction: Vec3;
  radius: number;
}

/** The least-squares expansion to degree `lmax`, and the root mean square of its misfit. */
export function fitDegree(
  rays: readonly Ray[],
  lmax: number,
  start: Float64Array = new Float64Array(1),
): { coefficients: Float64Array; misfit: number } {
  const count = harmonicCount(lmax);
  const design = new Float64Array(rays.length * count);
  const rows = rays.map(({ direction }, p) =>
    harmonicsAt(lmax, direction, design.subarray(p * count, (p + 1) * count))
  );
  const transposed = (values: (p: number) => number): Float64Array =>
    rows.reduce((sum, row, p) => addInto(sum, row, values(p)), new Float64Array(count));
  const coefficients = withDegree(start, lmax);
  const gap = (p: number): number => rays[p].radius - inner(rows[p], coefficients);
  // The points cover the sphere about evenly, so the normal equations are well conditioned.
  const { x } = gmres((c) => transposed((p) => inner(rows[p], c)), transposed(gap), {
    tolerance: 1e-5,
  });
  addInto(coefficients, x, 1);
  return { coefficients, misfit: rootMeanSquare(tabulate(rays.length, gap)) };
}

/**
 * Fits points that cover the whole sphere. The degree rises while that halves the misfit, and stops
 * where the points' own error takes over or fewer than three points remain for each coefficient.
 */
export function fitShape(center: Vec3, rays: readonly Ray[]): Shape {
  const most = Math.min(32, Math.floor(Math.sqrt(rays.length / 3)) - 1);
  let fit = fitDegree(rays, 0);
  for (let lmax = 4; lmax < most + 4; lmax += 4) {
    const next = fitDegree(rays, Math.min(lmax, most), fit.coefficients);
    if (lmax > 8 && next.misfit > fit.misfit / 2) break;
    fit = next;
  }
  return { center, coefficients: fit.coefficients };
}
