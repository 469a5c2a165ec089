/** Calibrates the error estimates on seeded random holes on spectral elements. */
import { analyze } from "../core/analysis/analyze.ts";
import { quantityAt } from "../core/analysis/paths.ts";
import type { Nodes } from "../core/elements/axis.ts";
import { range } from "../core/math/arrays.ts";
import { once } from "../core/math/memo.ts";
import { seededRandom } from "../core/math/random.ts";
import { add, unit, type Vec3, vec3 } from "../core/math/vector.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { horizonGauge, kerr, kerrHole } from "../synthetic/kerr.ts";
import { type Check, worst } from "./check.ts";
import { type Block, harmonicShell, type Radius, sliceOn, wedges } from "./element_meshes.ts";

const QUICK_CASES = 10;
const ALL_CASES = 100;

/** Wedges of each kind of point, and a harmonic shell. */
const KINDS: readonly (readonly Nodes[])[] = [
  ["lobatto", "lobatto", "lobatto"],
  ["gauss", "gauss", "gauss"],
  ["lobatto"],
  ["chebyshev-lobatto", "chebyshev-lobatto", "chebyshev-gauss"],
  ["cells", "cells", "cells"],
];

/** True error over reported error, for each quantity that is known exactly. */
function elementTrial(seed: number): [string, number][] {
  const random = seededRandom(seed);
  const between = (least: number, most: number): number => least + (most - least) * random();
  const vector = (size: number): Vec3 => vec3(() => between(-size, size));
  const mass = between(0.5, 2);
  const center = vector(mass);
  const boost = vector(seed % 3 === 0 ? 0.25 : 0);
  const hole = kerrHole({ mass, center, boost, spin: between(0.1, 0.85), axis: vector(1) });
  // Around a puncture in the middle the fields have no error along the surface, and only the map has.
  const isRound = seed % 7 === 0;
  const spacetime = isRound ? brillLindquist([{ mass, position: center }]) : kerr(hole);
  const horizon: Radius = (offset) => isRound ? mass / 2 : 1 / horizonGauge(hole, unit(offset));
  const depth = between(0.9, 0.96);
  const reach = between(1.4, 2) * horizon([0, 0, 1]);
  const middle = isRound ? center : add(center, vector(0.01 * mass));
  const surfaces = [middle, (n: Vec3) => depth * horizon(n), () => reach] as const;
  const nodes = KINDS[seed % KINDS.length];
  const points = (): number => Math.floor(between(7, 13)) * (nodes[0] === "cells" ? 2 : 1);
  const [across, radial] = [points(), points()];
  const blocks: Block[] = nodes.length === 1
    ? [{ map: harmonicShell(...surfaces), nodes, extents: [radial, across + 4, 2 * across + 7] }]
    : wedges(...surfaces).map((map) => ({ map, nodes, extents: [across, across, radial] }));
  const isSingle = seed % 4 === 0;
  const name = `case ${seed} (${nodes[0]}, ${blocks[0].extents.join(" × ")}` +
    `${isSingle ? ", single precision" : ""})`;
  const { horizons } = analyze(sliceOn(blocks, spacetime.slice.values, isSingle));
  if (horizons.length !== 1) throw new Error(`There are ${horizons.length} horizons in ${name}`);
  return Object.entries(spacetime.exact).flatMap(([path, exact]): [string, number][] => {
    const quantity = quantityAt(horizons[0], path);
    if (!quantity || quantity.value === null || quantity.value === exact) return [];
    return [[`${path} of ${name}`, Math.abs(quantity.value - exact) / (quantity.error ?? 0)]];
  });
}

export function elementChecks(full: boolean): Check[] {
  const count = full ? ALL_CASES : QUICK_CASES;
  const named = once(() => range(1, count).flatMap(elementTrial));
  const ratios = once(() => named().map(([, ratio]) => ratio).sort((a, b) => a - b));
  return [{
    name: `elements: the bars hold the true error, over ${count} random holes`,
    what: "the share of values within their error",
    bound: { least: 0.95 },
    why: "a bar is meant as a 95% interval or better",
    measure: () => ratios().filter((ratio) => ratio <= 1).length / ratios().length,
  }, {
    name: "elements: no value is three bars off",
    what: "the largest ratio of the true to the reported error",
    bound: { most: 3 },
    why: "one mode can vanish by symmetry, but not two in a row",
    measure: () => worst(named()),
  }, {
    name: "elements: the bars are not merely huge",
    what: "the median of the reported over the true error",
    bound: { least: 1, most: 30 },
    why: "the bars come from the last modes that are there, and the error from the next",
    measure: () => 1 / ratios()[ratios().length >> 1],
  }];
}
