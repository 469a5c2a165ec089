/** The twin of `plainSum` in `core/elements/basis.ts`, for two fields at once. */
/// <reference path="./builtins.d.ts" />
import { addProduct, at, firstOf, getPair, getTwice, secondOf, set, twice } from "./lanes.ts";

/** As `MOST_POINTS` and `JET` in `core/elements`. */
const LINE = 256;
const SHEET = LINE * LINE;
const JET = 10;

function put(jets: usize, k: i32, pair: v128): void {
  set(jets, k, firstOf(pair));
  set(jets, JET + k, secondOf(pair));
}

/** `pairs` holds the two fields' coefficients in turn, from the line's first point on. */
export function sumPair(
  pairs: usize,
  order: i32,
  line: usize,
  count: i32,
  sheet: usize,
  starts: usize,
  rows: i32,
  jets: usize,
): void {
  const zero = twice(0);
  let f = zero;
  let f0 = zero;
  let f1 = zero;
  let f2 = zero;
  let f00 = zero;
  let f01 = zero;
  let f02 = zero;
  let f11 = zero;
  let f12 = zero;
  let f22 = zero;
  for (let row = 0; row < rows; row++) {
    const data = at(pairs, 2 * load<i32>(starts + 4 * row));
    let value = zero;
    let slope = zero;
    let bend = zero;
    if (order < 2) {
      for (let i = 0; i < count; i++) {
        const pair = getPair(data, 2 * i);
        value = addProduct(value, getTwice(line, i), pair);
        slope = addProduct(slope, getTwice(line, LINE + i), pair);
      }
    } else {
      for (let i = 0; i < count; i++) {
        const pair = getPair(data, 2 * i);
        value = addProduct(value, getTwice(line, i), pair);
        slope = addProduct(slope, getTwice(line, LINE + i), pair);
        bend = addProduct(bend, getTwice(line, 2 * LINE + i), pair);
      }
    }
    const b = getTwice(sheet, row);
    const b1 = getTwice(sheet, SHEET + row);
    const b2 = getTwice(sheet, 2 * SHEET + row);
    f = addProduct(f, b, value);
    f0 = addProduct(f0, b, slope);
    f1 = addProduct(f1, b1, value);
    f2 = addProduct(f2, b2, value);
    if (order < 2) continue;
    f00 = addProduct(f00, b, bend);
    f01 = addProduct(f01, b1, slope);
    f02 = addProduct(f02, b2, slope);
    f11 = addProduct(f11, getTwice(sheet, 3 * SHEET + row), value);
    f12 = addProduct(f12, getTwice(sheet, 4 * SHEET + row), value);
    f22 = addProduct(f22, getTwice(sheet, 5 * SHEET + row), value);
  }
  put(jets, 0, f);
  put(jets, 1, f0);
  put(jets, 2, f1);
  put(jets, 3, f2);
  put(jets, 4, f00);
  put(jets, 5, f01);
  put(jets, 6, f02);
  put(jets, 7, f11);
  put(jets, 8, f12);
  put(jets, 9, f22);
}
