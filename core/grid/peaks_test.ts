import assert from "node:assert/strict";
import fc from "fast-check";
import { range } from "../math/arrays.ts";
import { distance, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import { indicesOf } from "../slice/box.ts";
import { buildLevels } from "./hierarchy.ts";
import { computedPatch, type Patch } from "./patch.ts";
import { findPeaks } from "./peaks.ts";

interface Hole {
  center: Vec3;
  /** The coordinate radius of its horizon. */
  radius: number;
}

/** A factor F of γ_ij = F δ_ij, from Σ radius/r. */
const FACTORS = {
  puncture: (sum: number): number => (1 + sum) ** 4,
  /** With the determinant of a Kerr-Schild slice, which rises far less. */
  kerrSchild: (sum: number): number => Math.cbrt(1 + sum),
};

type Values = (points: Float64Array) => Float64Array;

function valuesWith(holes: readonly Hole[], factor = FACTORS.puncture): Values {
  return (points) => {
    const values = new Float64Array(4 * points.length);
    for (let p = 0; p < points.length / 3; p++) {
      const point = vectorAt(points, p);
      const sum = holes.reduce((all, hole) => all + hole.radius / distance(point, hole.center), 0);
      values[12 * p] = values[12 * p + 3] = values[12 * p + 5] = factor(sum);
    }
    return values;
  };
}

const POINTS = 40;
const LEVELS = 6;
const LARGE: Hole = { center: [0.13, -0.21, 0.07], radius: 1.1 };

function spacingOf(level: number): number {
  return 0.14 * 2 ** (LEVELS - 1 - level);
}

/** A cube of cells, whose centers no other level shares. */
function cube(values: Values, level: number, center: Vec3 = [0, 0, 0]): Patch {
  const h = spacingOf(level);
  return computedPatch(values, {
    origin: vec3((i) => h * (Math.round(center[i] / h) - (POINTS - 1) / 2)),
    spacing: [h, h, h],
    size: [POINTS, POINTS, POINTS],
  }, level);
}

function nested(values: Values): Patch[] {
  return range(0, LEVELS - 1).map((level) => cube(values, level));
}

/** Each hole has a peak within two points of the level that resolves it. */
function assertSeen(patches: readonly Patch[], holes: [Hole, level: number][]): void {
  const peaks = findPeaks(buildLevels(patches, 12), "metric").filter(({ atEdge }) => !atEdge);
  for (const [{ center }, level] of holes) {
    const nearest = Math.min(...peaks.map(({ position }) => distance(position, center)));
    assert.ok(nearest < 2 * spacingOf(level), `the peak nearest to ${center} is ${nearest} away`);
  }
}

Deno.test("findPeaks() sees a hole of two points' radius anywhere on a level between others", () => {
  const fraction = fc.integer({ min: -1000, max: 1000 }).map((n) => n / 1000);
  const place = fc.record({
    level: fc.integer({ min: 1, max: LEVELS - 2 }),
    axis: fc.integer({ min: 0, max: 2 }),
    along: fc.tuple(fraction, fraction, fraction),
    factor: fc.constantFrom(...Object.values(FACTORS)),
  });
  const check = fc.property(place, ({ level, axis, along, factor }) => {
    const h = spacingOf(level);
    // From the face of the finer level, at 10 points, to where its horizon meets the level's own.
    const index = (i: number): number =>
      i === axis ? Math.sign(along[i] || 1) * (10 + 7 * Math.abs(along[i])) : 17 * along[i];
    const small: Hole = { center: vec3((i) => h * index(i)), radius: 2 * h };
    assertSeen(nested(valuesWith([LARGE, small], factor)), [[small, level]]);
  });
  fc.assert(check, { seed: 22, numRuns: 30 });
});

Deno.test("findPeaks() sees each of many small holes on a level between others", () => {
  const h = spacingOf(2);
  const small = indicesOf({ lo: [-1, -1, -1], hi: [1, 1, 1] })
    .filter((place) => place.some(Boolean))
    .map((place): Hole => ({ center: vec3((i) => h * (14.1 * place[i] + 0.2)), radius: 2 * h }));
  const patches = nested(valuesWith([LARGE, ...small], FACTORS.kerrSchild));
  assertSeen(patches, small.map((hole) => [hole, 2]));
});

Deno.test("findPeaks() sees a small hole that only the finest level shows", () => {
  const small: Hole = { center: [1.93, 1.71, -1.62], radius: 0.3 };
  const patches = nested(valuesWith([LARGE])).with(-1, cube(valuesWith([LARGE, small]), 5));
  assertSeen(patches, [[LARGE, 5], [small, 5]]);
});

Deno.test("findPeaks() looks into a refined region to which no coarser level points", () => {
  const center: Vec3 = [31.3, -29.2, 27.9];
  for (const finest of [3, 4, 5]) {
    const small: Hole = { center, radius: 2 * spacingOf(finest) };
    const around = range(3, finest - 1).map((level) => cube(valuesWith([LARGE]), level, center));
    const own = cube(valuesWith([LARGE, small]), finest, center);
    assertSeen([...nested(valuesWith([LARGE])), ...around, own], [[LARGE, 5], [small, finest]]);
  }
});

Deno.test("findPeaks() reads a level itself where the coarser ones are bad or absent under it", () => {
  const small: Hole = { center: [4.31, -3.62, 1.17], radius: 0.6 };
  const [finest, ...coarser] = nested(valuesWith([LARGE, small])).toReversed();
  const [own, ...below] = coarser;
  const zeros: Values = (points) => new Float64Array(4 * points.length);
  const bad = below.map(({ level }) => cube(zeros, level));
  const hollow = below.map((patch): Patch => (
    { ...patch, valid: [{ lo: [0, 0, 0], hi: [9, POINTS - 1, POINTS - 1] }] }
  ));
  for (const rest of [bad, hollow, []]) assertSeen([finest, own, ...rest], [[small, 4]]);
});

Deno.test("findPeaks() reads only the middle of the levels between, around a single hole", () => {
  const reach = new Map<number, number>();
  const watched = nested(valuesWith([LARGE])).map((patch): Patch => ({
    ...patch,
    read(box, step) {
      const offsets = [...box.lo, ...box.hi].map((index) => Math.abs(index - (POINTS - 1) / 2));
      reach.set(patch.level, Math.max(reach.get(patch.level) ?? 0, ...offsets));
      return patch.read(box, step);
    },
  }));
  assertSeen(watched, [[LARGE, 5]]);
  for (const level of range(1, LEVELS - 2)) assert.ok((reach.get(level) ?? 0) < POINTS / 4);
});
