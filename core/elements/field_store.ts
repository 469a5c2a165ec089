import { LRUCache } from "lru-cache";
import { Expansion } from "./basis.ts";
import type { Element } from "./element.ts";

/** Where γ_ij, K_ij and the optional ∂_k γ_ij begin among the fields of an element. */
export const FIELD = { metric: 0, k: 6, dMetric: 12, most: 30 } as const;

/**
 * The values at the points of the elements with these indices: γ_ij, K_ij and, where it was saved,
 * ∂_k γ_ij, in the order of `SAMPLE`.
 */
export type FieldReader = (indices: readonly number[]) => Float64Array[][];

/** Enough for the elements under two horizons of a production run. */
const MOST_NUMBERS = 4e6;

/** The coefficients of the fields, for the elements that have been asked for. */
export class FieldStore {
  readonly read: FieldReader;
  readonly #kept: LRUCache<Element, Expansion>;

  /** Beyond `most` numbers, the elements that were used longest ago are forgotten. */
  constructor(read: FieldReader, most = MOST_NUMBERS) {
    this.read = read;
    this.#kept = new LRUCache({ maxSize: most, sizeCalculation: ({ size }) => size });
  }

  /** Reads all that are missing in one go, since neighbours in a file are packed together. */
  load(elements: ReadonlySet<Element>): ReadonlyMap<Element, Expansion> {
    const loaded = new Map<Element, Expansion>();
    const missing: Element[] = [];
    for (const element of elements) {
      const fields = this.#kept.get(element);
      if (fields) loaded.set(element, fields);
      else missing.push(element);
    }
    if (missing.length === 0) return loaded;
    this.read(missing.map(({ index }) => index)).forEach((values, k) => {
      const fields = new Expansion(values.map((field) => missing[k].chart.expand(field)));
      this.#kept.set(missing[k], fields);
      loaded.set(missing[k], fields);
    });
    return loaded;
  }
}
