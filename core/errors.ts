import type { Vec3 } from "./math/vector.ts";

/** A mistake in the user's files or options. Its message is complete without a stack trace. */
export class InputError extends Error {
  override name = "InputError";
}

/** The data jump across a face or a plane, and so give no horizon or a wrong one. */
export class JumpError extends InputError {
  override name = "JumpError";
}

/** Why a slice has no answer at a point. */
export type SamplingFault = "no-data" | "not-finite" | "not-positive-definite" | "singular";

/** A slice has no usable data at a point. The finder catches this and backs off. */
export class SamplingError extends InputError {
  override name = "SamplingError";
  readonly fault: SamplingFault;
  readonly point: Vec3;

  constructor(fault: SamplingFault, point: Vec3, message: string) {
    super(message);
    this.fault = fault;
    this.point = point;
  }
}

/** The result, or the fault where the data do not serve. Any other error is thrown. */
export function orFault<T>(compute: () => T): T | SamplingError {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SamplingError) return error;
    throw error;
  }
}

/** The result, or the user's mistake that prevents it. Any other error is thrown. */
export function orMistake<T>(compute: () => T): T | InputError {
  try {
    return compute();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** The list, or an empty one where a user's mistake prevents it and is reported elsewhere. */
export function orNone<T>(compute: () => T[]): T[] {
  const result = orMistake(compute);
  return result instanceof InputError ? [] : result;
}
