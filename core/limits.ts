import { InputError } from "./errors.ts";

/** Sizes beyond which a request is refused at once. `docs/formats.md` lists them. */
export const LIMITS = {
  lmax: 96,
  /** Holes that one search is sure to see. More are found as a rule, with a warning. */
  holes: 64,
  pointsPerAxis: 1_000_000,
  /** Points of a slice file that is written. */
  pointsWritten: 1024 ** 3,
  /** Bytes of one compressed chunk, which has to be unpacked whole. */
  chunkBytes: 2 ** 29,
  metricFileLength: 10_000_000,
  formulaDepth: 500,
  formulaLength: 100_000,
} as const;

/** Throws unless `value` is a whole number from `least` to `most`. */
export function requireWhole(name: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new InputError(
      `Cannot use ${name} = ${value}: expected a whole number from ${least} to ${most}`,
    );
  }
}

/** Throws unless `value` is finite and above zero. */
export function requirePositive(name: string, value: number): void {
  if (!(value > 0 && value < Infinity)) {
    throw new InputError(`Cannot use ${name} = ${value}: expected a positive number`);
  }
}
