/** Wigner's d^l_ms(θ), of which spin-weighted harmonics and the rotations of modes are made. */
import { range } from "../math/arrays.ts";
import { harmonicCount, harmonicIndex } from "./harmonics.ts";

/**
 * For one s, a function that gives d^l_ms(θ) at the index l² + l + m, in an array that it reuses.
 * It starts from l = max(|m|, |s|), where d is a product of powers of the half angle's sine and
 * cosine, and rises by the recurrence of Jacobi's polynomials. d²₁₂ = sin θ (1 + cos θ)/2.
 */
export function wignerColumn(lmax: number, s: number): (theta: number) => Float64Array {
  const [d, slope, offset, previous] = range(1, 4).map(() => new Float64Array(harmonicCount(lmax)));
  const starts = range(-lmax, lmax).map((m) => {
    const first = Math.max(Math.abs(m), Math.abs(s));
    const root = (l: number): number => Math.sqrt((l * l - m * m) * (l * l - s * s)) / l || 0;
    for (let l = first; l < lmax; l++) {
      const at = harmonicIndex(l + 1, m);
      slope[at] = (2 * l + 1) / root(l + 1);
      offset[at] = -slope[at] * m * s / (l * (l + 1)) || 0;
      previous[at] = root(l) / root(l + 1);
    }
    const binomial = range(1, Math.abs(m - s)).reduce((c, k) => c * (2 * first + 1 - k) / k, 1);
    return Math.sqrt(binomial) * (m > s ? (-1) ** (m - s) : 1);
  });
  const [sines, cosines] = [0, 1].map(() => new Float64Array(2 * lmax + 1).fill(1));
  return (theta) => {
    const sin = Math.sin(theta / 2);
    const cos = Math.cos(theta / 2);
    const x = cos * cos - sin * sin;
    for (let k = 1; k <= 2 * lmax; k++) {
      sines[k] = sines[k - 1] * sin, cosines[k] = cosines[k - 1] * cos;
    }
    for (let m = -lmax; m <= lmax; m++) {
      let l = Math.max(Math.abs(m), Math.abs(s));
      let lower = 0;
      let value = d[l * l + l + m] = starts[m + lmax] * sines[Math.abs(m - s)] *
        cosines[Math.abs(m + s)];
      while (l++ < lmax) {
        const at = l * l + l + m;
        d[at] = (slope[at] * x + offset[at]) * value - previous[at] * lower;
        lower = value, value = d[at];
      }
    }
    return d;
  };
}
