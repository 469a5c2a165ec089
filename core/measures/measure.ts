import type { Axes, Vec3 } from "../math/vector.ts";
import type { Quantity } from "../quantity.ts";
import type { Horizon } from "../surface/horizon.ts";
import type { Warning } from "../warnings.ts";
import type { Declaration } from "./declaration.ts";

/** Why a method gives no number. */
export interface Inapplicable {
  reason: string;
}

export type Reading = number | Inapplicable;

/** Readings by their path in the result, such as `spin.conformal` or `multipoles.axisymmetric.I.2`. */
export type Readings = Record<string, Reading>;

export interface Measurement {
  values: Readings;
  vectors?: Record<string, Vec3>;
  /** Why a vector is missing. The result then has null in its place. */
  vectorReasons?: Record<string, string>;
  /** The axes to which values refer, by their path. They are conventions, and have no error. */
  axes?: Record<string, Vec3 | Axes>;
  /** Errors of a method's own truncation, which no change of resolution reveals. */
  truncation?: Record<string, number>;
  warnings?: Warning[];
}

export interface MeasureOptions {
  /** `printed` solves the paper's example system, constants and all. */
  momentSystem?: "recommended" | "printed";
  /** The axes of the general multipoles. With `spin`, the default, z follows a spin of J/M² ≥ 0.01. */
  frame?: "spin" | "coordinates";
}

export interface Estimate {
  value: number;
  error: number;
}

/** An unknown error is 0, and a missing value NaN. */
export function estimateOf(quantity?: Quantity): Estimate {
  return quantity && quantity.value !== null
    ? { value: quantity.value, error: quantity.error ?? 0 }
    : { value: NaN, error: 0 };
}

/** A pure function of a horizon, with the quantities that it may give. */
export interface Measure {
  /** Whether `--quick` includes it. */
  quick: boolean;
  quantities: readonly Declaration[];
  measure(horizon: Horizon, options: MeasureOptions): Measurement;
  /** Warnings that depend on the error estimates. */
  judge?(horizon: Horizon, estimateOf: (path: string) => Estimate): Warning[];
}

export function isInapplicable<T>(result: T | Inapplicable): result is Inapplicable {
  return typeof result === "object" && result !== null && "reason" in result;
}

/** The entries of a list, as `path.0`, `path.1`, … */
export function listed(path: string, readings: readonly Reading[]): Readings {
  return Object.fromEntries(readings.map((reading, index) => [`${path}.${index}`, reading]));
}

/** One reason for every path. */
export function noValues(paths: readonly string[], why: Inapplicable): Measurement {
  return { values: Object.fromEntries(paths.map((path) => [path, why])) };
}
