import { inverse } from "ml-matrix";
import { range } from "../math/arrays.ts";
import { gaussLegendre } from "../sphere/legendre.ts";

/** Where in a step the four-stage Gauss method, of order 8, needs the equation's matrix. */
export const STAGES: readonly number[] = [...gaussLegendre(4).nodes].map((x) => (1 - x) / 2);

/** Row i integrates the cubic through the stages from 0 to stage i; the last row, over the step. */
const TABLEAU = ((): Float64Array => {
  const powers = range(0, 3), cardinal = inverse(STAGES.map((c) => powers.map((k) => c ** k)));
  return Float64Array.from(
    [...STAGES, 1].flatMap((end) =>
      powers.map((j) =>
        powers.reduce((sum, k) => sum + cardinal.get(k, j) * end ** (k + 1) / (k + 1), 0)
      )
    ),
  );
})();

const slopes = new Float64Array(12);

/**
 * Advances y′ = A y for three unknowns by one step, in place. The 3×3 matrix of stage i lies in
 * `matrices` at `first + i · stride`, row by row. The stage equations are solved by iteration.
 */
export function gaussStep(
  y: Float64Array,
  step: number,
  matrices: Float64Array,
  { first, stride }: { first: number; stride: number },
): void {
  slopes.fill(0);
  for (let sweep = 0; sweep <= 7; sweep++) {
    // The last sweep only sums the step.
    for (let stage = sweep < 7 ? 0 : 4; stage < (sweep < 7 ? 4 : 5); stage++) {
      let a = y[0], b = y[1], c = y[2];
      for (let j = 0; j < 4; j++) {
        const weight = step * TABLEAU[4 * stage + j];
        a += weight * slopes[3 * j],
          b += weight * slopes[3 * j + 1],
          c += weight * slopes[3 * j + 2];
      }
      if (stage === 4) y[0] = a, y[1] = b, y[2] = c;
      for (let row = 0, at = first + stage * stride; row < 3 && stage < 4; row++, at += 3) {
        slopes[3 * stage + row] = matrices[at] * a + matrices[at + 1] * b + matrices[at + 2] * c;
      }
    }
  }
}
