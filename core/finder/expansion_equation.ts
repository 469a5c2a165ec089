/**
 * The equation Θ = 0 for a trial surface, and its linearisation. Θ is weighted as in Gundlach's
 * fast flow (gr-qc/9707050): F = 2Θ/(λ h δ_ab q^ab) has no dimension, is 2 for a sphere in flat
 * space, and changes by about (−Δ + 1) δh/h near a horizon, with Δ the round Laplacian.
 */
import { orFault, SamplingError } from "../errors.ts";
import { addInto, euclideanNorm, range, scaled, tabulate } from "../math/arrays.ts";
import { gmres, type LinearOperator } from "../math/gmres.ts";
import { moveSample, SAMPLE, type Slice } from "../slice/slice.ts";
import { gaussGrid, type SphereGrid } from "../sphere/grid.ts";
import { perDegree, withDegree } from "../sphere/harmonics.ts";
import { gridForDegree, type Spectrum, spectrumOf } from "../sphere/spectrum.ts";
import { type Jet, sphereTransform } from "../sphere/transform.ts";
import { lmaxOf, meanRadius, positionsOf, radiusJet, type Shape } from "../surface/shape.ts";
import { SurfacePoint } from "../surface/surface_point.ts";

/** The relative step of the differences that give ∂F/∂h and ∂F/∂h_a. */
const NUDGE = 1e-7;

const point = new SurfacePoint();
const moved = new Float64Array(SAMPLE.size);
const outward = new Float64Array(3);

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
function linearizedExpansion(
  slice: Slice,
  shape: Shape,
  grid: SphereGrid,
  radius: Jet,
): { values: Float64Array; partials: Jet } {
  const samples = slice.sample(positionsOf(shape, grid, radius[0]), "curvature");
  const values = new Float64Array(grid.size);
  const partials = range(0, 5).map(() => new Float64Array(grid.size));
  for (let p = 0, at = 0; p < grid.size; p++, at += SAMPLE.size) {
    point.moveTo(grid, radius, p);
    const value = values[p] = residualAt(samples, at);
    const step = NUDGE * point.h[0];
    const principal = -weight() * point.lambda;
    for (let ab = 0; ab < 3; ab++) {
      partials[3 + ab][p] = principal * point.qInverse[ab] * (ab === 1 ? 2 : 1);
    }
    for (let i = 0; i < 3; i++) outward[i] = step * point.n[i];
    moveSample(samples, at, outward, moved, 0);
    for (let part = 0; part < 3; part++) {
      point.h[part] += step;
      const nudged = part === 0 ? residualAt(moved, 0) : residualAt(samples, at);
      partials[part][p] = (nudged - value) / step;
      point.h[part] = radius[part][p];
    }
  }
  return { values, partials };
}

/** A surface with the equation evaluated on it. */
export interface Trial {
  shape: Shape;
  grid: SphereGrid;
  radius: Jet;
  partials: Jet;
  spectrum: Spectrum;
}

/** `partials` of a surface close by save the second derivatives of the metric. Its degree may be less. */
export function evaluate(
  slice: Slice,
  shape: Shape,
  earlier?: Jet,
  grid: SphereGrid = gridForDegree(lmaxOf(shape)),
): Trial | SamplingError {
  // A Jacobian of a lower degree serves if its grid has rings to spare for this one.
  const partials = earlier && gridOf(earlier).nTheta >= lmaxOf(shape) + 2 ? earlier : undefined;
  const radius = radiusJet(shape, grid, 2);
  return orFault(() => {
    const equation = partials
      ? { values: weightedExpansion(slice, shape, grid, radius), partials }
      : linearizedExpansion(slice, shape, grid, radius);
    const spectrum = spectrumOf(grid, equation.values, lmaxOf(shape));
    if (!Number.isFinite(spectrum.resolved)) {
      throw new SamplingError("singular", shape.center, "The expansion is not finite on it");
    }
    return { shape, grid, radius, partials: equation.partials, spectrum };
  });
}

/** −F in the harmonics of the surface. */
export function deficit({ shape, spectrum }: Trial): Float64Array {
  return scaled(withDegree(spectrum.coefficients, lmaxOf(shape)), -1);
}

/** The grid on which they were taken, with twice as many points to a ring as it has rings. */
function gridOf([first]: Jet): SphereGrid {
  return gaussGrid(Math.sqrt(first.length / 2));
}

/** δh ↦ δF, in harmonics. */
export function jacobian({ shape, partials }: Trial): LinearOperator {
  const grid = gridOf(partials);
  const transform = sphereTransform(grid, lmaxOf(shape));
  const [c0, c1, c2, c11, c12, c22] = partials;
  return (coefficients) => {
    const [f, f1, f2, f11, f12, f22] = transform.synthesize(coefficients, 2);
    for (let p = 0; p < f.length; p++) {
      f[p] = grid.weights[p] * (c0[p] * f[p] + c1[p] * f1[p] + c2[p] * f2[p] +
        c11[p] * f11[p] + c12[p] * f12[p] + c22[p] * f22[p]);
    }
    return transform.project([f]);
  };
}

/** Solves δF = source, or another equation that is near it. Undefined if that does not converge. */
export function solveLinearized(
  trial: Trial,
  source: Float64Array,
  tolerance: number,
  apply: LinearOperator = jacobian(trial),
): Float64Array | undefined {
  const radius = meanRadius(trial.shape);
  const preconditioner = perDegree(lmaxOf(trial.shape), (l) => radius / (l * (l + 1) + 1));
  const { x, converged } = gmres(apply, source, { preconditioner, tolerance });
  // On a singular equation, round-off can make GMRES's own estimate of the residual far too small.
  const residual = converged ? euclideanNorm(addInto(apply(x), source, -1)) : Infinity;
  return residual <= 2 * tolerance * euclideanNorm(source) ? x : undefined;
}

/** δh at the points of a trial. */
export function displacement({ shape, grid }: Trial, coefficients: Float64Array): Float64Array {
  return radiusJet({ center: shape.center, coefficients }, grid)[0];
}
