/** Arithmetic on pairs of doubles, and arrays of doubles at an address. */
/// <reference path="./builtins.d.ts" />

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/** sum + a b */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function twice(value: f64): v128 {
  return f64x2.splat(value);
}

export function firstOf(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

export function secondOf(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

/** The address of array[index]. */
export function at(array: usize, index: i32): usize {
  return array + 8 * index;
}

export function get(array: usize, index: i32): f64 {
  return load<f64>(at(array, index));
}

export function set(array: usize, index: i32, value: f64): void {
  store<f64>(at(array, index), value);
}

/** array[index] in both lanes. */
export function getTwice(array: usize, index: i32): v128 {
  return v128.load64_splat(at(array, index));
}

/** array[index] and array[index + 1]. */
export function getPair(array: usize, index: i32): v128 {
  return v128.load(at(array, index));
}

export function setPair(array: usize, index: i32, value: v128): void {
  v128.store(at(array, index), value);
}
