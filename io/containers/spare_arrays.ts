/**
 * Arrays of one slice that serve again for the next. Left to the collector, they would cost a full
 * collection for every other slice, and each of those throws compiled code away.
 */
import type { FieldArray } from "../../core/grid/patch.ts";

const MOST_BYTES = 32 * 2 ** 20;

let spare: FieldArray[] = [];
let spareBytes = 0;

/** Arrays of up to `SMALL` bytes share a buffer, since one of their own costs more than their values. */
const SMALL = 2048;
const SHARED = 2 ** 16;
let shared = new ArrayBuffer(0);
let sharedBytes = 0;

function smallArray(size: number, length: number): FieldArray {
  const bytes = 8 * Math.ceil(size * length / 8);
  if (sharedBytes + bytes > shared.byteLength) [shared, sharedBytes] = [new ArrayBuffer(SHARED), 0];
  const array = new (size === 4 ? Float32Array : Float64Array)(shared, sharedBytes, length);
  sharedBytes += bytes;
  return array;
}

/** An array of numbers of `size` bytes, whose values are unspecified. */
export function takeArray(size: number, length: number): FieldArray {
  if (size * length <= SMALL) return smallArray(size, length);
  const at = spare.findIndex((one) => one.length === length && one.BYTES_PER_ELEMENT === size);
  if (at >= 0) {
    spareBytes -= size * length;
    return spare.splice(at, 1)[0];
  }
  // What does not fit these data would only hold memory.
  [spare, spareBytes] = [[], 0];
  return size === 4 ? new Float32Array(length) : new Float64Array(length);
}

/** Nobody may use the array afterwards. One that shares its buffer is left to the collector. */
export function giveBack(array: FieldArray): void {
  const isAlone = array.byteLength === array.buffer.byteLength;
  if (!isAlone || spareBytes + array.byteLength > MOST_BYTES) return;
  spare.push(array);
  spareBytes += array.byteLength;
}
