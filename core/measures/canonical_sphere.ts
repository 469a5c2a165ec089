/** The unit sphere to which a horizon is mapped for its modes, and the axes on it. */
import { SingularValueDecomposition } from "ml-matrix";
import { combine, inner, multiply, range } from "../math/arrays.ts";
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
import { spinNoise } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { dipoleOf, totalSpin } from "./approximate_killing_spin.ts";
import { dimensionlessSpin } from "./area.ts";
import { killingModes } from "./killing_modes.ts";
import { type Inapplicable, isInapplicable, type MeasureOptions } from "./measure.ts";
import { type RoundMetric, roundMetric } from "./round_metric.ts";

/** A vector for each point of the horizon, as the three lists of their components. */
type Vectors = Float64Array[];

export interface SphereMap {
  /** The image n of each point. */
  directions: Vectors;
  /** The direction of the image of X₁, at any length. The map keeps angles, so this turns any tensor. */
  tangents: Vectors;
}

/** Σ weights(p) · n(p) */
function weightedSum(directions: Vectors, weights: Float64Array): Vec3 {
  return vec3((i) => inner(directions[i], weights));
}

/** The tangent is dn(u) + dn(v) × n, for the dyad (u, v) along X₁: the part of dn that keeps angles. */
function unitMap({ metric, density }: Horizon, { sphereMap }: RoundMetric): SphereMap {
  const directions = sphereMap.map(([values]) => values.slice());
  const tangents = directions.map((values) => new Float64Array(values.length));
  const [x, y, z] = directions;
  const along = new Float64Array(3);
  for (let p = 0; p < x.length; p++) {
    const length = Math.sqrt(x[p] * x[p] + y[p] * y[p] + z[p] * z[p]);
    x[p] /= length, y[p] /= length, z[p] /= length;
    for (let i = 0; i < 3; i++) {
      along[i] = (metric[0][p] * sphereMap[i][2][p] - metric[1][p] * sphereMap[i][1][p]) /
        density[p];
    }
    for (let i = 0, j = 1, k = 2; i < 3; i++, j = k, k = (k + 1) % 3) {
      tangents[i][p] = sphereMap[i][1][p] + along[j] * directions[k][p] -
        along[k] * directions[j][p];
    }
  }
  return { directions, tangents };
}

/**
 * n ↦ (1 − b²)(n − b)/|n − b|² − b, in place. It moves the mean of an even spread by −4b/3, and
 * reflects a tangent along n − b.
 */
function boost({ directions: [nx, ny, nz], tangents: [tx, ty, tz] }: SphereMap, b: Vec3): void {
  const squeeze = 1 - dot(b, b);
  for (let p = 0; p < nx.length; p++) {
    const x = nx[p] - b[0];
    const y = ny[p] - b[1];
    const z = nz[p] - b[2];
    const inverse = 1 / (x * x + y * y + z * z);
    const factor = squeeze * inverse;
    nx[p] = factor * x - b[0], ny[p] = factor * y - b[1], nz[p] = factor * z - b[2];
    const twice = 2 * inverse * (x * tx[p] + y * ty[p] + z * tz[p]);
    tx[p] -= twice * x, ty[p] -= twice * y, tz[p] -= twice * z;
  }
}

/** The map after Möbius boosts to ∮ n dA = 0, which leaves only a rotation free. */
function balanced(horizon: Horizon, round: RoundMetric): SphereMap | undefined {
  const map = unitMap(horizon, round);
  for (let iteration = 0; iteration < 200; iteration++) {
    const b = scale(weightedSum(map.directions, horizon.dA), 0.75 / horizon.area);
    if (norm(b) < 1e-13) return map;
    boost(map, b);
  }
  return undefined;
}

function inFrame({ directions, tangents }: SphereMap, axes: readonly Vec3[]): SphereMap {
  const turned = (vectors: Vectors): Vectors => axes.map((axis) => combine(vectors, axis));
  return { directions: turned(directions), tangents: turned(tangents) };
}

/** Turns the sphere so that ∮ n·X dA is greatest (a Procrustes fit). As ∮ n dA = 0, X needs no center. */
function aligned(horizon: Horizon, map: SphereMap): SphereMap {
  const overlap = map.directions.map((n) => [...dipoleOf(horizon, n)]);
  const { leftSingularVectors: u, rightSingularVectors: v } = new SingularValueDecomposition(
    overlap,
  );
  const rotation = v.mmul(u.transpose());
  return inFrame(map, range(0, 2).map((i) => vec3((j) => rotation.get(i, j))));
}

interface CanonicalSphere extends SphereMap {
  /** (R_A²/8π) ∮ Ω n dA, which is about the spin vector. */
  spin: Vec3;
}

const canonicalSphere = memoize((horizon: Horizon): CanonicalSphere | Inapplicable => {
  const round = roundMetric(horizon);
  if (isInapplicable(round)) return round;
  const centered = balanced(horizon, round);
  if (!centered) return { reason: "the round sphere could not be centered on the area" };
  const map = aligned(horizon, centered);
  const dipole = weightedSum(map.directions, multiply(horizon.spinFunction, horizon.dA));
  return { ...map, spin: scale(dipole, horizon.area / (32 * Math.PI ** 2)) };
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

/** The map in the axes of the modes. */
export function framedSphere(
  horizon: Horizon,
  { frame }: MeasureOptions,
): (SphereMap & { axes: Axes }) | Inapplicable {
  const sphere = canonicalSphere(horizon);
  if (isInapplicable(sphere)) return sphere;
  const axes = frame === "coordinates" ? AXES : spinFrame(horizon, sphere);
  return { ...inFrame(sphere, axes), axes };
}
