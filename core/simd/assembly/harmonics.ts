/** The twin of `core/sphere/scattered.ts`. The lanes hold two functions. */
import { addProduct, at, get, getPair, mul, setPair, sub, twice } from "./lanes.ts";

/**
 * Ten functions at the unit vector (x, y, z). `table` has, for each m ≥ 0 and each l from m on: the two
 * factors of the recurrence for P̄_lm, ten coefficients of cos mφ, and ten of sin mφ.
 */
export function sumTenAt(table: usize, lmax: i32, x: f64, y: f64, z: f64, out: usize): void {
  const zero = twice(0);
  for (let k = 0; k < 10; k += 2) setPair(out, k, zero);
  let cos = 1.0;
  let sin = 0.0;
  let diagonal = 1.0;
  for (let m = 0; m <= lmax; m++) {
    let c0 = zero;
    let c1 = zero;
    let c2 = zero;
    let c3 = zero;
    let c4 = zero;
    let s0 = zero;
    let s1 = zero;
    let s2 = zero;
    let s3 = zero;
    let s4 = zero;
    diagonal *= get(table, 0);
    let p = twice(diagonal);
    let lower = zero;
    for (let l = m; l <= lmax; l++, table = at(table, 22)) {
      if (l > m) {
        const next = sub(mul(twice(z * get(table, 0)), p), mul(twice(get(table, 1)), lower));
        lower = p, p = next;
      }
      c0 = addProduct(c0, p, getPair(table, 2)), s0 = addProduct(s0, p, getPair(table, 12));
      c1 = addProduct(c1, p, getPair(table, 4)), s1 = addProduct(s1, p, getPair(table, 14));
      c2 = addProduct(c2, p, getPair(table, 6)), s2 = addProduct(s2, p, getPair(table, 16));
      c3 = addProduct(c3, p, getPair(table, 8)), s3 = addProduct(s3, p, getPair(table, 18));
      c4 = addProduct(c4, p, getPair(table, 10)), s4 = addProduct(s4, p, getPair(table, 20));
    }
    addMode(at(out, 0), c0, s0, cos, sin), addMode(at(out, 2), c1, s1, cos, sin);
    addMode(at(out, 4), c2, s2, cos, sin), addMode(at(out, 6), c3, s3, cos, sin);
    addMode(at(out, 8), c4, s4, cos, sin);
    const turned = cos * x - sin * y;
    sin = sin * x + cos * y;
    cos = turned;
  }
}

function addMode(to: usize, a: v128, b: v128, cos: f64, sin: f64): void {
  setPair(to, 0, addProduct(addProduct(getPair(to, 0), a, twice(cos)), b, twice(sin)));
}
