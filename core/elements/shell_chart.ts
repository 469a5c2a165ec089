import { add, fromAngles, norm, subtract, type Vec3, vec3 } from "../math/vector.ts";
import { harmonicCount, harmonicIndex, harmonicsAt, recurrence } from "../sphere/harmonics.ts";
import { gaussLegendre } from "../sphere/legendre.ts";
import { type Axis, axisOf, type Nodes } from "./axis.ts";
import { BASIS, type Derivatives } from "./basis.ts";
import { componentsIn } from "./brick_chart.ts";
import { type Chart, type PlaceGuess, type Side, withinReach } from "./chart.ts";

/** A shell's mean radii tell too little of a deformed one to decide whether a point lies in it. */
const UNDECIDED = 0.1;

function anglesOf([x, y, z]: Vec3): [number, number] {
  return [Math.atan2(Math.hypot(x, y), z), Math.atan2(y, x)];
}

/** The Gauss rule in cos θ, from the north, times equal steps in φ; θ varies fastest. */
function sphereRule(
  nTheta: number,
  nPhi: number,
): { theta: number; phi: number; weight: number }[] {
  const { nodes, weights } = gaussLegendre(nTheta);
  return Array.from({ length: nTheta * nPhi }, (_, p) => ({
    theta: Math.acos(nodes[p % nTheta]),
    phi: 2 * Math.PI * Math.floor(p / nTheta) / nPhi,
    weight: weights[p % nTheta] * 2 * Math.PI / nPhi,
  }));
}

/**
 * A whole shell: a polynomial in the radial ξ, times harmonics. A place is (ξ, θ, φ). Derivatives are
 * taken in the normal coordinates of the sphere along e_θ and e_φ, so a pole is no special case.
 */
export class ShellChart implements Chart {
  readonly extents: Vec3;
  readonly axes: readonly Axis[];
  readonly #lmax: number;

  /** The extents are (n, L + 1, 2L + 1). */
  constructor(radial: Nodes, extents: Vec3) {
    this.extents = extents;
    this.axes = [axisOf(radial, extents[0])];
    this.#lmax = extents[1] - 1;
  }

  expand(values: Float64Array): Float64Array {
    const [n, nTheta, nPhi] = this.extents;
    const harmonics = new Float64Array(harmonicCount(this.#lmax));
    const coefficients = new Float64Array(n * harmonics.length);
    sphereRule(nTheta, nPhi).forEach(({ theta, phi, weight }, p) => {
      harmonicsAt(this.#lmax, fromAngles(theta, phi), harmonics);
      for (let row = 0; row < harmonics.length; row++) {
        const share = weight * harmonics[row];
        for (let i = 0; i < n; i++) coefficients[row * n + i] += share * values[p * n + i];
      }
    });
    return coefficients;
  }

  /**
   * Y = P(z) w^m with w = x + iy, as in `harmonicsAt`. With s = sin θ, z = cos θ and E = e^{imφ}, the
   * direction has z₁ = −s, z₂ = 0, w₁ = z e^{iφ}, w₂ = i e^{iφ}, and n₁₁ = n₂₂ = −n, n₁₂ = 0.
   */
  setBasis([xi, theta, phi]: Vec3, _order: Derivatives, dropped: number): void {
    const { line, sheet } = BASIS;
    const [b, b1, b2, b11, b12, b22] = sheet.of;
    const lmax = Math.max(1, this.#lmax - dropped);
    const a = recurrence(lmax);
    const s = Math.sin(theta);
    const z = Math.cos(theta);
    let diagonal = 1 / Math.sqrt(4 * Math.PI);
    for (let m = 0; m <= lmax; m++) {
      if (m > 0) diagonal *= a[harmonicIndex(m, m)];
      const cos = Math.cos(m * phi);
      const sin = Math.sin(m * phi);
      const w = s ** m;
      const dw = m > 0 ? m * s ** (m - 1) : 0;
      const ddw = m > 1 ? m * (m - 1) * s ** (m - 2) : 0;
      let [p, dp, ddp] = [diagonal, 0, 0];
      let [q, dq, ddq] = [0, 0, 0];
      for (let l = m; l <= lmax; l++) {
        if (l > m) {
          const step = a[harmonicIndex(l, m)];
          const next = step * (z * p - q);
          const dNext = step * (z * dp + p - dq);
          const ddNext = step * (z * ddp + 2 * dp - ddq);
          q = p / step;
          dq = dp / step;
          ddq = ddp / step;
          p = next;
          dp = dNext;
          ddp = ddNext;
        }
        const inward = -z * dp * w - s * p * dw;
        const y1 = z * p * dw - s * dp * w;
        const y11 = s * s * ddp * w - 2 * s * z * dp * dw + z * z * p * ddw + inward;
        const y12 = z * p * ddw - s * dp * dw;
        // The real part is Y_lm and the imaginary part Y_l,−m. A derivative along e_φ brings an i.
        for (let sign = m > 0 ? -1 : 1; sign <= 1; sign += 2) {
          const row = harmonicIndex(l, sign * m);
          const part = sign > 0 ? cos : sin;
          const turned = sign > 0 ? -sin : cos;
          sheet.starts[row] = row * this.extents[0];
          b[row] = p * w * part;
          b1[row] = y1 * part;
          b2[row] = p * dw * turned;
          b11[row] = y11 * part;
          b12[row] = y12 * turned;
          b22[row] = (inward - p * ddw) * part;
        }
      }
    }
    sheet.count = harmonicCount(lmax);
    this.axes[0].weightsAt(xi, dropped, line);
  }

  moved([xi, theta, phi]: Vec3, [step, u, v]: Vec3): Vec3 {
    const tilted = add(fromAngles(theta, phi), fromAngles(theta + Math.PI / 2, phi), u);
    const direction = add(tilted, [-Math.sin(phi), Math.cos(phi), 0], v);
    return [withinReach(xi + step), ...anglesOf(direction)];
  }

  excess([xi]: Vec3): number {
    return Math.abs(xi) - 1;
  }

  /** To degree 1, each layer of points is an ellipsoid. The estimate lies on the nearest. */
  estimate(map: readonly Float64Array[], point: Vec3): PlaceGuess {
    const [n] = this.extents;
    const directions = Array.from({ length: n }, (_, i) => {
      const mode = (l: number, m: number): Vec3 =>
        vec3((c) => map[c][harmonicIndex(l, m) * n + i] * Math.sqrt((2 * l + 1) / (4 * Math.PI)));
      return componentsIn(mode(1, 1), mode(1, -1), mode(1, 0), subtract(point, mode(0, 0)));
    });
    const misses = directions.map((direction) => Math.abs(Math.log(norm(direction))));
    const best = Math.max(0, misses.indexOf(Math.min(...misses)));
    const isBeyond = (best === 0 || best === n - 1) && misses[best] > Math.LN2;
    return {
      place: [this.axes[0].nodes[best], ...anglesOf(directions[best])],
      excess: isBeyond ? Infinity : UNDECIDED,
    };
  }

  faceRule({ sign }: Side, count: number): { place: Vec3; weight: number }[] {
    return sphereRule(count, 2 * count).map(({ theta, phi, weight }) => ({
      place: [sign, theta, phi],
      weight,
    }));
  }

  faceCorners(): Vec3[] {
    return [];
  }
}
