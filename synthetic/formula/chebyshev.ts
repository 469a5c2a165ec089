import { range, sumOver, tabulate } from "../../core/math/arrays.ts";
import type { Primitive } from "./expression.ts";

/** Σ c_k T_k(x), by Clenshaw's recurrence. */
export function chebyshevSum(c: ArrayLike<number>, x: number): number {
  let next = 0;
  let after = 0;
  for (let k = c.length - 1; k > 0; k--) {
    const current = c[k] + 2 * x * next - after;
    after = next, next = current;
  }
  return c[0] + x * next - after;
}

/** The coefficients of the derivative. */
export function chebyshevSlope(c: Float64Array): Float64Array {
  const slope = new Float64Array(c.length);
  for (let k = c.length - 1; k > 0; k--) slope[k - 1] = (slope[k + 1] ?? 0) + 2 * k * c[k];
  slope[0] /= 2;
  return slope;
}

/** The zeros of T_n. */
export function chebyshevNodes(n: number): Float64Array {
  return tabulate(n, (j) => Math.cos(Math.PI * (j + 0.5) / n));
}

/** The coefficients of the polynomial through values at `chebyshevNodes`. */
export function chebyshevFit(values: Float64Array): Float64Array {
  const n = values.length;
  return tabulate(
    n,
    (k) => (k ? 2 : 1) / n * sumOver(n, (j) => values[j] * Math.cos(Math.PI * k * (j + 0.5) / n)),
  );
}

/** Σ rows[i][j] T_i(a) T_j(b), as a function for formulas. Equal names must mean equal tables. */
export function chebyshevSurface(name: string, rows: readonly Float64Array[]): Primitive {
  const column = new Float64Array(rows.length);
  return {
    name,
    value(a, b) {
      for (let i = 0; i < rows.length; i++) column[i] = chebyshevSum(rows[i], b);
      return chebyshevSum(column, a);
    },
    partial({ args: [a, b] }, index) {
      if (index === 1) return a.apply(chebyshevSurface(`${name}b`, rows.map(chebyshevSlope)), b);
      const slopes = range(0, rows[0].length - 1).map((j) =>
        chebyshevSlope(tabulate(rows.length, (i) => rows[i][j]))
      );
      const table = rows.map((_, i) => tabulate(slopes.length, (j) => slopes[j][i]));
      return a.apply(chebyshevSurface(`a${name}`, table), b);
    },
  };
}
