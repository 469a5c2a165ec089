import { LuDecomposition, Matrix } from "ml-matrix";

/** The zero of an increasing function between two bounds, to the last bit. */
export function bisect(increasing: (x: number) => number, low: number, high: number): number {
  for (let step = 0; step < 200; step++) {
    const middle = (low + high) / 2;
    if (middle === low || middle === high) break;
    if (increasing(middle) < 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

export type NonlinearSystem = (x: number[]) => { residual: number[]; jacobian: number[][] };

/** Newton's method with step halving, run until the residual stops falling. The caller judges it. */
export function newton(
  system: NonlinearSystem,
  start: number[],
): { x: number[]; residual: number } {
  let x = start;
  let state = system(x);
  let size = Math.hypot(...state.residual);
  for (let iteration = 0; iteration < 50 && size > 0; iteration++) {
    const lu = new LuDecomposition(state.jacobian);
    if (lu.isSingular()) break;
    const step = lu.solve(Matrix.columnVector(state.residual)).to1DArray();
    const before = size;
    const shortest = size < 1e-12 ? 1 : 1e-3;
    for (let length = 1; length >= shortest && size === before; length /= 2) {
      const trial = x.map((value, i) => value - length * step[i]);
      const next = system(trial);
      const nextSize = Math.hypot(...next.residual);
      if (nextSize < size) [x, state, size] = [trial, next, nextSize];
    }
    if (size === before) break;
  }
  return { x, residual: size };
}
