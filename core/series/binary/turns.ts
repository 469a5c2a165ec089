/** The angle by which two holes turn from one slice to the next. The slices show it only up to whole turns. */
import { cross, distance, dot, norm, unit, type Vec3 } from "../../math/vector.ts";
import { formatTime, type TimeSample } from "../history.ts";
import { angleBetween, expectedTurn, keplerRate, MOST_DOUBT, type Pair } from "../two_body.ts";

/** A slice on which both holes are outermost. */
export interface PairSample extends Pair {
  timeSamples: TimeSample[];
  /** The sum of the masses. */
  mass: number;
  /** True where only their places tell the holes apart. */
  isAlike: boolean;
  /** The angle from the slice before, with the error that the path between them adds; or why it is unknown. */
  turn?: Turn;
  gap?: string;
}

interface Turn {
  angle: number;
  error: number;
}

/** The most of an orbit between two slices without velocities. */
const MOST_TURN = { unlike: 1 / 3, alike: 0.26 };
/** Where the centers have no error estimates, n is taken to be this uncertain. */
const ROUGH_ANGLE = 1e-3;
/** The places may miss the angle that the velocities give by this much more than its doubt. */
const SLACK = 0.2;

/** The error of n. */
export function uncertaintyOf({ error, separation }: Pair): number {
  return error / separation;
}

/** The normal of the plane in which n turns, unless it turns by no more than its error. */
export function normalBetween(a?: Pair, b?: Pair): Vec3 | undefined {
  if (!a || !b) return undefined;
  const uncertainty = uncertaintyOf(a) + uncertaintyOf(b);
  const normal = cross(a.direction, b.direction);
  const least = Number.isNaN(uncertainty) ? ROUGH_ANGLE : Math.max(3 * uncertainty, 1e-9);
  return norm(normal) > least ? unit(normal) : undefined;
}

/**
 * The angle about L̂ in a frame that follows L̂ without turning about it, with the whole turns that
 * the velocities give. It lacks the area between the path of L̂ and a great circle.
 */
function byVelocities(all: readonly PairSample[], k: number): Turn | undefined {
  const [a, b] = [all[k - 1], all[k]];
  const expected = expectedTurn(a, b);
  if (!expected || !(expected.doubt < MOST_DOUBT)) return undefined;
  const { start, axis } = expected;
  const seen = Math.atan2(dot(axis, cross(start, b.direction)), dot(start, b.direction));
  const angle = seen + 2 * Math.PI * Math.round((expected.angle - seen) / (2 * Math.PI));
  if (Math.abs(angle - expected.angle) > expected.doubt + SLACK) return undefined;
  const tilts = [k - 1, k, k + 1].map((j) =>
    all[j - 1] && all[j] && expectedTurn(all[j - 1], all[j])?.tilt || 0
  );
  const blur = [a, b].map(({ rates }) => rates ? rates.error / norm(rates.omega) : 0);
  return { angle, error: (Math.max(...tilts) + blur[0] + blur[1]) ** 2 * Math.max(1, angle / 4) };
}

/** The least separation between two slices, if it changes half again as fast as it does beside them. */
function closestBetween(all: readonly PairSample[], k: number): number {
  const speeds = [k - 1, k, k + 1].map((j) =>
    Math.abs((all[j]?.separation - all[j - 1]?.separation) / (all[j]?.time - all[j - 1]?.time)) || 0
  );
  const [a, b] = [all[k - 1], all[k]];
  return Math.max(
    0,
    (a.separation + b.separation - 1.5 * Math.max(...speeds) * (b.time - a.time)) / 2,
  );
}

/** The angle along a great circle, if by Kepler's law no whole turn can hide. */
function byPlaces(all: readonly PairSample[], k: number): Turn | string {
  const [a, b] = [all[k - 1], all[k]];
  const interval = b.time - a.time;
  const angle = angleBetween(a.direction, b.direction);
  const kepler = (separation: number): number => keplerRate(a.mass, separation);
  const rate = Math.max(
    kepler(Math.min(a.separation, b.separation)),
    angle / interval,
    ...[a, b].map(({ rates }) => rates ? norm(rates.omega) : 0),
  );
  const most = 2 * Math.PI * MOST_TURN[a.isAlike ? "alike" : "unlike"];
  if (!(interval * rate <= most)) {
    return `that needs one every ${Number((most / rate).toPrecision(2))} or less`;
  }
  if (interval * kepler(closestBetween(all, k)) > 2 * Math.PI * MOST_TURN.unlike * 1.5) {
    return "the holes may have passed close to each other";
  }
  // A fast swing through periastron leaves n nearly a whole turn on, which looks like a step back.
  const [earlier, normal, later] = [k - 1, k, k + 1].map((j) => normalBetween(all[j - 1], all[j]));
  if (normal && earlier && !a.gap && dot(normal, earlier) < 0) return "the orbit seems to reverse";
  // Where the plane tilts by δ from one interval to the next, an arc θ is longer than its great circle
  // by θδ²/24. Centers that are off by ε lengthen it by about ε²/θ, and by no more than θ.
  const tilt = Math.max(
    ...[earlier, later].map((other) => normal && other ? distance(normal, other) : 0),
  );
  const blur = angle && Math.min(angle, (uncertaintyOf(a) + uncertaintyOf(b)) ** 2 / angle);
  return { angle, error: angle * tilt ** 2 / 6 + blur };
}

/** The turn that leads to the slice k, or the gap before it. */
export function turnTo(all: readonly PairSample[], k: number): Pick<PairSample, "turn" | "gap"> {
  const [a, b] = [all[k - 1], all[k]];
  if (!(b.time > a.time)) return { gap: "the times of the slices do not increase" };
  const where = `from t = ${formatTime(a.time)} to ${formatTime(b.time)}`;
  if (b.timeSamples.some(({ ambiguous }) => ambiguous)) {
    return { gap: `the holes may have exchanged their numbers ${where}` };
  }
  const places = byPlaces(all, k);
  const turn = typeof places === "string" ? byVelocities(all, k) : places;
  return turn
    ? { turn }
    : { gap: `the slices are too sparse to count the turns ${where}: ${places}` };
}
