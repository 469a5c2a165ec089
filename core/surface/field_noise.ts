/** How far the fields on a horizon differ between two runs, which sets the floor of each error estimate. */
import { addInto, multiply, scaled } from "../math/arrays.ts";
import { power } from "../sphere/harmonics.ts";
import { sphereTransform } from "../sphere/transform.ts";
import { arealRadius, rms } from "./calculus.ts";
import type { Horizon } from "./horizon.ts";

export type Curvature = "ricci" | "imPsi2";

/** By how much two runs differ in each dimensionless field. */
export interface FieldNoise {
  /** In a typical average of the field with a smooth weight of rms 1. */
  mean: Record<"density" | "rotation" | Curvature, number>;
  /** From point to point. */
  pointwise: Record<Curvature | "energy" | "current", number>;
}

const SMOOTH_DEGREES = 4;

/** Both horizons must have the same grid. */
export function fieldNoise(a: Horizon, b: Horizon): FieldNoise {
  const transform = sphereTransform(a.grid, SMOOTH_DEGREES);
  const { weights } = a.grid;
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
