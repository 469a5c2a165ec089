/** Parsers for the values of flags. */
import { normalize } from "node:path";
import { InvalidArgumentError } from "commander";
import { fromAngles, type Vec3, vec3 } from "../core/math/vector.ts";
import { parseNumber } from "../io/text.ts";
import type { Perturbation } from "../synthetic/bowen_york.ts";
import type { Puncture } from "../synthetic/conformally_flat.ts";

export function numbers(
  text: string,
  counts?: readonly number[],
  form = "numbers separated by commas",
): number[] {
  const values = text.split(",").map(parseNumber);
  if (values.every((value) => value !== undefined) && (!counts || counts.includes(values.length))) {
    return values;
  }
  throw new InvalidArgumentError(`Expected ${form}.`);
}

export function real(text: string): number {
  return numbers(text, [1], "a number")[0];
}

export function positive(text: string): number {
  if (real(text) > 0) return real(text);
  throw new InvalidArgumentError("Expected a positive number.");
}

export function whole(least: number, most: number = 2 ** 31 - 1): (text: string) => number {
  return (text: string): number => {
    const value = parseNumber(text) ?? NaN;
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

export function order(text: string): 4 | 6 | 8 {
  const value = parseNumber(text);
  if (value === 4 || value === 6 || value === 8) return value;
  throw new InvalidArgumentError("Expected 4, 6 or 8.");
}

export function vector(text: string): Vec3 {
  const values = numbers(text, [3], "x,y,z");
  return vec3((i) => values[i]);
}

export function direction(text: string): Vec3 {
  const [theta, phi] = numbers(text, [2], "theta,phi in radians");
  return fromAngles(theta, phi);
}

export function puncture(text: string): Puncture {
  const values = numbers(text, [4, 7, 10], "m,x,y,z, and optionally Sx,Sy,Sz and then Px,Py,Pz");
  const from = (first: number): Vec3 => vec3((i) => values[first + i] ?? 0);
  return { mass: values[0], position: from(1), spin: from(4), momentum: from(7) };
}

export function perturbation(text: string): Perturbation {
  const [l, m, amplitude] = numbers(text, [3], "l,m,amplitude");
  return { l, m, amplitude };
}

export function assignment(text: string): [string, number] {
  const [name, value = ""] = text.split("=");
  return [name.trim(), numbers(value, [1], "name=number")[0]];
}

export function shard(text: string): { index: number; count: number } {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (index < count) return { index, count };
  throw new InvalidArgumentError("Expected i/n, with i from 0 to n − 1.");
}

/** By the parser of a flag that may be given several times, that of each value. */
export const EACH: WeakMap<object, (text: string) => unknown> = new WeakMap();

export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  const parseNext = (text: string, earlier: T[] = []): T[] => [...earlier, parse(text)];
  EACH.set(parseNext, parse);
  return parseNext;
}

export function names(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())];
}

const EXPORTS = ["ahfinder", "latex", "metadata", "qlm", "sxs", "vtk"] as const;

export function exportList(text: string, earlier: string[] = []): string[] {
  const names = text.toLowerCase().split(",").flatMap((name) =>
    name === "all" ? EXPORTS : [name.trim()]
  );
  if (names.every((name) => EXPORTS.some((known) => known === name))) return [...earlier, ...names];
  throw new InvalidArgumentError(`Expected a list of ${EXPORTS.join(", ")}, or all.`);
}

/** Normalised once, so that the path that is checked before writing is the one that is written. */
export function output(text: string): string {
  if (text.trim() === "") throw new InvalidArgumentError("Expected a path, found none.");
  return normalize(text);
}
