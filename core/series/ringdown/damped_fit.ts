/** Least-squares fits in which a frequency and a damping enter nonlinearly, and amplitudes linearly. */
import { inverse } from "ml-matrix";
import { addInto, inner, minimumBy, scaled, sumOver } from "../../math/arrays.ts";

/** The functions of time whose combination is fitted. */
export type Basis = (times: Float64Array, parameters: readonly number[]) => Float64Array[];

export interface Fit {
  parameters: number[];
  /** Of the parameters, for values of unit variance. */
  covariance: number[][];
  /** The number of values, less that of all the parameters and amplitudes. */
  freedom: number;
  /** The sum of the squared residuals. */
  misfit: number;
}

/** What is left of each signal after its best combination of the basis is taken away, end to end. */
export function residuals(
  basis: readonly Float64Array[],
  signals: readonly Float64Array[],
): Float64Array {
  const orthonormal: Float64Array[] = [];
  const reduce = (v: Float64Array): Float64Array => {
    for (const e of orthonormal) addInto(v, e, -inner(v, e));
    return v;
  };
  // One array serves for all, since a fit comes here thousands of times.
  const { length } = basis[0];
  const room = new Float64Array((signals.length + basis.length) * length);
  const copyAt = (place: number, v: Float64Array): Float64Array => {
    room.set(v, place * length);
    return room.subarray(place * length, (place + 1) * length);
  };
  basis.forEach((column, k) => {
    const left = reduce(copyAt(signals.length + k, column));
    const square = inner(left, left);
    if (!(square > 1e-20 * inner(column, column))) return;
    for (let i = 0; i < length; i++) left[i] /= Math.sqrt(square);
    orthonormal.push(left);
  });
  signals.forEach((signal, k) => reduce(copyAt(k, signal)));
  return room.subarray(0, signals.length * length);
}

/** Variable projection: the best of the starts, refined by Gauss-Newton steps. Parameters are of order 1. */
export function fitSeparable(
  basis: Basis,
  { times, signals }: { times: Float64Array; signals: readonly Float64Array[] },
  starts: readonly number[][],
): Fit {
  const left = (parameters: readonly number[]): Float64Array =>
    residuals(basis(times, parameters), signals);
  const cost = (parameters: readonly number[]): number => {
    const rest = left(parameters);
    return inner(rest, rest);
  };
  let parameters = starts.length > 1 ? minimumBy(starts, cost) : starts[0];
  let misfit = cost(parameters);
  let covariance: number[][] = [];
  for (let iteration = 0; iteration < 40 && parameters.length > 0; iteration++) {
    const from = parameters;
    const before = misfit;
    const here = left(from);
    const slopes = from.map((_, k) =>
      scaled(addInto(left(from.map((x, i) => i === k ? x + 1e-7 : x)), here, -1), 1e7)
    );
    covariance = inverse(slopes.map((a) => slopes.map((b) => inner(a, b))), true).to2DArray();
    const gradient = slopes.map((slope) => inner(slope, here));
    const step = covariance.map((row) => sumOver(row.length, (k) => row[k] * gradient[k]));
    for (let length = 1; length > 1e-3 && parameters === from; length /= 3) {
      const trial = from.map((x, i) => x - length * step[i]);
      const found = cost(trial);
      if (found < misfit) [parameters, misfit] = [trial, found];
    }
    // Such a step is a small share of a standard deviation.
    if (!(before - misfit > 1e-3 * misfit / here.length)) break;
  }
  const columns = basis(times, parameters);
  const freedom = signals.length * (columns[0].length - columns.length) - parameters.length;
  return { parameters, covariance, freedom, misfit };
}

/** The weights whose product with a signal is its amplitude of one function of the basis. */
export function weightsOf(basis: readonly Float64Array[], index: number): Float64Array {
  const own = residuals(basis.filter((_, other) => other !== index), [basis[index]]);
  return scaled(own, 1 / inner(own, own));
}
