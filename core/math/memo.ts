/** Remembers a pure function's result for as long as its argument lives. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key: K): V => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as V;
  };
}

/** The entry of `cache` at `key`, computed on first use. */
export function cached<K, V>(cache: Map<K, V>, key: K, compute: () => V): V {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, value = compute());
  return value;
}

/**
 * As `cached`, for many owners with one limit. At the limit it starts afresh, so its entries die young,
 * and the collector has no need to let the heap grow.
 */
export function sharedCache<K, V>(limit: number): (owner: object, key: K, compute: () => V) => V {
  let maps = new Map<object, Map<K, V>>();
  let count = 0;
  return (owner, key, compute) => {
    const known = maps.get(owner)?.get(key);
    if (known !== undefined) return known;
    const value = compute();
    if (++count > limit) [maps, count] = [new Map(), 1];
    cached(maps, owner, () => new Map()).set(key, value);
    return value;
  };
}

/** Computes on the first call, and only if there is one. */
export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return (): T => (result ??= { value: compute() }).value;
}
