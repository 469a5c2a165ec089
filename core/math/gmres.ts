import { addInto, combine, euclideanNorm, inner, multiply, scaled } from "./arrays.ts";

export type LinearOperator = (x: Float64Array) => Float64Array;

export interface GmresOptions {
  /** The diagonal of an approximate inverse. */
  preconditioner?: Float64Array;
  /** The residual to reach, relative to the right-hand side. */
  tolerance: number;
  maxIterations?: number;
}

/**
 * Solves A x = b by GMRES (Saad and Schultz 1986), preconditioned on the right. The operators here
 * are pairs of spherical transforms, far cheaper to apply than to assemble.
 */
export function gmres(
  apply: LinearOperator,
  b: Float64Array,
  { preconditioner, tolerance, maxIterations = 150 }: GmresOptions,
): { x: Float64Array; converged: boolean } {
  const size = euclideanNorm(b);
  if (!(size > 0)) return { x: new Float64Array(b.length), converged: size === 0 };
  const precondition: LinearOperator = (v) => preconditioner ? multiply(v, preconditioner) : v;
  const basis = [scaled(b, 1 / size)];
  const columns: number[][] = [];
  const residual = [size];
  const cos: number[] = [];
  const sin: number[] = [];
  let converged = false;
  for (let k = 0; k < maxIterations && !converged; k++) {
    const next = apply(precondition(basis[k]));
    const column = basis.map((v) => {
      const overlap = inner(next, v);
      addInto(next, v, -overlap);
      return overlap;
    });
    const rest = euclideanNorm(next);
    // Givens rotations keep the least-squares problem triangular.
    for (let i = 0; i < k; i++) {
      const upper = cos[i] * column[i] + sin[i] * column[i + 1];
      column[i + 1] = cos[i] * column[i + 1] - sin[i] * column[i];
      column[i] = upper;
    }
    const diagonal = Math.hypot(column[k], rest);
    if (!(diagonal > 0)) break;
    cos.push(column[k] / diagonal);
    sin.push(rest / diagonal);
    column[k] = diagonal;
    columns.push(column);
    residual.push(-sin[k] * residual[k]);
    residual[k] *= cos[k];
    converged = Math.abs(residual[k + 1]) <= tolerance * size;
    if (!converged) basis.push(scaled(next, 1 / rest));
  }
  const y = new Float64Array(basis.length);
  for (let i = columns.length - 1; i >= 0; i--) {
    let sum = residual[i];
    for (let j = i + 1; j < columns.length; j++) sum -= columns[j][i] * y[j];
    y[i] = sum / columns[i][i];
  }
  return { x: precondition(combine(basis, y)), converged };
}
