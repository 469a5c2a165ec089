import { InputError } from "../../core/errors.ts";
import { meanRadius, radiusRange, type Shape } from "../../core/surface/shape.ts";
import { fitDegree, fitShape } from "../../core/surface/shape_fit.ts";
import { parseAhFinderDirect } from "./ahfinderdirect.ts";
import { isBhahaha, parseBhahaha } from "./bhahaha.ts";
import { readText } from "../text.ts";

/** A guess needs only the outline. */
const ROUGH_LMAX = 6;

/** The surface in the text of a shape file of AHFinderDirect or BHaHAHA. */
export function parseShape(
  text: string,
  name: string,
  { rough = false }: { rough?: boolean } = {},
): Shape {
  const { center, rays } = (isBhahaha(text) ? parseBhahaha : parseAhFinderDirect)(text, name);
  const shape = rough
    ? { center, coefficients: fitDegree(rays, ROUGH_LMAX).coefficients }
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
