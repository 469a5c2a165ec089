/**
 * The twin of `core/sphere/plain_transform.ts`, which has the formulas, for one ring at a time. The
 * lanes hold the factors of cos mφ and of sin mφ. Lists over (l, m ≥ 0) have l varying fastest.
 */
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

const MAX_DEGREE = 127;
const MAX_RING = 1024;

/** The Fourier modes of the six parts of a jet. */
const PART = 2 * (MAX_DEGREE + 1);
const modes = memory.data(8 * 6 * PART);
/** The coefficients of (l, m) and (l, −m). */
const pairs = memory.data(8 * (MAX_DEGREE + 1) * (MAX_DEGREE + 2));
/** −l(l + 1) */
const laplacian = memory.data(8 * (MAX_DEGREE + 1));
/** For a quarter of a ring: what multiplies the modes of even m, and those of odd m. */
const folded = memory.data(8 * 4 * (MAX_RING / 4 + 1));

// The transform in use; `core/sphere/simd_transform.ts` describes its tables.
let lmax = 0;
let nTheta = 0;
let nPhi = 0;
let rings: usize = 0;
let waves: usize = 0;
/** The length of a row of `waves`: two numbers for each m, padded to four values of m. */
let row = 0;

export function useTables(
  degree: i32,
  ringCount: i32,
  ringSize: i32,
  ringTable: usize,
  waveTable: usize,
): void {
  lmax = degree, nTheta = ringCount, nPhi = ringSize, rings = ringTable, waves = waveTable;
  row = 2 * ((lmax + 4) & ~3);
  for (let l = 0; l <= lmax; l++) set(laplacian, l, f64(-l * (l + 1)));
}

function ringAt(ring: i32): usize {
  return at(rings, ring * (2 + (lmax + 1) * (lmax + 2)));
}

/** ∂_φ (a cos mφ + b sin mφ) = m b cos mφ − m a sin mφ */
function alongPhi(mode: v128, m: i32): v128 {
  return mul(f64x2.shuffle(mode, mode, 1, 0), mul(twice(f64(m)), f64x2(1, -1)));
}

export function synthesize(coefficients: usize, parts: i32, jet: usize): void {
  for (let m = 0, k = 0; m <= lmax; m++) {
    for (let l = m; l <= lmax; l++, k += 2) {
      set(pairs, k, get(coefficients, l * l + l + m));
      set(pairs, k + 1, m > 0 ? get(coefficients, l * l + l - m) : 0);
    }
  }
  for (let part = 0; part < parts; part++) memory.fill(at(modes, part * PART), 0, 8 * row);
  for (let ring = 0; ring < nTheta; ring++) {
    sumOverDegrees(ringAt(ring), parts);
    for (let part = 0; part < parts; part++) {
      sumOverModes(at(modes, part * PART), at(jet, (part * nTheta + ring) * nPhi));
    }
  }
}

function sumOverDegrees(ring: usize, parts: i32): void {
  const cosec = getTwice(ring, 0);
  const cot = getTwice(ring, 1);
  const last = lmax;
  for (let m = 0, legendre = at(ring, 2), pair = pairs; m <= last; m++) {
    let a = twice(0);
    let b = a;
    let c = a;
    for (let l = m; l <= last; l++, legendre += 16, pair += 16) {
      const term = mul(getPair(pair, 0), getTwice(legendre, 0));
      a = add(a, term);
      b = addProduct(b, getPair(pair, 0), getTwice(legendre, 1));
      if (parts > 3) c = addProduct(c, term, getTwice(laplacian, l));
    }
    const to = at(modes, 2 * m);
    const f2 = mul(cosec, alongPhi(a, m));
    setPair(to, 0, a), setPair(to, PART, b), setPair(to, 2 * PART, f2);
    if (parts <= 3) continue;
    const f22 = addProduct(mul(cot, b), cosec, alongPhi(f2, m));
    setPair(to, 3 * PART, sub(c, f22));
    setPair(to, 4 * PART, mul(cosec, alongPhi(sub(b, mul(cot, a)), m)));
    setPair(to, 5 * PART, f22);
  }
}

/** Two angles at a time. The four points ±φ and π ± φ share their products. */
function sumOverModes(from: usize, values: usize): void {
  const n = nPhi;
  const length = row;
  const end = at(from, 2 * lmax);
  for (let j = 0; j <= n >> 2; j += 2) {
    let even = twice(0);
    let odd = even;
    let nextEven = even;
    let nextOdd = even;
    let wave = at(waves, j * length);
    let next = at(wave, length);
    for (let mode = from; mode <= end; mode += 32, wave += 32, next += 32) {
      const a = getPair(mode, 0);
      const b = getPair(mode, 2);
      even = addProduct(even, a, getPair(wave, 0));
      odd = addProduct(odd, b, getPair(wave, 2));
      nextEven = addProduct(nextEven, a, getPair(next, 0));
      nextOdd = addProduct(nextOdd, b, getPair(next, 2));
    }
    inline.always(unfold(even, odd, j, n, values));
    if (j < n >> 2) inline.always(unfold(nextEven, nextOdd, j + 1, n, values));
  }
}

function unfold(even: v128, odd: v128, j: i32, n: i32, values: usize): void {
  const near = add(even, odd);
  const far = sub(even, odd);
  set(values, j === 0 ? 0 : n - j, firstOf(near) - secondOf(near));
  set(values, j, firstOf(near) + secondOf(near));
  set(values, (n >> 1) - j, firstOf(far) - secondOf(far));
  set(values, (n >> 1) + j, firstOf(far) + secondOf(far));
}

/** Bit k of `present` tells whether the jet has part k. */
export function project(jet: usize, present: i32, coefficients: usize): void {
  memory.fill(pairs, 0, 8 * (lmax + 1) * (lmax + 2));
  for (let part = 0; part < 6; part++) memory.fill(at(modes, part * PART), 0, 8 * row);
  for (let ring = 0; ring < nTheta; ring++) {
    for (let part = 0; part < 6; part++) {
      if ((present >> part & 1) === 0) continue;
      projectOnModes(at(jet, (part * nTheta + ring) * nPhi), at(modes, part * PART));
    }
    projectOnDegrees(ringAt(ring), present > 7);
  }
  for (let m = 0, k = 0; m <= lmax; m++) {
    for (let l = m; l <= lmax; l++, k += 2) {
      set(coefficients, l * l + l - m, get(pairs, k + 1));
      set(coefficients, l * l + l + m, get(pairs, k));
    }
  }
}

/** Four values of m at a time. */
function projectOnModes(values: usize, to: usize): void {
  const n = nPhi;
  const length = row;
  const end = at(folded, 4 * (n >> 2));
  for (let j = 0; j <= n >> 2; j++) {
    // At φ = 0 and φ = π/2 the four points are two, each met twice.
    const share = twice(j === 0 || 4 * j === n ? 0.5 : 1);
    const signs = f64x2(1, -1);
    const near = addProduct(getTwice(values, j), signs, getTwice(values, j === 0 ? 0 : n - j));
    const far = addProduct(getTwice(values, (n >> 1) + j), signs, getTwice(values, (n >> 1) - j));
    setPair(folded, 4 * j, mul(share, add(near, far)));
    setPair(folded, 4 * j + 2, mul(share, sub(near, far)));
  }
  for (let k = 0; k < length; k += 8) {
    let m0 = twice(0);
    let m1 = m0;
    let m2 = m0;
    let m3 = m0;
    for (let fold = folded, wave = at(waves, k); fold <= end; fold += 32, wave += 8 * length) {
      const even = getPair(fold, 0);
      const odd = getPair(fold, 2);
      m0 = addProduct(m0, even, getPair(wave, 0)), m1 = addProduct(m1, odd, getPair(wave, 2));
      m2 = addProduct(m2, even, getPair(wave, 4)), m3 = addProduct(m3, odd, getPair(wave, 6));
    }
    setPair(to, k, m0), setPair(to, k + 2, m1), setPair(to, k + 4, m2), setPair(to, k + 6, m3);
  }
}

function projectOnDegrees(ring: usize, hasSecond: boolean): void {
  const cosec = getTwice(ring, 0);
  const cot = getTwice(ring, 1);
  const last = lmax;
  for (let m = 0, legendre = at(ring, 2), pair = pairs; m <= last; m++) {
    const from = at(modes, 2 * m);
    const g11 = getPair(from, 3 * PART);
    const g12 = getPair(from, 4 * PART);
    const plus = sub(getPair(from, 5 * PART), g11);
    // The transpose of ∂_φ is −∂_φ.
    const g2 = sub(sub(getPair(from, 2 * PART), mul(cot, g12)), mul(cosec, alongPhi(plus, m)));
    const a = sub(getPair(from, 0), mul(cosec, alongPhi(g2, m)));
    const b = addProduct(sub(getPair(from, PART), mul(cosec, alongPhi(g12, m))), cot, plus);
    for (let l = m; l <= last; l++, legendre += 16, pair += 16) {
      const own = hasSecond ? addProduct(a, g11, getTwice(laplacian, l)) : a;
      const term = addProduct(mul(own, getTwice(legendre, 0)), b, getTwice(legendre, 1));
      setPair(pair, 0, add(getPair(pair, 0), term));
    }
  }
}
