/** Numbers as text. */
import type { Quantity } from "../../core/quantity.ts";

/** Digits shown of a value that has no error estimate. */
const PLAIN_DIGITS = 6;

export function plain(value: number, digits: number = PLAIN_DIGITS): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}

/** The error rounded up to two digits, and the value to the same place. */
export function withError(
  value: number,
  error: number | null,
  { hidesError = false } = {},
): string {
  if (!error) return plain(value);
  const place = Math.floor(Math.log10(Math.max(error, 1e-16 * Math.abs(value)))) - 1;
  const bar = Math.ceil(error / 10 ** place - 1e-9) * 10 ** place;
  const leading = Math.floor(Math.log10(Math.max(Math.abs(value), error)));
  const exponent = leading < -3 || leading > 6 || place > 0 ? leading : 0;
  const [shown, spread] = [value, bar].map((x) =>
    (x / 10 ** exponent).toFixed(exponent - place).replace(/^-(?=[0.]*$)/, "")
  );
  if (hidesError) return exponent !== 0 ? `${shown}e${exponent}` : shown;
  if (exponent !== 0) return `(${shown} ± ${spread})e${exponent}`;
  return `${shown} ± ${place < -5 ? bar.toExponential(1) : spread}`;
}

export function formatQuantity(quantity: Quantity | undefined, factor = 1): string {
  if (!quantity || quantity.value === null) return "—";
  return withError(factor * quantity.value, quantity.error && factor * quantity.error);
}

/** A vector, to the place that the length of its error supports. */
export function formatVectorWithError(vector: readonly number[], error?: number): string {
  const size = Math.hypot(...vector);
  const floor = error ? Math.max(error, 1e-13 * size) : 1e-5 * size;
  if (floor === 0) return "(0, 0, 0)";
  const unit = 10 ** (Math.floor(Math.log10(floor)) - 1);
  const parts = vector.map((x) => plain(Math.round(x / unit) * unit, 15));
  return `(${parts.join(", ")})${error ? ` ± ${error.toExponential(1)}` : ""}`;
}
