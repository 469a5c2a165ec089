/** A second route through two levels whose covered cells are means: it reads no value of the finer one. */
import { analyze } from "../../core/analysis/analyze.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { fieldCount } from "../../core/grid/evolved_variables.ts";
import { computedPatch, type Patch } from "../../core/grid/patch.ts";
import { type Vec3, vec3 } from "../../core/math/vector.ts";
import { boxOfSize } from "../../core/slice/box.ts";
import type { LoadedSlice } from "../../io/catalog/catalog.ts";
import { gridSnapshot } from "../../io/grids/grid_snapshot.ts";

/** Each sweep shrinks the error by at least 3/8. */
const SWEEPS = 12;

function pointsOf(patch: Patch): Vec3[] {
  const flat = computedPatch((points) => points, patch).read(boxOfSize(patch.size), 1);
  return Array.from({ length: flat.length / 3 }, (_, p) => vec3((i) => flat[3 * p + i]));
}

/**
 * The mean of eight children at ±h/4 is m = f + h² ∇²f / 32 + O(h⁴). This solves that for f in the
 * covered cells, and measures the outer horizon. The one face nearby is the reflection z = 0.
 */
export function onCoarserLevel(snapshot: LoadedSlice): HorizonResult | undefined {
  const coarse = snapshot.patches.filter(({ level }) => level === 0);
  const [h] = coarse[0].spacing;
  const fields = fieldCount(snapshot.variables);
  const keyOf = (point: Vec3): number =>
    point.reduce((key, x) => 2 ** 16 * key + Math.floor(x / h), 0);
  const stored = new Map(coarse.flatMap((patch) => {
    const values = patch.read(boxOfSize(patch.size), 1);
    return pointsOf(patch).map((point, p) =>
      [keyOf(point), values.slice(fields * p, fields * (p + 1))] as const
    );
  }));
  const fine = snapshot.patches.filter(({ level }) => level === 1);
  const covered = [...new Set(fine.flatMap(pointsOf).map(keyOf))];
  const values = new Map(stored);
  const at = (key: number): Float64Array => values.get(key) as Float64Array;
  // Behind the reflection z = 0, the components xz and yz of both tensors change sign.
  const image = (key: number): Float64Array =>
    at(key).map((value, f) => f < 12 && [2, 4].includes(f % 6) ? -value : value);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const key of covered) {
      const around = [1, 2 ** 16, 2 ** 32].flatMap((step) => [key - step, key + step])
        .map((other) => values.get(other) ?? image(key));
      const own = at(key);
      const laplacian = (f: number): number => around.reduce((sum, v) => sum + v[f] - own[f], 0);
      values.set(key, (stored.get(key) as Float64Array).map((mean, f) => mean - laplacian(f) / 32));
    }
  }
  const valuesAt = (points: Float64Array): Float64Array => {
    const out = new Float64Array(fields * points.length / 3);
    for (let p = 0; p < points.length / 3; p++) {
      out.set(at(keyOf(vec3((i) => points[3 * p + i]))), fields * p);
    }
    return out;
  };
  const patches = coarse.map((patch) => computedPatch(valuesAt, patch));
  const { slice } = gridSnapshot({
    ...snapshot,
    patches,
    domain: { symmetries: snapshot.symmetries, cell: [] },
  }).assemble({ name: "the coarser level" });
  return analyze(slice).horizons.find(({ inner }) => !inner);
}
