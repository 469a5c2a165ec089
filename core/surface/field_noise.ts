/** How far the fields on a horizon differ between two runs, which sets the floor of each error estimate. */
import { addInto, euclideanNorm, multiply, scaled } from "../math/arrays.ts";
import { perDegree, power, withDegree } from "../sphere/harmonics.ts";
import { sphereTransform } from "../sphere/transform.ts";
import { arealRadius, rms } from "./calculus.ts";
import type { Horizon } from "./horizon.ts";

export type Curvature = "ricci" | "imPsi2";

/** By how much two runs differ in each dimensionless field. */
export interface FieldNoise {
  /** In a typical average of the field with a smooth weight of rms 1. */
  mean: Record<"density" | "rotation" | "shear" | Curvature, number>;
  /** The same for the surface's coordinate radius, which has a dimension. */
  shift: number;
  /** From point to point. */
  pointwise: Record<Curvature | "shear" | "energy" | "current", number>;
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
  // Noise that both runs have, as that of rounding, enters a sum over the same points alike.
  const aliased = (field: Curvature): number =>
    Math.min(a.noise[field], b.noise[field]) / Math.sqrt(a.grid.size);
  // ∮ ω_a ε^ab D_b Y dA, which is what the spins are made of.
  const [w1, w2] = [0, 1].map((i) => multiply(change((h) => h.omega[i]), weights));
  const rotation = typical(transform.project([undefined, scaled(w2, -1), w1]), 2);
  // The modes of σ_ab of either parity, by the second derivatives of Y, whose norm is about l(l + 1).
  const [s11, s12, s22] = [0, 1, 2].map((ab) => change((h) => h.shear[ab]));
  const [plus, cross] = [scaled(addInto(s11, s22, -1), 0.5 / radius), scaled(s12, 1 / radius)];
  const norms = perDegree(SMOOTH_DEGREES, (l) => l && 1 / (l * (l + 1)));
  const modes = [[plus, cross], [scaled(cross, -1), plus]].map((parts) => {
    const [even, odd] = parts.map((part) => multiply(part, weights));
    const sums = transform.project([
      undefined,
      undefined,
      undefined,
      even,
      scaled(odd, 2),
      scaled(even, -1),
    ]);
    return euclideanNorm(multiply(sums, norms)) / (SMOOTH_DEGREES + 1);
  });
  return {
    mean: {
      shear: Math.hypot(...modes),
      density: smooth((h) => h.density, 2) / radius ** 2,
      rotation,
      ricci: Math.hypot(smooth((h) => h.ricciHat), aliased("ricci")),
      imPsi2: Math.hypot(smooth((h) => h.imPsi2Hat), aliased("imPsi2")),
    },
    shift: typical(
      addInto(withDegree(b.shape.coefficients, 2), withDegree(a.shape.coefficients, 2), -1),
      2,
    ),
    pointwise: {
      shear: Math.SQRT2 * Math.hypot(rms(a, plus), rms(a, cross)),
      ricci: rms(a, change((h) => h.ricciHat)),
      imPsi2: rms(a, change((h) => h.imPsi2Hat)),
      energy: rms(a, change((h) => h.matter.energy)) * radius ** 2,
      current: rms(a, change((h) => h.matter.current)) * radius ** 2,
    },
  };
}
