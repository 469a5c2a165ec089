import { scramble } from "../math/random.ts";
import type { Comparison } from "./data_slice.ts";

const SEEDS = [1, 2, 3];
/** The rms over the other roundings is multiplied by this; `validate --filter "error estimates"` calibrates it. */
const FACTOR = 2.5;

/** Reruns on data that were rounded anew, each with its own seed. */
export function roundOffComparisons<R>(
  rerunWith: (seed: number) => R | undefined,
): Comparison<R>[] {
  const factor = FACTOR / Math.sqrt(SEEDS.length);
  return SEEDS.flatMap((seed) => {
    const rerun = rerunWith(seed);
    return rerun ? [{ source: "round-off", factor, rerun }] : [];
  });
}

/**
 * Moves each value by up to half a unit in the last place of single precision. The amount depends
 * only on the seed and the value's own bits, as a rounding error does: equal values, such as reflection
 * images, move alike, however the grid is cut into pieces. Several roundings add in quadrature.
 */
export function singlePrecisionNoise(seed: number, roundings = 1): (values: Float64Array) => void {
  const single = new Float32Array(1);
  const bits = new Int32Array(single.buffer);
  const salt = scramble(seed + 1);
  const unit = Math.sqrt(roundings) * 2 ** -55;
  return (values: Float64Array): void => {
    for (let i = 0; i < values.length; i++) {
      single[0] = values[i];
      const magnitude = bits[0] & 0x7fffffff;
      bits[0] &= 0xff800000; // ± the power of two below the value; its last place is 2⁻²³ of that
      values[i] += single[0] * scramble(magnitude ^ salt) * unit;
    }
  };
}
