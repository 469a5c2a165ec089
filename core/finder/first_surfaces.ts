/** Nested surfaces around some holes, from the outside in. A family begins on one that is near enough. */
import { orFault, SamplingError } from "../errors.ts";
import { extent, inner, scaled } from "../math/arrays.ts";
import { add, distance, dot, norm, scale, subtract, type Vec3, vec3 } from "../math/vector.ts";
import { boundingBox } from "../slice/box.ts";
import type { DataSlice } from "../data/data_slice.ts";
import { type Box, SAMPLE, type Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { meanRadius, type Shape, shapeFromRadius } from "../surface/shape.ts";
import { weightedExpansion } from "./expansion_equation.ts";
import { CLEAR } from "./constant_expansion.ts";
import { stoppedBy } from "./path.ts";
import { judge, overrules, type Setting, type Verdict } from "./single_horizon.ts";

/** The ratio of the sizes of one surface and the next. */
const SPACING = 1.3;
const MOST_ELONGATED = 2.5;
/** A valley of the mean F ends where that has risen by this much. */
const RIM = 0.2;
/** A mean F above this begins no valley and ends any, so its exact value does not matter. */
const FAR = CLEAR + 2 * RIM;
/** So many points to a surface's radius give its mean F to well within `RIM`. */
const FAR_POINTS = 4;

export interface Ball {
  position: Vec3;
  radius: number;
}

function sizesBetween(least: number, most: number): number[] {
  const sizes = [];
  for (let size = most; size > least; size /= SPACING) sizes.push(size);
  return [...sizes, least];
}

/** The middle of the box that holds the balls, and the radius about it that holds them. */
export function ballAround(balls: readonly Ball[]): Ball {
  const { lo, hi } = boundingBox(balls.map(({ position, radius }) => ({
    lo: add(position, [1, 1, 1], -radius),
    hi: add(position, [1, 1, 1], radius),
  })));
  const position = scale(add(lo, hi), 0.5);
  const reach = balls.map((ball) => distance(ball.position, position) + ball.radius);
  return { position, radius: Math.max(...reach) };
}

/** Spheres around a ball, up to a radius. Those that the box would cut are shifted and squeezed into it. */
export function* spheresAround(
  { position, radius }: Ball,
  most: number,
  box: Box,
): Generator<Shape> {
  const room = vec3((i) => Math.max(position[i] - box.lo[i], box.hi[i] - position[i]));
  for (const size of sizesBetween(radius, Math.min(most, Math.max(...room)))) {
    const below = vec3((i) => Math.min(size, 0.97 * (position[i] - box.lo[i])));
    const above = vec3((i) => Math.min(size, 0.97 * (box.hi[i] - position[i])));
    const axes = scale(add(above, below), 0.5);
    const shift = subtract(above, axes);
    const gauge = (x: Vec3): number => norm(vec3((i) => x[i] / axes[i]));
    if (gauge(shift) < 0.95 && Math.max(...axes) < MOST_ELONGATED * Math.min(...axes)) {
      yield shapeFromRadius(add(position, shift), (n) => 1 / gauge(n), 4);
    }
  }
}

/** Surfaces that wrap several balls ever more tightly, for data in which no sphere has room. */
export function* hullsAround(balls: readonly Ball[]): Generator<Shape> {
  const { position: center, radius } = ballAround(balls);
  for (const padding of sizesBetween(radius / 20, radius / 2)) {
    const reach = (n: Vec3): number =>
      Math.max(...balls.map((ball) => dot(subtract(ball.position, center), n) + ball.radius));
    yield shapeFromRadius(center, (n) => reach(n) + padding, 4);
  }
}

/** A shape at sizes from `most` times its own down to just over `least` times. */
export function* copiesOf(shape: Shape, least: number, most: number): Generator<Shape> {
  for (const extra of sizesBetween(least / 50, most - least)) {
    yield { center: shape.center, coefficients: scaled(shape.coefficients, least + extra) };
  }
}

interface Probe {
  shape: Shape;
  /** Of F, or why there is none. */
  mean: number | SamplingError;
  /** Whether F is well above 0 all over it. By the maximum principle no horizon touches it from inside. */
  isBarrier: boolean;
}

function probe(slice: Slice, shape: Shape): Probe {
  const grid = gaussGrid(4);
  const values = orFault(() => weightedExpansion(slice, shape, grid));
  if (values instanceof SamplingError) return { shape, mean: values, isBarrier: false };
  const mean = inner(values, grid.weights) / (4 * Math.PI);
  return { shape, mean, isBarrier: extent(values)[0] > Math.abs(mean) / 2 };
}

/** The surfaces in turn. Of a run of barriers on which F falls below `CLEAR`, only the last is given. */
function* probesOf(slice: DataSlice, surfaces: Iterable<Shape>): Generator<Probe> {
  const view = slice.rough();
  let last: Probe | undefined;
  let waiting: Probe | undefined;
  for (const shape of surfaces) {
    // Coarse data lie in few boxes, and are enough to show that a surface is far from a horizon.
    const coarse = Number(last?.mean) <= FAR ? view : slice.rough(meanRadius(shape) / FAR_POINTS);
    const first = probe(coarse, shape);
    last = Number(first.mean) > FAR || coarse === view ? first : probe(view, shape);
    const isLow = last.isBarrier && Number(last.mean) < Number(waiting?.mean ?? CLEAR);
    if (waiting && !isLow) yield waiting;
    waiting = isLow ? last : undefined;
    if (!isLow) yield last;
  }
  if (waiting) yield waiting;
}

/** The same slice with K_ij = 0, in which F tells how fast the surfaces widen. */
function atRest(slice: DataSlice): Slice {
  return {
    sample: (points, depth) =>
      slice.sample(points, depth).map((x, k) => k % SAMPLE.size < SAMPLE.k ? x : 0),
  };
}

/** A stretch of surfaces over which the mean F is low. */
interface Valley {
  verdict: Verdict;
  floor: number;
  lowest: Shape;
}

/**
 * Whether a family from a surface further in, with this mean F, may do better: because the data stopped
 * this one, or because its least c was only a ledge on the way down.
 */
function mayRestart({ kind, lastC, fault, least = -Infinity }: Verdict, mean: number): boolean {
  if (kind === "excluded") return mean < least - RIM / 2;
  return kind === "undecided" && (lastC === undefined || fault !== undefined);
}

/**
 * The verdicts on the way in, up to the first horizon: one for each valley of the mean F that goes
 * below `CLEAR`, or else one for all the surfaces.
 */
export function searchInward(setting: Setting, surfaces: Iterable<Shape>): Verdict[] {
  const verdicts: Verdict[] = [];
  const means: number[] = [];
  let valley: Valley | undefined;
  let last: Shape | undefined;
  let outermost: Shape | undefined;
  let fault: SamplingError | undefined;
  for (const { shape, mean } of probesOf(setting.slice, surfaces)) {
    last = shape;
    fault = mean instanceof SamplingError ? mean : undefined;
    if (mean instanceof SamplingError || Number.isNaN(mean)) continue;
    const isFalling = mean < Math.min(CLEAR, means.at(-1) ?? CLEAR);
    means.push(mean);
    outermost ??= shape;
    if (valley && mean > valley.floor + RIM) {
      // A contracting universe traps all large spheres, though they widen as in flat space.
      const isOpen = valley.floor === means[0] &&
        Number(probe(atRest(setting.slice.rough()), valley.lowest).mean) > CLEAR;
      if (!isOpen) verdicts.push(valley.verdict);
      valley = undefined;
    }
    if (valley ? mayRestart(valley.verdict, mean) : isFalling) {
      const verdict = judge(setting, shape);
      if (verdict.kind === "found") return [...verdicts, verdict];
      valley ??= { verdict, floor: mean, lowest: shape };
      // A minimum above the mean F further out belongs to another branch.
      const isLedge = (verdict.least ?? 0) > valley.floor + RIM / 2;
      if (overrules(verdict, valley.verdict) && !isLedge) valley.verdict = verdict;
    }
    if (valley && mean < valley.floor) valley = { ...valley, floor: mean, lowest: shape };
    if (valley && mean < 0) valley.verdict.isTrapped = true;
  }
  if (valley) verdicts.push(valley.verdict);
  if (verdicts.length > 0 || !last) return verdicts;
  if (fault) return [{ kind: "undecided", ...stoppedBy(fault), shape: last, history: means }];
  const isFlat = means.every((mean) => Math.abs(mean - 2) < 0.1);
  const status = isFlat ? "flat-space" : "shrank-to-a-point";
  return [{ kind: "excluded", status, shape: last, outermost, history: means }];
}
