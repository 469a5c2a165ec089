/**
 * The difference of one integral between two runs can vanish by chance. That of the fields cannot: it
 * tells how large such a difference is as a rule, and so gives a floor for each error bar.
 */
import { addInto, multiply, rootMeanSquare, scaled, sumOver, tabulate } from "../math/arrays.ts";
import type { Readings } from "../measures/measure.ts";
import type { GridSlice } from "../grid/grid_slice.ts";
import { SAMPLE } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { power } from "../sphere/harmonics.ts";
import { sphereTransform } from "../sphere/transform.ts";
import { arealRadius, rms } from "../surface/calculus.ts";
import { type Horizon, surfaceFields } from "../surface/horizon.ts";
import { positionsOf, radiusJet } from "../surface/shape.ts";

/** By how much two runs differ in each dimensionless field. */
export interface FieldNoise {
  /** In a typical average of the field with a smooth weight of rms 1. */
  mean: Record<"density" | "rotation" | "ricci" | "imPsi2", number>;
  /** From point to point. */
  pointwise: Record<Curvature | "energy" | "current", number>;
}

type Curvature = "ricci" | "imPsi2";

const SMOOTH_DEGREES = 4;

/** Both horizons must have the same grid. */
export function fieldNoise(a: Horizon, b: Horizon): FieldNoise {
  const transform = sphereTransform(a.grid, SMOOTH_DEGREES), { weights } = a.grid;
  const radius = arealRadius(a);
  const change = (field: (horizon: Horizon) => Float64Array): Float64Array =>
    addInto(field(b).slice(), field(a), -1);
  const typical = (coefficients: Float64Array, lmax: number): number =>
    Math.sqrt(power(coefficients, 0, lmax) / (lmax + 1) ** 2 / (4 * Math.PI));
  const smooth = (field: (horizon: Horizon) => Float64Array, lmax = SMOOTH_DEGREES): number =>
    typical(transform.analyze(change(field)), lmax);
  // ∮ ω_a ε^ab D_b Y dA, which is what the spins are made of.
  const [w1, w2] = [0, 1].map((i) => multiply(change((h) => h.omega[i]), weights));
  const rotation = typical(transform.project([undefined, scaled(w2, -1), w1]), 2);
  return {
    mean: {
      density: smooth((h) => h.density, 2) / radius ** 2,
      rotation,
      ricci: smooth((h) => h.ricciHat),
      imPsi2: smooth((h) => h.imPsi2Hat),
    },
    pointwise: {
      ricci: rms(a, change((h) => h.ricciHat)),
      imPsi2: rms(a, change((h) => h.imPsi2Hat)),
      energy: rms(a, change((h) => h.matter.energy)) * radius ** 2,
      current: rms(a, change((h) => h.matter.current)) * radius ** 2,
    },
  };
}

/** The size that the difference of a value has as a rule; 0 where this is not known. */
export function typicalChange(path: string, values: Readings, noise: FieldNoise): number {
  const { mean, pointwise } = noise, value = Math.abs(values[path] as number);
  const area = values.area as number, spinUnit = area / (8 * Math.PI);
  const [family, name, order] = path.split(/[.[]/);
  if (family === "area") return area * mean.density;
  if (family === "stability") return mean.ricci;
  if (path === "diagnostics.meanRicci") return mean.ricci;
  if (path === "constraints.energy") return mean.ricci;
  if (path === "constraints.hamiltonian") return pointwise.energy / 2;
  if (path === "constraints.momentum") return pointwise.current / 2;
  if (/^isolation.psi[01]/.test(path)) return Math.PI * pointwise.ricci;
  if (path === "isolation.psi2") return 2 * mean.ricci;
  if (path === "isolation.shear") return Math.sqrt(16 * Math.PI * value) * mean.rotation;
  // Noise adds to a field's spread σ in quadrature, and so raises it in every run alike.
  const spreadOf = (field: Curvature): number => Math.sqrt(values[`moments.${field}.2`] as number);
  const changeOfSpread = (field: Curvature): number =>
    Math.hypot(mean[field], pointwise[field] ** 2 / (2 * spreadOf(field) + pointwise[field]) || 0);
  // I_l = ½ ∮ R̂ Y_l dΩ and L_l = −∮ Im Ψ̂₂ Y_l dΩ.
  const changeOf = (field: Curvature): number =>
    name === "fromMoments" ? changeOfSpread(field) : mean[field];
  if (family === "multipoles" && order === "I") return Math.sqrt(Math.PI) * changeOf("ricci");
  if (family === "multipoles" && order === "L") return Math.sqrt(4 * Math.PI) * changeOf("imPsi2");
  if (family === "moments") {
    const n = Number(order), field = name as Curvature;
    return n * spreadOf(field) ** (n - 1) * changeOfSpread(field);
  }
  if (family !== "spin") return 0;
  // At low spin, with J = ĉA/8π, Im Ψ̂₂ grows like ĉ and R̂ − 1 like 2ĉ².
  const perSquare = (change: number): number =>
    spinUnit * change / (2 * value / spinUnit + Math.sqrt(change) || 1);
  if (name === "kerrPsi2Moment" || name === "moments") return spinUnit * changeOfSpread("imPsi2");
  if (name === "kerrRicciMoment") return perSquare(changeOfSpread("ricci") / 2);
  if (name === "kerrExtremum") return perSquare(pointwise.ricci / 2);
  if (name === "kerrMinimum") return perSquare(pointwise.ricci / 4);
  if (name === "kerrCircumference") return perSquare(4 * mean.density);
  return Math.hypot(spinUnit * mean.rotation, name === "killingTransport" ? value * mean.ricci : 0);
}

/** The same for the length of a vector's difference. */
export function typicalShift(name: string, area: number, { mean }: FieldNoise): number {
  const spin = area / (8 * Math.PI) * mean.rotation;
  if (name.startsWith("momentum")) return spin / Math.sqrt(area / (4 * Math.PI));
  return name === "center" ? 0 : spin;
}

/**
 * What another rounding does to the highest derivatives of γ_ij or K_ij, over what a wider stencil does.
 * The ratio is taken point by point, since on a finer level rounding may prevail. An integral gains at
 * least as much on rounding, which is white noise, as on the stencil's error. Im Ψ₂ is compared as
 * well: at low spin the stencil's error nearly cancels in it, and rounding does not.
 */
export function roundOffShare(slice: GridSlice, { shape }: Horizon): number {
  const grid = gaussGrid(5), radius = radiusJet(shape, grid, 2);
  const points = positionsOf(shape, grid, radius[0]);
  const views = [slice, slice.withRoundOff(0), slice.withWidth(slice.width + 2)];
  const [own, rounded, wider] = views.map((view) => view.sample(points, "curvature"));
  const shareIn = (first: number, count: number): number =>
    rootMeanSquare(tabulate(grid.size, (p) => {
      const at = p * SAMPLE.size + first;
      const change = (other: Float64Array): number =>
        Math.sqrt(sumOver(count, (k) => (other[at + k] - own[at + k]) ** 2));
      return change(rounded) && change(rounded) / change(wider);
    }));
  const [imPsi2, ...others] = [own, rounded, wider].map((samples) =>
    surfaceFields(grid, radius, samples).psi[2].im
  );
  const [byRounding, byStencil] = others.map((other) => rootMeanSquare(addInto(other, imPsi2, -1)));
  return Math.max(
    shareIn(SAMPLE.ddMetric, 36),
    shareIn(SAMPLE.dK, 18),
    byRounding && byRounding / byStencil,
  );
}
