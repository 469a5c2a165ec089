/** The path of two holes about each other, in the simulation's coordinates. */
import type { Quantity } from "../../quantity.ts";
import { type History, runsOf } from "../history.ts";
import {
  isSameTime,
  MOST_POINTS,
  quantityOf,
  rateAt,
  type TimedValue,
  type Uncertain,
  valueBetween,
} from "../polynomials.ts";
import { outermostSamples } from "../tracking/lost_horizons.ts";
import { AREA_CHANGE } from "../tracking/track.ts";
import { expectedTurn, pairOf } from "../two_body.ts";
import { normalBetween, type PairSample, turnTo, uncertaintyOf } from "./turns.ts";
import {
  add,
  cross,
  dot,
  frameAbout,
  norm,
  scale,
  unit,
  type Vec3,
  vec3,
} from "../../math/vector.ts";
import { settlingRate, settlingValue, swingAt, unresolved } from "./unseen.ts";

/** A row of `orbit.csv`. The phase is null from the first gap on. */
export interface OrbitPoint {
  time: number;
  separation: number;
  phase: number | null;
  frequency: number | null;
  /** NaN where one is unknown. */
  errors: Record<"separation" | "phase" | "frequency", number>;
}

export function pairSamplesOf(pair: readonly History[]): PairSample[] {
  const others = new Map(outermostSamples(pair[1]).map((sample) => [sample.step, sample]));
  const all = outermostSamples(pair[0]).flatMap((one): PairSample[] => {
    const other = others.get(one.step);
    if (!other) return [];
    const timeSamples = [one, other];
    const [masses, areas] = ["mass", "area"].map((path) =>
      pair.map((hole, i) => hole.values(path, [timeSamples[i]])[0])
    );
    return [{
      ...pairOf(one.time, timeSamples, pair[0].cell),
      timeSamples,
      mass: masses[0] + masses[1],
      isAlike: Math.abs(Math.log(areas[0] / areas[1])) < AREA_CHANGE,
    }];
  });
  for (let k = 1; k < all.length; k++) Object.assign(all[k], turnTo(all, k));
  return all;
}

/** The runs of slices over which the turns can be counted. */
export function stretchesOf(pairSamples: readonly PairSample[]): PairSample[][] {
  return runsOf(pairSamples, (_, next) => !next.gap);
}

/** |Ω|, and L̂ = Ω/|Ω|, which holes that do not measurably turn lack. */
export interface Rotation {
  frequency: Uncertain;
  axis?: Uncertain & { value: Vec3 };
}

function axisOf(omega: Vec3, error: number): Rotation["axis"] {
  return norm(omega) > (error || 0)
    ? { value: unit(omega), error: error / norm(omega) }
    : undefined;
}

/** Each slice has its own Ω, so only a time between two needs a polynomial. */
function byVelocities(near: readonly PairSample[], time: number): Rotation | undefined {
  const omegas = near.flatMap(({ time, rates }) =>
    rates ? { time, value: rates.omega, error: rates.error } : []
  );
  if (omegas.length < near.length && !omegas.some((one) => isSameTime(one.time, time))) {
    return undefined;
  }
  // By its angular momentum, Ω swings twice as much as the separation.
  const [frequency, omega] = [omegas.map((one) => ({ ...one, value: [norm(one.value)] })), omegas]
    .map((run) => settlingValue(run, time, near[0].mass))
    .map(({ value, error }) => (
      { value, error: error + 2 * swingAt(near, time) * Math.hypot(...value) }
    ));
  const isOn = omegas.some((one) => isSameTime(one.time, time));
  const nod = isOn ? 0 : unresolved(near, time, (a, b) => expectedTurn(a, b)?.tilt ?? 0);
  return { frequency, axis: axisOf(omega.value as Vec3, omega.error + nod * frequency.value[0]) };
}

/**
 * The polynomials go through n's longitude φ and latitude β about the plane of the slices `before` and
 * `after`, which vary far more slowly than its components. Then Ω = φ̇ cos β e_β − β̇ e_φ.
 */
function byPlaces(
  near: readonly PairSample[],
  [before, after]: readonly PairSample[],
  time: number,
): Rotation {
  const normal = normalBetween(before, after);
  const x = before.direction;
  const z = normal ?? frameAbout(x)[0];
  const y = cross(z, x);
  let longitude = 0;
  const angles = near.map((sample): TimedValue => {
    const [u, v, w] = [x, y, z].map((axis) => dot(axis, sample.direction));
    const wrapped = Math.atan2(v, u);
    longitude = wrapped + 2 * Math.PI * Math.round((longitude - wrapped) / (2 * Math.PI));
    const value = [longitude, Math.atan2(w, Math.hypot(u, v))];
    return { time: sample.time, value, error: uncertaintyOf(sample) };
  });
  const [phi, beta] = valueBetween(angles, time).value;
  const { value: [phiRate, betaRate], error } = rateAt(angles, time);
  const outward = add(scale(x, Math.cos(phi)), y, Math.sin(phi));
  const north = vec3((i) => Math.cos(beta) * z[i] - Math.sin(beta) * outward[i]);
  // Holes that start from rest have φ̇ near 0, and a polynomial may give it either sign.
  const omega = add(scale(north, Math.abs(phiRate * Math.cos(beta))), cross(z, outward), -betaRate);
  // L̂ errs with the latitude, and with the longitude only as far as n leaves the plane.
  const [longitudes, latitudes] = [0, 1].map((c) =>
    angles.map((one) => ({ ...one, value: [one.value[c]] }))
  );
  const size = norm(omega);
  const tilt = valueBetween(latitudes, time).error +
    (rateAt(latitudes, time).error + error * Math.abs(betaRate) / size) / size;
  const unseen = settlingRate(longitudes, time, before.mass) + 2 * unresolved(near, time) * size;
  return {
    frequency: { value: [size], error: error + unseen },
    axis: normal && { value: unit(omega), error: tilt },
  };
}

/** At a time on the slice `next` of a stretch, or between that and the one before. */
export function rotationAt(
  stretch: readonly PairSample[],
  next: number,
  time: number,
): Rotation | undefined {
  const near = stretch.slice(Math.max(0, next - MOST_POINTS), next + MOST_POINTS);
  const own = byVelocities(near, time);
  const isDense = near.length > 1 &&
    near.slice(1).every(({ turn }) => turn && turn.angle < Math.PI);
  if (!isDense || own?.axis) return own;
  // Initial data often have no shift, and so no motion.
  const last = Math.max(1, next);
  return {
    ...byPlaces(near, stretch.slice(last - 1, last + 1), time),
    ...own && { frequency: own.frequency },
  };
}

/** The phase ∫|Ω| dt at each slice of a stretch. */
function phasesOf(stretch: readonly PairSample[]): Uncertain[] {
  let [value, excess] = [0, uncertaintyOf(stretch[0])];
  return stretch.map((sample) => {
    value += sample.turn?.angle ?? 0;
    excess += sample.turn?.error ?? 0;
    return { value: [value], error: excess + uncertaintyOf(sample) };
  });
}

export function orbitOf(pairSamples: readonly PairSample[]): OrbitPoint[] {
  return stretchesOf(pairSamples).flatMap((stretch, gaps) => {
    const phases = gaps > 0 ? [] : phasesOf(stretch);
    return stretch.map(({ time, separation, error }, k) => {
      const found = rotationAt(stretch, k, time)?.frequency;
      const rate = error >= 0 && Number.isNaN(found?.error) ? undefined : found;
      return {
        time,
        separation,
        phase: phases[k]?.value[0] ?? null,
        frequency: rate?.value[0] ?? null,
        errors: {
          separation: error,
          phase: phases[k]?.error ?? NaN,
          frequency: rate?.error ?? NaN,
        },
      };
    });
  });
}

/** The last phase over 2π. */
export function orbitCount(pairSamples: readonly PairSample[]): Quantity {
  const reason = pairSamples.length > 1 ? pairSamples.find(({ gap }) => gap)?.gap : NO_MOTION;
  if (reason) return { value: null, reason };
  const { value, error } = phasesOf(pairSamples)[pairSamples.length - 1];
  return quantityOf({ value: [value[0] / (2 * Math.PI)], error: error / (2 * Math.PI) });
}

/** M|Ω| is assumed to stay below this; the light ring of Schwarzschild has 0.19. */
const FASTEST = 0.3;
/** In orbits: the most that may be unknown after the last slice with both holes. */
const MOST_UNSEEN = 0.25;

/** After the last slice, |Ω| is taken to keep its value, and may be from 0 to twice that or FASTEST/M. */
export function orbitsToMerger(
  pairSamples: readonly PairSample[],
  from: number,
  merger?: { value: number; error: number },
): Quantity {
  if (!merger) return { value: null, reason: "the holes do not merge in this series" };
  const stretch = stretchesOf(pairSamples).at(-1) as PairSample[];
  const last = stretch[stretch.length - 1];
  const rate = rotationAt(stretch, stretch.length - 1, last.time)?.frequency.value[0];
  if (rate === undefined || from < stretch[0].time) {
    return { value: null, reason: stretch[0].gap ?? NO_MOTION };
  }
  const left = merger.value - last.time;
  const unseen = Math.max(rate, FASTEST / last.mass - rate) * (left + merger.error) +
    rate * merger.error;
  if (!(left >= 0 && unseen < 2 * Math.PI * MOST_UNSEEN)) {
    return { value: null, reason: "no slice with both holes is close enough to the merger" };
  }
  const phases = phasesOf(stretch).map((phase, k) => ({ ...phase, time: stretch[k].time }));
  const [start, end] = [settlingValue(phases, from, last.mass), phases[phases.length - 1]];
  return quantityOf({
    value: [(end.value[0] - start.value[0] + rate * left) / (2 * Math.PI)],
    error: (end.error + 2 * (start.error + swingAt(stretch, from)) + unseen) / (2 * Math.PI),
  });
}

export const NO_MOTION = "one slice shows no motion";
