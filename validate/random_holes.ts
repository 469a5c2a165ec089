/** Seeded random holes on grids, of the kinds that are hard for an error estimate. */
import { seededRandom } from "../core/math/random.ts";
import { add, scale, type Vec3, vec3, vectorAt } from "../core/math/vector.ts";
import { type GridSlice, gridSlice } from "../core/grid/grid_slice.ts";
import { computedPatch, type Patch } from "../core/grid/patch.ts";
import { meanRadius, radialGap, type Shape } from "../core/surface/shape.ts";
import { bowenYork } from "../synthetic/bowen_york.ts";
import { kerrDistorted } from "../synthetic/kerr_distorted.ts";
import { kerrIsotropic } from "../synthetic/kerr_isotropic.ts";
import { latticeAround, type Spacetime } from "../synthetic/spacetime.ts";
import { randomDirection } from "./cases.ts";

export interface RandomHole {
  spacetime: Spacetime;
  slice: GridSlice;
  order: 4 | 6 | 8;
  /** True with only three to six points to its radius. */
  isCoarse: boolean;
  description: string;
}

/** The values with `fill` in place of those more than `depth` under the horizon. */
export function excised(
  { slice, horizon }: Spacetime,
  depth: number,
  fill: "NaN" | "flat",
): (points: Float64Array) => Float64Array {
  const gap = radialGap(horizon as Shape);
  const junk = [1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0].map((x) => fill === "flat" ? x : NaN);
  return (points: Float64Array): Float64Array => {
    const values = slice.values(points);
    for (let p = 0; p < points.length / 3; p++) {
      if (gap(vectorAt(points, p)) < -depth) values.set(junk, 12 * p);
    }
    return values;
  };
}

export function randomHole(seed: number): RandomHole {
  const random = seededRandom(seed);
  const direction = (): Vec3 => randomDirection(random);
  const between = (lo: number, hi: number): number => lo + (hi - lo) * random();
  const mass = 2 ** between(-1, 1);
  const center = vec3(() => between(-1, 1));
  const hole = { mass, center, spin: between(0, 0.9), axis: direction() };
  const kind = (["Kerr-Schild", "isotropic", "Kerr-Schild", "Bowen-York"] as const)[seed % 4];
  const spacetime = kind === "isotropic"
    ? kerrIsotropic(hole)
    : kind === "Bowen-York"
    ? bowenYork({ mass, center, spin: scale(hole.axis, 0.6 * hole.spin * mass ** 2) })
    : kerrDistorted({
      ...hole,
      boost: scale(direction(), Math.max(0, between(-0.15, 0.45))),
      distortion: Math.max(0, between(-0.1, 0.25)),
    });
  const isCoarse = random() < 0.25;
  const points = isCoarse ? between(3, 6) : 8 * 4 ** random();
  const spacing = meanRadius(spacetime.horizon as Shape) / points;
  const trait = isCoarse
    ? "plain"
    : (["plain", "plain", "NaN", "flat", "levels"] as const)[seed % 5];
  const precision = random() < 0.3 ? "single" : "double";
  const exact = trait === "NaN" || trait === "flat"
    ? excised(spacetime, spacing * between(2.5, 6), trait)
    : spacetime.slice.values;
  const values = (x: Float64Array): Float64Array =>
    precision === "single" ? exact(x).map(Math.fround) : exact(x);
  const offset = vec3(random);
  const patches: Patch[] = [];
  if (trait === "levels") {
    // The finer level ends on a plane through the horizon.
    const { lo, hi } = spacetime.box;
    const end = center[0] + between(-7, points - 7) * spacing;
    const box = { lo, hi: add(hi, [1, 0, 0], end - hi[0]) };
    patches.push(computedPatch(values, latticeAround({ ...spacetime, box }, spacing, offset), 1));
  }
  const coarsest = trait === "levels" ? 2 * spacing : spacing;
  patches.push(computedPatch(values, latticeAround(spacetime, coarsest, offset)));
  const draw = random();
  const order = draw < 0.2 ? 6 : draw > 0.85 ? 8 : 4;
  const description = `${kind}, ${
    points.toFixed(1)
  } points, ${trait}, ${precision}, order ${order}`;
  return { spacetime, slice: gridSlice(patches, { precision }), order, isCoarse, description };
}
