import { tabulate } from "../math/arrays.ts";
import { norm, scale, type Vec3, vec3 } from "../math/vector.ts";
import { integrate, spinNoise } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { christodoulouMass } from "./area.ts";
import { type KillingMode, killingModes } from "./killing_modes.ts";
import { isInapplicable, listed, type Measure, noValues } from "./measure.ts";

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

const PATHS = ["mass", "dimensionlessSpin", "spin.approximateKilling"];
const EIGENVALUES = "diagnostics.killingEigenvalues";

/** The spin of SpEC and SpECTRE, directed along ∮ Ω x^i dA (Owen et al., arXiv:1708.07325). */
export const approximateKillingSpin: Measure = {
  quick: true,
  rows: [
    { path: "mass", label: "mass M", note: "Christodoulou's, from the area and J" },
    { path: "dimensionlessSpin", label: "spin J/M²" },
    {
      path: "spin.approximateKilling",
      label: "approximate Killing",
      note: "quote this one: it assumes no symmetry and no gauge",
    },
    { path: `${EIGENVALUES}.0`, label: "Killing λ₁", note: "0 on an axisymmetric surface" },
    { path: `${EIGENVALUES}.1`, label: "Killing λ₂" },
    { path: `${EIGENVALUES}.2`, label: "Killing λ₃", note: "0 on a round surface" },
  ],
  measure(horizon) {
    const modes = killingModes(horizon);
    if (isInapplicable(modes)) {
      return noValues([...PATHS, ...[0, 1, 2].map((k) => `${EIGENVALUES}[${k}]`)], modes);
    }
    const spin = totalSpin(modes), mass = christodoulouMass(horizon.area, spin);
    const direction = dipoleOf(horizon, horizon.spinFunction), hasAxis = spin > spinNoise(horizon);
    return {
      values: {
        mass,
        dimensionlessSpin: spin / mass ** 2,
        "spin.approximateKilling": spin,
        ...listed(EIGENVALUES, modes.map(({ eigenvalue }) => eigenvalue)),
      },
      vectors: { spinVector: hasAxis ? scale(direction, spin / norm(direction)) : [0, 0, 0] },
      truncation: { spinVector: hasAxis ? 0 : spin },
    };
  },
};
