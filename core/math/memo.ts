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
 * As `cached`, with one limit for all the maps that it serves. At the limit they are emptied, so their
 * entries die young, and the collector has no need to let the heap grow.
 */
export function sharedCache(limit: number): typeof cached {
  const maps = new Set<{ clear(): void }>();
  let count = 0;
  return (cache, key, compute) =>
    cached(cache, key, () => {
      const value = compute();
      if (++count > limit) {
        for (const map of maps) map.clear();
        maps.clear();
        count = 1;
      }
      maps.add(cache);
      return value;
    });
}

/** Computes on the first call, and only if there is one. */
export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return (): T => (result ??= { value: compute() }).value;
}
