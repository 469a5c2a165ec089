import { range, sumOver, tabulate } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import { gaussLegendre } from "./legendre.ts";

/** Points on the unit sphere, with weights for ∮ dΩ. */
export interface PointSet {
  readonly size: number;
  /** Unit vectors n, as x, y, z, x, y, z, … */
  readonly directions: Float64Array;
  readonly weights: Float64Array;
  /** The rule integrates every harmonic up to this degree exactly. */
  readonly degree: number;
}

/** Rings of constant θ, each with φ_j = 2πj/nPhi. Point (i, j) has the index i · nPhi + j. */
export interface SphereGrid extends PointSet {
  readonly nTheta: number;
  readonly nPhi: number;
  readonly theta: Float64Array;
  /** Added to every φ_j. */
  readonly phase: number;
  /** The round orthonormal frame: e₁ along θ and e₂ along φ, laid out like `directions`. */
  readonly frame: readonly [Float64Array, Float64Array];
}

const gaussGrids = new Map<string, SphereGrid>();

/** The Gauss-Legendre grid of the paper's appendix A. */
export function gaussGrid(nTheta: number, nPhi = 2 * nTheta): SphereGrid {
  return cached(gaussGrids, `${nTheta} ${nPhi}`, () => {
    const { nodes, weights } = gaussLegendre(nTheta);
    return ringGrid(nodes.map(Math.acos), nPhi, { weights, degree: 2 * nTheta - 1 });
  });
}

/**
 * The grid θ_j = (j + ½)π/N with the weights of Fejér's first rule, which are those of appendix A
 * with 1/(2k+1) in place of the printed 1/(2l+1).
 */
export function equiangularGrid(nTheta: number, nPhi = 2 * nTheta): SphereGrid {
  const theta = tabulate(nTheta, (j) => (j + 0.5) * Math.PI / nTheta);
  const odd = nTheta % 2;
  const weights = theta.map((angle) => {
    const series = sumOver(nTheta >> 1, (k) => Math.sin((2 * k + 1) * angle) / (2 * k + 1));
    return 4 / nTheta * Math.sin(angle) * (series + odd * Math.sin(nTheta * angle) / (2 * nTheta));
  });
  return ringGrid(theta, nPhi, { weights, degree: nTheta - 1 + odd });
}

/**
 * Rings at any angles off the poles. Without the `weights` of a rule for ∫ dχ, or with a `phase`,
 * the grid serves synthesis only.
 */
export function ringGrid(
  theta: Float64Array,
  nPhi: number,
  rule: { weights?: Float64Array; degree?: number; phase?: number } = {},
): SphereGrid {
  if (nPhi % 2 !== 0) {
    throw new RangeError(`Cannot use ${nPhi} points in φ: the count must be even`);
  }
  const { phase = 0 } = rule;
  const nTheta = theta.length;
  const size = nTheta * nPhi;
  const weights = new Float64Array(size);
  const [directions, e1, e2] = range(1, 3).map(() => new Float64Array(3 * size));
  for (let j = 0; j < nPhi; j++) {
    const phi = phase + 2 * Math.PI * j / nPhi;
    const cosPhi = Math.cos(phi);
    const sinPhi = Math.sin(phi);
    for (let i = 0; i < nTheta; i++) {
      const cos = Math.cos(theta[i]);
      const sin = Math.sin(theta[i]);
      const p = i * nPhi + j;
      directions.set([sin * cosPhi, sin * sinPhi, cos], 3 * p);
      e1.set([cos * cosPhi, cos * sinPhi, -sin], 3 * p);
      e2.set([-sinPhi, cosPhi, 0], 3 * p);
      if (rule.weights) weights[p] = rule.weights[i] * 2 * Math.PI / nPhi;
    }
  }
  const degree = Math.min(rule.degree ?? -1, nPhi - 1);
  return { size, nTheta, nPhi, theta, phase, directions, frame: [e1, e2], weights, degree };
}
