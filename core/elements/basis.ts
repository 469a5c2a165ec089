/**
 * An element's interpolant is Σ c[i, row] a_i(ξ⁰) b_row(ξ¹, ξ²): a line of weights along the first
 * axis, times a sheet of weights over the other two. This file sums it.
 */
import { Arena, heap, reserve, reserveIntegers, simd } from "../simd/kernels.ts";

/** The most points along one axis of an element. */
export const MOST_POINTS = 256;

/** A value f with its derivatives: f, f₀, f₁, f₂, f₀₀, f₀₁, f₀₂, f₁₁, f₁₂, f₂₂. */
export const JET = 10;

export type Derivatives = 0 | 1 | 2;

/** The weights of `count` points from `first` on: for the value, and for its two derivatives. */
export interface Line {
  first: number;
  count: number;
  readonly of: readonly Float64Array[];
}

export interface Sheet {
  count: number;
  /** Where each row begins among the coefficients. */
  readonly starts: Int32Array;
  /** b, b₁, b₂, b₁₁, b₁₂, b₂₂ */
  readonly of: readonly Float64Array[];
}

export interface Basis {
  readonly line: Line;
  readonly sheet: Sheet;
}

export function newLine(): Line {
  return { first: 0, count: 0, of: [0, 1, 2].map(() => reserve(MOST_POINTS)) };
}

/** The one basis that every chart fills. It lies in the memory of the kernels, in their layout. */
export const BASIS: Basis = {
  line: newLine(),
  sheet: {
    count: 0,
    starts: reserveIntegers(MOST_POINTS ** 2),
    of: Array.from({ length: 6 }, () => reserve(MOST_POINTS ** 2)),
  },
};

/** Room for the jets of so many fields, and for the twin of an odd last one. */
export function newJets(fields: number): Float64Array {
  return reserve((fields + 1) * JET);
}

/** Writes the jet of one field from `at` on. */
export function plainSum(
  field: Float64Array,
  order: Derivatives,
  jets: Float64Array,
  at: number,
): void {
  const { line: { first, count, of: [a, da, dda] }, sheet } = BASIS;
  const [b, b1, b2, b11, b12, b22] = sheet.of;
  jets.fill(0, at, at + JET);
  for (let row = 0; row < sheet.count; row++) {
    let value = 0;
    let slope = 0;
    let bend = 0;
    for (let i = 0, n = sheet.starts[row] + first; i < count; i++, n++) {
      value += a[i] * field[n];
      slope += da[i] * field[n];
      bend += dda[i] * field[n];
    }
    jets[at] += b[row] * value;
    jets[at + 1] += b[row] * slope;
    jets[at + 2] += b1[row] * value;
    jets[at + 3] += b2[row] * value;
    if (order < 2) continue;
    jets[at + 4] += b[row] * bend;
    jets[at + 5] += b1[row] * slope;
    jets[at + 6] += b2[row] * slope;
    jets[at + 7] += b11[row] * value;
    jets[at + 8] += b12[row] * value;
    jets[at + 9] += b22[row] * value;
  }
}

/** The coefficients of the elements that were sampled last, pair by pair, for the kernel. */
const packs = new Arena(2 ** 21);

/** The coefficients of some fields in one element. */
export class Expansion {
  readonly fields: readonly Float64Array[];
  #start = 0;
  #generation = -1;

  constructor(fields: readonly Float64Array[]) {
    this.fields = fields;
  }

  get size(): number {
    return this.fields.length * this.fields[0].length;
  }

  /** Sums the fields from an even `first` up to `end` in `BASIS`. `jets` comes from `newJets`. */
  sum(order: Derivatives, jets: Float64Array, first = 0, end: number = this.fields.length): void {
    const { fields } = this;
    const { length } = fields[0];
    if (!simd || this.size + length > packs.length) {
      for (let k = first; k < end; k++) plainSum(fields[k], order, jets, k * JET);
      return;
    }
    if (this.#generation !== packs.generation) this.#pack();
    const { line, sheet } = BASIS;
    for (let k = first; k < end; k += 2) {
      const pairs = 8 * (this.#start + k * length + 2 * line.first);
      const to = jets.byteOffset + 8 * k * JET;
      simd.sumPair(pairs, order, LINE_AT, line.count, SHEET_AT, STARTS_AT, sheet.count, to);
    }
  }

  #pack(): void {
    const { length } = this.fields[0];
    this.#start = packs.take(this.size + length * (this.fields.length % 2));
    this.#generation = packs.generation;
    for (let k = 0; k < this.fields.length; k += 2) {
      const [first, second = first] = this.fields.slice(k, k + 2);
      interleave(first, second, heap.subarray(this.#start + k * length));
    }
  }
}

function interleave(first: Float64Array, second: Float64Array, pairs: Float64Array): void {
  for (let n = 0; n < first.length; n++) {
    pairs[2 * n] = first[n];
    pairs[2 * n + 1] = second[n];
  }
}

const LINE_AT = BASIS.line.of[0].byteOffset;
const SHEET_AT = BASIS.sheet.of[0].byteOffset;
const STARTS_AT = BASIS.sheet.starts.byteOffset;
