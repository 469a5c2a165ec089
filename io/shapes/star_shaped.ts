import { InputError } from "../../core/errors.ts";
import { meanRadius, radiusRange, type Shape } from "../../core/surface/shape.ts";

/** The shape itself, if its radius is well above zero in every direction. */
export function requireStarShaped(shape: Shape, name: string): Shape {
  if (radiusRange(shape)[0] > 0.01 * Math.abs(meanRadius(shape))) return shape;
  throw new InputError(`Cannot use ${name}: its points form no smooth, star-shaped surface`);
}
