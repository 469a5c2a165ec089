/** The twin of `core/grid/conformal_variables.ts`, which has the formulas. */
import {
  add,
  addProduct,
  at,
  firstOf,
  get,
  getPair,
  getTwice,
  mul,
  secondOf,
  set,
  setPair,
  sub,
  twice,
} from "./lanes.ts";

const FIELDS = 14;
const W = 6;
const TRACE_K = 7;
const A = 8;
/** Where K_ij begins in a sample. */
const SAMPLE_K = 60;

/** One value of two points that follow each other. */
function ofTwoPoints(adm: usize, index: i32): v128 {
  return f64x2.shuffle(getTwice(adm, index), getTwice(adm, index + 12), 0, 2);
}

function setTwoPoints(out: usize, index: i32, value: v128): void {
  set(out, index, firstOf(value)), set(out, index + FIELDS, secondOf(value));
}

/** a b − c d */
function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return sub(mul(a, b), mul(c, d));
}

/** x^(−1/3) to the last place. A third of the bits gives it to 4%, and Newton's method does the rest. */
function inverseCubeRoot(x: v128): v128 {
  const third = i64x2.mul(i64x2.shr_u(x, 32), i64x2.splat(0x55555555));
  let y = i64x2.sub(i64x2.mul(i64x2.splat(0x553ef0ff), i64x2.splat(0x100000000)), third);
  for (let step = 0; step < 4; step++) {
    y = addProduct(y, mul(y, twice(1.0 / 3)), sub(twice(1), mul(mul(x, y), mul(y, y))));
  }
  return y;
}

/** The lanes hold two points, so both arrays need room for an even number. */
export function toConformal(adm: usize, count: i32, out: usize): void {
  const zero = twice(0);
  for (let p = 0; p < count; p += 2, adm = at(adm, 24), out = at(out, 2 * FIELDS)) {
    const xx = ofTwoPoints(adm, 0);
    const xy = ofTwoPoints(adm, 1);
    const xz = ofTwoPoints(adm, 2);
    const yy = ofTwoPoints(adm, 3);
    const yz = ofTwoPoints(adm, 4);
    const zz = ofTwoPoints(adm, 5);
    const cxx = minor(yy, zz, yz, yz);
    const cxy = minor(xz, yz, xy, zz);
    const cxz = minor(xy, yz, xz, yy);
    const cyy = minor(xx, zz, xz, xz);
    const cyz = minor(xy, xz, xx, yz);
    const czz = minor(xx, yy, xy, xy);
    const det = addProduct(addProduct(mul(xx, cxx), xy, cxy), xz, cxz);
    let diagonal = mul(cxx, ofTwoPoints(adm, 6));
    let mixed = mul(cxy, ofTwoPoints(adm, 7));
    diagonal = addProduct(diagonal, cyy, ofTwoPoints(adm, 9));
    diagonal = addProduct(diagonal, czz, ofTwoPoints(adm, 11));
    mixed = addProduct(addProduct(mixed, cxz, ofTwoPoints(adm, 8)), cyz, ofTwoPoints(adm, 10));
    const trace = f64x2.div(addProduct(diagonal, twice(2), mixed), det);

    const isPositive = v128.and(
      f64x2.gt(xx, zero),
      v128.and(f64x2.gt(czz, zero), f64x2.gt(det, zero)),
    );
    const isFinite = f64x2.eq(mul(add(trace, det), zero), zero);
    const isGood = v128.and(isPositive, isFinite);
    const wSquared = v128.bitselect(inverseCubeRoot(det), twice(NaN), isGood);
    const traceK = v128.bitselect(trace, twice(NaN), isGood);
    const third = f64x2.div(traceK, twice(3));
    setTwoPoints(out, W, f64x2.sqrt(wSquared));
    setTwoPoints(out, TRACE_K, traceK);
    for (let c = 0; c < 6; c++) {
      const h = mul(wSquared, ofTwoPoints(adm, c));
      setTwoPoints(out, c, h);
      setTwoPoints(out, A + c, minor(wSquared, ofTwoPoints(adm, 6 + c), h, third));
    }
  }
}

/** F = W⁻² with its first and second derivatives. */
const factor = memory.data(8 * 10);

/** The lanes hold two components of a tensor. */
export function fromConformal(jets: usize, sample: usize): void {
  const w = get(jets, W);
  const f = w > 0 ? 1 / (w * w) : NaN;
  const df = -2 * f / w;
  const ddf = 6 * f * f;
  for (let d = 1; d < 10; d++) set(factor, d, df * get(jets, FIELDS * d + W));
  for (let i = 1, d = 4; i < 4; i++) {
    for (let j = i; j < 4; j++, d++) {
      set(factor, d, get(factor, d) + ddf * get(jets, FIELDS * i + W) * get(jets, FIELDS * j + W));
    }
  }
  const traceK = getTwice(jets, TRACE_K);
  const third = twice(1.0 / 3);
  for (let c = 0; c < 6; c += 2) {
    const own = at(jets, c);
    const to = at(sample, c);
    const h = getPair(own, 0);
    const b = addProduct(getPair(own, A), mul(h, traceK), third);
    setPair(to, 0, mul(twice(f), h));
    setPair(to, SAMPLE_K, mul(twice(f), b));
    for (let i = 1, d = 4; i < 4; i++) {
      const dh = getPair(own, FIELDS * i);
      const dFactor = getTwice(factor, i);
      setPair(to, 6 * i, addProduct(mul(twice(f), dh), dFactor, h));
      const dProduct = addProduct(mul(dh, traceK), h, getTwice(jets, FIELDS * i + TRACE_K));
      const db = addProduct(getPair(own, FIELDS * i + A), dProduct, third);
      setPair(to, SAMPLE_K + 6 * i, addProduct(mul(twice(f), db), dFactor, b));
      for (let j = i; j < 4; j++, d++) {
        const ends = addProduct(mul(twice(f), getPair(own, FIELDS * d)), getTwice(factor, d), h);
        const middle = addProduct(mul(dFactor, getPair(own, FIELDS * j)), getTwice(factor, j), dh);
        setPair(to, 6 * d, add(ends, middle));
      }
    }
  }
}
