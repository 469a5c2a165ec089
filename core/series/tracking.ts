/** Gives each horizon one number through time. It reads finished results, so the order of the work does not matter. */
import { shapeOf } from "../analysis/analyze.ts";
import type { HorizonResult } from "../analysis/result.ts";
import { sumOver } from "../math/arrays.ts";
import { once } from "../math/memo.ts";
import { add, distance, scale, subtract, type Vec3, vec3 } from "../math/vector.ts";
import { meanRadius, radialGap } from "../surface/shape.ts";

export interface NumberedHorizon {
  /** From 1, in the order of first appearance. */
  number: number;
  /** True when it formed around two or more earlier horizons. */
  common: boolean;
  /** The numbers of those. */
  parents: readonly number[];
  /** True when the horizon would have fitted another number nearly as well. */
  ambiguous: boolean;
  horizon: HorizonResult;
}

interface Track {
  number: number;
  parents: readonly number[];
  /** True while it lies inside a common horizon. */
  enclosed: boolean;
  time: number;
  center: Vec3;
  velocity: Vec3;
  area: number;
}

/** A horizon that does not overlap its expected place is the same one only within this change of ln(area). */
const AREA_CHANGE = 0.3;

/** Two ways to number horizons are ambiguous when their costs differ by less than this. */
const MARGIN = 1;

/**
 * Minus the logarithm of a likelihood with heavy tails, for a move in radii and a change of ln(area).
 * Between sparse slices every place is far from the expected one, and then the area decides.
 */
function costOf(moved: number, grew: number): number {
  return Math.log(moved + 0.05) + 2 * Math.log(grew + 0.005);
}

interface Pair {
  horizon: HorizonResult;
  track: Track;
  /** From the expected place, in the horizon's radii. */
  moved: number;
  /** The change of ln(area). */
  grew: number;
  cost: number;
}

/** The cheapest pairs first; then two horizons exchange their tracks wherever that lowers the sum. */
function assign(pairs: readonly Pair[]): Map<HorizonResult, { track: Track; ambiguous: boolean }> {
  const chosen: Pair[] = [];
  for (const pair of pairs.toSorted((a, b) => a.cost - b.cost)) {
    if (chosen.every((c) => c.horizon !== pair.horizon && c.track !== pair.track)) {
      chosen.push(pair);
    }
  }
  const exchange = (a: Pair, b: Pair): { swapped: Pair[]; loss: number } => {
    const swapped = [[a, b], [b, a]].flatMap(([one, other]) =>
      pairs.filter(({ horizon, track }) => horizon === one.horizon && track === other.track)
    );
    const possible = a !== b && swapped.length === 2;
    return {
      swapped,
      loss: possible ? swapped[0].cost + swapped[1].cost - a.cost - b.cost : Infinity,
    };
  };
  for (let i = 0; i < chosen.length; i++) {
    for (let j = 0; j < i; j++) {
      const { swapped, loss } = exchange(chosen[i], chosen[j]);
      if (loss < 0) [chosen[i], chosen[j]] = swapped;
    }
  }
  return new Map(chosen.map((pair) => [pair.horizon, {
    track: pair.track,
    ambiguous: chosen.some((other) => exchange(pair, other).loss < MARGIN),
  }]));
}

function expectedAt(time: number, track: Track): Vec3 {
  return add(track.center, track.velocity, time - track.time);
}

function encloses(horizon: HorizonResult, point: Vec3): boolean {
  return radialGap(shapeOf(horizon.surface))(point) < 0;
}

/** Each horizon with each track, and how far it is from continuing that one. */
function pairsOf(
  time: number,
  horizons: readonly HorizonResult[],
  tracks: readonly Track[],
): Pair[] {
  return horizons.flatMap((horizon) => {
    const radius = meanRadius(shapeOf(horizon.surface));
    return tracks.map((track) => {
      const moved = distance(horizon.center, expectedAt(time, track)) / radius;
      const grew = Math.abs(Math.log((horizon.area.value ?? NaN) / track.area));
      return { horizon, track, moved, grew, cost: costOf(moved, grew) };
    });
  });
}

/**
 * Between sparse slices the holes of an orbit are far from their expected places, but their center
 * of mass is not. A horizon around it is theirs if it has the irreducible mass, ∝ √A, of the largest
 * and half of that of the others. A hole whose small companion was merely missed has not.
 */
function accountsFor(time: number, horizon: HorizonResult, tracks: readonly Track[]): boolean {
  const masses = tracks.map(({ area }) => Math.sqrt(area));
  const total = sumOver(masses.length, (k) => masses[k]);
  const center = vec3((i) =>
    sumOver(masses.length, (k) => masses[k] * expectedAt(time, tracks[k])[i]) / total
  );
  const least = (Math.max(...masses) + total) / 2;
  return tracks.length > 1 && Math.sqrt(horizon.area.value ?? 0) > least &&
    encloses(horizon, center);
}

/** Moves a track on to its horizon on the next slice. */
function advance(
  track: Track,
  time: number,
  horizon: HorizonResult,
  ambiguous: boolean,
): NumberedHorizon {
  if (time > track.time) {
    track.velocity = scale(subtract(horizon.center, track.center), 1 / (time - track.time));
  }
  Object.assign(track, {
    time,
    center: horizon.center,
    area: horizon.area.value,
    enclosed: horizon.inner,
  });
  const { number, parents } = track;
  return { number, common: parents.length > 0, parents, ambiguous, horizon };
}

export class Tracker {
  readonly #tracks: Track[] = [];
  /** An unstable surface is no hole: it continues only its own kind, and merges with none. */
  readonly #unstable: Track[] = [];
  readonly #lastHole: () => number;

  /**
   * Unstable surfaces are numbered after all the holes, so that those have the same numbers with and
   * without them. Where more holes may follow the first such surface, `countHoles` must foresee them.
   */
  constructor(countHoles: () => number = () => this.holes) {
    this.#lastHole = once(countHoles);
  }

  /** How many holes have a number. */
  get holes(): number {
    return this.#tracks.length;
  }

  /**
   * Numbers the horizons of the next slice, and then its unstable surfaces. An inner horizon is kept
   * only if it continues a track, unless `adoptInner` lets it begin one.
   */
  next(time: number, horizons: readonly HorizonResult[], adoptInner = false): NumberedHorizon[] {
    return [
      ...this.#nextHoles(time, horizons.filter(({ unstable }) => !unstable), adoptInner),
      ...this.#nextUnstable(time, horizons.filter(({ unstable }) => unstable)),
    ].sort((a, b) => a.number - b.number);
  }

  #nextUnstable(time: number, surfaces: readonly HorizonResult[]): NumberedHorizon[] {
    const pairs = pairsOf(time, surfaces, this.#unstable);
    const matches = assign(pairs.filter(({ moved, grew }) => grew < AREA_CHANGE || moved < 1));
    return inStableOrder(surfaces).map((surface) => {
      const track = matches.get(surface)?.track ?? this.#begin(time, surface, []);
      return advance(track, time, surface, false);
    });
  }

  #nextHoles(
    time: number,
    horizons: readonly HorizonResult[],
    adoptInner: boolean,
  ): NumberedHorizon[] {
    const outermost = horizons.filter(({ inner }) => !inner);
    const swallowed = new Map(
      outermost.map((horizon) => [horizon, this.#swallowedBy(time, horizon, outermost)]),
    );
    const pairs = pairsOf(time, horizons, this.#tracks).filter(
      ({ horizon, track, moved, grew }) => {
        const merged = (swallowed.get(horizon) ?? []).length > 0;
        const sameRole = horizon.inner === track.enclosed;
        return (grew < AREA_CHANGE || (moved < 1 && sameRole && !merged)) &&
          (!merged || track.parents.length > 0);
      },
    );
    // A hole that has merged does not come out again while its common horizon is there.
    const hidden = [...assign(pairs)].flatMap(([{ inner }, { track }]) =>
      inner ? [] : this.#ancestorsOf(track)
    );
    const matches = assign(
      pairs.filter(({ horizon, track }) => horizon.inner || !hidden.includes(track)),
    );
    for (const track of [...swallowed.values()].flat()) track.enclosed = true;
    return inStableOrder(horizons).flatMap((horizon) => {
      const inside = swallowed.get(horizon)?.map(({ number }) => number) ?? [];
      const match = matches.get(horizon), ambiguous = match?.ambiguous ?? false;
      const track = match?.track ??
        (!horizon.inner || adoptInner ? this.#begin(time, horizon, inside) : undefined);
      return track ? [advance(track, time, horizon, ambiguous)] : [];
    });
  }

  #ancestorsOf({ parents }: Track): Track[] {
    return parents.map((number) => this.#tracks[number - 1])
      .flatMap((parent) => [parent, ...this.#ancestorsOf(parent)]);
  }

  /** The outermost tracks around which a horizon has formed: two or more, or none. */
  #swallowedBy(time: number, horizon: HorizonResult, outermost: readonly HorizonResult[]): Track[] {
    const free = this.#tracks.filter(({ enclosed }) => !enclosed);
    const others = outermost.filter((other) => other !== horizon);
    const elsewhere = pairsOf(time, others, free).filter(({ grew }) => grew < AREA_CHANGE);
    const continued = [...assign(elsewhere).values()].map(({ track }) => track);
    const left = free.filter((track) =>
      !continued.includes(track) && track.area < (horizon.area.value ?? 0)
    );
    if (accountsFor(time, horizon, left)) return left;
    const inside = left.filter((track) => encloses(horizon, expectedAt(time, track)));
    return inside.length > 1 ? inside : [];
  }

  #begin(time: number, { center, unstable }: HorizonResult, parents: readonly number[]): Track {
    const tracks = unstable ? this.#unstable : this.#tracks;
    const number = (unstable ? this.#lastHole() : 0) + tracks.length + 1;
    const track: Track = {
      number,
      parents,
      enclosed: false,
      time,
      center,
      velocity: [0, 0, 0],
      area: NaN,
    };
    tracks.push(track);
    return track;
  }
}

/** The largest first. Equal holes go by position, so that noise does not decide their numbers. */
function inStableOrder(horizons: readonly HorizonResult[]): HorizonResult[] {
  return horizons.toSorted((a, b) => {
    const ratio = Math.log((b.area.value ?? 0) / (a.area.value ?? 0)),
      apart = subtract(b.center, a.center);
    if (Math.abs(ratio) > 1e-3) return ratio;
    return apart.find((offset) => Math.abs(offset) > 0.3 * distance(a.center, b.center)) ?? 0;
  });
}
