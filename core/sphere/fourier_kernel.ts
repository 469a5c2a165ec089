import { tabulate } from "../math/arrays.ts";

/**
 * Real Fourier sums on one ring of an even number of points. `modes[mmax + m]` multiplies cos mφ and
 * `modes[mmax − m]` multiplies sin mφ. The four points ±φ and π ± φ share their products.
 */
export class RingFourier {
  readonly #n: number;
  readonly #mmax: number;
  readonly #cos: Float64Array;
  readonly #sin: Float64Array;

  constructor(n: number, mmax: number) {
    this.#n = n;
    this.#mmax = mmax;
    const width = mmax + 1;
    const length = ((n >> 2) + 1) * width;
    const angle = (k: number): number =>
      2 * Math.PI * (Math.floor(k / width) * (k % width) % n) / n;
    this.#cos = tabulate(length, (k) => Math.cos(angle(k)));
    this.#sin = tabulate(length, (k) => Math.sin(angle(k)));
  }

  /** values[at + j] = Σ_m modes · {cos, sin}(m φ_j) */
  synthesize(modes: Float64Array, values: Float64Array, at: number): void {
    const n = this.#n;
    const half = n >> 1;
    const mmax = this.#mmax;
    const cos = this.#cos;
    const sin = this.#sin;
    for (let j = 0, row = 0; j <= n >> 2; j++, row += mmax + 1) {
      let cosEven = modes[mmax];
      let cosOdd = 0;
      let sinEven = 0;
      let sinOdd = 0;
      let m = 1;
      for (; m < mmax; m += 2) {
        cosOdd += modes[mmax + m] * cos[row + m];
        sinOdd += modes[mmax - m] * sin[row + m];
        cosEven += modes[mmax + m + 1] * cos[row + m + 1];
        sinEven += modes[mmax - m - 1] * sin[row + m + 1];
      }
      if (m === mmax) {
        cosOdd += modes[mmax + m] * cos[row + m];
        sinOdd += modes[0] * sin[row + m];
      }
      values[at + (j === 0 ? 0 : n - j)] = cosEven + cosOdd - sinEven - sinOdd;
      values[at + j] = cosEven + cosOdd + sinEven + sinOdd;
      values[at + half - j] = cosEven - cosOdd - sinEven + sinOdd;
      values[at + half + j] = cosEven - cosOdd + sinEven - sinOdd;
    }
  }

  /** The transpose of `synthesize`: modes = Σ_j values[at + j] · {cos, sin}(m φ_j). */
  project(values: Float64Array, at: number, modes: Float64Array): void {
    const n = this.#n;
    const half = n >> 1;
    const mmax = this.#mmax;
    const cos = this.#cos;
    const sin = this.#sin;
    modes.fill(0);
    for (let j = 0, row = 0; j <= n >> 2; j++, row += mmax + 1) {
      // At φ = 0 and φ = π/2 the four points are two, each met twice.
      const share = j === 0 || 4 * j === n ? 0.5 : 1;
      const a = share * values[at + j];
      const b = share * values[at + (j === 0 ? 0 : n - j)];
      const c = share * values[at + half - j];
      const d = share * values[at + half + j];
      const cosEven = a + b + c + d;
      const cosOdd = a + b - c - d;
      const sinEven = a - b - c + d;
      const sinOdd = a - b + c - d;
      modes[mmax] += cosEven;
      let m = 1;
      for (; m < mmax; m += 2) {
        modes[mmax + m] += cosOdd * cos[row + m];
        modes[mmax - m] += sinOdd * sin[row + m];
        modes[mmax + m + 1] += cosEven * cos[row + m + 1];
        modes[mmax - m - 1] += sinEven * sin[row + m + 1];
      }
      if (m === mmax) {
        modes[mmax + m] += cosOdd * cos[row + m];
        modes[0] += sinOdd * sin[row + m];
      }
    }
  }
}
