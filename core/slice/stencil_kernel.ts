import { MAX_WIDTH } from "./lagrange.ts";

/** The grid points around one position, and their Lagrange weights. */
export class Stencil {
  width = 0;
  data: Float64Array = new Float64Array(0);
  /** Where in `data` the fields of each of the width³ points begin, x varying fastest. */
  readonly offsets: Int32Array = new Int32Array(MAX_WIDTH ** 3);
  /** For x, y and z, as `lagrangeWeights` writes them. */
  readonly weights: readonly Float64Array[] = [0, 1, 2].map(() => new Float64Array(3 * MAX_WIDTH));
}

/** For each row along x: six fields, then their first and their second derivatives along x. */
const rows = new Float64Array(18 * MAX_WIDTH ** 2);

/**
 * Interpolates the six fields from number `first` on. It writes, six numbers each, the values, then
 * ∂_x, ∂_y, ∂_z, then the second derivatives xx, xy, xz, yy, yz, zz, as far as `order` asks. The
 * axes are contracted one after another, so the derivatives share most of the work.
 */
export function interpolateSix(
  stencil: Stencil,
  first: number,
  order: 0 | 1 | 2,
  out: Float64Array,
  at: number,
): void {
  if (order === 2) contractRowsTwice(stencil, first);
  else contractRows(stencil, first);
  const width = stencil.width, wy = stencil.weights[1], wz = stencil.weights[2];
  for (let field = 0; field < 6; field++) {
    let f = 0, fx = 0, fy = 0, fz = 0, fxx = 0, fxy = 0, fxz = 0, fyy = 0, fyz = 0, fzz = 0;
    for (let k = 0, row = field; k < 3 * width; k += 3) {
      let p = 0, px = 0, py = 0, pxx = 0, pxy = 0, pyy = 0;
      for (let j = 0; j < 3 * width; j += 3, row += 18) {
        const value = rows[row], slope = rows[row + 6], w = wy[j], dw = wy[j + 1];
        p += w * value;
        px += w * slope;
        py += dw * value;
        if (order < 2) continue;
        pxx += w * rows[row + 12];
        pxy += dw * slope;
        pyy += wy[j + 2] * value;
      }
      const w = wz[k], dw = wz[k + 1];
      f += w * p, fx += w * px, fy += w * py, fz += dw * p;
      fxx += w * pxx, fxy += w * pxy, fxz += dw * px;
      fyy += w * pyy, fyz += dw * py, fzz += wz[k + 2] * p;
    }
    const to = at + field;
    out[to] = f;
    if (order === 0) continue;
    out[to + 6] = fx, out[to + 12] = fy, out[to + 18] = fz;
    if (order === 1) continue;
    out[to + 24] = fxx, out[to + 30] = fxy, out[to + 36] = fxz;
    out[to + 42] = fyy, out[to + 48] = fyz, out[to + 54] = fzz;
  }
}

function contractRows({ width, data, offsets, weights }: Stencil, first: number): void {
  const wx = weights[0];
  for (let row = 0, point = 0; row < 18 * width * width; row += 18) {
    let a0 = 0, a1 = 0, a2 = 0, a3 = 0, a4 = 0, a5 = 0;
    let b0 = 0, b1 = 0, b2 = 0, b3 = 0, b4 = 0, b5 = 0;
    for (let i = 0; i < 3 * width; i += 3) {
      const o = offsets[point++] + first, w = wx[i], dw = wx[i + 1];
      const v0 = data[o], v1 = data[o + 1], v2 = data[o + 2];
      const v3 = data[o + 3], v4 = data[o + 4], v5 = data[o + 5];
      a0 += w * v0, a1 += w * v1, a2 += w * v2, a3 += w * v3, a4 += w * v4, a5 += w * v5;
      b0 += dw * v0, b1 += dw * v1, b2 += dw * v2, b3 += dw * v3, b4 += dw * v4, b5 += dw * v5;
    }
    rows[row] = a0, rows[row + 1] = a1, rows[row + 2] = a2;
    rows[row + 3] = a3, rows[row + 4] = a4, rows[row + 5] = a5;
    rows[row + 6] = b0, rows[row + 7] = b1, rows[row + 8] = b2;
    rows[row + 9] = b3, rows[row + 10] = b4, rows[row + 11] = b5;
  }
}

/** Three fields at a time, so that the nine sums stay in registers. */
function contractRowsTwice({ width, data, offsets, weights }: Stencil, first: number): void {
  const wx = weights[0];
  for (let half = 0; half < 6; half += 3) {
    for (let row = half, point = 0; row < 18 * width * width; row += 18) {
      let a0 = 0, a1 = 0, a2 = 0, b0 = 0, b1 = 0, b2 = 0, c0 = 0, c1 = 0, c2 = 0;
      for (let i = 0; i < 3 * width; i += 3) {
        const o = offsets[point++] + first + half, w = wx[i], dw = wx[i + 1], ddw = wx[i + 2];
        const v0 = data[o], v1 = data[o + 1], v2 = data[o + 2];
        a0 += w * v0, a1 += w * v1, a2 += w * v2;
        b0 += dw * v0, b1 += dw * v1, b2 += dw * v2;
        c0 += ddw * v0, c1 += ddw * v1, c2 += ddw * v2;
      }
      rows[row] = a0, rows[row + 1] = a1, rows[row + 2] = a2;
      rows[row + 6] = b0, rows[row + 7] = b1, rows[row + 8] = b2;
      rows[row + 12] = c0, rows[row + 13] = c1, rows[row + 14] = c2;
    }
  }
}
