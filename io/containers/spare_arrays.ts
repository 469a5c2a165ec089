/**
 * The large arrays of one slice serve again for the next. New ones cost a fault for each page, which is
 * a tenth of the time of a series on a small cube.
 */
import type { FieldArray } from "../../core/grid/patch.ts";

const LEAST_BYTES = 2 ** 16;
const lent = new WeakSet<FieldArray>();
let spare: FieldArray[] = [];

/** An array of numbers of `size` bytes, whose values are unspecified. */
export function takeArray(size: number, length: number): FieldArray {
  const fresh = (): FieldArray => size === 4 ? new Float32Array(length) : new Float64Array(length);
  if (size * length < LEAST_BYTES) return fresh();
  const at = spare.findIndex((one) => one.length === length && one.BYTES_PER_ELEMENT === size);
  if (at >= 0) return spare.splice(at, 1)[0];
  // What does not fit these data would only hold memory.
  spare = [];
  const array = fresh();
  lent.add(array);
  return array;
}

/** Nobody may use these afterwards. Any that `takeArray` did not give are left to the collector. */
export function giveBack(arrays: readonly FieldArray[]): void {
  spare = [...new Set(arrays)].filter((array) => lent.has(array));
}
