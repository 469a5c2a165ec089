/** The twin of `core/grid/stencil.ts`. The lanes hold two of the fourteen fields of a grid point. */
import { addProduct, at, get, getPair, getTwice, set, setPair, twice } from "./lanes.ts";

const MAX_WIDTH = 12;
const FIELDS = 14;

/** For x, y and z, as `lagrangeWeights` writes them. */
const weightsX = memory.data(8 * 3 * MAX_WIDTH);
const weightsY = memory.data(8 * 3 * MAX_WIDTH);
const weightsZ = memory.data(8 * 3 * MAX_WIDTH);
/** For each of the 4 × 4 lines of blocks along x, the addresses of the points of its first row. */
const lines = memory.data(4 * 16 * MAX_WIDTH);
/** For each row of the cube, its line, and its distance in bytes from that line's first row. */
const places = memory.data(8 * MAX_WIDTH * MAX_WIDTH);
/** 1/Π (node − other) for each width and node. */
const denominators = memory.data(8 * (MAX_WIDTH + 1) * MAX_WIDTH);
for (let width = 2; width <= MAX_WIDTH; width++) {
  for (let node = 0; node < width; node++) {
    let product = 1;
    for (let other = 0; other < width; other++) if (other !== node) product *= node - other;
    set(denominators, MAX_WIDTH * width + node, 1 / f64(product));
  }
}
/** For each row along x: the fields, then their first and their second derivatives along x. */
const ROW = 3 * FIELDS;
const rows = memory.data(8 * ROW * MAX_WIDTH * MAX_WIDTH);

/** `layout` and `position` are those of a `Stencil`, whose `blocks` count doubles from address 0. */
export function interpolate(
  blocks: usize,
  layout: usize,
  position: usize,
  width: i32,
  order: i32,
  jets: usize,
): void {
  lagrangeWeights(width, load<f64>(position), load<f64>(position + 24), weightsX);
  lagrangeWeights(width, load<f64>(position + 8), load<f64>(position + 32), weightsY);
  lagrangeWeights(width, load<f64>(position + 16), load<f64>(position + 40), weightsZ);
  const fields = load<i32>(layout + 16);
  locatePoints(blocks, layout, width, fields);
  if (fields !== FIELDS) {
    for (let field = 0; field < fields; field += 2) setPair(jets, field, valuesOf(width, field));
    return;
  }
  // Each order gets a copy of its own, without the sums that it does not need.
  if (order === 0) inline.always(contractAlongX(width, 0));
  else if (order === 1) inline.always(contractAlongX(width, 1));
  else inline.always(contractAlongX(width, 2));
  for (let field = 0; field < FIELDS; field += 2) {
    const own = field < 8 ? order : order - 1;
    if (own <= 0) inline.always(contractAlongYZ(width, field, 0, jets));
    else if (own === 1) inline.always(contractAlongYZ(width, field, 1, jets));
    else inline.always(contractAlongYZ(width, field, 2, jets));
  }
}

/** Π (t − other) is the product over the nodes below times that over those above, each with derivatives. */
function lagrangeWeights(width: i32, t: f64, spacing: f64, out: usize): void {
  const unit = 1 / spacing;
  let value = 1.0;
  let first = 0.0;
  let second = 0.0;
  for (let node = 0, to = out; node < width; node++, to += 24) {
    const factor = t - f64(node);
    const scale = get(denominators, MAX_WIDTH * width + node);
    set(to, 0, scale * value), set(to, 1, scale * first), set(to, 2, scale * second);
    second = second * factor + 2 * unit * first;
    first = first * factor + unit * value;
    value *= factor;
  }
  value = 1, first = 0, second = 0;
  for (let node = width - 1, to = at(out, 3 * node); node >= 0; node--, to -= 24) {
    const factor = t - f64(node);
    const below = get(to, 0);
    const slope = get(to, 1);
    set(to, 0, below * value), set(to, 1, slope * value + below * first);
    set(to, 2, get(to, 2) * value + 2 * slope * first + below * second);
    second = second * factor + 2 * unit * first;
    first = first * factor + unit * value;
    value *= factor;
  }
}

function locatePoints(blocks: usize, layout: usize, width: i32, fields: i32): void {
  const x = load<i32>(layout);
  const y = load<i32>(layout + 4);
  const z = load<i32>(layout + 8);
  const bits = load<i32>(layout + 12);
  const mask = (1 << bits) - 1;
  const strideY = load<i32>(layout + 20);
  const strideZ = load<i32>(layout + 24);
  for (let k = 0; k <= (z + width - 1) >> bits; k++) {
    for (let line = 4 * k; line <= 4 * k + ((y + width - 1) >> bits); line++) {
      for (let i = x, to = lines + 4 * MAX_WIDTH * line; i < x + width; i++, to += 4) {
        const block = load<i32>(blocks + 16 * line + 4 * (i >> bits));
        store<i32>(to, 8 * (block + (i & mask) * fields));
      }
    }
  }
  for (let k = z, to = places; k < z + width; k++) {
    for (let j = y; j < y + width; j++, to += 8) {
      store<usize>(to, lines + 4 * MAX_WIDTH * ((j >> bits) + 4 * (k >> bits)));
      store<i32>(to + 4, 8 * ((j & mask) * strideY + (k & mask) * strideZ));
    }
  }
}

/** A pair of fields without derivatives. After an odd last field, the second lane means nothing. */
function valuesOf(width: i32, field: i32): v128 {
  let sum = twice(0);
  for (let k = 0, place = places; k < width; k++) {
    let plane = twice(0);
    for (let j = 0; j < width; j++, place += 8) {
      const first = load<usize>(place);
      const shift = load<i32>(place + 4);
      let row = twice(0);
      for (let i = 0; i < width; i++) {
        const point = load<usize>(first + 4 * i) + shift;
        row = addProduct(row, getTwice(weightsX, 3 * i), getPair(point, field));
      }
      plane = addProduct(plane, getTwice(weightsY, 3 * j), row);
    }
    sum = addProduct(sum, getTwice(weightsZ, 3 * k), plane);
  }
  return sum;
}

/** In two passes, h_ij and then W, K and A_ij, so that the sums stay in registers. */
function contractAlongX(width: i32, order: i32): void {
  const zero = twice(0);
  const end = at(rows, ROW * width * width);
  for (let row = rows, place = places; row < end; row += 8 * ROW, place += 8) {
    const first = load<usize>(place);
    const last = first + 4 * width;
    const shift = load<i32>(place + 4);
    let a0 = zero;
    let a1 = zero;
    let a2 = zero;
    let da0 = zero;
    let da1 = zero;
    let da2 = zero;
    let dda0 = zero;
    let dda1 = zero;
    let dda2 = zero;
    for (let next = first, weight = weightsX; next < last; next += 4, weight += 24) {
      const point = load<usize>(next) + shift;
      const w = getTwice(weight, 0);
      const dw = getTwice(weight, 1);
      const ddw = getTwice(weight, 2);
      const v0 = getPair(point, 0);
      const v1 = getPair(point, 2);
      const v2 = getPair(point, 4);
      a0 = addProduct(a0, w, v0), a1 = addProduct(a1, w, v1), a2 = addProduct(a2, w, v2);
      if (order === 0) continue;
      da0 = addProduct(da0, dw, v0), da1 = addProduct(da1, dw, v1), da2 = addProduct(da2, dw, v2);
      if (order === 1) continue;
      dda0 = addProduct(dda0, ddw, v0);
      dda1 = addProduct(dda1, ddw, v1);
      dda2 = addProduct(dda2, ddw, v2);
    }
    setThree(row, 0, a0, a1, a2);
    if (order > 0) setThree(row, FIELDS, da0, da1, da2);
    if (order > 1) setThree(row, 2 * FIELDS, dda0, dda1, dda2);

    let s = zero;
    let ds = zero;
    let dds = zero;
    a0 =
      a1 =
      a2 =
      da0 =
      da1 =
      da2 =
        zero;
    for (let next = first, weight = weightsX; next < last; next += 4, weight += 24) {
      const point = load<usize>(next) + shift;
      const scalars = getPair(point, 6);
      const w = getTwice(weight, 0);
      const dw = getTwice(weight, 1);
      const v0 = getPair(point, 8);
      const v1 = getPair(point, 10);
      const v2 = getPair(point, 12);
      s = addProduct(s, w, scalars);
      a0 = addProduct(a0, w, v0), a1 = addProduct(a1, w, v1), a2 = addProduct(a2, w, v2);
      if (order === 0) continue;
      ds = addProduct(ds, dw, scalars);
      if (order === 1) continue;
      dds = addProduct(dds, getTwice(weight, 2), scalars);
      da0 = addProduct(da0, dw, v0), da1 = addProduct(da1, dw, v1), da2 = addProduct(da2, dw, v2);
    }
    setPair(row, 6, s);
    setThree(row, 8, a0, a1, a2);
    if (order > 0) setPair(row, FIELDS + 6, ds);
    if (order > 1) setPair(row, 2 * FIELDS + 6, dds), setThree(row, FIELDS + 8, da0, da1, da2);
  }
}

function setThree(array: usize, index: i32, a: v128, b: v128, c: v128): void {
  setPair(array, index, a), setPair(array, index + 2, b), setPair(array, index + 4, c);
}

function contractAlongYZ(width: i32, field: i32, order: i32, jets: usize): void {
  const zero = twice(0);
  let f = zero;
  let fx = zero;
  let fy = zero;
  let fz = zero;
  let fxx = zero;
  let fxy = zero;
  let fxz = zero;
  let fyy = zero;
  let fyz = zero;
  let fzz = zero;
  for (let k = 0, row = at(rows, field); k < 3 * width; k += 3) {
    let p = zero;
    let px = zero;
    let py = zero;
    let pxx = zero;
    let pxy = zero;
    let pyy = zero;
    for (let j = 0, weight = weightsY; j < width; j++, weight += 24, row += 8 * ROW) {
      const value = getPair(row, 0);
      const w = getTwice(weight, 0);
      p = addProduct(p, w, value);
      if (order === 0) continue;
      const slope = getPair(row, FIELDS);
      const dw = getTwice(weight, 1);
      px = addProduct(px, w, slope), py = addProduct(py, dw, value);
      if (order === 1) continue;
      pxx = addProduct(pxx, w, getPair(row, 2 * FIELDS));
      pxy = addProduct(pxy, dw, slope), pyy = addProduct(pyy, getTwice(weight, 2), value);
    }
    const w = getTwice(weightsZ, k);
    const dw = getTwice(weightsZ, k + 1);
    f = addProduct(f, w, p);
    if (order === 0) continue;
    fx = addProduct(fx, w, px), fy = addProduct(fy, w, py), fz = addProduct(fz, dw, p);
    if (order === 1) continue;
    fxx = addProduct(fxx, w, pxx), fxy = addProduct(fxy, w, pxy), fxz = addProduct(fxz, dw, px);
    fyy = addProduct(fyy, w, pyy), fyz = addProduct(fyz, dw, py);
    fzz = addProduct(fzz, getTwice(weightsZ, k + 2), p);
  }
  const to = at(jets, field);
  setPair(to, 0, f);
  setPair(to, FIELDS, fx), setPair(to, 2 * FIELDS, fy), setPair(to, 3 * FIELDS, fz);
  setPair(to, 4 * FIELDS, fxx), setPair(to, 5 * FIELDS, fxy), setPair(to, 6 * FIELDS, fxz);
  setPair(to, 7 * FIELDS, fyy), setPair(to, 8 * FIELDS, fyz), setPair(to, 9 * FIELDS, fzz);
}
