/** What is remembered of a horizon between slices, and which horizon of the next slice continues it. */
import { shapeOf } from "../../analysis/analyze.ts";
import { valueAt } from "../../analysis/paths.ts";
import type { HorizonResult } from "../../analysis/result.ts";
import { sumOver } from "../../math/arrays.ts";
import { add, distance, scale, subtract, type Vec3, vec3 } from "../../math/vector.ts";
import { type Cell, nearestImage } from "../../slice/periodic_cell.ts";
import { meanRadius } from "../../surface/shape.ts";
import { expectedTurn, keplerRate, MOST_DOUBT, pairOf, turned } from "../two_body.ts";
import { assign, doubtfulRows } from "./assignment.ts";

/** The slice that is being numbered. */
export interface Now {
  time: number;
  cell: Cell;
}

export class Track {
  readonly number: number;
  readonly parents: readonly number[];
  /** The horizon that it has come to lie in. */
  around?: Track;
  /** True where only a modest rise of another's area says that it has merged. */
  mayReturn = false;
  /** Its last horizon, and the time of that. */
  horizon: HorizonResult;
  time: number;
  /** The center, continued through the faces of a periodic domain. */
  place: Vec3;
  /** Between its last two slices, or else that which its first one gives. */
  velocity: Vec3;
  /** Where its orbit about another hole leads on the slice that is being numbered. */
  orbitsTo?: Vec3;
  /** d ln(area)/dt, once two slices have shown it. */
  growth?: number;

  constructor(number: number, parents: readonly number[], horizon: HorizonResult, time: number) {
    this.number = number;
    this.parents = parents;
    this.horizon = horizon;
    this.time = time;
    this.place = horizon.center;
    this.velocity = horizon.velocity ?? [0, 0, 0];
  }

  /** The outermost track around it, or itself. */
  get root(): Track {
    return this.around?.root ?? this;
  }

  get area(): number {
    return areaOf(this.horizon);
  }

  expectedAt(time: number): Vec3 {
    return this.orbitsTo ?? add(this.place, this.velocity, time - this.time);
  }

  /** The expected change of ln(area). */
  growthBy(time: number): number {
    return (this.growth ?? 0) * (time - this.time);
  }

  advance(horizon: HorizonResult, { time, cell }: Now): void {
    const place = nearestImage(cell, horizon.center, this.expectedAt(time));
    if (time > this.time) {
      this.velocity = scale(subtract(place, this.place), 1 / (time - this.time));
      this.growth = Math.log(areaOf(horizon) / this.area) / (time - this.time) || 0;
    }
    this.horizon = horizon;
    this.time = time;
    this.place = place;
    this.orbitsTo = undefined;
  }
}

/** An orbit is no straight line once it turns by this many radians. */
const BENT = 1;

/** From this angle on, a hole may be nearer to its companion's place than to its own. */
const CROSSED = 2;

/**
 * Sends two holes around each other by the angle that the velocities give. Where that is in doubt, or
 * Kepler's is large, both are expected halfway between, so that their places decide nothing.
 */
export function followOrbit(
  tracks: readonly Track[],
  horizons: readonly HorizonResult[],
  { time, cell }: Now,
): void {
  for (const track of tracks) track.orbitsTo = undefined;
  if (tracks.length !== 2 || horizons.length !== 2 || tracks[0].time !== tracks[1].time) return;
  const later = pairOf(time, horizons, cell);
  const earlier = pairOf(tracks[0].time, tracks.map(({ horizon }) => horizon), cell);
  const turn = expectedTurn(earlier, later);
  const mass = sumOver(2, (k) => valueAt(horizons[k], "mass"));
  const kepler = keplerRate(mass, Math.min(earlier.separation, later.separation));
  if (!(turn ? turn.angle > BENT : kepler * (time - earlier.time) > CROSSED)) return;
  const middle = add(horizons[0].center, later.direction, -later.separation / 2);
  const arm = turn && turn.doubt < MOST_DOUBT
    ? scale(turned(turn.start, turn.axis, turn.angle), later.separation / 2)
    : vec3(() => 0);
  tracks.forEach((track, k) =>
    track.orbitsTo = nearestImage(cell, add(middle, arm, k ? -1 : 1), track.place)
  );
}

export function areaOf({ area }: HorizonResult): number {
  return area.value ?? NaN;
}

/** A horizon that does not overlap its expected place is the same one only within this change of ln(area). */
export const AREA_CHANGE = 0.3;

/** Below these, a miss of the place in radii and a miss of ln(area) say nothing. */
const PLACE_UNCERTAINTY = 0.05;
const AREA_UNCERTAINTY = 0.005;
/** The cost of passing into or out of another horizon. */
const CROSSING = 2;
/** The cost of continuing no track: that of a miss by 1000 radii and nearly `AREA_CHANGE`. */
const ALONE = 4.5;
/** Two ways to number horizons are ambiguous when their costs differ by less than this. */
const MARGIN = 1;

/** How far ln(area) is from the track's, or from where its growth leads. */
function areaMiss(horizon: HorizonResult, track: Track, time: number): number {
  const change = Math.log(areaOf(horizon) / track.area);
  return Math.min(Math.abs(change), Math.abs(change - track.growthBy(time)));
}

function spinMiss(horizon: HorizonResult, track: Track): number {
  const [now, before] = [horizon, track.horizon].map((one) => valueAt(one, "dimensionlessSpin"));
  return Math.abs(now - before) || 0;
}

/**
 * Minus the logarithm of a likelihood with heavy tails, for the misses of the place, the area and J/M².
 * Between sparse slices every place is far from the expected one, and then the other two decide.
 */
function costOf(
  horizon: HorizonResult,
  track: Track,
  { time, cell }: Now,
  uncertainty: number,
): number {
  const expected = nearestImage(cell, track.expectedAt(time), horizon.center);
  const moved = distance(horizon.center, expected) / meanRadius(shapeOf(horizon.surface));
  const grew = areaMiss(horizon, track, time);
  const crosses = !horizon.unstable && horizon.inner !== (track.around !== undefined);
  if (!(grew < AREA_CHANGE || (moved < 1 && !crosses))) return Infinity;
  const changed = Math.max(grew, Math.min(AREA_CHANGE, spinMiss(horizon, track)));
  return Math.log(moved + PLACE_UNCERTAINTY) + 2 * Math.log(changed + uncertainty) +
    (crosses ? CROSSING : 0);
}

export interface Matching {
  tracks: Map<HorizonResult, Track>;
  /** The horizons that would have fitted another track nearly as well. */
  ambiguous: Set<HorizonResult>;
}

interface MatchOptions {
  allows?(horizon: HorizonResult, track: Track): boolean;
  /** What the areas of this slice miss by in any case. */
  scatter?: number;
}

export function match(
  horizons: readonly HorizonResult[],
  tracks: readonly Track[],
  now: Now,
  { allows = () => true, scatter = 0 }: MatchOptions = {},
): Matching {
  const costs = horizons.map((horizon) =>
    tracks.map((track) =>
      allows(horizon, track) ? costOf(horizon, track, now, AREA_UNCERTAINTY + scatter) : Infinity
    )
  );
  const columns = assign(costs, ALONE);
  const doubtful = doubtfulRows(costs, columns, { alone: ALONE, margin: MARGIN });
  return {
    tracks: new Map(
      columns.flatMap((column, row) => column < 0 ? [] : [[horizons[row], tracks[column]]]),
    ),
    ambiguous: new Set([...doubtful].map((row) => horizons[row])),
  };
}

/** The largest miss of ln(area) or J/M² among outermost horizons. Holes that differ by less are not told apart by it. */
export function scatterOf(pairs: Iterable<[HorizonResult, Track]>, time: number): number {
  const misses = [...pairs].map(([horizon, track]) =>
    horizon.inner ? 0 : Math.max(areaMiss(horizon, track, time), spinMiss(horizon, track))
  );
  return Math.max(0, ...misses);
}
