import { shapeOf } from "../../core/analysis/analyze.ts";
import type { Analysis } from "../../core/analysis/result.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import { valuesOf } from "../../core/grid/patch.ts";
import { gaussGrid } from "../../core/sphere/grid.ts";
import { positionsOf } from "../../core/surface/shape.ts";
import type { LoadedSlice } from "../catalog/catalog.ts";
import { digestOf } from "../digest.ts";

/** Each point takes in a whole stencil, so a few dozen cover much of a surface. */
const PROBES = gaussGrid(6);

/**
 * Of the time, the boxes, some stored values, and the fields on the surfaces that were found or tried.
 * It stays when the files move or are appended to.
 */
export function fingerprintOf(loaded: LoadedSlice, { horizons, failures }: Analysis): string {
  const boxes = loaded.patches.map(({ level, origin, size }) => [level, origin, size]);
  const fields = [...horizons, ...failures].map(({ surface }) => surface)
    .filter(({ center, radius }) => [...center, ...radius].every(Number.isFinite)).map(
      (surface) => {
        const values = orMistake(() =>
          loaded.slice.sample(positionsOf(shapeOf(surface), PROBES), "values")
        );
        // Single precision hides the round-off of another machine.
        return values instanceof InputError
          ? "none"
          : new Int32Array(new Float32Array(valuesOf(values)).buffer);
      },
    );
  return digestOf([digestOf([loaded.time, boxes, ...loaded.excerpt()]), digestOf(fields)]);
}
