import { form } from "../math/symmetric.ts";
import type { SliceCurvature } from "../slice/curvature.ts";

export interface ComplexField {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** A right-handed orthonormal triad: the outward normal s, u along θ, and v = s × u. */
export interface Triad {
  s: Float64Array;
  u: Float64Array;
  v: Float64Array;
}

/**
 * Writes Ψ₀ … Ψ₄ at point p (paper, section V E), with Q = E − iB:
 *
 *     Ψ₀ = −Q(m,m)   Ψ₁ = Q(m,s)/√2   Ψ₂ = −Q(s,s)/2   Ψ₃ = −Q(m̄,s)/√2   Ψ₄ = −Q(m̄,m̄)
 *
 * Here m = (u + iv)/√2. The printed (u − iv)/√2 would exchange Ψ₀, Ψ₁ with Ψ₄, Ψ₃.
 */
export function storeWeylScalars(
  { electric: e, magnetic: b }: SliceCurvature,
  { s, u, v }: Triad,
  psi: readonly ComplexField[],
  p: number,
): void {
  const ePlus = (form(e, 0, u, u) - form(e, 0, v, v)) / 2;
  const eCross = form(e, 0, u, v);
  const bPlus = (form(b, 0, u, u) - form(b, 0, v, v)) / 2;
  const bCross = form(b, 0, u, v);
  const eU = form(e, 0, u, s) / 2;
  const eV = form(e, 0, v, s) / 2;
  const bU = form(b, 0, u, s) / 2;
  const bV = form(b, 0, v, s) / 2;
  psi[0].re[p] = -ePlus - bCross;
  psi[0].im[p] = bPlus - eCross;
  psi[1].re[p] = eU + bV;
  psi[1].im[p] = eV - bU;
  psi[2].re[p] = -form(e, 0, s, s) / 2;
  psi[2].im[p] = form(b, 0, s, s) / 2;
  psi[3].re[p] = bV - eU;
  psi[3].im[p] = bU + eV;
  psi[4].re[p] = bCross - ePlus;
  psi[4].im[p] = bPlus + eCross;
}
