/** What the puncture spacetimes share: γ = ψ⁴ δ and K = ψ⁻² A, with Bowen and York's A. */
import { InputError } from "../core/errors.ts";
import { requirePositive } from "../core/limits.ts";
import type { Vec3 } from "../core/math/vector.ts";
import { boundingBox } from "../core/slice/box.ts";
import type { Box } from "../core/slice/slice.ts";
import type { SliceFormulas } from "./formula/analytic_slice.ts";
import { crossInto, dot, type Exprs, minus, sum, symmetric } from "./formula/functions.ts";
import type { Expr } from "./formula/expression.ts";
import { cubeAround } from "./spacetime.ts";

export interface Puncture {
  /** The bare mass. */
  mass: number;
  position: Vec3;
  /** The angular momentum S, not S/M². */
  spin?: Vec3;
  momentum?: Vec3;
}

export function checkPunctures(punctures: readonly Puncture[]): void {
  if (punctures.length === 0) throw new InputError("Cannot build the slice: it needs a puncture");
  for (const { mass } of punctures) requirePositive("a bare mass", mass);
}

export function distanceTo(x: Exprs, position: Vec3): Expr {
  const offset = minus(x, position);
  return dot(offset, offset).sqrt();
}

/** 1 + Σ m/2r */
export function punctureFactor(x: Exprs, punctures: readonly Puncture[]): Expr {
  return sum(punctures.map(({ mass, position }) => distanceTo(x, position).pow(-1).times(mass / 2)))
    .plus(1);
}

/** A_ij = Σ (3/2r²) [P_i n_j + P_j n_i − (δ_ij − n_i n_j) P·n] + (3/r³) [(S×n)_i n_j + (S×n)_j n_i] */
export function bowenYorkCurvature(x: Exprs, punctures: readonly Puncture[]): Exprs {
  const parts = punctures.map(({ position, spin = [0, 0, 0], momentum = [0, 0, 0] }) => {
    const r = distanceTo(x, position);
    const n = minus(x, position).map((part) => part.over(r));
    const linear = r.pow(-2).times(1.5);
    const swirl = crossInto(spin, n);
    const v = swirl.map((part, i) => part.times(r.pow(-3), 3).plus(linear.times(momentum[i])));
    return symmetric((i, j, delta) =>
      v[i].times(n[j]).plus(v[j].times(n[i])).plus(
        n[i].times(n[j]).minus(delta).times(dot(n, momentum), linear),
      )
    );
  });
  return parts[0].map((_, c) => sum(parts.map((part) => part[c])));
}

export function conformallyFlat(psi: Expr, a: Exprs): SliceFormulas {
  return {
    metric: symmetric((_i, _j, delta) => psi.pow(4).times(delta)),
    k: a.map((part) => part.times(psi.pow(-2))),
  };
}

/** Every horizon lies within half the total mass of a puncture; this leaves some room. */
export function boxAroundPunctures(punctures: readonly Puncture[], totalMass: number): Box {
  return boundingBox(punctures.map(({ position }) => cubeAround(position, 0.7 * totalMass)));
}
