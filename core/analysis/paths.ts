/** Nested records, addressed by dotted paths. */
import type { Vec3 } from "../math/vector.ts";
import { DECLARED } from "../measures/table.ts";
import type { HorizonResult, VectorName } from "./result.ts";
import type { Quantity } from "../quantity.ts";

/** Builds nested records from paths such as `a.b.2.c`, with a list where one is declared. */
export function nested(entries: Iterable<[string, unknown]>): Record<string, unknown> {
  const root: Record<string, unknown> = {};
  for (const [path, value] of entries) {
    const keys = path.split(".");
    const family = DECLARED.get(path)?.family;
    const listDepth = family?.isList ? family.path.split(".").length - 1 : undefined;
    let node = root;
    keys.forEach((key, depth) => {
      // The shear has no modes below l = 2.
      while (Array.isArray(node) && node.length < Number(key)) node.push({});
      if (depth === keys.length - 1) node[key] = value;
      else node = (node[key] ??= depth === listDepth ? [] : {}) as Record<string, unknown>;
    });
  }
  return root;
}

function isQuantity(node: unknown): node is Quantity {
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

/** A declared vector with its error, which an older result may lack. */
export function vectorOf(horizon: HorizonResult, path: string): { vector?: Vec3; error?: number } {
  return {
    vector: (nodeAt(horizon, path) ?? undefined) as Vec3 | undefined,
    error: horizon.vectorErrors?.[path as VectorName],
  };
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
