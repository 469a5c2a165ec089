/** Least-squares fits in which a frequency and a damping enter nonlinearly, and amplitudes linearly. */
import { inverse, Matrix } from "ml-matrix";
import { addInto, inner, minimumBy, range, scaled } from "../math/arrays.ts";

/** The functions of time whose combination is fitted. */
export type Basis = (times: Float64Array, parameters: readonly number[]) => Float64Array[];

export interface Fit {
  parameters: number[];
  /** One standard deviation, from the scatter about the fit. */
  deviations: number[];
  /** The sum of the squared residuals. */
  misfit: number;
}

/** What is left of each signal after its best combination of the basis is taken away, end to end. */
export function residuals(
  basis: readonly Float64Array[],
  signals: readonly Float64Array[],
): Float64Array {
  const orthonormal: Float64Array[] = [];
  const rest = (v: Float64Array): Float64Array =>
    orthonormal.reduce((left, e) => addInto(left, e, -inner(left, e)), v.slice());
  for (const column of basis) {
    const left = rest(column), square = inner(left, left);
    if (square > 1e-20 * inner(column, column)) orthonormal.push(scaled(left, square ** -0.5));
  }
  const all = new Float64Array(signals.length * basis[0].length);
  signals.forEach((signal, k) => all.set(rest(signal), k * signal.length));
  return all;
}

/** Variable projection: the best of the starts, refined by Gauss-Newton steps. Parameters are of order 1. */
export function fitSeparable(
  basis: Basis,
  { times, signals }: { times: Float64Array; signals: readonly Float64Array[] },
  starts: readonly number[][],
): Fit {
  const left = (parameters: readonly number[]): Float64Array =>
    residuals(basis(times, parameters), signals);
  const cost = (parameters: readonly number[]): number =>
    left(parameters).reduce((sum, r) => sum + r * r, 0);
  let parameters = minimumBy(starts, cost), covariance = Matrix.eye(parameters.length);
  for (let iteration = 0; iteration < 50; iteration++) {
    const from = parameters, here = left(from);
    const slopes = from.map((_, k) =>
      scaled(addInto(left(from.map((x, i) => i === k ? x + 1e-6 : x)), here, -1), 1e6)
    );
    covariance = inverse(slopes.map((a) => slopes.map((b) => inner(a, b))), true);
    const step = covariance.mmul(Matrix.columnVector(slopes.map((slope) => inner(slope, here))))
      .to1DArray();
    parameters = minimumBy([
      from,
      ...range(0, 5).map((k) => from.map((x, i) => x - step[i] / 2 ** k)),
    ], cost);
    if (parameters.every((x, i) => Math.abs(x - from[i]) < 1e-9)) break;
  }
  const freedom = signals.length * (times.length - basis(times, parameters).length) -
    parameters.length;
  const misfit = cost(parameters);
  return {
    parameters,
    misfit,
    deviations: covariance.diag().map((v) => Math.sqrt(v * misfit / freedom)),
  };
}
