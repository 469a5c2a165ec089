/**
 * The point about which a surface needs the fewest harmonics. For the horizon around two unequal holes
 * it lies far from the centroid, toward the small hole, from where the bulge looks wide.
 */
import { combine, extent, inner, multiply, tabulate } from "../math/arrays.ts";
import { contract, invert, PAIRS } from "../math/symmetric.ts";
import { add, scale, unit, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import { perDegree, power } from "../sphere/harmonics.ts";
import { gridForDegree } from "../sphere/spectrum.ts";
import { sphereTransform } from "../sphere/transform.ts";
import { advanced, lmaxOf, radiusJet, recentered, type Shape } from "./shape.ts";

/** The center moves in steps of at most this share of the surface's least radius. */
const LONGEST_MOVE = 0.1;
const MOST_MOVES = 100;

function weighted(coefficients: Float64Array, lmax: number): Float64Array {
  return multiply(coefficients, perDegree(lmax, (l) => l ** Math.max(6, lmax / 3)));
}

/** Σ lᵖ a_lm² with p = 6. Above degree 18, p grows, so that the degrees which limit the accuracy prevail. */
export function roughness(shape: Shape): number {
  return inner(shape.coefficients, weighted(shape.coefficients, lmaxOf(shape)));
}

/** ∂h/∂C_i = −n_i + (∇h)_i/h, in harmonics: how h changes when the center C moves and the surface stays. */
function shiftRates(shape: Shape): { rates: Float64Array[]; leastRadius: number } {
  const grid = gridForDegree(lmaxOf(shape));
  const [h, h1, h2] = radiusJet(shape, grid, 1);
  const [e1, e2] = grid.frame;
  const rates = [0, 1, 2].map((i) => {
    const rate = (p: number): number =>
      (h1[p] * e1[3 * p + i] + h2[p] * e2[3 * p + i]) / h[p] - grid.directions[3 * p + i];
    return sphereTransform(grid, lmaxOf(shape)).analyze(tabulate(grid.size, rate));
  });
  return { rates, leastRadius: extent(h)[0] };
}

/** The Gauss-Newton step of the center toward the least roughness. */
function descent(shape: Shape, rates: readonly Float64Array[]): Vec3 {
  const rows = rates.map((rate) => weighted(rate, lmaxOf(shape)));
  const inverse = new Float64Array(6);
  const step = new Float64Array(3);
  invert(Float64Array.from(PAIRS, ([i, j]) => inner(rows[i], rates[j])), 0, inverse);
  contract(inverse, 0, Float64Array.from(vec3((i) => -inner(rows[i], shape.coefficients))), step);
  return vectorAt(step, 0);
}

/**
 * Nearly the same surface about its smoothest center, or the shape itself if it is there. Each move
 * is a step of the midpoint rule, so the surface is kept to about a part in a thousand.
 */
export function smoothest(start: Shape): Shape {
  let shape = start;
  for (let move = 0; move < MOST_MOVES; move++) {
    const { rates, leastRadius } = shiftRates(shape);
    // The rule is stable while a step shifts the highest degree by under a radian.
    const length = Math.min(LONGEST_MOVE, 1 / lmaxOf(shape)) * leastRadius;
    const step = scale(unit(descent(shape, rates)), length);
    const halfway = advanced(shape, combine(rates, step), 0.5);
    const { coefficients } = advanced(shape, combine(shiftRates(halfway).rates, step));
    const next = { center: add(shape.center, step), coefficients };
    if (!(roughness(next) < roughness(shape))) break;
    shape = next;
  }
  return shape;
}

/**
 * The same surface about its smoothest center, if that leaves a tenth as much in the highest degrees.
 * The new expansion then departs from the surface by less than the old one was cut short.
 */
export function aboutSmoothestCenter(shape: Shape): Shape {
  const lmax = lmaxOf(shape);
  const { center } = lmax > 8 ? smoothest(shape) : shape;
  if (center === shape.center) return shape;
  const moved = recentered(shape, center);
  const tail = ({ coefficients }: Shape): number => Math.sqrt(power(coefficients, lmax - 1, lmax));
  return tail(moved) < tail(shape) / 10 ? moved : shape;
}
