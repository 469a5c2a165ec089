import { addInto, range } from "../math/arrays.ts";
import type { Axes } from "../math/vector.ts";
import { harmonicCount, harmonicIndex, harmonicsAt, power } from "../sphere/harmonics.ts";
import type { Horizon } from "../surface/horizon.ts";
import { MULTIPOLE_LMAX } from "./axisymmetric_multipoles.ts";
import { framedSphere } from "./canonical_sphere.ts";
import { type Declaration, declareFamily } from "./declaration.ts";
import {
  type Inapplicable,
  isInapplicable,
  listed,
  type Measure,
  type MeasureOptions,
  type Readings,
} from "./measure.ts";
import { changeOfMultipole, withTilt } from "./typical_changes.ts";

interface Multipoles extends Record<"I" | "L", Float64Array> {
  axes: Axes;
}

function multipolesOf(horizon: Horizon, options: MeasureOptions): Multipoles | Inapplicable {
  const sphere = framedSphere(horizon, options);
  if (isInapplicable(sphere)) return sphere;
  const { dA, ricci, spinFunction } = horizon;
  const { axes, directions: [x, y, z] } = sphere;
  const [I, L, harmonics] = range(0, 2).map(() => new Float64Array(harmonicCount(MULTIPOLE_LMAX)));
  for (let p = 0; p < dA.length; p++) {
    harmonicsAt(MULTIPOLE_LMAX, [x[p], y[p], z[p]], harmonics);
    addInto(I, harmonics, ricci[p] * dA[p] / 4);
    addInto(L, harmonics, spinFunction[p] * dA[p] / 2);
  }
  return { I, L, axes };
}

const PATH = "multipoles.general";

function declareMultipoles(name: "I" | "L"): Declaration[] {
  const degrees = range(0, MULTIPOLE_LMAX);
  const path = `${PATH}.${name}`;
  const shared = { isList: true };
  return [
    ...declareFamily(
      { ...shared, path, label: `${name}_lm`, section: "none" },
      degrees.flatMap((l) => range(-l, l).map((m) => [l, m])),
      (mode) => ({ dimension: 0, typicalChange: withTilt(path, mode, changeOfMultipole(name)) }),
    ),
    ...declareFamily(
      { ...shared, path: `${PATH}.power${name}`, label: `Σ_m ${name}_lm²`, section: "multipoles" },
      degrees,
      (l) => ({
        dimension: 0,
        formula: {
          inputs: range(-l, l).map((m) => `${path}.${l}.${m}`),
          value: (...moments) => Math.hypot(...moments) ** 2,
        },
      }),
    ),
  ];
}

/**
 * I_lm = ¼ ∮ R Y_lm(n) dA and L_lm = ½ ∮ Ω Y_lm(n) dA on the canonical round sphere (Ashtekar,
 * Khera, Kolanowski and Lewandowski, arXiv:2111.07873), in real harmonics, and Σ_m |·|² for each l.
 */
export const generalMultipoles: Measure = {
  quick: false,
  quantities: [...declareMultipoles("I"), ...declareMultipoles("L")],
  measure(horizon, options) {
    const result = multipolesOf(horizon, options);
    const degrees = range(0, MULTIPOLE_LMAX);
    const values: Readings = {};
    for (const name of ["I", "L"] as const) {
      for (const l of degrees) {
        for (const m of range(-l, l)) {
          values[`${PATH}.${name}.${l}.${m}`] = isInapplicable(result)
            ? result
            : result[name][harmonicIndex(l, m)];
        }
      }
      const powers = degrees.map((l) => isInapplicable(result) ? result : power(result[name], l));
      Object.assign(values, listed(`${PATH}.power${name}`, powers));
    }
    if (isInapplicable(result)) return { values };
    return { values, axes: { [`${PATH}.frame`]: result.axes } };
  },
};
