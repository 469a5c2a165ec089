/**
 * σ_lm = (1/R_A) ∮ σ_ab m̄^a m̄^b conj(₋₂Y_lm) dA, on the round sphere of the general multipoles. Here
 * m̄ = (e_θ − i e_φ)/√2, and ₋₂Y_lm = √((2l + 1)/4π) d^l_m2(θ) e^{imφ}, as for waveform modes.
 */
import { range } from "../math/arrays.ts";
import { harmonicCount, harmonicIndex } from "../sphere/harmonics.ts";
import { wignerColumn } from "../sphere/wigner.ts";
import { arealRadius } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import type { ComplexField } from "../surface/weyl.ts";
import { framedSphere, type SphereMap } from "./canonical_sphere.ts";
import { declareFamily } from "./declaration.ts";
import { isInapplicable, type Measure, noValues } from "./measure.ts";

export const SHEAR_LMAX = 6;
const PARTS = ["re", "im"] as const;
const MODES = range(2, SHEAR_LMAX).flatMap((l) => range(-l, l).map((m) => [l, m]));
const wigner = wignerColumn(SHEAR_LMAX, 2);

/** ∮ σ_ab m̄^a m̄^b d^l_m2(θ) e^{−imφ} dA */
function projections(
  { shear, metric, density, dA }: Horizon,
  { directions: [x, y, z], tangents: [tx, ty, tz] }: SphereMap,
): ComplexField {
  const [re, im] = PARTS.map(() => new Float64Array(harmonicCount(SHEAR_LMAX)));
  for (let p = 0; p < dA.length; p++) {
    const sin = Math.sqrt(x[p] * x[p] + y[p] * y[p]);
    const cosPhi = sin > 0 ? x[p] / sin : 1;
    const sinPhi = sin > 0 ? y[p] / sin : 0;
    // The dyad (u, v) along X₁ is turned from (e_θ, e_φ) by the angle of a + ib.
    const a = z[p] * (cosPhi * tx[p] + sinPhi * ty[p]) - sin * tz[p];
    const b = cosPhi * ty[p] - sinPhi * tx[p];
    const weight = dA[p] / (a * a + b * b);
    const plus = weight * shear[0][p] / metric[0][p];
    const cross = (weight * shear[1][p] - plus * metric[1][p]) / density[p];
    const real = plus * (a * a - b * b) - cross * 2 * a * b;
    const imaginary = -plus * 2 * a * b - cross * (a * a - b * b);
    const d = wigner(Math.atan2(sin, z[p]));
    for (let sign = -1; sign <= 1; sign += 2) {
      for (let m = 0, u = real, v = imaginary; m <= SHEAR_LMAX; m++) {
        for (let l = Math.max(2, m); l <= SHEAR_LMAX && (m > 0 || sign > 0); l++) {
          const at = l * l + l + sign * m;
          re[at] += u * d[at], im[at] += v * d[at];
        }
        const turned = u * cosPhi + sign * v * sinPhi;
        v = v * cosPhi - sign * u * sinPhi, u = turned;
      }
    }
  }
  return { re, im };
}

const quantities = PARTS.flatMap((part) =>
  declareFamily(
    { path: `shearModes.${part}`, label: `${part} σ_lm`, isList: true, section: "none" },
    MODES,
    () => ({ dimension: 0, typicalChange: ({ mean }) => mean.shear }),
  )
);
const PATHS = quantities.map(({ path }) => path);

export const shearModes: Measure = {
  quick: false,
  quantities,
  measure(horizon, options) {
    const sphere = framedSphere(horizon, options);
    if (isInapplicable(sphere)) return noValues(PATHS, sphere);
    const sums = projections(horizon, sphere);
    const values = PARTS.flatMap((part) =>
      MODES.map(([l, m]) =>
        Math.sqrt((2 * l + 1) / (4 * Math.PI)) * sums[part][harmonicIndex(l, m)] /
        arealRadius(horizon)
      )
    );
    return { values: Object.fromEntries(PATHS.map((path, k) => [path, values[k]])) };
  },
};
