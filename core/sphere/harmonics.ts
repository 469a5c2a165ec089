/**
 * Real spherical harmonics, orthonormal on the unit sphere and without the Condon-Shortley sign:
 * Y_l0 = P̄_l0(θ), and for m > 0, Y_lm = P̄_lm(θ) cos mφ and Y_l,−m = P̄_lm(θ) sin mφ.
 * The standard complex harmonic is (−1)^m (Y_lm + i Y_l,−m)/√2. Coefficient (l, m) has the index
 * l² + l + m.
 */
import { inner, sumOver, tabulate } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import type { Vec3 } from "../math/vector.ts";

export function harmonicIndex(l: number, m: number): number {
  return l * l + l + m;
}

export function harmonicCount(lmax: number): number {
  return (lmax + 1) ** 2;
}

export function degreeOf(coefficients: ArrayLike<number>): number {
  return Math.round(Math.sqrt(coefficients.length)) - 1;
}

/** A list over (l, m) whose entries depend on l alone. */
export function perDegree(lmax: number, entry: (l: number) => number): Float64Array {
  return tabulate(harmonicCount(lmax), (k) => entry(Math.floor(Math.sqrt(k))));
}

/** The same expansion, cut or padded with zeros. */
export function withDegree(coefficients: Float64Array, lmax: number): Float64Array {
  const resized = new Float64Array(harmonicCount(lmax));
  resized.set(coefficients.subarray(0, resized.length));
  return resized;
}

/** The sum of the squared coefficients of the degrees from `first` to `last`. */
export function power(coefficients: Float64Array, first: number, last = first): number {
  const part = coefficients.subarray(first * first, harmonicCount(last));
  return sumOver(part.length, (k) => part[k] * part[k]);
}

const recurrences = new Map<number, Float64Array>();

/** a_lm = √((4l² − 1)/(l² − m²)) for m < l, and the step from P̄_l−1,l−1 to P̄_ll for m = l. */
export function recurrence(lmax: number): Float64Array {
  return cached(recurrences, lmax, () => {
    const a = new Float64Array(harmonicCount(lmax));
    for (let l = 1; l <= lmax; l++) {
      for (let m = 0; m < l; m++) a[l * l + l + m] = Math.sqrt((4 * l * l - 1) / (l * l - m * m));
      a[l * l + 2 * l] = Math.sqrt(l === 1 ? 3 : (2 * l + 1) / (2 * l));
    }
    // The slots of negative m hold the reciprocals, for the second term of the recurrence.
    for (let l = 2; l <= lmax; l++) {
      for (let m = 0; m < l; m++) a[l * l + m] = 1 / a[l * l + l + m];
    }
    a[1] = 1 / a[2];
    return a;
  });
}

/**
 * Every Y_lm at the unit vector n. P̄_lm = a_lm (z P̄_l−1,m − P̄_l−2,m/a_l−1,m) is stable upward in l,
 * and sin^m θ e^{imφ} = (x + iy)^m, so the poles are no special case.
 */
export function harmonicsAt(
  lmax: number,
  [x, y, z]: Vec3,
  out: Float64Array = new Float64Array(harmonicCount(lmax)),
): Float64Array {
  const a = recurrence(lmax);
  let cos = 1;
  let sin = 0;
  let diagonal = 1 / Math.sqrt(4 * Math.PI);
  for (let m = 0; m <= lmax; m++) {
    if (m > 0) {
      const turned = cos * x - sin * y;
      sin = sin * x + cos * y;
      cos = turned;
      diagonal *= a[m * m + 2 * m];
    }
    let p = diagonal;
    let lower = 0;
    for (let l = m; l <= lmax; l++) {
      const middle = l * l + l;
      if (l > m) {
        const next = a[middle + m] * (z * p - lower);
        lower = p * a[l * l + m];
        p = next;
      }
      out[middle - m] = p * sin;
      out[middle + m] = p * cos;
    }
  }
  return out;
}

/** The function n ↦ Σ c_lm Y_lm(n). */
export function expansion(coefficients: Float64Array): (n: Vec3) => number {
  const lmax = degreeOf(coefficients);
  const harmonics = new Float64Array(coefficients.length);
  return (n: Vec3): number => inner(coefficients, harmonicsAt(lmax, n, harmonics));
}
