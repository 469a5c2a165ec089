import { multiply } from "../math/arrays.ts";
import { cached, memoize } from "../math/memo.ts";
import type { SphereGrid } from "./grid.ts";
import { degreeOf, harmonicIndex } from "./harmonics.ts";
import { PlainTransform } from "./plain_transform.ts";
import { SimdTransform } from "./simd_transform.ts";

/**
 * A function on a grid with its covariant derivatives on the round sphere, in the orthonormal frame
 * (e₁, e₂): the first one, three or six of f, f₁, f₂, f₁₁, f₁₂, f₂₂.
 */
export type Jet = Float64Array[];

const JET_LENGTH = [1, 3, 6];

/** Transforms between the harmonics up to a degree and a grid. */
export class SphereTransform {
  readonly grid: SphereGrid;
  readonly lmax: number;
  readonly #sums: PlainTransform | SimdTransform;

  constructor(grid: SphereGrid, lmax: number) {
    this.grid = grid;
    this.lmax = lmax;
    this.#sums = SimdTransform.of(grid, lmax) ?? new PlainTransform(grid, lmax);
  }

  /** Room for a function with its derivatives up to the given order. */
  emptyJet(order: 0 | 1 | 2): Jet {
    const { size } = this.grid;
    const all = new Float64Array(JET_LENGTH[order] * size);
    const jet: Jet = [];
    for (let at = 0; at < all.length; at += size) jet.push(all.subarray(at, at + size));
    return jet;
  }

  /** The values of an expansion, with its derivatives up to the given order. */
  synthesize(expansion: Float64Array, order: 0 | 1 | 2 = 0): Jet {
    return this.synthesizeInto(this.emptyJet(order), expansion);
  }

  /** As `synthesize`, for a solver that uses one jet in all its steps. */
  synthesizeInto(jet: Jet, expansion: Float64Array): Jet {
    const { phase, size } = this.grid;
    const coefficients = phase === 0 ? expansion : turned(expansion, phase);
    const all = this.#sums.synthesize(coefficients, jet.length);
    for (let part = 0; part < jet.length; part++) {
      jet[part].set(all.subarray(part * size, (part + 1) * size));
    }
    return jet;
  }

  /**
   * The transpose of `synthesize`, for weak forms: Σ_points (g Y + g₁ Y₁ + … + g₂₂ Y₂₂) for each
   * harmonic Y. Absent parts are zero, and the caller supplies the quadrature weights.
   */
  project(jet: readonly (Float64Array | undefined)[]): Float64Array {
    return this.#sums.project(jet);
  }

  /** The coefficients ∮ f Y_lm dΩ. */
  analyze(values: Float64Array): Float64Array {
    return this.project([multiply(values, this.grid.weights)]);
  }
}

/** The expansion of f(θ, φ + angle). */
function turned(coefficients: Float64Array, angle: number): Float64Array {
  const out = coefficients.slice();
  const lmax = degreeOf(coefficients);
  for (let m = 1; m <= lmax; m++) {
    const cos = Math.cos(m * angle);
    const sin = Math.sin(m * angle);
    for (let l = m; l <= lmax; l++) {
      const a = coefficients[harmonicIndex(l, m)];
      const b = coefficients[harmonicIndex(l, -m)];
      out[harmonicIndex(l, m)] = a * cos + b * sin;
      out[harmonicIndex(l, -m)] = b * cos - a * sin;
    }
  }
  return out;
}

const transformsOf = memoize((_grid: SphereGrid) => new Map<number, SphereTransform>());

/** The transform for a grid and a degree, built once. */
export function sphereTransform(grid: SphereGrid, lmax: number): SphereTransform {
  return cached(transformsOf(grid), lmax, () => new SphereTransform(grid, lmax));
}
