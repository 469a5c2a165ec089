/** Seeded random holes on grids, of the kinds that are hard for an error estimate. */
import { findHorizon } from "../core/finder/single_horizon.ts";
import { seededRandom } from "../core/math/random.ts";
import { add, frameAbout, scale, type Vec3, vec3, vectorAt } from "../core/math/vector.ts";
import { type GridSlice, gridSlice } from "../core/grid/grid_slice.ts";
import { computedPatch, type Patch } from "../core/grid/patch.ts";
import { type Field, mapFields } from "../core/slice/fields.ts";
import { meanRadius, radialGap, type Shape, sphereShape } from "../core/surface/shape.ts";
import { bowenYork } from "../synthetic/bowen_york.ts";
import {
  bowenYorkCurvature,
  conformallyFlat,
  punctureFactor,
} from "../synthetic/conformally_flat.ts";
import { analyticSlice } from "../synthetic/formula/analytic_slice.ts";
import { kerrDistorted } from "../synthetic/kerr_distorted.ts";
import { kerrIsotropic } from "../synthetic/kerr_isotropic.ts";
import { boxAround, latticeAround, type Spacetime } from "../synthetic/spacetime.ts";
import { randomDirection } from "./cases.ts";
import { PlantedGauge } from "./stepped_slice.ts";

export interface RandomHole {
  spacetime: Spacetime;
  slice: GridSlice;
  order: 4 | 6 | 8;
  /** True with only three to six points to its radius. */
  isCoarse: boolean;
  /** False if it is coarse, or has finite junk that a stencil can reach. */
  isWellSampled: boolean;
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

/** The common horizon of two moving punctures, from round to newly born. It is found without a grid. */
function movingPair(mass: number, center: Vec3, random: () => number): Spacetime {
  const [share, apart] = [0.35 + 0.15 * random(), 0.75 * mass * Math.sqrt(random())];
  const [along, across] = frameAbout(randomDirection(random));
  const momentum = scale(add(across, along, random() - 0.5), 0.12 * mass * random());
  const holes = [share, 1 - share].map((own, k) => ({
    mass: own * mass,
    position: add(center, along, (1 - own) * apart * (-1) ** k),
    momentum: scale(momentum, (-1) ** k),
    spin: scale(randomDirection(random), 0.4 * random() * (own * mass) ** 2),
  }));
  const slice = analyticSlice((x) =>
    conformallyFlat(punctureFactor(x, holes), bowenYorkCurvature(x, holes))
  );
  const { status, shape } = findHorizon(slice, sphereShape(center, 0.65 * mass), 28);
  if (status !== "found") return movingPair(mass, center, random);
  return { slice, horizon: shape, box: boxAround(shape), exact: {} };
}

/** With `isPair`, the horizon has shear, and so rates that are not 0. */
export function randomHole(seed: number, isPair = false): RandomHole {
  const random = seededRandom(seed);
  const direction = (): Vec3 => randomDirection(random);
  const between = (lo: number, hi: number): number => lo + (hi - lo) * random();
  const mass = 2 ** between(-1, 1);
  const center = vec3(() => between(-1, 1));
  const hole = { mass, center, spin: between(0, 0.9), axis: direction() };
  const kind = isPair
    ? "pair"
    : (["Kerr-Schild", "isotropic", "Kerr-Schild", "Bowen-York"] as const)[seed % 4];
  const bare = kind === "pair"
    ? movingPair(mass, center, random)
    : kind === "isotropic"
    ? kerrIsotropic(hole)
    : kind === "Bowen-York"
    ? bowenYork({ mass, center, spin: scale(hole.axis, 0.6 * hole.spin * mass ** 2) })
    : kerrDistorted({
      ...hole,
      boost: scale(direction(), Math.max(0, between(-0.15, 0.45))),
      distortion: Math.max(0, between(-0.1, 0.25)),
    });
  const spacetime = kind === "Kerr-Schild" ? bare : new PlantedGauge(mass).on(bare);
  const isCoarse = random() < 0.25 && !isPair;
  const points = isCoarse ? between(3, 6) : 8 * 4 ** random();
  const spacing = meanRadius(spacetime.horizon as Shape) / points;
  const trait = isCoarse
    ? "plain"
    : (["plain", "plain", "NaN", "flat", "levels"] as const)[seed % 5];
  const precision = random() < 0.3 ? "single" : "double";
  const exact = trait === "NaN" || trait === "flat"
    ? excised(spacetime, spacing * between(2.5, 6), trait)
    : spacetime.slice.values;
  const offset = vec3(random);
  const lattices = [latticeAround(spacetime, trait === "levels" ? 2 * spacing : spacing, offset)];
  if (trait === "levels") {
    // The finer level ends on a plane through the horizon.
    const { lo, hi } = spacetime.box;
    const end = center[0] + between(-7, points - 7) * spacing;
    const box = { lo, hi: add(hi, [1, 0, 0], end - hi[0]) };
    lattices.push(latticeAround({ ...spacetime, box }, spacing, offset));
  }
  const patchesOf = (field: Field): Patch[] =>
    lattices.map((lattice, level) =>
      computedPatch(
        (x) => precision === "single" ? field(x).map(Math.fround) : field(x),
        lattice,
        level,
      )
    );
  const fields = mapFields(spacetime.slice.fields, (field) => () => patchesOf(field));
  const draw = random();
  const order = draw < 0.2 ? 6 : draw > 0.85 ? 8 : 4;
  const description = `${kind}, ${
    points.toFixed(1)
  } points, ${trait}, ${precision}, order ${order}`;
  return {
    spacetime,
    slice: gridSlice(patchesOf(exact), { precision, fields }),
    order,
    isCoarse,
    isWellSampled: !isCoarse && trait !== "flat",
    description,
  };
}
