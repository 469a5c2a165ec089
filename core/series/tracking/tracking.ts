/** Gives each horizon one number through time. It reads finished results, so the order of the work does not matter. */
import { shapeOf } from "../../analysis/analyze.ts";
import type { HorizonResult } from "../../analysis/result.ts";
import { distance, subtract, type Vec3 } from "../../math/vector.ts";
import type { Cell } from "../../slice/periodic_cell.ts";
import { radialGap } from "../../surface/shape.ts";
import { type Holder, holesHeld, largestOf } from "./merging.ts";
import {
  AREA_CHANGE,
  areaOf,
  followOrbit,
  match,
  type Matching,
  type Now,
  scatterOf,
  Track,
} from "./track.ts";

export interface NumberedHorizon {
  /** From 1, in the order of first appearance. */
  number: number;
  /** True when it formed around two or more earlier horizons. */
  common: boolean;
  /** The numbers of those. */
  parents: readonly number[];
  /** True when the horizon would have fitted another number nearly as well. */
  ambiguous: boolean;
  /** The center, continued through the faces of a periodic domain. */
  place: Vec3;
  horizon: HorizonResult;
}

/** Unstable surfaces count from here, so that they and the holes never shift each other's numbers. */
const FIRST_UNSTABLE = 1001;

/** For each inner horizon the outermost one around it. */
type Enclosers = Map<HorizonResult, HorizonResult>;

export class Tracker {
  readonly #holes: Track[] = [];
  /** An unstable surface is no hole: it continues only its own kind, and merges with none. */
  readonly #unstable: Track[] = [];

  /**
   * Numbers the horizons of the next slice, and then its unstable surfaces. An inner horizon is kept
   * only if it continues a track or shows a merger, unless `adoptInner` lets it begin one.
   */
  next(
    time: number,
    surfaces: readonly HorizonResult[],
    { adoptInner = false, cell = [] }: { adoptInner?: boolean; cell?: Cell } = {},
  ): NumberedHorizon[] {
    const now = { time, cell };
    const ordered = inStableOrder(surfaces);
    const matchings = [
      this.#matchHoles(ordered.filter(({ unstable }) => !unstable), now, adoptInner),
      this.#matchUnstable(ordered.filter(({ unstable }) => unstable), now),
    ];
    return matchings.flatMap(({ tracks, ambiguous }) =>
      [...tracks].map(([horizon, track]) => {
        track.advance(horizon, now);
        const { number, parents, place } = track;
        const common = parents.length > 0;
        return { number, common, parents, ambiguous: ambiguous.has(horizon), place, horizon };
      })
    ).sort((a, b) => a.number - b.number);
  }

  #matchUnstable(surfaces: readonly HorizonResult[], now: Now): Matching {
    const { tracks } = match(surfaces, this.#unstable, now);
    for (const surface of surfaces) {
      if (!tracks.has(surface)) tracks.set(surface, this.#begin(surface, now));
    }
    return { tracks, ambiguous: new Set() };
  }

  /** A first match shows which holes are still there, and so what has merged. A second numbers the rest. */
  #matchHoles(horizons: readonly HorizonResult[], now: Now, adoptInner: boolean): Matching {
    const enclosers = enclosersOf(horizons);
    followOrbit(
      this.#holes.filter(({ around }) => !around),
      horizons.filter(({ inner }) => !inner),
      now,
    );
    const first = match(horizons, this.#holes, now);
    const holders = holdersOf(horizons, first, enclosers);
    const tracks = this.#merge(holders, first, enclosers, now);

    const rest = horizons.filter((horizon) => !tracks.has(horizon));
    const open = this.#holes.filter((track) => ![...tracks.values()].includes(track));
    // A hole that has merged does not come out again while its common horizon is there.
    const present = new Set([
      ...tracks.values(),
      ...holders.map(({ horizon }) => first.tracks.get(horizon)),
    ]);
    const second = match(rest, open, now, {
      allows: (horizon, { around, root }) =>
        horizon.inner ? !!around || !enclosers.has(horizon) : !around || !present.has(root),
      scatter: scatterOf([...first.tracks].filter(([horizon]) => rest.includes(horizon)), now.time),
    });
    for (const [horizon, track] of second.tracks) tracks.set(horizon, track);

    for (const horizon of rest.filter((horizon) => !tracks.has(horizon))) {
      const like = first.tracks.get(horizon);
      if (!horizon.inner && like?.mayReturn && ![...tracks.values()].includes(like)) {
        // It was only missed, while its companion grew.
        like.around = undefined;
        tracks.set(horizon, like);
      } else if (!horizon.inner || adoptInner) tracks.set(horizon, this.#begin(horizon, now));
    }
    for (const [inner, outer] of enclosers) {
      const track = tracks.get(inner);
      if (!track) continue;
      track.around ??= tracks.get(outer);
      track.mayReturn = false;
    }
    // Which holes have merged rests on the first match of those that stay outside.
    const outside = rest.filter((horizon) => !horizon.inner && first.ambiguous.has(horizon));
    return { tracks, ambiguous: new Set([...outside, ...second.ambiguous]) };
  }

  /** The tracks of the horizons that are known by what they hold. A merger begins a new one. */
  #merge(
    holders: readonly Holder[],
    first: Matching,
    enclosers: Enclosers,
    now: Now,
  ): Map<HorizonResult, Track> {
    const seen = new Set([...first.tracks.values()].map(({ root }) => root));
    const vanished = this.#holes.filter((track) => !track.around && !seen.has(track));
    const tracks = new Map<HorizonResult, Track>();
    holesHeld(holders, vanished, now).forEach((holes, k) => {
      const { horizon, inside, own } = holders[k];
      if (holes.length === 1 && !own) {
        // The companion of a known hole may be found only now, inside their common horizon.
        const inners = [...enclosers.keys()].filter((inner) => enclosers.get(inner) === horizon);
        const isEnclosed = inners.some((inner) => first.tracks.get(inner) === holes[0]);
        for (const inner of inners.filter((inner) => isEnclosed && !first.tracks.has(inner))) {
          const companion = this.#begin(inner, now);
          tracks.set(inner, companion);
          holes.push(companion);
        }
        if (holes.length === 1) tracks.set(horizon, holes[0]);
      }
      if (holes.length < 2) return;
      const parents = holes.map(({ number }) => number).sort((a, b) => a - b);
      const common = this.#begin(horizon, now, parents);
      const isModest = Math.log(areaOf(horizon) / largestOf(holes).area) < AREA_CHANGE;
      for (const hole of holes) {
        hole.around = common;
        hole.mayReturn = isModest && !inside.includes(hole);
      }
      tracks.set(horizon, common);
    });
    return tracks;
  }

  #begin(horizon: HorizonResult, { time }: Now, parents: readonly number[] = []): Track {
    const taken = new Set([...this.#holes, ...this.#unstable].map(({ number }) => number));
    let number = horizon.unstable ? FIRST_UNSTABLE : 1;
    while (taken.has(number)) number++;
    const track = new Track(number, parents, horizon, time);
    (horizon.unstable ? this.#unstable : this.#holes).push(track);
    return track;
  }
}

function enclosersOf(horizons: readonly HorizonResult[]): Enclosers {
  const outermost = horizons.filter(({ inner }) => !inner);
  return new Map(
    horizons.filter(({ inner }) => inner).flatMap((inner) => {
      const outer = outermost.find(({ surface }) => radialGap(shapeOf(surface))(inner.center) < 0);
      return outer ? [[inner, outer]] : [];
    }),
  );
}

/** The outermost horizons. Each outermost track goes to one: that which resembles it, or else encloses a part. */
function holdersOf(
  horizons: readonly HorizonResult[],
  { tracks }: Matching,
  enclosers: Enclosers,
): Holder[] {
  const owners = new Map<Track, HorizonResult>();
  const byRank = [...tracks].sort(([a, one], [b, other]) =>
    Number(!!one.around) - Number(!!other.around) || Number(a.inner) - Number(b.inner)
  );
  for (const [horizon, { root }] of byRank) {
    if (!owners.has(root)) owners.set(root, enclosers.get(horizon) ?? horizon);
  }
  return horizons.filter(({ inner }) => !inner).map((horizon) => {
    const owned = (part: HorizonResult): Track[] => {
      const root = tracks.get(part)?.root;
      return root && owners.get(root) === horizon ? [root] : [];
    };
    const inside = horizons.filter((inner) => enclosers.get(inner) === horizon).flatMap(owned);
    return { horizon, inside: [...new Set(inside)], own: owned(horizon).at(0) };
  });
}

/** The largest first. Equal holes go by position, so that noise does not decide their numbers. */
function inStableOrder(horizons: readonly HorizonResult[]): HorizonResult[] {
  return horizons.toSorted((a, b) => {
    const ratio = Math.log((b.area.value ?? 0) / (a.area.value ?? 0));
    const apart = subtract(b.center, a.center);
    if (Math.abs(ratio) > 1e-3) return ratio;
    return apart.find((offset) => Math.abs(offset) > 0.3 * distance(a.center, b.center)) ?? 0;
  });
}
