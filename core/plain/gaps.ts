/** A plain slice may have no data in parts of its box, and says so only by throwing. */
import { orFault, SamplingError } from "../errors.ts";
import { range } from "../math/arrays.ts";
import { distance, type Vec3, vectorAt } from "../math/vector.ts";

/** A function of the points x, y, z, x, y, z, … */
export type PointFunction = (points: Float64Array) => Float64Array;

/** A batch that fails is asked for again in this many parts. */
const PARTS = 16;
/** A scan that meets this many singular points has resolved the region that they fill. */
const RESOLVED = 8;
/** A sparse sample takes one point in so many: a prime, so that it follows no row. */
const SPARSE = 41;

/** The same function, of `size` numbers a point, with NaN at the points where it throws a `SamplingError`. */
export function withGapsAsNaN(
  compute: PointFunction,
  size: number,
  onGap?: (fault: SamplingError) => void,
): PointFunction {
  const tolerant = (points: Float64Array): Float64Array => {
    if (points.length === 0) return points;
    const whole = orFault(() => compute(points));
    if (!(whole instanceof SamplingError)) return whole;
    const count = points.length / 3;
    if (count === 1) onGap?.(whole);
    const out = new Float64Array(count * size).fill(NaN);
    const step = Math.ceil(count / PARTS);
    for (let first = 0; count > 1 && first < count; first += step) {
      out.set(tolerant(points.slice(3 * first, 3 * (first + step))), first * size);
    }
    return out;
  };
  return tolerant;
}

/**
 * As `withGapsAsNaN`, for a sequence of ever finer lattices, where each fault costs a call. A lattice
 * whose sparse sample has no data lies in a gap. And around a singularity an interpolant has countless
 * false peaks and holes, so once a lattice resolves that region, finer ones take it for one gap.
 */
export function forScans(compute: PointFunction, size: number): PointFunction {
  const spoiled: { center: Vec3; radius: number }[] = [];
  let hasGaps = false;
  return (points) => {
    const singular: Vec3[] = [];
    const ask = withGapsAsNaN(compute, size, ({ fault, point }) => {
      hasGaps = true;
      if (fault === "singular") singular.push(point);
    });
    const askAt = (places: number[]): Float64Array =>
      ask(Float64Array.from(places.flatMap((p) => vectorAt(points, p))));
    const count = points.length / 3;
    let out: Float64Array;
    if (!hasGaps) out = ask(points);
    else {
      const clear = range(0, count - 1).filter((p) =>
        spoiled.every(({ center, radius }) => distance(vectorAt(points, p), center) > radius)
      );
      out = new Float64Array(count * size).fill(NaN);
      if (askAt(clear.filter((_, k) => k % SPARSE === 0)).every(Number.isNaN)) return out;
      const values = askAt(clear);
      clear.forEach((p, k) => out.set(values.subarray(k * size, (k + 1) * size), p * size));
    }
    if (singular.length >= RESOLVED) {
      const radius = 2 * distance(vectorAt(points, 0), vectorAt(points, 1));
      spoiled.push(...singular.map((center) => ({ center, radius })));
    }
    return out;
  };
}
