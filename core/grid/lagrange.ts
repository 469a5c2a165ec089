/** The widest stencil: two more points than order 8 needs, for its error estimate. */
export const MAX_WIDTH = 12;

/**
 * The weights of the Lagrange polynomial through the nodes 0, 1, …, width − 1 at position t, for
 * the value, the first and the second derivative: `out[3 * node + derivative]`. Each basis
 * polynomial is built factor by factor together with its derivatives.
 */
export function lagrangeWeights(
  width: number,
  t: number,
  spacing: number,
  out: Float64Array,
): void {
  for (let node = 0; node < width; node++) {
    let value = 1;
    let first = 0;
    let second = 0;
    let denominator = 1;
    for (let other = 0; other < width; other++) {
      if (other === node) continue;
      second = second * (t - other) + 2 * first;
      first = first * (t - other) + value;
      value *= t - other;
      denominator *= node - other;
    }
    out[3 * node] = value / denominator;
    out[3 * node + 1] = first / (denominator * spacing);
    out[3 * node + 2] = second / (denominator * spacing * spacing);
  }
}
