/** Remembers a pure function's result for as long as its argument lives. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key: K): V => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as V;
  };
}

/** The entry of `cache` at `key`, computed on first use. */
export function cached<K, V>(
  cache: { get(key: K): V | undefined; set(key: K, value: NoInfer<V>): unknown },
  key: K,
  compute: () => V,
): V {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, value = compute());
  return value;
}

/** Computes on the first call, and only if there is one. */
export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return (): T => (result ??= { value: compute() }).value;
}
