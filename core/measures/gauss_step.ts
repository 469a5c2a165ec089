import { inverse } from "ml-matrix";
import { range } from "../math/arrays.ts";
import { gaussLegendre } from "../sphere/legendre.ts";

/** Where in a step the four-stage Gauss method, of order 8, needs the equation's matrix. */
export const STAGES: readonly number[] = [...gaussLegendre(4).nodes].map((x) => (1 - x) / 2);

/** Row i integrates the cubic through the stages from 0 to stage i; the last row, over the step. */
const TABLEAU = ((): Float64Array => {
  const powers = range(0, 3);
  const cardinal = inverse(STAGES.map((c) => powers.map((k) => c ** k)));
  return Float64Array.from(
    [...STAGES, 1].flatMap((end) =>
      powers.map((j) =>
        powers.reduce((sum, k) => sum + cardinal.get(k, j) * end ** (k + 1) / (k + 1), 0)
      )
    ),
  );
})();

const SWEEPS = 7;

const slopes = new Float64Array(12);
const atStage = new Float64Array(3);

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
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let stage = 0; stage < 4; stage++) {
      advance(y, step, stage, atStage);
      const a = atStage[0];
      const b = atStage[1];
      const c = atStage[2];
      for (let row = 0, at = first + stage * stride; row < 3; row++, at += 3) {
        slopes[3 * stage + row] = matrices[at] * a + matrices[at + 1] * b + matrices[at + 2] * c;
      }
    }
  }
  advance(y, step, 4, y);
}

/** out = y + step · Σ_j TABLEAU[row, j] · slope_j */
function advance(y: Float64Array, step: number, row: number, out: Float64Array): void {
  const w0 = TABLEAU[4 * row];
  const w1 = TABLEAU[4 * row + 1];
  const w2 = TABLEAU[4 * row + 2];
  const w3 = TABLEAU[4 * row + 3];
  for (let i = 0; i < 3; i++) {
    out[i] = y[i] +
      step * (w0 * slopes[i] + w1 * slopes[3 + i] + w2 * slopes[6 + i] + w3 * slopes[9 + i]);
  }
}
