import { SingularValueDecomposition } from "ml-matrix";
import { addInto, combine, inner, multiply, range, tabulate } from "../math/arrays.ts";
import { memoize } from "../math/memo.ts";
import {
  AXES,
  type Axes,
  dot,
  frameAbout,
  norm,
  scale,
  unit,
  type Vec3,
  vec3,
} from "../math/vector.ts";
import { harmonicCount, harmonicIndex, harmonicsAt, power } from "../sphere/harmonics.ts";
import { spinNoise } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { totalSpin } from "./approximate_killing_spin.ts";
import { dimensionlessSpin } from "./area.ts";
import { MULTIPOLE_LMAX } from "./axisymmetric_multipoles.ts";
import { type Declaration, declareFamily } from "./declaration.ts";
import { killingModes } from "./killing_modes.ts";
import {
  type Inapplicable,
  isInapplicable,
  listed,
  type Measure,
  type MeasureOptions,
  type Readings,
} from "./measure.ts";
import { type RoundMetric, roundMetric } from "./round_metric.ts";
import { changeOfMultipole } from "./typical_changes.ts";

/** Points of the unit sphere, as the three lists of their components. */
type Directions = Float64Array[];

/** Σ weights(p) · n(p) */
function weightedSum(directions: Directions, weights: Float64Array): Vec3 {
  return vec3((i) => inner(directions[i], weights));
}

/** n ↦ (1 − b²)(n − b)/|n − b|² − b, in place. It moves the mean of an even spread by −4b/3. */
function boost([nx, ny, nz]: Directions, b: Vec3): void {
  const squeeze = 1 - dot(b, b);
  for (let p = 0; p < nx.length; p++) {
    const x = nx[p] - b[0];
    const y = ny[p] - b[1];
    const z = nz[p] - b[2];
    const factor = squeeze / (x * x + y * y + z * z);
    nx[p] = factor * x - b[0], ny[p] = factor * y - b[1], nz[p] = factor * z - b[2];
  }
}

/** The map's directions after Möbius boosts to ∮ n dA = 0, which leaves only a rotation free. */
function balanced({ dA, area }: Horizon, { sphereMap }: RoundMetric): Directions | undefined {
  const directions = sphereMap.map(([values]) => values.slice());
  const [x, y, z] = directions;
  for (let p = 0; p < dA.length; p++) {
    const length = Math.sqrt(x[p] * x[p] + y[p] * y[p] + z[p] * z[p]);
    x[p] /= length, y[p] /= length, z[p] /= length;
  }
  for (let iteration = 0; iteration < 200; iteration++) {
    const b = scale(weightedSum(directions, dA), 0.75 / area);
    if (norm(b) < 1e-13) return directions;
    boost(directions, b);
  }
  return undefined;
}

function inFrame(directions: Directions, axes: readonly Vec3[]): Directions {
  return axes.map((axis) => combine(directions, axis));
}

/** Turns the sphere to match the coordinate directions as well as it can (a Procrustes fit). */
function aligned({ grid, dA, area }: Horizon, directions: Directions): Directions {
  const overlap = range(0, 2).map((i) => [
    ...weightedSum(
      directions,
      tabulate(grid.size, (p) => dA[p] / area * grid.directions[3 * p + i]),
    ),
  ]);
  const { leftSingularVectors: u, rightSingularVectors: v } = new SingularValueDecomposition(
    overlap,
  );
  const rotation = u.mmul(v.transpose());
  return inFrame(directions, range(0, 2).map((i) => vec3((j) => rotation.get(i, j))));
}

interface CanonicalSphere {
  directions: Directions;
  /** (R_A²/8π) ∮ Ω n dA, which is about the spin vector. */
  spin: Vec3;
}

const canonicalSphere = memoize((horizon: Horizon): CanonicalSphere | Inapplicable => {
  const round = roundMetric(horizon);
  if (isInapplicable(round)) return round;
  const centered = balanced(horizon, round);
  if (!centered) return { reason: "the round sphere could not be centered on the area" };
  const directions = aligned(horizon, centered);
  const dipole = weightedSum(directions, multiply(horizon.spinFunction, horizon.dA));
  return { directions, spin: scale(dipole, horizon.area / (32 * Math.PI ** 2)) };
});

/** A companion's tide and the simulation's error give a hole without spin a J/M² of up to some 1e-3. */
const LEAST_SPIN = 0.01;

/**
 * z lies along the spin, if that is large enough to have a direction that means something. A rerun
 * makes its original's choices, so that no error estimate holds the step from one convention to another.
 */
function spinFrame(horizon: Horizon, own: CanonicalSphere): Axes {
  const first = horizon.original ?? horizon;
  const sphere = canonicalSphere(first);
  const { spin } = isInapplicable(sphere) ? own : sphere;
  const modes = killingModes(first);
  const quoted = isInapplicable(modes) ? norm(spin) : totalSpin(modes);
  const hasDirection = dimensionlessSpin(first.area, quoted) >= LEAST_SPIN &&
    norm(spin) > spinNoise(first);
  return hasDirection ? frameAbout(unit(own.spin), unit(spin)) : AXES;
}

interface Multipoles extends Record<"I" | "L", Float64Array> {
  axes: Axes;
}

function multipolesOf(horizon: Horizon, { frame }: MeasureOptions): Multipoles | Inapplicable {
  const sphere = canonicalSphere(horizon);
  if (isInapplicable(sphere)) return sphere;
  const { dA, ricci, spinFunction } = horizon;
  const axes = frame === "coordinates" ? AXES : spinFrame(horizon, sphere);
  const [I, L, harmonics] = range(0, 2).map(() => new Float64Array(harmonicCount(MULTIPOLE_LMAX)));
  const [x, y, z] = inFrame(sphere.directions, axes);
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
      () => ({ dimension: 0, typicalChange: changeOfMultipole(name) }),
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
