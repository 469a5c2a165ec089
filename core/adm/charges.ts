/** The energy, momentum and angular momentum inside one coordinate sphere. */
import { fieldNoise } from "../surface/field_noise.ts";
import { orFault, SamplingError } from "../errors.ts";
import { addInto, euclideanNorm } from "../math/arrays.ts";
import { contract, determinant, form } from "../math/symmetric.ts";
import { add, cross, scale, type Vec3, vectorAt } from "../math/vector.ts";
import type { DataSlice } from "../data/data_slice.ts";
import { SAMPLE, type Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { buildHorizon } from "../surface/horizon.ts";
import { meanRadius, positionsOf, radiusJet, type Shape } from "../surface/shape.ts";
import { SurfacePoint } from "../surface/surface_point.ts";

/** The power of the unit of length in each charge. */
export const DIMENSIONS = { energy: 1, momentum: 1, angularMomentum: 2 } as const;
export type ChargeName = keyof typeof DIMENSIONS;
export const NAMES = Object.keys(DIMENSIONS) as ChargeName[];

/** The same with the integrals that show how the slice tends to flat space. */
const POWERS = { ...DIMENSIONS, metric: 0, shearEnergy: 1, quadraticFlux: 1 } as const;
export type IntegralName = keyof typeof POWERS;

/** One component, or three, with the length of their error. */
export interface VectorEstimate {
  value: Float64Array;
  error: number;
}

export type SphereCharges = { radius: number } & Record<IntegralName, VectorEstimate>;

/** The rings of the quadratures that are tried in turn. */
const RINGS = [10, 14, 22, 34, 52];
/** A quadrature is fine enough when it changes by this share of the mass, or by the data's error. */
const QUADRATURE = 1e-8;
/** Round-off in the integrals, whose terms have the size of the radius. */
const ARITHMETIC = 2e-15;

/** ψ, from the integral `metric`. */
export function conformalFactorOf(metric: Float64Array): number {
  return (metric[0] + metric[3] + metric[5]) / 3;
}

/** |t̊|² = ½ (tr t)² − 2 det t/det q */
function shearSquared(point: SurfacePoint, t: Float64Array): number {
  const { q } = point;
  return point.traceOf(t) ** 2 / 2 - 2 * (t[0] * t[2] - t[1] ** 2) / (q[0] * q[2] - q[1] ** 2);
}

/**
 * With H = q^ij D_i s_j and P = q^ij K_ij, and x measured from the sphere's center:
 *
 *     M_H = √(A/16π) (1 − (1/16π) ∮ (H² − P²) dA)        (Hawking 1968)
 *     P_i = (1/8π) ∮ (K_ij − K γ_ij) s^j dA
 *     J_i = (1/8π) ε_ijk ∮ x^j (K_kl − K γ_kl) s^l dA
 *
 * `metric` is the mean of γ_ij/(det γ)^¼, which is ψ δ_ij on conformally flat data. The other two measure
 * the terms that are quadratic in the deviation from flat space, with k̊ and K̊ free of trace:
 *
 *     shearEnergy = √(A/16π) (1/8π) ∮ (|k̊|² − |K̊|²) dA     its share of M_H, by Gauss's equation
 *     quadraticFlux = r³ rms(K_ij) rms(∂_k γ_ij)/ψ⁴          the size of their share of P
 */
function chargesOn(
  slice: Slice,
  sphere: Shape,
  rings: number,
): Record<IntegralName, Float64Array> {
  const grid = gaussGrid(rings);
  const radius = radiusJet(sphere, grid, 2);
  const samples = slice.sample(positionsOf(sphere, grid, radius[0]), "expansion");
  const point = new SurfacePoint();
  const normalK = new Float64Array(3);
  const normal = new Float64Array(3);
  let area = 0;
  let bending = 0;
  let shear = 0;
  let kSquared = 0;
  let slopeSquared = 0;
  const metric = new Float64Array(6);
  let momentum: Vec3 = [0, 0, 0];
  let angular: Vec3 = [0, 0, 0];
  for (let p = 0; p < grid.size; p++) {
    const at = p * SAMPLE.size;
    point.moveTo(grid, radius, p);
    point.update(samples, at);
    const { q, s } = point;
    const dA = grid.weights[p] * Math.sqrt(q[0] * q[2] - q[1] ** 2);
    const tangential = point.traceOf(point.tangentialK);
    area += dA;
    bending += (point.traceOf(point.k) ** 2 - tangential ** 2) * dA;
    shear += (shearSquared(point, point.k) - shearSquared(point, point.tangentialK)) * dA;
    const share = grid.weights[p] / (4 * Math.PI);
    const part = (first: number, count: number): Float64Array =>
      samples.subarray(at + first, at + first + count);
    addInto(
      metric,
      part(SAMPLE.metric, 6),
      share / determinant(samples, at + SAMPLE.metric) ** 0.25,
    );
    kSquared += share * euclideanNorm(part(SAMPLE.k, 6)) ** 2;
    slopeSquared += share * euclideanNorm(part(SAMPLE.dMetric, 18)) ** 2;
    contract(samples, at + SAMPLE.k, s, normalK);
    contract(samples, at + SAMPLE.metric, s, normal);
    const trace = tangential + form(samples, at + SAMPLE.k, s, s);
    const flux = scale(add(vectorAt(normalK, 0), vectorAt(normal, 0), -trace), dA / (8 * Math.PI));
    momentum = add(momentum, flux);
    angular = add(angular, cross(vectorAt(grid.directions, p), flux), radius[0][p]);
  }
  const halfRadius = Math.sqrt(area / (16 * Math.PI));
  return {
    metric,
    shearEnergy: Float64Array.of(halfRadius * shear / (8 * Math.PI)),
    quadraticFlux: Float64Array.of(
      meanRadius(sphere) ** 3 * Math.sqrt(kSquared * slopeSquared) / conformalFactorOf(metric) ** 4,
    ),
    energy: Float64Array.of(halfRadius * (1 - bending / (16 * Math.PI))),
    momentum: Float64Array.from(momentum),
    angularMomentum: Float64Array.from(angular),
  };
}

export function gapBetween(a: Float64Array, b: Float64Array): number {
  return euclideanNorm(addInto(a.slice(), b, -1));
}

function byName<T>(entry: (name: IntegralName) => T): Record<IntegralName, T> {
  const names = Object.keys(POWERS) as IntegralName[];
  return Object.fromEntries(names.map((name) => [name, entry(name)])) as Record<IntegralName, T>;
}

/** What the data's other views change, as for a horizon. Undefined where none of them reaches. */
function dataErrors(
  slice: DataSlice,
  sphere: Shape,
  own: Record<IntegralName, Float64Array>,
): Record<IntegralName, number> | undefined {
  // The data choose their views by the curvature of a surface, for which a few points serve.
  const probe = buildHorizon(slice, sphere, { grid: gaussGrid(6), lmax: 4 });
  const { made, missing } = slice.comparisons(probe, (view) => {
    const rerun = orFault(() => {
      const horizon = buildHorizon(view, sphere, probe, probe);
      const ricciChange = fieldNoise(probe, horizon).pointwise.ricci;
      return { horizon, ricciChange, charges: chargesOn(view, sphere, RINGS[0]) };
    });
    return rerun instanceof SamplingError ? undefined : rerun;
  });
  if (made.length === 0 && missing.length > 0) return undefined;
  return byName((name) =>
    Math.hypot(
      ...made.map(({ factor, rerun }) => factor * gapBetween(rerun.charges[name], own[name])),
    )
  );
}

/**
 * The charges with the errors of the data and of the quadrature; `mass` sets their scale.
 * Undefined where the data do not serve, or cannot show their error.
 */
export function measureSphere(
  slice: DataSlice,
  sphere: Shape,
  mass: number,
): SphereCharges | undefined {
  const radius = meanRadius(sphere);
  const measured = orFault(() => {
    let charges = chargesOn(slice, sphere, RINGS[0]);
    const ofData = dataErrors(slice, sphere, charges);
    if (!ofData) return undefined;
    let ofQuadrature = byName(() => Infinity);
    for (const rings of RINGS.slice(1)) {
      const coarser = charges;
      const before = ofQuadrature;
      charges = chargesOn(slice, sphere, rings);
      ofQuadrature = byName((name) => gapBetween(charges[name], coarser[name]));
      // A change that no longer halves is noise, which more points hardly lessen.
      const isDone = (name: ChargeName): boolean =>
        ofQuadrature[name] <= Math.max(ofData[name], QUADRATURE * mass ** DIMENSIONS[name]) ||
        ofQuadrature[name] > before[name] / 2;
      if (NAMES.every(isDone)) break;
    }
    return byName((name): VectorEstimate => ({
      value: charges[name],
      error: Math.hypot(
        ofData[name],
        ofQuadrature[name],
        ARITHMETIC * radius * mass ** (POWERS[name] - 1),
      ),
    }));
  });
  if (!measured || measured instanceof SamplingError) return undefined;
  const isFinite = NAMES.every((name) => Number.isFinite(measured[name].error));
  return isFinite ? { radius, ...measured } : undefined;
}
