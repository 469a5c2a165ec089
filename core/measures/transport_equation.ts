/**
 * The Killing transport equations (paper, section II A) in adapted coordinates, on the surface
 * scaled to the area 4π, where R = 2R̂:
 *
 *     D_a Φ_b = L ε_ab        D_a L = −R̂ ε_ab Φ^b
 *
 * The second is the scalar form of the printed one, whose indices are out of order. The unknowns are
 * (Φ₁, Φ₂, L), in the round frame of the adapted sphere.
 */
import { range } from "../math/arrays.ts";
import { PAIRS } from "../math/symmetric.ts";
import { dot, vectorAt } from "../math/vector.ts";
import type { AdaptedCoordinates } from "../sphere/adapted.ts";
import { gaussGrid, type SphereGrid } from "../sphere/grid.ts";
import { degreeOf } from "../sphere/harmonics.ts";
import { sphereTransform } from "../sphere/transform.ts";
import type { Horizon } from "../surface/horizon.ts";
import { geometryAt, metricProduct } from "./interpolated_geometry.ts";

/** The horizon, sampled again on a grid in the adapted coordinates. */
export interface AdaptedGeometry {
  grid: SphereGrid;
  /** q₁₁, q₁₂, q₂₂ and ω₁, ω₂ on the grid. */
  metric: Float64Array[];
  omega: Float64Array[];
  ricciHat: Float64Array;
  /** Expansions of the metric's six Cartesian components, and of R̂. */
  expansions: Float64Array[];
}

export function adaptedGeometry(
  horizon: Horizon,
  coordinates: AdaptedCoordinates,
): AdaptedGeometry {
  const grid = gaussGrid(horizon.lmax + 5);
  const at = geometryAt(horizon);
  const fields = (count: number): Float64Array[] =>
    range(1, count).map(() => new Float64Array(grid.size));
  const metric = fields(3);
  const omega = fields(2);
  const [ricciHat] = fields(1);
  const cartesian = fields(6);
  for (let p = 0; p < grid.size; p++) {
    const direction = vectorAt(grid.directions, p);
    const local = at(coordinates.toOriginal(direction));
    const e1 = vectorAt(grid.frame[0], p);
    const e2 = vectorAt(grid.frame[1], p);
    const t1 = coordinates.pushForward(direction, e1);
    const t2 = coordinates.pushForward(direction, e2);
    const q11 = metric[0][p] = metricProduct(local, t1, t1);
    const q12 = metric[1][p] = metricProduct(local, t1, t2);
    const q22 = metric[2][p] = metricProduct(local, t2, t2);
    omega[0][p] = dot(local.omega, t1), omega[1][p] = dot(local.omega, t2);
    ricciHat[p] = local.ricciHat;
    for (let c = 0; c < 6; c++) {
      const i = PAIRS[c][0];
      const j = PAIRS[c][1];
      cartesian[c][p] = q11 * e1[i] * e1[j] + q12 * (e1[i] * e2[j] + e2[i] * e1[j]) +
        q22 * e2[i] * e2[j];
    }
  }
  const transform = sphereTransform(grid, grid.nTheta - 1);
  const expansions = [...cartesian, ricciHat].map((field) => transform.analyze(field));
  return { grid, metric, omega, ricciHat, expansions };
}

/**
 * The matrix A of dy/dθ = A y or dy/dφ = A y, nine numbers for each point of `rings`. The connection
 * is C^c_ab = ½ q^cd (∇_a q_bd + ∇_b q_ad − ∇_d q_ab), with ∇ that of the round sphere.
 */
export function transportMatrices(
  { expansions }: AdaptedGeometry,
  rings: SphereGrid,
  along: "theta" | "phi",
): Float64Array {
  const transform = sphereTransform(rings, degreeOf(expansions[0]));
  const jets = expansions.slice(0, 6).map((field) => transform.synthesize(field, 1));
  const [ricciHat] = transform.synthesize(expansions[6]);
  const [e1, e2] = rings.frame;
  const matrices = new Float64Array(9 * rings.size);
  const q = new Float64Array(9);
  for (let p = 0; p < rings.size; p++) {
    // q[3d + (ab)]: the metric for d = 0, and its derivatives along e₁ and e₂ for d = 1, 2.
    q.fill(0);
    for (let c = 0; c < 6; c++) {
      const i = 3 * p + PAIRS[c][0];
      const j = 3 * p + PAIRS[c][1];
      const twice = i === j ? 1 : 2;
      const w11 = twice * e1[i] * e1[j];
      const w22 = twice * e2[i] * e2[j];
      const w12 = twice * (e1[i] * e2[j] + e2[i] * e1[j]) / 2;
      for (let d = 0; d < 3; d++) {
        const value = jets[c][d][p];
        q[3 * d] += w11 * value, q[3 * d + 1] += w12 * value, q[3 * d + 2] += w22 * value;
      }
    }
    const det = q[0] * q[2] - q[1] * q[1];
    const root = Math.sqrt(det);
    const at = 9 * p;
    const inverse11 = q[2] / det;
    const inverse12 = -q[1] / det;
    const inverse22 = q[0] / det;
    const theta = rings.theta[Math.floor(p / rings.nPhi)];
    const speed = along === "theta" ? 1 : Math.sin(theta);
    for (let b = 0; b < 2; b++) {
      // C_1,ab and C_2,ab, with a the direction of travel.
      const ab = (along === "theta" ? 0 : 1) + b;
      const lower1 = ab === 0 ? q[3] / 2 : ab === 1 ? q[6] / 2 : q[7] - q[5] / 2;
      const lower2 = ab === 0 ? q[4] - q[6] / 2 : ab === 1 ? q[5] / 2 : q[8] / 2;
      matrices[at + 3 * b] = speed * (inverse11 * lower1 + inverse12 * lower2);
      matrices[at + 3 * b + 1] = speed * (inverse12 * lower1 + inverse22 * lower2);
    }
    const curvature = speed * ricciHat[p] * root;
    if (along === "theta") {
      matrices[at + 5] = root;
      matrices[at + 6] = -curvature * inverse12, matrices[at + 7] = -curvature * inverse22;
    } else {
      // Off the equator the round frame itself turns, at the rate cos θ.
      matrices[at + 1] += Math.cos(theta), matrices[at + 3] -= Math.cos(theta);
      matrices[at + 2] = -speed * root;
      matrices[at + 6] = curvature * inverse11, matrices[at + 7] = curvature * inverse12;
    }
  }
  return matrices;
}
