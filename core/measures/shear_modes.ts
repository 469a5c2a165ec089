/**
 * σ_lm = (1/R_A) ∮ σ_ab m̄^a m̄^b conj(₋₂Y_lm) dA, on the round sphere of the general multipoles. Here
 * m̄ = (e_θ − i e_φ)/√2, and ₋₂Y_lm = √((2l + 1)/4π) d^l_m2(θ) e^{imφ}, as for waveform modes.
 */
import { range } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import { harmonicCount, harmonicIndex } from "../sphere/harmonics.ts";
import { wignerColumn } from "../sphere/wigner.ts";
import { arealRadius } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import type { ComplexField } from "../surface/weyl.ts";
import { framedSphere, type SphereMap } from "./canonical_sphere.ts";
import { declareFamily } from "./declaration.ts";
import { isInapplicable, type Measure, noValues } from "./measure.ts";
import { withTilt } from "./typical_changes.ts";

export const SHEAR_LMAX = 6;
const PARTS = ["re", "im"] as const;
const MODES = range(2, SHEAR_LMAX).flatMap((l) => range(-l, l).map((m) => [l, m]));
const wigners = new Map<number, ReturnType<typeof wignerColumn>>();

function wignerTo(lmax: number): ReturnType<typeof wignerColumn> {
  return cached(wigners, lmax, () => wignerColumn(lmax, 2));
}

function normOf(index: number): number {
  return Math.sqrt((2 * Math.floor(Math.sqrt(index)) + 1) / (4 * Math.PI));
}

/** σ_uu and σ_uv, in the dyad (u, v) along X₁. */
export function shearInDyad({ shear, metric, density }: Horizon): ComplexField {
  const re = shear[0].map((part, p) => part / metric[0][p]);
  return { re, im: re.map((plus, p) => (shear[1][p] - plus * metric[1][p]) / density[p]) };
}

/** Σ weights · T_ab m̄^a m̄^b conj(₋₂Y_lm), for a trace-free tensor that is given as T_uu + i T_uv. */
export function spinModes(
  tensor: ComplexField,
  weights: Float64Array,
  { directions: [x, y, z], tangents: [tx, ty, tz] }: SphereMap,
  lmax: number,
): ComplexField {
  const [re, im] = PARTS.map(() => new Float64Array(harmonicCount(lmax)));
  const wigner = wignerTo(lmax);
  for (let p = 0; p < weights.length; p++) {
    const sin = Math.sqrt(x[p] * x[p] + y[p] * y[p]);
    const cosPhi = sin > 0 ? x[p] / sin : 1;
    const sinPhi = sin > 0 ? y[p] / sin : 0;
    // The dyad (u, v) is turned from (e_θ, e_φ) by the angle of a + ib.
    const a = z[p] * (cosPhi * tx[p] + sinPhi * ty[p]) - sin * tz[p];
    const b = cosPhi * ty[p] - sinPhi * tx[p];
    const weight = weights[p] / (a * a + b * b);
    const plus = weight * tensor.re[p];
    const cross = weight * tensor.im[p];
    const real = plus * (a * a - b * b) - cross * 2 * a * b;
    const imaginary = -plus * 2 * a * b - cross * (a * a - b * b);
    const d = wigner(Math.atan2(sin, z[p]));
    for (let sign = -1; sign <= 1; sign += 2) {
      for (let m = 0, u = real, v = imaginary; m <= lmax; m++) {
        for (let l = Math.max(2, m); l <= lmax && (m > 0 || sign > 0); l++) {
          const at = l * l + l + sign * m;
          re[at] += u * d[at], im[at] += v * d[at];
        }
        const turned = u * cosPhi + sign * v * sinPhi;
        v = v * cosPhi - sign * u * sinPhi, u = turned;
      }
    }
  }
  return { re: re.map((sum, at) => sum * normOf(at)), im: im.map((sum, at) => sum * normOf(at)) };
}

/** Σ a_lm ₋₂Y_lm(θ, φ), as its real and its imaginary part. */
export function spinSeries(
  { re, im }: Record<"re" | "im", readonly number[]>,
  theta: number,
  phi: number,
): [number, number] {
  const lmax = Math.sqrt(re.length) - 1;
  const d = wignerTo(lmax)(theta);
  const sum: [number, number] = [0, 0];
  for (let m = -lmax; m <= lmax; m++) {
    const [cos, sin] = [Math.cos(m * phi), Math.sin(m * phi)];
    for (let l = Math.max(2, Math.abs(m)); l <= lmax; l++) {
      const at = harmonicIndex(l, m);
      sum[0] += normOf(at) * d[at] * (re[at] * cos - im[at] * sin);
      sum[1] += normOf(at) * d[at] * (re[at] * sin + im[at] * cos);
    }
  }
  return sum;
}

const quantities = PARTS.flatMap((part) =>
  declareFamily(
    { path: `shearModes.${part}`, label: `${part} σ_lm`, isList: true, section: "none" },
    MODES,
    (mode) => ({
      dimension: 0,
      typicalChange: withTilt(`shearModes.${part}`, mode, ({ mean }) => mean.shear),
    }),
  )
);
const PATHS = quantities.map(({ path }) => path);

export const shearModes: Measure = {
  quick: false,
  quantities,
  measure(horizon, options) {
    const sphere = framedSphere(horizon, options);
    if (isInapplicable(sphere)) return noValues(PATHS, sphere);
    const sums = spinModes(shearInDyad(horizon), horizon.dA, sphere, SHEAR_LMAX);
    const values = PARTS.flatMap((part) =>
      MODES.map(([l, m]) => sums[part][harmonicIndex(l, m)] / arealRadius(horizon))
    );
    return { values: Object.fromEntries(PATHS.map((path, k) => [path, values[k]])) };
  },
};
