/** Analyses slice after slice of one simulation, with the last surfaces as the next guess. */
import { shapeOf } from "../../core/analysis/analyze.ts";
import type { Result } from "../../core/analysis/result.ts";
import { minimumBy } from "../../core/math/arrays.ts";
import { add, distance, subtract } from "../../core/math/vector.ts";
import type { Shape } from "../../core/surface/shape.ts";
import type { Catalog, LoadedSlice } from "../../io/catalog/catalog.ts";
import { analyzeLoaded, type IterationOptions } from "../slice/iteration.ts";

/** The last surfaces, moved on at the speed that they had. */
function extrapolated([last, before]: readonly Result[], time: number): Shape[] {
  return last.horizons.filter(({ unstable }) => !unstable).map(({ surface, center }) => {
    const shape = shapeOf(surface);
    if (!before || before.horizons.length !== last.horizons.length || before.time === last.time) {
      return shape;
    }
    const earlier = minimumBy(before.horizons, (other) => distance(other.center, center));
    return {
      ...shape,
      center: add(
        shape.center,
        subtract(center, earlier.center),
        (time - last.time) / (last.time - before.time),
      ),
    };
  });
}

export class SeriesAnalyst {
  readonly #catalog: Catalog;
  readonly #options: IterationOptions;
  /** The last two results with horizons, the latest first. */
  #recent: Result[] = [];

  constructor(catalog: Catalog, options: IterationOptions) {
    this.#catalog = catalog;
    this.#options = options;
  }

  analyze(loaded: LoadedSlice, { totals = false } = {}): Result {
    // The whole slice is searched too, for a hole that has jumped or a new common horizon.
    const hints = this.#recent.length > 0
      ? { guesses: [], previous: extrapolated(this.#recent, loaded.time) }
      : {};
    const result = analyzeLoaded(this.#catalog, loaded, {
      ...this.#options,
      ...hints,
      keep: "all",
      totals,
    });
    result.failures = result.failures.filter(({ guess }) => guess === undefined);
    // These are in the manifest, so that they go when the input is mended.
    const shared = this.#catalog.warnings;
    result.warnings = result.warnings.filter(({ message }) => !shared.includes(message));
    if (result.horizons.length > 0) this.#recent = [result, ...this.#recent.slice(0, 1)];
    return result;
  }
}
