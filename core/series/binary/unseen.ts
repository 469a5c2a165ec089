/** What an orbit may do between slices, beyond what a polynomial through them shows. */
import { firstWhere } from "../../math/arrays.ts";
import { norm } from "../../math/vector.ts";
import { type TimedValue, type Uncertain, valueBetween } from "../polynomials.ts";
import type { PairSample } from "./turns.ts";

/** In units of the mass: the shortest time in which a gauge settles, and when it has surely done so. */
const [SETTLES, SETTLED] = [1, 20];

/**
 * Punctures start from rest, so a run begins with a transient δ e^{−t/τ} that only its first slice may
 * show. δ is that slice's distance from the polynomial through the others, whose own miss may cancel it.
 */
function transientOf(run: readonly TimedValue[], time: number, mass: number): number {
  const [first, ...others] = run;
  if (others.length < 2 || first.time > SETTLED * mass || time > others[0].time) return 0;
  const { value, error } = valueBetween(others, first.time);
  return Math.hypot(...value.map((x, c) => x - first.value[c]), error / 8 || 0);
}

export function settlingValue(run: readonly TimedValue[], time: number, mass: number): Uncertain {
  const found = valueBetween(run, time);
  if (run.includes(found as TimedValue)) return found;
  return { ...found, error: found.error + transientOf(run, time, mass) };
}

/** Whatever τ is, the transient's rate is under δ/(e t). */
export function settlingRate(run: readonly TimedValue[], time: number, mass: number): number {
  return transientOf(run, time, mass) / Math.max(SETTLES * mass, Math.E * (time - run[0].time));
}

/**
 * The least error of a polynomial in what changes by `change` from one slice to the next. It converges
 * only as a power of the turn and of the change of ln(separation), however small its terms happen to be.
 */
export function unresolved(
  stretch: readonly PairSample[],
  time: number,
  change = stretchBetween,
): number {
  const next = firstWhere(stretch.length, (k) => stretch[k].time >= time);
  // At an end of the stretch the polynomial reaches further in.
  const first = Math.max(0, Math.min(next - 2, stretch.length - 3));
  const near = stretch.slice(first, Math.max(3, next + 2));
  const largest = (of: typeof change): number =>
    Math.max(0, ...near.slice(1).map((one, k) => of(near[k], one)));
  const step = largest((a, b) => Math.max(stretchBetween(a, b), (b.turn?.angle ?? 0) / 3));
  return Math.min(0.2, largest(change) * Math.min(1, 2 * step ** 5));
}

function stretchBetween(a: PairSample, b: PairSample): number {
  return Math.abs(Math.log(b.separation / a.separation));
}

/** A polynomial follows a swing of the separation up to this angle between slices. */
const FOLLOWED = 2;

/**
 * The share by which the separation may swing unseen between two slices. Where they are far apart, that
 * has twice the eccentricity which the radial velocities nearby give.
 */
export function swingAt(stretch: readonly PairSample[], time: number): number {
  const next = firstWhere(stretch.length, (k) => stretch[k].time >= time);
  const [a, b] = [stretch[next - 1], stretch[next]];
  if (!a || !b?.turn || b.time === time) return 0;
  if (b.turn.angle < FOLLOWED) return unresolved(stretch, time);
  const mean = Math.log(b.separation / a.separation) / (b.time - a.time);
  const near = stretch.slice(Math.max(0, next - 2), next + 2);
  return unresolved(stretch, time) + 2 * Math.max(
        ...near.map(({ rates }) =>
          rates && Math.abs(rates.stretching - mean) / norm(rates.omega) || 0
        ),
      );
}
