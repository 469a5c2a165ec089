import { basename } from "node:path";
import { InputError } from "../../core/errors.ts";
import { meanRadius, radiusRange, type Shape } from "../../core/surface/shape.ts";
import { fitDegree, fitShape } from "../../core/surface/shape_fit.ts";
import { parseAhFinderDirect } from "./ahfinderdirect.ts";
import { isBhahaha, parseBhahaha } from "./bhahaha.ts";
import { readText } from "../text.ts";

/** A further `.it<k>` would mark an unconverged step of the finder. */
const SHAPE_NAME = /^h\.t(\d+)\.ah\d+\.gp$/i;

/** The iteration in the name of a shape file. */
export function shapeIteration(path: string): number | undefined {
  const match = SHAPE_NAME.exec(basename(path));
  return match ? Number(match[1]) : undefined;
}

export function shapeFilesAmong(paths: readonly string[]): { path: string; iteration: number }[] {
  return paths.flatMap((path) => {
    const iteration = shapeIteration(path);
    return iteration === undefined ? [] : [{ path, iteration }];
  });
}

/** A guess needs only the outline. */
const ROUGH_LMAX = 6;
const ROUGH_RAYS = 400;

/** The surface in the text of a shape file of AHFinderDirect or BHaHAHA. */
export function parseShape(
  text: string,
  name: string,
  { rough = false }: { rough?: boolean } = {},
): Shape {
  const { center, rays } = (isBhahaha(text) ? parseBhahaha : parseAhFinderDirect)(text, name);
  // Multiples of the golden ratio pick rays evenly, whatever the length of a patch's rows.
  const some = rays.filter((_, k) => k * 0.6180339887 % 1 < ROUGH_RAYS / rays.length);
  const shape = rough
    ? { center, coefficients: fitDegree(some, ROUGH_LMAX).coefficients }
    : fitShape(center, rays);
  if (!(radiusRange(shape)[0] > 0.01 * meanRadius(shape))) {
    throw new InputError(`Cannot use ${name}: its points form no smooth, star-shaped surface`);
  }
  return shape;
}

/** Reads a shape file of AHFinderDirect or BHaHAHA. */
export function readShape(path: string): Shape {
  return parseShape(readText(path), path);
}

export function readRoughShape(path: string): Shape {
  return parseShape(readText(path), path, { rough: true });
}
