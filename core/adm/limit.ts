/** The limit of a charge for r → ∞, from its values on spheres of falling radius. */
import { combine, minimumBy, range } from "../math/arrays.ts";
import { gapBetween, type VectorEstimate } from "./charges.ts";

export type AtRadius = VectorEstimate & { radius: number };

/** The fewest spheres that give a limit with an error. */
export const LEAST_SPHERES = 3;
const HIGHEST_DEGREE = 3;
/** Each difference is multiplied by this; `validate --filter totals` calibrates it. */
const FACTOR = 2.5;

/** The polynomial in 1/r through some spheres, at one radius, with the error that theirs cause. */
function polynomialAt(spheres: readonly AtRadius[], radius: number): VectorEstimate {
  const weights = spheres.map((own) =>
    spheres.reduce(
      (product, other) =>
        other === own
          ? product
          : product * (1 / radius - 1 / other.radius) / (1 / own.radius - 1 / other.radius),
      1,
    )
  );
  return {
    value: combine(spheres.map(({ value }) => value), weights),
    error: Math.hypot(...spheres.map(({ error }, k) => weights[k] * error)),
  };
}

/**
 * The extrapolation of one degree, from the sphere `first` inward. Its error holds the difference from
 * the next degree, on these spheres and on the next ones, and from the degree after, since each alone
 * can vanish by chance; the noise of the next degree, which could hide a trend; and what the spheres
 * further out show beyond their own errors, such as waves or matter.
 */
function extrapolation(
  spheres: readonly AtRadius[],
  { first, degree }: { first: number; degree: number },
  edge: readonly AtRadius[],
): VectorEstimate {
  const used = spheres.slice(first, first + degree + 1);
  const { value } = polynomialAt(used, Infinity);
  const higher = [first, first + 1].map((k) =>
    polynomialAt(spheres.slice(k, k + degree + 2), Infinity)
  );
  const misfits = [...edge, ...spheres.slice(0, first)].map((outer) =>
    gapBetween(outer.value, polynomialAt(used, outer.radius).value) - outer.error
  );
  const highest = polynomialAt(spheres.slice(first, first + degree + 3), Infinity);
  const change = Math.max(
    ...higher.map((other) => gapBetween(other.value, value)),
    // That degree multiplies the noise most, so its difference counts only once.
    gapBetween(highest.value, value) / FACTOR,
    ...misfits,
  );
  return { value, error: FACTOR * change + higher[0].error };
}

/**
 * The extrapolation with the least error: of high degree on exact data, and of low on noisy ones.
 * Spheres at the `edge` of the data only test it.
 */
export function limitOf(
  spheres: readonly AtRadius[],
  edge: readonly AtRadius[] = [],
): VectorEstimate {
  const spare = spheres.length - LEAST_SPHERES;
  const all = range(0, spare).flatMap((first) =>
    range(0, Math.min(HIGHEST_DEGREE, spare - first))
      .map((degree) => extrapolation(spheres, { first, degree }, edge))
  );
  return minimumBy(all, ({ error }) => error);
}
