/**
 * The equation Θ = 0 for a trial surface, and its linearisation. Θ is weighted as in Gundlach's
 * fast flow (gr-qc/9707050): F = 2Θ/(λ h δ_ab q^ab) has no dimension, is 2 for a sphere in flat
 * space, and changes by about (−Δ + 1) δh/h near a horizon, with Δ the round Laplacian.
 */
import { range, tabulate } from "../math/arrays.ts";
import { gmres } from "../math/gmres.ts";
import { SYM } from "../math/symmetric.ts";
import { SAMPLE, type Slice } from "../slice/slice.ts";
import type { SphereGrid } from "../sphere/grid.ts";
import { perDegree } from "../sphere/harmonics.ts";
import { type Jet, sphereTransform } from "../sphere/transform.ts";
import { lmaxOf, meanRadius, positionsOf, radiusJet, type Shape } from "../surface/shape.ts";
import { SurfacePoint } from "../surface/surface_point.ts";

/** The relative step of the differences that give ∂F/∂h and ∂F/∂h_a. */
const NUDGE = 1e-7;

const point = new SurfacePoint(), moved = new Float64Array(SAMPLE.size);

/** F/Θ at the current point. */
function weight(): number {
  return 2 / (point.lambda * point.h[0] * (point.qInverse[0] + point.qInverse[2]));
}

function residualAt(sample: Float64Array, at: number): number {
  point.update(sample, at);
  return weight() * point.expansion;
}

/** F at each grid point. */
export function weightedExpansion(
  slice: Slice,
  shape: Shape,
  grid: SphereGrid,
  radius: Jet = radiusJet(shape, grid, 2),
): Float64Array {
  const samples = slice.sample(positionsOf(shape, grid, radius[0]), "expansion");
  return tabulate(grid.size, (p) => {
    point.moveTo(grid, radius, p);
    return residualAt(samples, p * SAMPLE.size);
  });
}

/** F, and its partial derivatives with respect to h, h₁, h₂, h₁₁, h₁₂ and h₂₂. */
export function linearizedExpansion(
  slice: Slice,
  shape: Shape,
  grid: SphereGrid,
  radius: Jet = radiusJet(shape, grid, 2),
): { values: Float64Array; partials: Jet } {
  const samples = slice.sample(positionsOf(shape, grid, radius[0]), "curvature");
  const values = new Float64Array(grid.size);
  const partials = range(0, 5).map(() => new Float64Array(grid.size));
  for (let p = 0, at = 0; p < grid.size; p++, at += SAMPLE.size) {
    point.moveTo(grid, radius, p);
    const value = values[p] = residualAt(samples, at), step = NUDGE * point.h[0];
    const principal = -weight() * point.lambda;
    for (let ab = 0; ab < 3; ab++) {
      partials[3 + ab][p] = principal * point.qInverse[ab] * (ab === 1 ? 2 : 1);
    }
    moveOutward(samples, at, step);
    for (let part = 0; part < 3; part++) {
      point.h[part] += step;
      const nudged = part === 0 ? residualAt(moved, 0) : residualAt(samples, at);
      partials[part][p] = (nudged - value) / step;
      point.h[part] = radius[part][p];
    }
  }
  return { values, partials };
}

/** γ_ij, ∂_k γ_ij and K_ij a small step along n, by Taylor's formula: no second sampling is needed. */
function moveOutward(samples: Float64Array, at: number, step: number): void {
  for (let c = 0; c < 6; c++) {
    moved[SAMPLE.metric + c] = samples[at + SAMPLE.metric + c];
    moved[SAMPLE.k + c] = samples[at + SAMPLE.k + c];
    for (let i = 0; i < 3; i++) {
      const dx = step * point.n[i], d = SAMPLE.dMetric + 6 * i + c;
      moved[SAMPLE.metric + c] += dx * samples[at + d];
      moved[SAMPLE.k + c] += dx * samples[at + SAMPLE.dK + 6 * i + c];
      let slope = samples[at + d];
      for (let j = 0; j < 3; j++) {
        slope += step * point.n[j] * samples[at + SAMPLE.ddMetric + 6 * SYM[3 * i + j] + c];
      }
      moved[d] = slope;
    }
  }
}

/** Solves (δF/δh + σ/h̄) δh = source in harmonics, where h̄ is the mean radius. */
export function solveLinearized(
  { shape, grid, partials }: { shape: Shape; grid: SphereGrid; partials: Jet },
  source: Float64Array,
  { sigma, tolerance }: { sigma: number; tolerance: number },
): Float64Array {
  const lmax = lmaxOf(shape), transform = sphereTransform(grid, lmax), radius = meanRadius(shape);
  const [c0, c1, c2, c11, c12, c22] = partials, shift = sigma / radius;
  const apply = (coefficients: Float64Array): Float64Array => {
    const [f, f1, f2, f11, f12, f22] = transform.synthesize(coefficients, 2);
    for (let p = 0; p < f.length; p++) {
      f[p] = grid.weights[p] * ((c0[p] + shift) * f[p] + c1[p] * f1[p] + c2[p] * f2[p] +
        c11[p] * f11[p] + c12[p] * f12[p] + c22[p] * f22[p]);
    }
    return transform.project([f]);
  };
  const preconditioner = perDegree(lmax, (l) => radius / (l * (l + 1) + 1 + sigma));
  return gmres(apply, source, { preconditioner, tolerance }).x;
}
