/** Slices whose energy, momentum and angular momentum are known exactly. */
import { gridSlice } from "../core/grid/grid_slice.ts";
import { computedPatch } from "../core/grid/patch.ts";
import { range } from "../core/math/arrays.ts";
import { add, cross, dot, scale, subtract, type Vec3, vec3 } from "../core/math/vector.ts";
import type { DataSlice } from "../core/data/data_slice.ts";
import type { Slice } from "../core/slice/slice.ts";
import type { Hole } from "../core/adm/adm_quantities.ts";
import { bowenYork } from "../synthetic/bowen_york.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { kerr } from "../synthetic/kerr.ts";
import { kerrIsotropic } from "../synthetic/kerr_isotropic.ts";
import { BOOST, HOLE } from "./cases.ts";
import { sliceOn, type Values, wedges } from "./element_meshes.ts";
import { harmonicKerr } from "./harmonic_kerr.ts";

export interface KnownTotals {
  name: string;
  slice: Slice;
  /** Absent where the slice is never put on a grid. */
  values?: Values;
  /** About which the spheres are laid. */
  hole: Hole;
  energy: number;
  momentum: Vec3;
  /** About the hole's center. */
  angularMomentum: Vec3;
}

const { mass, axis, center } = HOLE;
export const SPIN = 0.7;
const AT_REST = {
  hole: { mass, center, radius: 2 * mass },
  energy: mass,
  momentum: [0, 0, 0],
  angularMomentum: scale(axis, SPIN * mass ** 2),
} as const;

function dataOf(
  { slice }: { slice: Slice & { values: Values } },
): { slice: Slice; values: Values } {
  return { slice, values: (points) => slice.values(points) };
}

/** E = γM and P = γMv. As a part of J^μν, the spin across the boost grows by γ. */
export function boostedKerr(boost: Vec3): KnownTotals {
  const gamma = 1 / Math.sqrt(1 - dot(boost, boost));
  const spin = AT_REST.angularMomentum;
  const along = scale(boost, dot(spin, boost) / dot(boost, boost));
  return {
    name: `Kerr-Schild with γ = ${gamma.toFixed(2)}`,
    ...dataOf(kerr({ ...HOLE, spin: SPIN, boost })),
    hole: AT_REST.hole,
    energy: gamma * mass,
    momentum: scale(boost, gamma * mass),
    angularMomentum: add(along, subtract(spin, along), gamma),
  };
}

/** The same slice, with its spheres about another point. */
function offCenter(known: KnownTotals, offset: Vec3): KnownTotals {
  return {
    ...known,
    name: `${known.name}, off center`,
    hole: { ...known.hole, center: add(known.hole.center, offset) },
    angularMomentum: subtract(known.angularMomentum, cross(offset, known.momentum)),
  };
}

export function knownTotals(): KnownTotals[] {
  const spin: Vec3 = [0.2, -0.3, 0.5];
  const momentum: Vec3 = [0.3, 0.1, -0.2];
  // With ψ = 1 + m/2r, the energy is m whatever K_ij is.
  const moving: KnownTotals = {
    ...AT_REST,
    name: "Bowen-York",
    ...dataOf(bowenYork({ mass, center, spin, momentum })),
    momentum,
    angularMomentum: spin,
  };
  const pair: KnownTotals = {
    ...AT_REST,
    name: "Brill-Lindquist",
    ...dataOf(brillLindquist([
      { mass: 0.9, position: add(center, [0.5, 0.4, -0.3]) },
      { mass: 0.4, position: add(center, [-1.2, -0.9, 0.7]) },
    ])),
    angularMomentum: [0, 0, 0],
  };
  return [
    pair,
    offCenter(pair, [0.6, -0.5, 0.4]),
    moving,
    offCenter(moving, [0.6, -0.5, 0.4]),
    { ...AT_REST, name: "Kerr-Schild", ...dataOf(kerr({ ...HOLE, spin: SPIN })) },
    { ...AT_REST, name: "quasi-isotropic Kerr", ...dataOf(kerrIsotropic({ ...HOLE, spin: SPIN })) },
    {
      ...AT_REST,
      name: "harmonic Kerr",
      slice: harmonicKerr(SPIN),
      angularMomentum: [0, 0, SPIN * mass ** 2],
    },
    boostedKerr(BOOST),
    offCenter(boostedKerr(BOOST), [0.3, -0.2, 0.4]),
    boostedKerr(scale(BOOST, 2)),
  ];
}

/** Nested cubes of `cells` to a side, the largest reaching out to `reach`, as a run has them. */
export function onLevels(
  values: Values,
  { reach, cells, isSingle }: { reach: number; cells: number; isSingle: boolean },
): DataSlice {
  const stored: Values = isSingle ? (points) => values(points).map(Math.fround) : values;
  const patches = range(0, Math.ceil(Math.log2(reach / (4 * mass)))).map((level) => {
    const half = reach / 2 ** level;
    const step = 2 * half / cells;
    const patch = computedPatch(stored, {
      origin: vec3(() => step / 2 - half),
      spacing: vec3(() => step),
      size: vec3(() => cells),
    });
    return { ...patch, level };
  });
  return gridSlice(patches, { precision: isSingle ? "single" : "double" });
}

/** Two shells of six wedges each, out to a sphere of radius `reach`. */
export function onShells(
  values: Values,
  { reach, points }: { reach: number; points: number },
): DataSlice {
  const blocks = wedges([0, 0, 0], () => 3 * mass, () => reach)
    .map((map) => ({ map, extents: vec3(() => points), levels: [0, 0, 1] as const }));
  return sliceOn(blocks, values);
}
