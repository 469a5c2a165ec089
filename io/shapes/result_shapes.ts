/** The surfaces in a result of this program, so that they can be measured again. */
import { RESULT_FORMAT } from "../../core/analysis/result.ts";
import { InputError } from "../../core/errors.ts";
import type { Vec3 } from "../../core/math/vector.ts";
import type { Shape } from "../../core/surface/shape.ts";
import { parseVersioned } from "../versioned_json.ts";
import { requireStarShaped } from "./star_shaped.ts";

/** A result as a file may hold it, whole or damaged. */
interface Stored {
  iteration?: number;
  horizons: ({ surface?: { center?: unknown; radius?: unknown } } | null)[];
}

export function isJson(text: string): boolean {
  return /^\s*\{/.test(text);
}

function areNumbers(value: unknown): value is number[] {
  return Array.isArray(value) && value.length > 0 && value.every(Number.isFinite);
}

/** Every horizon's surface, in the result's order, and the iteration on which they lie. */
export function parseResultShapes(
  text: string,
  path: string,
): { shapes: Shape[]; iteration?: number } {
  const { horizons, iteration } = parseVersioned<Stored>(text, path, RESULT_FORMAT, "horizons");
  if (!Array.isArray(horizons) || horizons.length === 0) {
    throw new InputError(`Cannot use ${path} as a shape: the result contains no horizon`);
  }
  const shapes = horizons.map((horizon, k) => {
    const name = `horizons[${k}].surface in ${path}`;
    const { center, radius } = horizon?.surface ?? {};
    const hasCenter = areNumbers(center) && center.length === 3;
    if (!hasCenter || !areNumbers(radius) || !Number.isInteger(Math.sqrt(radius.length))) {
      throw new InputError(
        `Cannot read ${name}: expected a center of three numbers, and a radius of (l + 1)²`,
      );
    }
    const [x, y, z] = center;
    const point: Vec3 = [x, y, z];
    return requireStarShaped({ center: point, coefficients: Float64Array.from(radius) }, name);
  });
  return { shapes, iteration: Number.isInteger(iteration) ? iteration : undefined };
}
