/** Least-squares fits in which a frequency and a damping enter nonlinearly, and amplitudes linearly. */
import { inverse, Matrix } from "ml-matrix";
import { addInto, inner, minimumBy, scaled } from "../../math/arrays.ts";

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
  let parameters = minimumBy(starts, cost);
  let covariance = Matrix.eye(parameters.length);
  for (let iteration = 0; iteration < 50; iteration++) {
    const from = parameters;
    const here = left(from);
    const slopes = from.map((_, k) =>
      scaled(addInto(left(from.map((x, i) => i === k ? x + 1e-6 : x)), here, -1), 1e6)
    );
    covariance = inverse(slopes.map((a) => slopes.map((b) => inner(a, b))), true);
    const step = covariance.mmul(Matrix.columnVector(slopes.map((slope) => inner(slope, here))))
      .to1DArray();
    // The step is halved for as long as that helps, or until it does.
    let least = inner(here, here);
    for (let length = 1; length > 0.02; length /= 2) {
      const trial = from.map((x, i) => x - length * step[i]);
      const misfit = cost(trial);
      if (misfit < least) [parameters, least] = [trial, misfit];
      else if (parameters !== from) break;
    }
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
