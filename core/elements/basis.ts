/**
 * An element's interpolant is Σ c[i, row] a_i(ξ⁰) b_row(ξ¹, ξ²): a line of weights along the first
 * axis, times a sheet of weights over the other two. This file sums it.
 */
import type { LineWeights } from "./axis.ts";

/** A value f with its derivatives: f, f₀, f₁, f₂, f₀₀, f₀₁, f₀₂, f₁₁, f₁₂, f₂₂. */
export const JET = 10;

export type Order = 0 | 1 | 2;

export class Sheet {
  count = 0;
  /** Where each row begins among the coefficients. */
  readonly starts: Int32Array;
  /** b, b₁, b₂, b₁₁, b₁₂, b₂₂ */
  readonly of: readonly Float64Array[];

  constructor(size: number) {
    this.starts = new Int32Array(size);
    this.of = Array.from({ length: 6 }, () => new Float64Array(size));
  }
}

export interface Basis {
  line: LineWeights;
  sheet: Sheet;
}

/** Writes the jets of the three fields from number `first` on, each at its own place in `jets`. */
export function sumThree(
  fields: readonly Float64Array[],
  first: number,
  basis: Basis,
  order: Order,
  jets: Float64Array,
): void {
  const at = first * JET;
  jets.fill(0, at, at + 3 * JET);
  SUMS[order](fields[first], fields[first + 1], fields[first + 2], basis, jets, at);
}

type Sum = (
  f: Float64Array,
  g: Float64Array,
  h: Float64Array,
  basis: Basis,
  jets: Float64Array,
  at: number,
) => void;

// Nearly all the time of a sample goes here. Three fields at once share the loads of the weights.

const sumValues: Sum = (f, g, h, { line, sheet }, jets, at) => {
  const { first, count, of: [a] } = line;
  const [b] = sheet.of;
  for (let row = 0; row < sheet.count; row++) {
    let f0 = 0;
    let g0 = 0;
    let h0 = 0;
    for (let i = 0, n = sheet.starts[row] + first; i < count; i++, n++) {
      const weight = a[i];
      f0 += weight * f[n];
      g0 += weight * g[n];
      h0 += weight * h[n];
    }
    jets[at] += b[row] * f0;
    jets[at + JET] += b[row] * g0;
    jets[at + 2 * JET] += b[row] * h0;
  }
};

const sumSlopes: Sum = (f, g, h, { line, sheet }, jets, at) => {
  const { first, count, of: [a, da] } = line;
  const [b, b1, b2] = sheet.of;
  const addRow = (to: number, row: number, value: number, slope: number): void => {
    jets[to] += b[row] * value;
    jets[to + 1] += b[row] * slope;
    jets[to + 2] += b1[row] * value;
    jets[to + 3] += b2[row] * value;
  };
  for (let row = 0; row < sheet.count; row++) {
    let f0 = 0;
    let g0 = 0;
    let h0 = 0;
    let f1 = 0;
    let g1 = 0;
    let h1 = 0;
    for (let i = 0, n = sheet.starts[row] + first; i < count; i++, n++) {
      const weight = a[i];
      const slope = da[i];
      f0 += weight * f[n];
      f1 += slope * f[n];
      g0 += weight * g[n];
      g1 += slope * g[n];
      h0 += weight * h[n];
      h1 += slope * h[n];
    }
    addRow(at, row, f0, f1);
    addRow(at + JET, row, g0, g1);
    addRow(at + 2 * JET, row, h0, h1);
  }
};

const sumBends: Sum = (f, g, h, { line, sheet }, jets, at) => {
  const { first, count, of: [a, da, dda] } = line;
  const [b, b1, b2, b11, b12, b22] = sheet.of;
  [f, g, h].forEach((field, k) => {
    const to = at + k * JET;
    for (let row = 0; row < sheet.count; row++) {
      let value = 0;
      let slope = 0;
      let bend = 0;
      for (let i = 0, n = sheet.starts[row] + first; i < count; i++, n++) {
        value += a[i] * field[n];
        slope += da[i] * field[n];
        bend += dda[i] * field[n];
      }
      jets[to] += b[row] * value;
      jets[to + 1] += b[row] * slope;
      jets[to + 2] += b1[row] * value;
      jets[to + 3] += b2[row] * value;
      jets[to + 4] += b[row] * bend;
      jets[to + 5] += b1[row] * slope;
      jets[to + 6] += b2[row] * slope;
      jets[to + 7] += b11[row] * value;
      jets[to + 8] += b12[row] * value;
      jets[to + 9] += b22[row] * value;
    }
  });
};

const SUMS = [sumValues, sumSlopes, sumBends];
