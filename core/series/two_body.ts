/** How two holes turn about each other, by the velocities that each slice gives. */
import type { HorizonResult } from "../analysis/result.ts";
import { add, cross, dot, norm, scale, subtract, unit, type Vec3 } from "../math/vector.ts";
import { type Cell, nearestImage } from "../slice/periodic_cell.ts";

export type Moving = Pick<HorizonResult, "center" | "velocity" | "vectorErrors">;

/** The errors are NaN where the slices have no error estimates. */
export interface Pair {
  time: number;
  separation: number;
  /** n = (x₁ − x₂)/|x₁ − x₂| */
  direction: Vec3;
  /** Of x₁ − x₂. */
  error: number;
  /** Ω = n × dn/dt, and the rate of ln(separation), where both holes have a velocity. */
  rates?: { omega: Vec3; error: number; stretching: number };
}

export function pairOf(time: number, [one, other]: readonly Moving[], cell: Cell): Pair {
  const apart = subtract(one.center, nearestImage(cell, other.center, one.center));
  const errorOf = (name: "center" | "velocity"): number =>
    (one.vectorErrors?.[name] ?? NaN) + (other.vectorErrors?.[name] ?? NaN);
  const pair = { time, separation: norm(apart), direction: unit(apart), error: errorOf("center") };
  if (!one.velocity || !other.velocity) return pair;
  const rate = scale(subtract(one.velocity, other.velocity), 1 / pair.separation);
  const error = (errorOf("velocity") + 2 * norm(rate) * pair.error) / pair.separation;
  const [omega, stretching] = [cross(pair.direction, rate), dot(pair.direction, rate)];
  return { ...pair, rates: { omega, error, stretching } };
}

/** Ω² = M/(d + M)³, where d + M stands for the areal radius as it does in harmonic coordinates. */
export function keplerRate(mass: number, separation: number): number {
  return Math.sqrt(mass / (separation + mass) ** 3);
}

/** Rodrigues' formula. */
export function turned(vector: Vec3, axis: Vec3, angle: number): Vec3 {
  const along = scale(axis, dot(axis, vector));
  return add(
    add(along, subtract(vector, along), Math.cos(angle)),
    cross(axis, vector),
    Math.sin(angle),
  );
}

export function angleBetween(a: Vec3, b: Vec3): number {
  return Math.atan2(norm(cross(a, b)), dot(a, b));
}

/** What the velocities say of an angle counts while its doubt is less. */
export const MOST_DOUBT = 1.2;

export interface ExpectedTurn {
  /** ∫|Ω| dt by the trapezoid rule, and by how much an orbit that is no circle may differ from that. */
  angle: number;
  doubt: number;
  /** The later L̂, and the earlier n after the least rotation that takes the earlier L̂ there. */
  axis: Vec3;
  start: Vec3;
  /** The angle of that rotation. */
  tilt: number;
}

/** It does not depend on which of the later holes is which. */
export function expectedTurn(a: Pair, b: Pair): ExpectedTurn | undefined {
  if (!a.rates || !b.rates) return undefined;
  const interval = b.time - a.time;
  const [from, to] = [a.rates.omega, b.rates.omega];
  const [before, after] = [unit(from), unit(to)];
  const tilt = angleBetween(before, after);
  if (!(norm(from) * norm(to) * interval > 0)) return undefined;
  const change = Math.abs(norm(to) - norm(from)) + (a.rates.error + b.rates.error || 0) +
    4 * Math.abs(b.rates.stretching - a.rates.stretching);
  return {
    angle: interval * (norm(from) + norm(to)) / 2,
    doubt: interval * change / 2 + tilt,
    axis: after,
    start: tilt > 0 ? turned(a.direction, unit(cross(before, after)), tilt) : a.direction,
    tilt,
  };
}
