/**
 * The paper's basis Φ^{lm} = (n·𝒩_lm)^l (section V A), with the null vectors
 * 𝒩_lm = (i sin(m a_l), i cos(m a_l), 1) and a_l = 2π/(2l+1).
 */
import { tabulate } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import { PAIRS } from "../math/symmetric.ts";
import { degreeOf, harmonicCount, harmonicIndex } from "./harmonics.ts";

/**
 * The change of basis at degree l has the condition number √binomial(2l, l): 430 at the paper's
 * l = 10, and twice as much with each further degree. Up to here it costs under three digits.
 */
export const NULL_BASIS_LMAX = 10;

/** Complex coefficients of the Φ^{lm}, indexed like the real harmonics. */
export interface NullExpansion {
  re: Float64Array;
  im: Float64Array;
}

/** B^{lm} = (−1)^m √((l+m)! (l−m)!/(4π(2l+1)))/l! */
function normalisation(l: number, m: number): number {
  let ratio = 1;
  for (let k = 1; k <= Math.abs(m); k++) ratio *= (l + k) / (l - k + 1);
  return (m % 2 === 0 ? 1 : -1) * Math.sqrt(ratio / (4 * Math.PI * (2 * l + 1)));
}

/** Substitutes Y^{lm} = B^{lm} Σ_k Φ^{lk} e^{−ikm a_l} into a real expansion. */
export function toNullBasis(coefficients: Float64Array): NullExpansion {
  const re = new Float64Array(coefficients.length);
  const im = new Float64Array(coefficients.length);
  for (let l = 0; l <= degreeOf(coefficients); l++) {
    for (let m = -l; m <= l; m++) {
      // The coefficient of the standard complex Y^{lm}, times B^{lm}.
      const cos = coefficients[harmonicIndex(l, Math.abs(m))];
      const sin = coefficients[harmonicIndex(l, -Math.abs(m))];
      const factor = normalisation(l, m) * (m === 0 ? 1 : Math.SQRT1_2) * (m > 0 ? (-1) ** m : 1);
      const a = factor * cos;
      const b = -Math.sign(m) * factor * sin;
      for (let k = -l; k <= l; k++) {
        const angle = 2 * Math.PI * (k * m % (2 * l + 1)) / (2 * l + 1);
        re[harmonicIndex(l, k)] += a * Math.cos(angle) + b * Math.sin(angle);
        im[harmonicIndex(l, k)] += b * Math.cos(angle) - a * Math.sin(angle);
      }
    }
  }
  return { re, im };
}

/** Substitutes Φ^{lk} = Σ_m Y^{lm} e^{ikm a_l}/((2l+1) B^{lm}) into the expansion of a real function. */
export function fromNullBasis({ re, im }: NullExpansion): Float64Array {
  const coefficients = new Float64Array(re.length);
  for (let l = 0; l <= degreeOf(re); l++) {
    for (let m = 0; m <= l; m++) {
      const factor = (m === 0 ? 1 : Math.SQRT2) * (-1) ** m / ((2 * l + 1) * normalisation(l, m));
      for (let k = -l; k <= l; k++) {
        const angle = 2 * Math.PI * (k * m % (2 * l + 1)) / (2 * l + 1);
        const a = factor * re[harmonicIndex(l, k)];
        const b = factor * im[harmonicIndex(l, k)];
        coefficients[harmonicIndex(l, m)] += a * Math.cos(angle) - b * Math.sin(angle);
        if (m > 0) coefficients[harmonicIndex(l, -m)] -= a * Math.sin(angle) + b * Math.cos(angle);
      }
    }
  }
  return coefficients;
}

const nullVectors = new Map<number, Float64Array[]>();

/** sin(m a_l) and cos(m a_l) at the index of (l, m). */
function nullVectorTable(lmax: number): Float64Array[] {
  return cached(
    nullVectors,
    lmax,
    () =>
      [Math.sin, Math.cos].map((trig) =>
        tabulate(harmonicCount(lmax), (k) => {
          const l = Math.floor(Math.sqrt(k));
          return trig(2 * Math.PI * (k - l * l - l) / (2 * l + 1));
        })
      ),
  );
}

/**
 * A real function of direction and its Cartesian derivatives at r = 1: ten numbers for each unit
 * vector, f, ∂_i f and the six ∂_i∂_j f. With p = n·𝒩 and t = 𝒩 − p n,
 *
 *     ∂_i p^l = l p^{l−1} t_i
 *     ∂_i∂_j p^l = l(l−1) p^{l−2} t_i t_j − l p^{l−1} (n_i t_j + n_j t_i + p (δ_ij − n_i n_j))
 *
 * The sums are collected in powers of 𝒩 and projected once for each point.
 */
export function nullBasisDerivatives(
  { re, im }: NullExpansion,
  directions: Float64Array,
): Float64Array {
  const lmax = degreeOf(re);
  const [sines, cosines] = nullVectorTable(lmax);
  const out = new Float64Array(directions.length / 3 * 10);
  const n = new Float64Array(3);
  const g = new Float64Array(3);
  const s = new Float64Array(6);
  const sn = new Float64Array(3);
  for (let point = 0; point < directions.length / 3; point++) {
    const x = directions[3 * point];
    const y = directions[3 * point + 1];
    const z = directions[3 * point + 2];
    // g_i = Σ c l p^{l−1} 𝒩_i and s_ij = Σ c l(l−1) p^{l−2} 𝒩_i 𝒩_j, real parts.
    let f = re[0];
    let gx = 0;
    let gy = 0;
    let gz = 0;
    let sxx = 0;
    let sxy = 0;
    let sxz = 0;
    let syz = 0;
    let szz = 0;
    for (let l = 1; l <= lmax; l++) {
      for (let k = l * l; k < (l + 1) * (l + 1); k++) {
        const sin = sines[k];
        const cos = cosines[k];
        const w = x * sin + y * cos; // p = z + i w
        let a = re[k];
        let b = im[k];
        if (l > 1) {
          // c p^{l−2} by repeated squaring.
          let powerRe = z;
          let powerIm = w;
          for (let exponent = l - 2; exponent > 0; exponent >>= 1) {
            if (exponent & 1) {
              const next = a * powerRe - b * powerIm;
              b = a * powerIm + b * powerRe;
              a = next;
            }
            const square = powerRe * powerRe - powerIm * powerIm;
            powerIm *= 2 * powerRe;
            powerRe = square;
          }
          const real = l * (l - 1) * a;
          const imaginary = l * (l - 1) * b;
          sxx -= real * sin * sin;
          sxy -= real * sin * cos;
          sxz -= imaginary * sin;
          syz -= imaginary * cos;
          szz += real;
          const next = a * z - b * w;
          b = a * w + b * z;
          a = next;
        }
        gx -= l * b * sin;
        gy -= l * b * cos;
        gz += l * a;
        f += a * z - b * w;
      }
    }
    n[0] = x, n[1] = y, n[2] = z, g[0] = gx, g[1] = gy, g[2] = gz;
    s[0] = sxx, s[1] = sxy, s[2] = sxz, s[3] = -sxx - szz, s[4] = syz, s[5] = szz;
    sn[0] = sxx * x + sxy * y + sxz * z;
    sn[1] = sxy * x + s[3] * y + syz * z;
    sn[2] = sxz * x + syz * y + szz * z;
    const gn = gx * x + gy * y + gz * z;
    const snn = sn[0] * x + sn[1] * y + sn[2] * z;
    const at = 10 * point;
    out[at] = f;
    for (let i = 0; i < 3; i++) out[at + 1 + i] = g[i] - gn * n[i];
    for (let c = 0; c < 6; c++) {
      const i = PAIRS[c][0];
      const j = PAIRS[c][1];
      out[at + 4 + c] = s[c] - n[i] * sn[j] - n[j] * sn[i] + snn * n[i] * n[j] -
        n[i] * out[at + 1 + j] - n[j] * out[at + 1 + i] - gn * ((i === j ? 1 : 0) - n[i] * n[j]);
    }
  }
  return out;
}
