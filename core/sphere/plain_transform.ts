import { range } from "../math/arrays.ts";
import { RingFourier } from "./fourier_kernel.ts";
import type { SphereGrid } from "./grid.ts";
import { harmonicCount, harmonicIndex, harmonicsAt } from "./harmonics.ts";

/**
 * Separable transforms between harmonics and a grid: a sum over l on each ring, then one over m.
 * With A = Σ_l c P̄, B = Σ_l c dP̄/dθ and C = Σ_l l(l+1) c P̄ as functions of φ,
 *
 *     f = A    f₁ = B    f₂ = ∂_φA/sin θ    f₁₂ = ∂_φ(B − A cot θ)/sin θ
 *     f₂₂ = ∂²_φA/sin²θ + B cot θ           f₁₁ = −C − f₂₂
 */
export class PlainTransform {
  readonly grid: SphereGrid;
  readonly lmax: number;
  readonly #fourier: RingFourier;
  /** For each ring, P̄_l|m| and its derivative at the index of (l, m). */
  readonly #rings: { p: Float64Array; dp: Float64Array }[];
  /** Work space: Fourier modes of the six parts of a jet, and of C. */
  readonly #modes: Float64Array[];

  constructor(grid: SphereGrid, lmax: number) {
    this.grid = grid;
    this.lmax = lmax;
    this.#fourier = new RingFourier(grid.nPhi, lmax);
    this.#rings = Array.from(grid.theta, (theta) => legendreTable(lmax, theta));
    this.#modes = range(0, 6).map(() => new Float64Array(2 * lmax + 1));
  }

  /** The first `parts` of f, f₁, f₂, f₁₁, f₁₂, f₂₂, one after another. */
  synthesize(coefficients: Float64Array, parts: number): Float64Array {
    const { grid, lmax } = this;
    const modes = this.#modes;
    const [a, b, f2, f11, f12, f22, c] = modes;
    const jet = new Float64Array(parts * grid.size);
    for (let ring = 0; ring < grid.nTheta; ring++) {
      const { p, dp } = this.#rings[ring];
      const cosec = 1 / Math.sin(grid.theta[ring]);
      const cot = Math.cos(grid.theta[ring]) * cosec;
      for (let m = -lmax; m <= lmax; m++) {
        let sumA = 0;
        let sumB = 0;
        let sumC = 0;
        for (let l = Math.abs(m), k = l * l + l + m; l <= lmax; l++, k += 2 * l) {
          const term = coefficients[k] * p[k];
          sumA += term;
          if (parts > 1) sumB += coefficients[k] * dp[k];
          if (parts > 3) sumC += l * (l + 1) * term;
        }
        a[lmax + m] = sumA;
        b[lmax + m] = sumB;
        c[lmax + m] = sumC;
        // ∂_φ takes mode m to −m times mode −m.
        f2[lmax - m] = -m * cosec * sumA;
        f12[lmax - m] = -m * cosec * (sumB - cot * sumA);
        f22[lmax + m] = cot * sumB - m * m * cosec * cosec * sumA;
        f11[lmax + m] = -sumC - f22[lmax + m];
      }
      for (let part = 0; part < parts; part++) {
        this.#fourier.synthesize(modes[part], jet, part * grid.size + ring * grid.nPhi);
      }
    }
    return jet;
  }

  /** The transpose of `synthesize`. Absent parts are zero. */
  project(jet: readonly (Float64Array | undefined)[]): Float64Array {
    const { grid, lmax } = this;
    const modes = this.#modes;
    const [g, g1, g2, g11, g12, g22] = modes;
    const coefficients = new Float64Array(harmonicCount(lmax));
    for (const part of modes) part.fill(0);
    for (let ring = 0; ring < grid.nTheta; ring++) {
      const { p, dp } = this.#rings[ring];
      const cosec = 1 / Math.sin(grid.theta[ring]);
      const cot = Math.cos(grid.theta[ring]) * cosec;
      for (let part = 0; part < jet.length; part++) {
        const values = jet[part];
        if (values) this.#fourier.project(values, ring * grid.nPhi, modes[part]);
      }
      for (let m = -lmax; m <= lmax; m++) {
        const same = lmax + m;
        const other = lmax - m;
        const plus = g22[same] - g11[same];
        const c = -g11[same];
        const a = g[same] - m * cosec * (g2[other] - cot * g12[other] + m * cosec * plus);
        const b = g1[same] - m * cosec * g12[other] + cot * plus;
        for (let l = Math.abs(m); l <= lmax; l++) {
          const k = l * l + l + m;
          coefficients[k] += (a + l * (l + 1) * c) * p[k] + b * dp[k];
        }
      }
    }
    return coefficients;
  }
}

/** sin θ dP̄_lm/dθ = l cos θ P̄_lm − √((2l+1)(l² − m²)/(2l−1)) P̄_l−1,m */
export function legendreTable(lmax: number, theta: number): { p: Float64Array; dp: Float64Array } {
  const cos = Math.cos(theta);
  const sin = Math.sin(theta);
  const p = harmonicsAt(lmax, [sin, 0, cos]);
  const dp = new Float64Array(p.length);
  for (let l = 1; l <= lmax; l++) {
    for (let m = 0; m <= l; m++) {
      const k = harmonicIndex(l, m);
      const reflection = harmonicIndex(l, -m);
      const lower = m < l ? p[harmonicIndex(l - 1, m)] : 0;
      const weight = Math.sqrt((2 * l + 1) * (l * l - m * m) / (2 * l - 1));
      dp[k] = dp[reflection] = (l * cos * p[k] - weight * lower) / sin;
      p[reflection] = p[k];
    }
  }
  return { p, dp };
}
