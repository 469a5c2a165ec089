/** `PlainTransform` by the SIMD kernels: this lays out their tables, and moves the data in and out. */
import { Arena, heap, type Kernels, reserve, simd } from "../simd/kernels.ts";
import type { SphereGrid } from "./grid.ts";
import { harmonicCount } from "./harmonics.ts";
import { legendreTable } from "./plain_transform.ts";

/** The sizes for which the kernels have room. */
const MAX_DEGREE = 127;
const MAX_RING = 1024;
const MAX_POINTS = 2 ** 16;

const tables = new Arena(3 * 2 ** 20);
const coefficientRoom = reserve(harmonicCount(MAX_DEGREE));
const jetRoom = reserve(6 * MAX_POINTS);

export class SimdTransform {
  readonly #kernels: Kernels;
  readonly #grid: SphereGrid;
  readonly #lmax: number;
  /** For each ring: 1/sin θ and cot θ, and then P̄_lm and dP̄_lm/dθ for m ≥ 0, l varying fastest. */
  readonly #ringsLength: number;
  /** cos mφ and sin mφ on a quarter of a ring and one more point, in rows padded to four values of m. */
  readonly #wavesLength: number;
  #start = 0;
  #generation = -1;

  /** Undefined where the kernels cannot run, or have no room. */
  static of(grid: SphereGrid, lmax: number): SimdTransform | undefined {
    if (!simd || lmax > MAX_DEGREE || grid.nPhi > MAX_RING || grid.size > MAX_POINTS) return;
    const transform = new SimdTransform(simd, grid, lmax);
    return transform.#ringsLength + transform.#wavesLength <= tables.length ? transform : undefined;
  }

  private constructor(kernels: Kernels, grid: SphereGrid, lmax: number) {
    this.#kernels = kernels;
    this.#grid = grid;
    this.#lmax = lmax;
    this.#ringsLength = grid.nTheta * (2 + (lmax + 1) * (lmax + 2));
    this.#wavesLength = ((grid.nPhi >> 2) + 2) * 2 * ((lmax + 4) & ~3);
  }

  /** The values hold until the next transform. */
  synthesize(coefficients: Float64Array, parts: number): Float64Array {
    this.#useTables();
    coefficientRoom.set(coefficients.subarray(0, harmonicCount(this.#lmax)));
    this.#kernels.synthesize(coefficientRoom.byteOffset, parts, jetRoom.byteOffset);
    return jetRoom.subarray(0, parts * this.#grid.size);
  }

  project(jet: readonly (Float64Array | undefined)[]): Float64Array {
    this.#useTables();
    let present = 0;
    for (let part = 0; part < jet.length; part++) {
      const values = jet[part];
      if (!values) continue;
      jetRoom.set(values, part * this.#grid.size);
      present |= 1 << part;
    }
    this.#kernels.project(jetRoom.byteOffset, present, coefficientRoom.byteOffset);
    return coefficientRoom.slice(0, harmonicCount(this.#lmax));
  }

  #useTables(): void {
    if (this.#generation !== tables.generation) this.#writeTables();
    const { nTheta, nPhi } = this.#grid;
    const rings = 8 * this.#start;
    this.#kernels.useTables(this.#lmax, nTheta, nPhi, rings, rings + 8 * this.#ringsLength);
  }

  #writeTables(): void {
    const lmax = this.#lmax;
    const { theta, nPhi } = this.#grid;
    let at = this.#start = tables.take(this.#ringsLength + this.#wavesLength);
    this.#generation = tables.generation;
    for (const angle of theta) {
      const { p, dp } = legendreTable(lmax, angle);
      heap[at++] = 1 / Math.sin(angle);
      heap[at++] = 1 / Math.tan(angle);
      for (let m = 0; m <= lmax; m++) {
        for (let l = m; l <= lmax; l++) {
          heap[at++] = p[l * l + l + m], heap[at++] = dp[l * l + l + m];
        }
      }
    }
    for (let j = 0; j < (nPhi >> 2) + 2; j++) {
      for (let m = 0; m < ((lmax + 4) & ~3); m++) {
        const phi = 2 * Math.PI * (j * m % nPhi) / nPhi;
        heap[at++] = Math.cos(phi), heap[at++] = Math.sin(phi);
      }
    }
  }
}
