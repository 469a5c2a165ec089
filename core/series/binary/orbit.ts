/** The path of two holes about each other, in the simulation's coordinates. */
import type { Quantity } from "../../quantity.ts";
import {
  add,
  cross,
  distance,
  dot,
  frameAbout,
  norm,
  scale,
  subtract,
  unit,
  type Vec3,
  vec3,
} from "../../math/vector.ts";
import { nearestImage } from "../../slice/periodic_cell.ts";
import {
  steadiest,
  type UncertainVector,
  weighted,
  type Weights,
  withEstimate,
} from "../between_slices.ts";
import { outermostSamples } from "../tracking/lost_horizons.ts";
import { formatTime, type History, runsOf, type TimeSample } from "../history.ts";
import { MOST_POINTS, nearestFirst } from "../time_interpolation.ts";
import { AREA_CHANGE } from "../tracking/track.ts";

/** A slice on which both holes are outermost. */
export interface PairSample {
  time: number;
  timeSamples: TimeSample[];
  separation: number;
  /** n = (x₁ − x₂)/|x₁ − x₂| */
  direction: Vec3;
  /** The error of x₁ − x₂; NaN where the slices have no error estimates. */
  error: number;
  /** Why the angle from the slice before is unknown. */
  gap?: string;
}

/** A row of `orbit.csv`. The phase is null from the first gap on, and the frequency between two gaps. */
export interface OrbitPoint {
  time: number;
  separation: number;
  phase: number | null;
  frequency: number | null;
  /** For figures. NaN where one is unknown. */
  errors: Record<"separation" | "phase" | "frequency", number>;
}

/** The most of an orbit between two slices. Holes of like area are told apart by their places alone. */
const MOST_TURN = { unlike: 1 / 3, alike: 0.26 };
/** Where the centers have no error estimates, n is taken to be this uncertain. */
const ROUGH_ANGLE = 1e-3;

function angleBetween({ direction: a }: PairSample, { direction: b }: PairSample): number {
  return Math.atan2(norm(cross(a, b)), dot(a, b));
}

/** The error of n. */
function uncertaintyOf({ error, separation }: PairSample): number {
  return error / separation;
}

/** The normal of the plane in which n turns, unless it turns by no more than its error. */
function normalBetween(a: PairSample, b: PairSample): Vec3 | undefined {
  const uncertainty = uncertaintyOf(a) + uncertaintyOf(b);
  const normal = cross(a.direction, b.direction);
  const least = Number.isNaN(uncertainty) ? ROUGH_ANGLE : Math.max(3 * uncertainty, 1e-9);
  return norm(normal) > least ? unit(normal) : undefined;
}

/**
 * The slices show the angle only up to whole turns. Kepler's law says whether one could hide between
 * them: Ω² = M/(d + M)³, where d + M stands for the areal radius as it does in harmonic coordinates.
 */
function gapBefore(
  pairSamples: readonly PairSample[],
  k: number,
  pair: readonly History[],
): string | undefined {
  const [a, b] = [pairSamples[k - 1], pairSamples[k]];
  if (!(b.time > a.time)) return "the times of the slices do not increase";
  const where = `from t = ${formatTime(a.time)} to ${formatTime(b.time)}`;
  if (b.timeSamples.some(({ ambiguous }) => ambiguous)) {
    return `the holes may have exchanged their numbers ${where}`;
  }
  const [masses, areas] = ["mass", "area"].map((path) =>
    pair.map((hole, i) => hole.values(path, [a.timeSamples[i]])[0])
  );
  const mass = masses[0] + masses[1];
  const kepler = Math.sqrt(mass / (Math.min(a.separation, b.separation) + mass) ** 3);
  const rate = Math.max(kepler, angleBetween(a, b) / (b.time - a.time));
  const isAlike = Math.abs(Math.log(areas[0] / areas[1])) < AREA_CHANGE;
  const longest = 2 * Math.PI * MOST_TURN[isAlike ? "alike" : "unlike"] / rate;
  const sparse = `the slices are too sparse to count the turns ${where}`;
  if (!(b.time - a.time <= longest)) {
    return `${sparse}: that needs one every ${Number(longest.toPrecision(2))} or less`;
  }
  // A fast swing through periastron leaves n nearly a whole turn on, which looks like a step back.
  const normal = normalBetween(a, b);
  const earlier = k > 1 && !a.gap ? normalBetween(pairSamples[k - 2], a) : undefined;
  if (normal && earlier && dot(normal, earlier) < 0) return `${sparse}: the orbit seems to reverse`;
}

export function pairSamplesOf(pair: readonly History[]): PairSample[] {
  const others = new Map(
    outermostSamples(pair[1]).map((timeSample) => [timeSample.step, timeSample]),
  );
  const pairSamples = outermostSamples(pair[0]).flatMap((one): PairSample[] => {
    const other = others.get(one.step);
    if (!other) return [];
    const apart = subtract(one.center, nearestImage(pair[0].cell, other.center, one.center));
    return [{
      time: one.time,
      timeSamples: [one, other],
      separation: norm(apart),
      direction: unit(apart),
      error: (one.vectorErrors?.center ?? NaN) + (other.vectorErrors?.center ?? NaN),
    }];
  });
  for (let k = 1; k < pairSamples.length; k++) pairSamples[k].gap = gapBefore(pairSamples, k, pair);
  return pairSamples;
}

/** The runs of slices over which the turns can be counted. */
export function stretchesOf(pairSamples: readonly PairSample[]): PairSample[][] {
  return runsOf(pairSamples, (_, next) => !next.gap);
}

export interface Rotation {
  /** |Ω| */
  frequency(): UncertainVector;
  /** L̂ = Ω/|Ω|; undefined where the holes do not measurably turn. */
  axis(): UncertainVector | undefined;
}

/**
 * Ω = n × dn/dt at a time from the slice `next` − 1 of a stretch to the slice `next`. The polynomials go
 * through n's longitude φ and latitude β about the plane of those two, which vary far more slowly than
 * its components. Then Ω = φ̇ cos β e_β − β̇ e_φ.
 */
export function rotationAt(stretch: readonly PairSample[], next: number, time: number): Rotation {
  const [before, after] = [stretch[next - 1], stretch[next]];
  const normal = normalBetween(before, after);
  const x = before.direction;
  const z = normal ?? frameAbout(x)[0];
  const y = cross(z, x);
  const near = stretch.slice(Math.max(0, next - MOST_POINTS), next + MOST_POINTS);
  const angles = new Map<PairSample, UncertainVector>();
  let longitude = 0;
  for (const pairSample of near) {
    const [u, v, w] = [x, y, z].map((axis) => dot(axis, pairSample.direction));
    const wrapped = Math.atan2(v, u);
    longitude = wrapped + 2 * Math.PI * Math.round((longitude - wrapped) / (2 * Math.PI));
    const latitude = Math.atan2(w, Math.hypot(u, v));
    angles.set(pairSample, { value: [longitude, latitude, 0], error: uncertaintyOf(pairSample) });
  }
  const nodes = nearestFirst(stretch, next, time);
  const samples = nodes.map((pairSample) => angles.get(pairSample) as UncertainVector);
  const spin = (weights: Weights): UncertainVector => {
    const [phi, beta] = weighted(weights.value, samples).value;
    const { value: [phiRate, betaRate], error } = weighted(weights.rate, samples);
    const outward = add(scale(x, Math.cos(phi)), y, Math.sin(phi));
    const north = vec3((i) => Math.cos(beta) * z[i] - Math.sin(beta) * outward[i]);
    // Holes that start from rest have φ̇ near 0, and a polynomial may give it either sign.
    const along = Math.abs(phiRate * Math.cos(beta));
    return { value: add(scale(north, along), cross(z, outward), -betaRate), error };
  };
  // Off the plane, φ gains a term β²/4 that oscillates twice in an orbit, too fast for the polynomials.
  const wobble = Math.max(...samples.map(({ value }) => value[1] ** 2)) / 4;
  const judged = (part: (omega: UncertainVector) => UncertainVector): UncertainVector =>
    steadiest(nodes.map((node) => node.time), time, (weights) => part(spin(weights)));
  return {
    frequency: () =>
      judged(({ value, error }) => (
        { value: [norm(value), 0, 0], error: error + norm(value) * wobble }
      )),
    axis: () =>
      normal && judged(({ value, error }) => ({ value: unit(value), error: error / norm(value) })),
  };
}

/**
 * The phase ∫|Ω| dt at each slice is the length of n's path, taken along great circles from slice to slice.
 * Where the plane tilts by δ from one interval to the next, an arc θ is longer than its great circle by
 * θδ²/24; the error allows four times that. Centers that are off by ε lengthen it by about ε²/θ, and by no
 * more than θ.
 */
function phasesOf(pairSamples: readonly PairSample[]): { value: number; error: number }[] {
  const normals = pairSamples.slice(1).map((b, k) => normalBetween(pairSamples[k], b));
  let value = 0;
  let excess = 0;
  return pairSamples.map((pairSample, k) => {
    if (k === 0) return { value, error: 2 * uncertaintyOf(pairSample) };
    const angle = angleBetween(pairSamples[k - 1], pairSample);
    const uncertainty = uncertaintyOf(pairSamples[k - 1]) + uncertaintyOf(pairSample);
    const normal = normals[k - 1];
    const tilts = [normals[k - 2], normals[k]].map((other) =>
      normal && other ? distance(normal, other) : 0
    );
    value += angle;
    excess += angle * Math.max(...tilts) ** 2 / 6 +
      (angle && Math.min(angle, uncertainty ** 2 / angle));
    return { value, error: uncertaintyOf(pairSamples[0]) + uncertaintyOf(pairSample) + excess };
  });
}

export function orbitOf(pairSamples: readonly PairSample[]): OrbitPoint[] {
  return stretchesOf(pairSamples).flatMap((stretch, gaps) => {
    const phases = gaps > 0 ? [] : phasesOf(stretch);
    return stretch.map(({ time, separation, error }, k) => {
      const rate = stretch.length > 1
        ? rotationAt(stretch, Math.max(1, k), time).frequency()
        : undefined;
      return {
        time,
        separation,
        phase: phases[k]?.value ?? null,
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
  const reason = pairSamples.find(({ gap }) => gap)?.gap;
  if (reason) return { value: null, reason };
  const { value, error } = phasesOf(pairSamples)[pairSamples.length - 1];
  return withEstimate(value / (2 * Math.PI), error / (2 * Math.PI));
}
