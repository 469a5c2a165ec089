import { power } from "./harmonics.ts";
import { gaussGrid, type SphereGrid } from "./grid.ts";
import { sphereTransform } from "./transform.ts";

/** The degrees through which an adaptive resolution rises. */
const LADDER = [4, 8, 12, 16, 24, 32, 48, 64];

/** The next degree above `lmax`, or `lmax` itself at the top. */
export function nextDegree(lmax: number): number {
  return LADDER.find((degree) => degree > lmax) ?? lmax;
}

/** A grid for expansions to `lmax`, by the 3/2 rule: a product of two of them does not alias. */
export function gridForDegree(lmax: number): SphereGrid {
  return gaussGrid(Math.ceil(1.5 * lmax) + 2);
}

/** How a function divides about a degree. Each size is a root mean square over the sphere. */
export interface Spectrum {
  /** The expansion to two degrees beyond the one asked for. */
  coefficients: Float64Array;
  /** The part up to that degree. */
  resolved: number;
  /** The part in the next two degrees. */
  tail: number;
  /** Everything above that degree, noise from a Cartesian grid included. */
  remainder: number;
}

export function spectrumOf(grid: SphereGrid, values: Float64Array, lmax: number): Spectrum {
  const transform = sphereTransform(grid, Math.min(lmax + 2, grid.nTheta - 1));
  const coefficients = transform.analyze(values);
  const [smooth] = transform.synthesize(coefficients);
  let rough = 0;
  for (let p = 0; p < grid.size; p++) rough += grid.weights[p] * (values[p] - smooth[p]) ** 2;
  const tail = power(coefficients, lmax + 1, lmax + 2);
  const size = (squares: number): number => Math.sqrt(squares / (4 * Math.PI));
  return {
    coefficients,
    resolved: size(power(coefficients, 0, lmax)),
    tail: size(tail),
    remainder: size(tail + rough),
  };
}

/**
 * Whether more degrees would help. A truncated smooth function has most of its remainder in the
 * first two missing degrees, while interpolation noise spreads evenly and puts a tenth there.
 */
export function isTruncated({ tail, remainder }: Spectrum, tolerance: number): boolean {
  return tail > tolerance && tail > 0.5 * remainder;
}
