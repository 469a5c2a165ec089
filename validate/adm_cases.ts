/** Slices whose energy, momentum and angular momentum are known exactly. */
import { gridSlice } from "../core/grid/grid_slice.ts";
import { computedPatch } from "../core/grid/patch.ts";
import { range } from "../core/math/arrays.ts";
import { add, cross, dot, scale, subtract, unit, type Vec3, vec3 } from "../core/math/vector.ts";
import { SYM } from "../core/math/symmetric.ts";
import type { DataSlice } from "../core/data/data_slice.ts";
import type { Slice } from "../core/slice/slice.ts";
import type { Hole } from "../core/adm/adm_quantities.ts";
import { bowenYork } from "../synthetic/bowen_york.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import {
  bowenYorkCurvature,
  conformallyFlat,
  distanceTo,
  punctureFactor,
} from "../synthetic/conformally_flat.ts";
import { analyticSlice, splitFourMetric } from "../synthetic/formula/analytic_slice.ts";
import * as formula from "../synthetic/formula/functions.ts";
import { kerr, kerrSchildMetric } from "../synthetic/kerr.ts";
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
  /** The proper length of a unit of the coordinates, far out; by default 1. */
  factor?: number;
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

/**
 * Boosted Kerr-Schild, pulled back by X = factor x + stretch (u·x) u ρ^−decay and
 * T = t + delay M ρ^(1 − decay), where u is along the boost and ρ² = 1 + r²/M². The ADM quantities do
 * not depend on such coordinates if decay > ½; at ½ they stand for the black hole's own.
 */
export function remapped(
  boost: Vec3,
  { factor = 1, decay = 1, delay = 0, stretch = 0 }: Partial<
    Record<"factor" | "decay" | "delay" | "stretch", number>
  >,
): KnownTotals {
  const slice = analyticSlice((x, t) => {
    const offset = formula.minus(x, center);
    const rho2 = formula.dot(offset, offset).over(mass ** 2).plus(1);
    const u = unit(boost);
    const shift = formula.dot(offset, u).times(rho2.pow(-decay / 2), stretch);
    const place = offset.map((part, i) => part.times(factor).plus(shift.times(u[i])));
    const time = t.plus(rho2.pow((1 - decay) / 2).times(delay * mass));
    const hole = { ...HOLE, spin: SPIN, boost, center: [0, 0, 0] } as const;
    const { tt, ti, ij } = kerrSchildMetric(hole, place, time);
    const dT = x.map((along) => time.derivative(along));
    const dX = x.map((along) => place.map((part) => part.derivative(along)));
    const mixed = dX.map((d) => formula.dot(d, ti));
    const lowered = dX.map((d) =>
      x.map((_, a) => formula.dot(d, x.map((_, b) => ij[SYM[3 * a + b]])))
    );
    const pulledBack = {
      tt,
      ti: mixed.map((part, i) => part.plus(tt.times(dT[i]))),
      ij: formula.symmetric((i, j) =>
        formula.dot(lowered[i], dX[j]).plus(mixed[i].times(dT[j])).plus(mixed[j].times(dT[i]))
          .plus(tt.times(dT[i], dT[j]))
      ),
    };
    return splitFourMetric(pulledBack, x, t);
  });
  const known = boostedKerr(boost);
  const terms = Object.entries({ factor, decay, delay, stretch })
    .map(([name, value]) => `${name} ${value.toPrecision(3)}`);
  return {
    ...known,
    name: [known.name, ...terms].join(", "),
    ...dataOf({ slice }),
    hole: { ...known.hole, radius: known.hole.radius / factor },
    factor,
  };
}

/**
 * A Bowen-York black hole in a shell of matter at rest: ψ gains m/2 max(r, R), with the corner rounded
 * over a width. The energy is the sum of the masses, and the matter changes neither P nor J.
 */
export function inShell(
  shell: { mass: number; radius: number; width: number },
  { spin, momentum }: { spin: Vec3; momentum: Vec3 },
): KnownTotals {
  const punctures = [{ mass, position: center, spin, momentum }];
  const slice = analyticSlice((x) => {
    const beyond = distanceTo(x, center).minus(shell.radius).over(shell.width / 2);
    const larger = formula.log(formula.exp(beyond).plus(1)).times(shell.width / 2).plus(
      shell.radius,
    );
    return conformallyFlat(
      punctureFactor(x, punctures).plus(larger.pow(-1).times(shell.mass / 2)),
      bowenYorkCurvature(x, punctures),
    );
  });
  return {
    name: `a shell of mass ${shell.mass.toPrecision(2)} at ${shell.radius.toFixed(0)}`,
    ...dataOf({ slice }),
    hole: AT_REST.hole,
    energy: mass + shell.mass,
    momentum,
    angularMomentum: spin,
  };
}

/** The same slice, with its spheres about another point. */
export function offCenter(known: KnownTotals, offset: Vec3): KnownTotals {
  return {
    ...known,
    name: `${known.name}, off center`,
    hole: { ...known.hole, center: add(known.hole.center, offset) },
    angularMomentum: add(
      known.angularMomentum,
      cross(offset, known.momentum),
      -(known.factor ?? 1),
    ),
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
