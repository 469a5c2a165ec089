/** Nested records, addressed by dotted paths. */
import type { Quantity } from "./result.ts";

/** Builds nested records from paths such as `a.b[2].c`, where brackets make a list. */
export function nested(entries: Iterable<[string, unknown]>): Record<string, unknown> {
  const root: Record<string, unknown> = {};
  for (const [path, value] of entries) {
    const keys = path.replaceAll("[", ".[").split(".");
    let node = root;
    keys.forEach((step, depth) => {
      const key = step[0] === "[" ? step.slice(1, -1) : step, next = keys[depth + 1];
      if (next === undefined) node[key] = value;
      else node = (node[key] ??= next[0] === "[" ? [] : {}) as Record<string, unknown>;
    });
  }
  return root;
}

export function isQuantity(node: unknown): node is Quantity {
  return typeof node === "object" && node !== null && "value" in node;
}

/** What lies at a path such as `multipoles.axisymmetric.I.2`. */
export function nodeAt(root: unknown, path: string): unknown {
  return path.split(".").reduce((node, key) => (node as Record<string, unknown>)?.[key], root);
}

export function quantityAt(root: unknown, path: string): Quantity | undefined {
  const node = nodeAt(root, path);
  return isQuantity(node) ? node : undefined;
}

/** The value at a path, or NaN without one. */
export function valueAt(root: unknown, path: string): number {
  return quantityAt(root, path)?.value ?? NaN;
}

/** Every quantity below a record, by its dotted path. */
export function quantitiesOf(root: unknown, prefix = ""): [string, Quantity][] {
  if (isQuantity(root)) return [[prefix.slice(0, -1), root]];
  if (typeof root !== "object" || root === null) return [];
  return Object.entries(root).flatMap(([key, node]) => quantitiesOf(node, `${prefix}${key}.`));
}
