import { contract, form, invert } from "../math/symmetric.ts";
import { christoffelAlong } from "../slice/curvature.ts";
import { SAMPLE } from "../slice/slice.ts";
import type { SphereGrid } from "../sphere/grid.ts";
import type { Jet } from "../sphere/transform.ts";

/**
 * The embedding at one point of the surface X = C + h n (paper, sections V B to V D). Indices a, b
 * refer to the round frame (e₁, e₂) on the sphere of directions, so the poles are no special case.
 * Pairs (ab) are stored as 11, 12, 22. One object serves point after point.
 */
export class SurfacePoint {
  /** h, h₁, h₂, h₁₁, h₁₂, h₂₂ */
  readonly h: Float64Array = new Float64Array(6);
  readonly n: Float64Array = new Float64Array(3);
  readonly e1: Float64Array = new Float64Array(3);
  readonly e2: Float64Array = new Float64Array(3);
  /** The tangents X_a = h_a n + h e_a. */
  readonly x1: Float64Array = new Float64Array(3);
  readonly x2: Float64Array = new Float64Array(3);
  /** The outward unit normal s^i. */
  readonly s: Float64Array = new Float64Array(3);
  /** The 2-metric q_ab and its inverse. */
  readonly q: Float64Array = new Float64Array(3);
  readonly qInverse: Float64Array = new Float64Array(3);
  /** The extrinsic 2-curvature k_ab, and the tangential part K_ab of the slice's. */
  readonly k: Float64Array = new Float64Array(3);
  readonly tangentialK: Float64Array = new Float64Array(3);
  /** The normalisation in s_i = λ ∂_i(r − h). */
  lambda = 0;
  /** Θ = q^ab (k_ab − K_ab) */
  expansion = 0;
  readonly #inverse = new Float64Array(6);
  readonly #christoffel = new Float64Array(6);
  readonly #covector = new Float64Array(3);

  moveTo({ directions, frame }: SphereGrid, radius: Jet, p: number): void {
    for (let part = 0; part < 6; part++) this.h[part] = radius[part][p];
    for (let i = 0; i < 3; i++) {
      this.n[i] = directions[3 * p + i];
      this.e1[i] = frame[0][3 * p + i];
      this.e2[i] = frame[1][3 * p + i];
    }
  }

  update(sample: Float64Array, at: number): void {
    const { h, n, e1, e2, x1, x2, s, q, qInverse, k, tangentialK } = this;
    const gradient = this.#covector;
    const christoffel = this.#christoffel;
    const r = h[0];
    for (let i = 0; i < 3; i++) {
      x1[i] = h[1] * n[i] + r * e1[i];
      x2[i] = h[2] * n[i] + r * e2[i];
      gradient[i] = n[i] - (h[1] * e1[i] + h[2] * e2[i]) / r; // ∂_i(r − h)
    }
    invert(sample, at + SAMPLE.metric, this.#inverse);
    contract(this.#inverse, 0, gradient, s);
    const lambda = 1 / Math.sqrt(s[0] * gradient[0] + s[1] * gradient[1] + s[2] * gradient[2]);
    for (let i = 0; i < 3; i++) s[i] *= lambda;
    this.lambda = lambda;

    this.#project(sample, at + SAMPLE.metric, q);
    const det = q[0] * q[2] - q[1] * q[1];
    qInverse[0] = q[2] / det, qInverse[1] = -q[1] / det, qInverse[2] = q[0] / det;

    // k_ab = −s_i (X_ab + Γ^i_jk X_a^j X_b^k), with X_ab = (h_ab − h δ_ab) n + h_a e_b + h_b e_a.
    christoffelAlong(sample, at, s, christoffel);
    this.#project(christoffel, 0, k);
    k[0] = -k[0] - lambda * (h[3] - r - 2 * h[1] * h[1] / r);
    k[1] = -k[1] - lambda * (h[4] - 2 * h[1] * h[2] / r);
    k[2] = -k[2] - lambda * (h[5] - r - 2 * h[2] * h[2] / r);

    this.#project(sample, at + SAMPLE.k, tangentialK);
    this.expansion = this.traceOf(k) - this.traceOf(tangentialK);
  }

  /** q^ab t_ab */
  traceOf(t: Float64Array): number {
    return this.qInverse[0] * t[0] + 2 * this.qInverse[1] * t[1] + this.qInverse[2] * t[2];
  }

  /** Writes C_c,ab = γ(X_c, X_ab + Γ X_a X_b), the 2-metric's connection less the round one. */
  connectionAlong(
    tangent: Float64Array,
    sample: Float64Array,
    at: number,
    out: Float64Array,
  ): void {
    const { h, n, e1, e2 } = this;
    const lowered = this.#covector;
    contract(sample, at + SAMPLE.metric, tangent, lowered);
    let alongN = 0;
    let along1 = 0;
    let along2 = 0;
    for (let i = 0; i < 3; i++) {
      alongN += lowered[i] * n[i], along1 += lowered[i] * e1[i], along2 += lowered[i] * e2[i];
    }
    christoffelAlong(sample, at, tangent, this.#christoffel);
    this.#project(this.#christoffel, 0, out);
    out[0] += (h[3] - h[0]) * alongN + 2 * h[1] * along1;
    out[1] += h[4] * alongN + h[1] * along2 + h[2] * along1;
    out[2] += (h[5] - h[0]) * alongN + 2 * h[2] * along2;
  }

  /** out_ab = t_ij X_a^i X_b^j */
  #project(t: Float64Array, at: number, out: Float64Array): void {
    const { x1, x2 } = this;
    const x = t[at] * x2[0] + t[at + 1] * x2[1] + t[at + 2] * x2[2];
    const y = t[at + 1] * x2[0] + t[at + 3] * x2[1] + t[at + 4] * x2[2];
    const z = t[at + 2] * x2[0] + t[at + 4] * x2[1] + t[at + 5] * x2[2];
    out[0] = form(t, at, x1, x1);
    out[1] = x1[0] * x + x1[1] * y + x1[2] * z;
    out[2] = x2[0] * x + x2[1] * y + x2[2] * z;
  }
}
