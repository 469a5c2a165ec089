import { tabulate } from "../math/arrays.ts";
import { norm, scale, type Vec3, vec3 } from "../math/vector.ts";
import { integrate, spinNoise } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { christodoulouMass, dimensionlessSpin } from "./area.ts";
import { declareFamily, declareSpin, NO_FLOOR } from "./declaration.ts";
import { type KillingMode, killingModes } from "./killing_modes.ts";
import { isInapplicable, listed, type Measure, noValues } from "./measure.ts";
import { changeOfSpin } from "./typical_changes.ts";

/** The norm of the three modes' J, which is well defined even where they are degenerate. */
export function totalSpin(modes: readonly KillingMode[]): number {
  return Math.hypot(...modes.map(({ spin }) => spin));
}

/** ∮ f x^i dA, for a function with zero mean, so that the origin of x does not matter. */
export function dipoleOf(horizon: Horizon, f: Float64Array): Vec3 {
  const { grid, positions, shape } = horizon;
  return vec3((i) =>
    integrate(horizon, tabulate(grid.size, (p) => f[p] * (positions[3 * p + i] - shape.center[i])))
  );
}

const SPIN = "spin.approximateKilling";
const PATHS = ["mass", "dimensionlessSpin", SPIN];
const EIGENVALUES = "diagnostics.killingEigenvalues";
const EIGENVALUE_CAPTIONS = [
  { label: "Killing λ₁", note: "0 on an axisymmetric surface" },
  { label: "Killing λ₂" },
  { label: "Killing λ₃", note: "0 on a round surface" },
];

/** The spin of SpEC and SpECTRE, directed along ∮ Ω x^i dA (Owen et al., arXiv:1708.07325). */
export const approximateKillingSpin: Measure = {
  quick: true,
  quantities: [
    {
      path: "mass",
      label: "mass M",
      note: "Christodoulou's, from the area and J",
      kind: "scalar",
      dimension: 1,
      section: "headline",
      formula: { inputs: ["area", SPIN], value: christodoulouMass },
    },
    {
      path: "dimensionlessSpin",
      label: "spin J/M²",
      kind: "scalar",
      dimension: 0,
      section: "headline",
      formula: { inputs: ["area", SPIN], value: dimensionlessSpin },
    },
    declareSpin("approximateKilling", {
      label: "approximate Killing",
      note: "quote this one: it assumes no symmetry and no gauge",
      headline: { label: "spin J", note: "approximate Killing: the spin to quote" },
      typicalChange: changeOfSpin,
    }),
    {
      path: "spinVector",
      label: "spin vector J",
      note: "its direction depends on the coordinates",
      kind: "vector",
      dimension: 2,
      section: "headline",
      typicalChange: changeOfSpin,
    },
    ...declareFamily(
      { path: EIGENVALUES, label: "Killing λ", isList: true, section: "checks" },
      [0, 1, 2],
      (k) => ({ ...EIGENVALUE_CAPTIONS[k], dimension: 0, typicalChange: NO_FLOOR }),
    ),
  ],
  measure(horizon) {
    const modes = killingModes(horizon);
    if (isInapplicable(modes)) {
      return noValues([...PATHS, ...[0, 1, 2].map((k) => `${EIGENVALUES}.${k}`)], modes);
    }
    const spin = totalSpin(modes);
    const mass = christodoulouMass(horizon.area, spin);
    const direction = dipoleOf(horizon, horizon.spinFunction);
    return {
      values: {
        mass,
        dimensionlessSpin: dimensionlessSpin(horizon.area, spin),
        [SPIN]: spin,
        ...listed(EIGENVALUES, modes.map(({ eigenvalue }) => eigenvalue)),
      },
      vectors: { spinVector: scale(direction, spin / norm(direction) || 0) },
      // Within the noise of the data it may point anywhere.
      truncation: { spinVector: spin > spinNoise(horizon) ? 0 : spin },
    };
  },
};
