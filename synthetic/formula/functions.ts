/** The elementary functions, and vectors of formulas. */
import { PAIRS } from "../../core/math/symmetric.ts";
import type { Expr, Operand } from "./expression.ts";

type Unary = (x: Expr) => Expr;

function unary(
  name: string,
  value: (x: number) => number,
  slope: (x: Expr, result: Expr) => Operand,
): Unary {
  return (x: Expr): Expr => x.apply({ name, value, partial: (result) => slope(x, result) });
}

function oneMinusSquare(x: Expr): Expr {
  return x.times(x, -1).plus(1);
}

export const exp: Unary = unary("exp", Math.exp, (_, result) => result);
export const log: Unary = unary("log", Math.log, (x) => x.pow(-1));
export const sin: Unary = unary("sin", Math.sin, (x) => cos(x));
export const cos: Unary = unary("cos", Math.cos, (x) => sin(x).times(-1));
const sinh: Unary = unary("sinh", Math.sinh, (x) => cosh(x));
const cosh: Unary = unary("cosh", Math.cosh, (x) => sinh(x));

/** The functions of one argument that a typed formula may call. */
export const ELEMENTARY: ReadonlyMap<string, Unary> = new Map(Object.entries({
  sqrt: (x: Expr): Expr => x.sqrt(),
  cbrt: unary("cbrt", Math.cbrt, (_, result) => result.pow(-2).over(3)),
  abs: unary("abs", Math.abs, unary("sign", Math.sign, () => 0)),
  exp,
  log,
  sin,
  cos,
  sinh,
  cosh,
  tan: unary("tan", Math.tan, (_, result) => result.pow(2).plus(1)),
  tanh: unary("tanh", Math.tanh, (_, result) => oneMinusSquare(result)),
  asin: unary("asin", Math.asin, (x) => oneMinusSquare(x).pow(-0.5)),
  acos: unary("acos", Math.acos, (x) => oneMinusSquare(x).pow(-0.5).times(-1)),
  atan: unary("atan", Math.atan, (x) => x.pow(2).plus(1).pow(-1)),
  asinh: unary("asinh", Math.asinh, (x) => x.pow(2).plus(1).pow(-0.5)),
  acosh: unary("acosh", Math.acosh, (x) => x.pow(2).minus(1).pow(-0.5)),
  atanh: unary("atanh", Math.atanh, (x) => oneMinusSquare(x).pow(-1)),
}));

export function atan2(y: Expr, x: Expr): Expr {
  const partial = (_: Expr, index: number): Expr =>
    (index === 0 ? x : y.times(-1)).over(x.pow(2).plus(y.pow(2)));
  return y.apply({ name: "atan2", value: Math.atan2, partial }, x);
}

/** Three formulas, or the six of a symmetric tensor. */
export type Exprs = readonly Expr[];

export function sum(terms: Exprs): Expr {
  return terms.reduce((total, term) => total.plus(term));
}

export function dot(a: Exprs, b: readonly Operand[]): Expr {
  return sum(a.map((component, i) => component.times(b[i])));
}

export function minus(a: Exprs, b: readonly Operand[]): Exprs {
  return a.map((component, i) => component.minus(b[i]));
}

/** b × a */
export function crossInto(b: readonly Operand[], a: Exprs): Exprs {
  return a.map((_, i) =>
    a[(i + 2) % 3].times(b[(i + 1) % 3]).minus(a[(i + 1) % 3].times(b[(i + 2) % 3]))
  );
}

/** The six components of a symmetric tensor; `delta` is δ_ij. */
export function symmetric(component: (i: number, j: number, delta: number) => Expr): Exprs {
  return PAIRS.map(([i, j]) => component(i, j, Number(i === j)));
}
