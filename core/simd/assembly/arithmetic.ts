/** The twin of `plainArithmetic` in `synthetic/formula/tape.ts`. The lanes hold two points. */
/// <reference path="./builtins.d.ts" />
import { add, getPair, mul, setPair, sub } from "./lanes.ts";

/** The operations are *, +, −, / and the square root, in that order. The arrays have room for an even count. */
export function arithmetic(operation: i32, to: usize, a: usize, b: usize, count: i32): void {
  if (operation === 0) inline.always(apply(0, to, a, b, count));
  else if (operation === 1) inline.always(apply(1, to, a, b, count));
  else if (operation === 2) inline.always(apply(2, to, a, b, count));
  else apply(operation, to, a, b, count);
}

function apply(operation: i32, to: usize, a: usize, b: usize, count: i32): void {
  for (let i = 0; i < count; i += 2) {
    const x = getPair(a, i);
    const y = getPair(b, i);
    if (operation === 0) setPair(to, i, mul(x, y));
    else if (operation === 1) setPair(to, i, add(x, y));
    else if (operation === 2) setPair(to, i, sub(x, y));
    else setPair(to, i, operation === 3 ? f64x2.div(x, y) : f64x2.sqrt(x));
  }
}
