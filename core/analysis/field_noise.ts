/**
 * The difference of one integral between two runs can vanish by chance. That of the fields cannot: it
 * tells how large such a difference is as a rule, and so gives a floor for each error bar.
 */
import { addInto, multiply, scaled } from "../math/arrays.ts";
import type { Readings } from "../measures/measure.ts";
import { power } from "../sphere/harmonics.ts";
import { sphereTransform } from "../sphere/transform.ts";
import { arealRadius, rms } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";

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
