/** What the tests of the readers share: a small patch of a known hole, and how to recognise it. */
import { computedPatch, type Patch } from "../core/grid/patch.ts";
import { range } from "../core/math/arrays.ts";
import { type Field, mapFields } from "../core/slice/fields.ts";
import type { Slice } from "../core/slice/slice.ts";
import { gaussGrid } from "../core/sphere/grid.ts";
import { positionsOf, type Shape } from "../core/surface/shape.ts";
import type { Spacetime } from "../synthetic/spacetime.ts";
import { altered, assertAllClose, HOLE } from "./test_support.ts";
import type { CarpetComponent } from "./writers/carpet.ts";
import { type Catalog, type LoadedSlice, withCatalog } from "../io/catalog/catalog.ts";

const POINT = Float64Array.of(1.1, 0.7, -0.6);

export const PATCH: Patch = computedPatch(HOLE.slice.values, {
  origin: [0.95, 0.55, -0.75],
  spacing: [0.02, 0.02, 0.02],
  size: [14, 15, 16],
});

/** The same points with wrong values. */
export const doubled: Patch = altered(PATCH, (values) => values.map((x) => 2 * x));

export function one(extra: Partial<CarpetComponent> = {}, patch: Patch = PATCH): CarpetComponent[] {
  return [{ patch, component: 0, ...extra }];
}

export function using<T>(path: string, use: (simulation: Catalog) => T): Promise<T> {
  return withCatalog([path], use);
}

export function assertIsHole({ slice }: LoadedSlice): void {
  assertAllClose(slice.sample(POINT, "curvature"), HOLE.slice.sample(POINT, "curvature"), 1e-5);
}

/** Some values, followed at each point by the lapse and the shift. */
export function withGauge(values: Field, { fields = {} }: Slice): Field {
  return (points) => {
    const parts = [values, ...Object.values(fields)].map((field) => field(points));
    const count = points.length / 3;
    return Float64Array.from(
      range(0, count - 1).flatMap((p) =>
        parts.flatMap((
          all,
        ) => [...all.subarray(p * all.length / count, (p + 1) * all.length / count)])
      ),
    );
  };
}

/** On the horizon, to a share of their size. */
export function assertHasGauge(
  slice: Slice,
  { slice: exact, horizon }: Spacetime,
  tolerance: number,
): void {
  const points = positionsOf(horizon as Shape, gaussGrid(5));
  mapFields(
    exact.fields,
    (field, name) => assertAllClose(slice.fields?.[name]?.(points) ?? [], field(points), tolerance),
  );
}
