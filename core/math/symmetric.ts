/** Symmetric 3×3 tensors, stored as xx, xy, xz, yy, yz, zz from some position `at` of a list. */

/** The stored position of component (i, j) is `SYM[3 * i + j]`. */
export const SYM: Uint8Array = Uint8Array.of(0, 1, 2, 1, 3, 4, 2, 4, 5);

/** The indices (i, j) of each stored component. */
export const PAIRS: readonly (readonly [number, number])[] = [
  [0, 0],
  [0, 1],
  [0, 2],
  [1, 1],
  [1, 2],
  [2, 2],
];

export const COMPONENT_NAMES: readonly string[] = ["xx", "xy", "xz", "yy", "yz", "zz"];

export function determinant(t: Float64Array, at: number): number {
  const xx = t[at];
  const xy = t[at + 1];
  const xz = t[at + 2];
  const yy = t[at + 3];
  const yz = t[at + 4];
  const zz = t[at + 5];
  return xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
}

/** Sylvester's criterion. */
export function isPositiveDefinite(t: Float64Array, at: number): boolean {
  return t[at] > 0 && t[at] * t[at + 3] > t[at + 1] * t[at + 1] && determinant(t, at) > 0;
}

/** Writes the inverse into `out` and returns the determinant. */
export function invert(t: Float64Array, at: number, out: Float64Array): number {
  const xx = t[at];
  const xy = t[at + 1];
  const xz = t[at + 2];
  const yy = t[at + 3];
  const yz = t[at + 4];
  const zz = t[at + 5];
  const det = determinant(t, at);
  const inverse = 1 / det;
  out[0] = (yy * zz - yz * yz) * inverse;
  out[1] = (xz * yz - xy * zz) * inverse;
  out[2] = (xy * yz - xz * yy) * inverse;
  out[3] = (xx * zz - xz * xz) * inverse;
  out[4] = (xy * xz - xx * yz) * inverse;
  out[5] = (xx * yy - xy * xy) * inverse;
  return det;
}

/** out_i = t_ij a_j */
export function contract(t: Float64Array, at: number, a: Float64Array, out: Float64Array): void {
  out[0] = t[at] * a[0] + t[at + 1] * a[1] + t[at + 2] * a[2];
  out[1] = t[at + 1] * a[0] + t[at + 3] * a[1] + t[at + 4] * a[2];
  out[2] = t[at + 2] * a[0] + t[at + 4] * a[1] + t[at + 5] * a[2];
}

/** t_ij a_i b_j */
export function form(t: Float64Array, at: number, a: Float64Array, b: Float64Array): number {
  return a[0] * (t[at] * b[0] + t[at + 1] * b[1] + t[at + 2] * b[2]) +
    a[1] * (t[at + 1] * b[0] + t[at + 3] * b[1] + t[at + 4] * b[2]) +
    a[2] * (t[at + 2] * b[0] + t[at + 4] * b[1] + t[at + 5] * b[2]);
}

/** t_ij w_ij */
export function trace(t: Float64Array, at: number, w: Float64Array): number {
  return t[at] * w[0] + t[at + 3] * w[3] + t[at + 5] * w[5] +
    2 * (t[at + 1] * w[1] + t[at + 2] * w[2] + t[at + 4] * w[4]);
}
