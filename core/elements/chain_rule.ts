/** From derivatives in an element's logical coordinates to Cartesian ones, with A^a_i = ∂ξ^a/∂x^i. */
import { PAIRS, SYM } from "../math/symmetric.ts";
import { JET } from "./basis.ts";
import type { Frame } from "./element.ts";

const gradient = new Float64Array(3);
const hessian = new Float64Array(6);
const half = new Float64Array(9);

/** ∂_i f = A^a_i ∂_a f, for the jet at `at`. It holds until the next call. */
export function gradientOf(jets: Float64Array, at: number, frame: Frame): Float64Array {
  const [a, b, c] = frame.gradients;
  for (let i = 0; i < 3; i++) {
    gradient[i] = a[i] * jets[at + 1] + b[i] * jets[at + 2] + c[i] * jets[at + 3];
  }
  return gradient;
}

/** ∂_i ∂_j f = A^a_i A^b_j (∂_a ∂_b f − ∂_k f ∂_a ∂_b x^k), where `map` has the jets of x, y and z. */
export function hessianOf(
  jets: Float64Array,
  at: number,
  frame: Frame,
  map: Float64Array,
): Float64Array {
  const [fx, fy, fz] = gradientOf(jets, at, frame);
  const inverse = frame.gradients;
  half.fill(0);
  for (let ab = 0; ab < 9; ab++) {
    const k = 4 + SYM[ab];
    const bend = jets[at + k] - fx * map[k] - fy * map[JET + k] - fz * map[2 * JET + k];
    const b = ab % 3;
    for (let j = 0; j < 3; j++) half[ab - b + j] += bend * inverse[b][j];
  }
  for (let ij = 0; ij < 6; ij++) {
    const [i, j] = PAIRS[ij];
    hessian[ij] = inverse[0][i] * half[j] + inverse[1][i] * half[3 + j] +
      inverse[2][i] * half[6 + j];
  }
  return hessian;
}
