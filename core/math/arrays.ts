/** Small operations on lists of numbers. */

export function tabulate(length: number, entry: (index: number) => number): Float64Array {
  const list = new Float64Array(length);
  for (let i = 0; i < length; i++) list[i] = entry(i);
  return list;
}

/** The whole numbers first, first + step, …, up to and including last. */
export function range(first: number, last: number, step = 1): number[] {
  const list: number[] = [];
  for (let i = first; i <= last; i += step) list.push(i);
  return list;
}

export function sumOver(length: number, term: (index: number) => number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += term(i);
  return sum;
}

export function inner(a: Float64Array, b: Float64Array): number {
  // Two sums, so that each addition need not wait for the one before.
  let even = 0;
  let odd = 0;
  let i = 1;
  for (; i < a.length; i += 2) even += a[i - 1] * b[i - 1], odd += a[i] * b[i];
  return even + odd + (i === a.length ? a[i - 1] * b[i - 1] : 0);
}

export function euclideanNorm(a: Float64Array): number {
  return Math.sqrt(inner(a, a));
}

/** The entry-by-entry product. */
export function multiply(a: Float64Array, b: Float64Array): Float64Array {
  const product = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) product[i] = a[i] * b[i];
  return product;
}

/** target *= a, entry by entry and in place. */
export function multiplyInto(target: Float64Array, a: Float64Array): Float64Array {
  for (let i = 0; i < a.length; i++) target[i] *= a[i];
  return target;
}

export function scaled(a: Float64Array, factor: number): Float64Array {
  return addInto(new Float64Array(a.length), a, factor);
}

/** target *= factor, in place. */
export function rescale(target: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
  return target;
}

/** a + constant */
export function offsetBy(a: Float64Array, constant: number): Float64Array {
  const sum = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) sum[i] = a[i] + constant;
  return sum;
}

/** target += factor · a, in place. */
export function addInto(target: Float64Array, a: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < a.length; i++) target[i] += factor * a[i];
  return target;
}

/** Σ factors[k] · lists[k] */
export function combine(lists: readonly Float64Array[], factors: ArrayLike<number>): Float64Array {
  const sum = new Float64Array(lists[0].length);
  for (let k = 0; k < lists.length; k++) addInto(sum, lists[k], factors[k]);
  return sum;
}

/** The least and the greatest entry. */
export function extent(a: ArrayLike<number>): [number, number] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < a.length; i++) {
    least = Math.min(least, a[i]);
    greatest = Math.max(greatest, a[i]);
  }
  return [least, greatest];
}

/** Of an even count, the mean of the middle two. NaN of none. */
export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function largestMagnitude(a: ArrayLike<number>): number {
  const [least, greatest] = extent(a);
  return Math.max(-least, greatest);
}

export function rootMeanSquare(a: ArrayLike<number>): number {
  return Math.sqrt(sumOver(a.length, (i) => a[i] * a[i]) / a.length);
}

/** The item of least cost, the first among equals. */
export function minimumBy<T>(items: readonly T[], cost: (item: T) => number): T {
  const costs = items.map(cost);
  return items[costs.reduce((best, value, i) => value < costs[best] ? i : best, 0)];
}

/** The items by their key, in the order in which the keys first occur. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The first of `count` places at which a test holds that, once true, stays true; else `count`. */
export function firstWhere(count: number, holds: (k: number) => boolean): number {
  let lo = 0;
  let hi = count;
  while (lo < hi) {
    const middle = (lo + hi) >> 1;
    if (holds(middle)) hi = middle;
    else lo = middle + 1;
  }
  return lo;
}
