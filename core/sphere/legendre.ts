import { cached } from "../math/memo.ts";

/** P_0(x) … P_lmax(x), by Bonnet's recurrence. */
export function legendrePolynomials(lmax: number, x: number): number[] {
  const p = [1, x];
  for (let l = 2; l <= lmax; l++) p.push(((2 * l - 1) * x * p[l - 1] - (l - 1) * p[l - 2]) / l);
  return lmax === 0 ? [1] : p;
}

/** Y_l(χ) = √((2l+1)/4π) P_l(χ) for l = 0 … lmax. */
export function zonalHarmonics(lmax: number, chi: number): number[] {
  const y = legendrePolynomials(lmax, chi);
  for (let l = 0; l <= lmax; l++) y[l] *= Math.sqrt((2 * l + 1) / (4 * Math.PI));
  return y;
}

export interface Quadrature {
  nodes: Float64Array;
  weights: Float64Array;
}

const rules = new Map<number, Quadrature>();

/** The n-point Gauss-Legendre rule on [−1, 1], exact to degree 2n − 1. Nodes descend. */
export function gaussLegendre(n: number): Quadrature {
  return cached(rules, n, () => {
    const nodes = new Float64Array(n);
    const weights = new Float64Array(n);
    for (let i = 0; i < n / 2; i++) {
      let x = Math.cos(Math.PI * (i + 0.75) / (n + 0.5));
      let slope = 1;
      for (let step = 0; step < 6; step++) {
        const p = legendrePolynomials(n, x);
        slope = n * (p[n - 1] - x * p[n]) / ((1 - x) * (1 + x));
        x -= p[n] / slope;
      }
      nodes[n - 1 - i] = -x;
      nodes[i] = x;
      weights[i] = weights[n - 1 - i] = 2 / ((1 - x) * (1 + x) * slope * slope);
    }
    return { nodes, weights };
  });
}
