/** The complex modes of a horizon against time, in any axes. */
import { range } from "../math/arrays.ts";
import { Complex } from "../math/complex.ts";
import { AXES, type Axes, dot, frameAbout, norm, unit } from "../math/vector.ts";
import { harmonicIndex } from "../sphere/harmonics.ts";
import { wignerColumn } from "../sphere/wigner.ts";
import type { History, TimeSample } from "./history.ts";
import type { Remnant } from "./remnant.ts";

export type ModeKind = "I" | "L" | "shear";

export interface Modes {
  /** At the index l + m, the value on each slice; NaN where there is none. */
  values: Complex[][];
  /** On each slice, the length of the errors of all m. No rotation makes one mode's larger. */
  errors: number[];
}

/** α, β and γ of the rotation R_z(α) R_y(β) R_z(γ) that takes the first axes to the second. */
function eulerAngles(from: Axes, to: Axes): [number, number, number] {
  const [[xx, xy, xz], [yx, yy, yz], [, , zz]] = from.map((a) => to.map((b) => dot(a, b)));
  const alpha = Math.atan2(yz, xz);
  // At a pole α is arbitrary, so γ comes from α ± γ, which is not.
  const gamma = zz > 0
    ? Math.atan2(yx - xy, xx + yy) - alpha
    : alpha - Math.atan2(-yx - xy, yy - xx);
  return [alpha, Math.atan2(Math.hypot(xz, yz), zz), gamma];
}

/** The modes as they are stored. A real field has a_lm = (−1)^m (c_lm − i c_l,−m)/√2 = (−1)^m conj(a_l,−m). */
function storedModes(history: History, kind: ModeKind, l: number): Modes {
  const prefixes = kind === "shear"
    ? ["shearModes.re", "shearModes.im"]
    : [`multipoles.general.${kind}`];
  const paths = prefixes.map((prefix) => range(-l, l).map((m) => `${prefix}.${l}.${m}`));
  const [re, im] = paths.map((list) => list.map((path) => history.values(path)));
  const errors = paths.flat().map((path) => history.errors(path));
  const at = (m: number, k: number): Complex => {
    if (im) return new Complex(re[l + m][k], im[l + m][k]);
    if (m === 0) return new Complex(re[l][k]);
    const [cos, sin] = [re[l + Math.abs(m)][k], re[l - Math.abs(m)][k]];
    return (m > 0 ? new Complex(cos, -sin).times((-1) ** m) : new Complex(cos, sin)).times(
      Math.SQRT1_2,
    );
  };
  return {
    values: range(-l, l).map((m) => re[0].map((_, k) => at(m, k))),
    errors: re[0].map((_, k) => Math.hypot(...errors.map((list) => list[k]))),
  };
}

/**
 * I_lm, L_lm or σ_lm of one l, as coefficients of the standard complex Y_lm or ₋₂Y_lm, in the axes that
 * `axesAt` gives for each slice. Both turn alike: a′_s = Σ_m e^{imα} d^l_ms(β) e^{isγ} a_m.
 */
export function modesOf(
  history: History,
  kind: ModeKind,
  l: number,
  axesAt: (timeSample: TimeSample, index: number) => Axes,
): Modes {
  const { values, errors } = storedModes(history, kind, l);
  const angles = history.timeSamples.map((timeSample, k) =>
    eulerAngles(timeSample.frame ?? AXES, axesAt(timeSample, k))
  );
  const turned = (s: number): Complex[] => {
    const column = wignerColumn(l, s);
    return angles.map(([alpha, beta, gamma], k) => {
      const d = column(beta);
      return new Complex(0).plus(
        ...range(-l, l).map((m) => {
          const angle = m * alpha + s * gamma;
          return new Complex(Math.cos(angle), Math.sin(angle)).times(d[harmonicIndex(l, m)]).times(
            values[l + m][k],
          );
        }),
      );
    });
  };
  return { values: range(-l, l).map(turned), errors };
}

/** As on one slice, a smaller J/M² has no direction that means something. */
const LEAST_SPIN = 0.01;

/** Axes with z along the remnant's spin, and the angle by which that may be off. */
export function remnantFrame(
  { spinVector, dimensionlessSpin, vectorErrors }: Remnant,
): { axes: Axes; error: number } {
  const error = (vectorErrors.spinVector ?? 0) / norm(spinVector);
  return (dimensionlessSpin.value ?? 0) >= LEAST_SPIN && error < 1
    ? { axes: frameAbout(unit(spinVector)), error }
    : { axes: AXES, error: 0 };
}
