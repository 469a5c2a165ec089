/** The curvature of the slice at one sampled point (paper, section V E). */
import { form, invert, PAIRS, SYM, trace } from "../math/symmetric.ts";
import { SAMPLE, type Slice } from "./slice.ts";

/** out_ij = v^k Γ_kij, with Γ_kij = ½ (∂_i γ_kj + ∂_j γ_ki − ∂_k γ_ij). */
export function christoffelAlong(
  sample: Float64Array,
  at: number,
  v: Float64Array,
  out: Float64Array,
): void {
  // Written out, since this is the innermost step of every search. ∂_i γ begins at x, y and z.
  const x = at + SAMPLE.dMetric;
  const y = x + 6;
  const z = x + 12;
  const vx = v[0] / 2;
  const vy = v[1] / 2;
  const vz = v[2] / 2;
  const d = sample;
  out[0] = vx * d[x] + vy * (2 * d[x + 1] - d[y]) + vz * (2 * d[x + 2] - d[z]);
  out[1] = vx * d[y] + vy * d[x + 3] + vz * (d[x + 4] + d[y + 2] - d[z + 1]);
  out[2] = vx * d[z] + vy * (d[x + 4] + d[z + 1] - d[y + 2]) + vz * d[x + 5];
  out[3] = vx * (2 * d[y + 1] - d[x + 3]) + vy * d[y + 3] + vz * (2 * d[y + 4] - d[z + 3]);
  out[4] = vx * (d[y + 2] + d[z + 1] - d[x + 4]) + vy * d[z + 3] + vz * d[y + 5];
  out[5] = vx * (2 * d[z + 2] - d[x + 5]) + vy * (2 * d[z + 4] - d[y + 5]) + vz * d[z + 5];
}

/** The tensors at one point. One object serves point after point, so nothing is allocated. */
export class SliceCurvature {
  readonly inverse: Float64Array = new Float64Array(6);
  readonly ricci: Float64Array = new Float64Array(6);
  /** E_ij = −R_ij + K_ik K^k_j − K K_ij, which is minus the usual electric part of the Weyl tensor. */
  readonly electric: Float64Array = new Float64Array(6);
  /** B_ij = −ε_(i^kl D_k K_lj) */
  readonly magnetic: Float64Array = new Float64Array(6);
  /** D_k K_ij at 6k + (ij). */
  readonly dK: Float64Array = new Float64Array(18);
  /** 8π j_i = D_j K^j_i − D_i K, the momentum constraint. */
  readonly current: Float64Array = new Float64Array(3);
  /** 8πρ = (³R + K² − K_ij K^ij)/2, the Hamiltonian constraint. */
  energy = 0;
  ricciScalar = 0;
  traceOfK = 0;
  /** Γ_kij and Γ^k_ij at 6k + (ij). */
  readonly #lower = new Float64Array(18);
  readonly #upper = new Float64Array(18);
  readonly #curl = new Float64Array(9);

  update(sample: Float64Array, at: number): void {
    const volume = Math.sqrt(invert(sample, at + SAMPLE.metric, this.inverse));
    this.#updateChristoffel(sample, at + SAMPLE.dMetric);
    this.#updateRicci(sample, at + SAMPLE.ddMetric);
    this.#updateElectric(sample, at + SAMPLE.k);
    this.#updateMagnetic(sample, at, volume);
    this.#updateConstraints();
  }

  #updateConstraints(): void {
    const { inverse, dK, current } = this;
    this.energy = -trace(this.electric, 0, inverse) / 2;
    for (let i = 0; i < 3; i++) {
      let sum = -trace(dK, 6 * i, inverse);
      for (let j = 0; j < 3; j++) {
        for (let k = 0; k < 3; k++) sum += inverse[SYM[3 * j + k]] * dK[6 * k + SYM[3 * i + j]];
      }
      current[i] = sum;
    }
  }

  #updateChristoffel(sample: Float64Array, d: number): void {
    const lower = this.#lower;
    const upper = this.#upper;
    const inverse = this.inverse;
    for (let c = 0; c < 6; c++) {
      const i = PAIRS[c][0];
      const j = PAIRS[c][1];
      for (let k = 0; k < 3; k++) {
        lower[6 * k + c] = (sample[d + 6 * i + SYM[3 * k + j]] +
          sample[d + 6 * j + SYM[3 * k + i]] - sample[d + 6 * k + c]) / 2;
      }
      for (let k = 0; k < 3; k++) {
        upper[6 * k + c] = inverse[SYM[3 * k]] * lower[c] + inverse[SYM[3 * k + 1]] * lower[6 + c] +
          inverse[SYM[3 * k + 2]] * lower[12 + c];
      }
    }
  }

  /** R_ij = γ^kl [½ (∂_k∂_j γ_il + ∂_i∂_l γ_kj − ∂_k∂_l γ_ij − ∂_i∂_j γ_kl) + Γ^m_il Γ_mkj − Γ^m_ij Γ_mkl] */
  #updateRicci(sample: Float64Array, dd: number): void {
    const lower = this.#lower;
    const upper = this.#upper;
    const inverse = this.inverse;
    for (let ij = 0; ij < 6; ij++) {
      const i = PAIRS[ij][0];
      const j = PAIRS[ij][1];
      let sum = 0;
      for (let k = 0; k < 3; k++) {
        for (let l = 0; l < 3; l++) {
          if (k === i || l === j) continue; // the Riemann tensor is antisymmetric
          const kl = SYM[3 * k + l];
          const kj = SYM[3 * k + j];
          const il = SYM[3 * i + l];
          let riemann = (sample[dd + 6 * kj + il] + sample[dd + 6 * il + kj] -
            sample[dd + 6 * kl + ij] - sample[dd + 6 * ij + kl]) / 2;
          for (let m = 0; m < 18; m += 6) {
            riemann += upper[m + il] * lower[m + kj] - upper[m + ij] * lower[m + kl];
          }
          sum += inverse[kl] * riemann;
        }
      }
      this.ricci[ij] = sum;
    }
    this.ricciScalar = trace(this.ricci, 0, inverse);
  }

  #updateElectric(sample: Float64Array, k: number): void {
    const inverse = this.inverse;
    const traceOfK = this.traceOfK = trace(sample, k, inverse);
    for (let ij = 0; ij < 6; ij++) {
      const i = PAIRS[ij][0];
      const j = PAIRS[ij][1];
      let square = 0;
      for (let a = 0; a < 3; a++) {
        for (let b = 0; b < 3; b++) {
          square += sample[k + SYM[3 * i + a]] * inverse[SYM[3 * a + b]] *
            sample[k + SYM[3 * b + j]];
        }
      }
      this.electric[ij] = square - this.ricci[ij] - traceOfK * sample[k + ij];
    }
  }

  #updateMagnetic(sample: Float64Array, at: number, volume: number): void {
    const upper = this.#upper;
    const dK = this.dK;
    const curl = this.#curl;
    const metric = at + SAMPLE.metric;
    const k = at + SAMPLE.k;
    for (let d = 0; d < 3; d++) {
      for (let ij = 0; ij < 6; ij++) {
        const i = PAIRS[ij][0];
        const j = PAIRS[ij][1];
        let value = sample[at + SAMPLE.dK + 6 * d + ij];
        for (let m = 0; m < 3; m++) {
          value -= upper[6 * m + SYM[3 * d + i]] * sample[k + SYM[3 * m + j]] +
            upper[6 * m + SYM[3 * d + j]] * sample[k + SYM[3 * i + m]];
        }
        dK[6 * d + ij] = value;
      }
    }
    // curl^m_j = ε^{mkl} D_k K_lj
    for (let m = 0; m < 3; m++) {
      const a = (m + 1) % 3;
      const b = (m + 2) % 3;
      for (let j = 0; j < 3; j++) {
        curl[3 * m + j] = (dK[6 * a + SYM[3 * b + j]] - dK[6 * b + SYM[3 * a + j]]) / volume;
      }
    }
    for (let ij = 0; ij < 6; ij++) {
      const i = PAIRS[ij][0];
      const j = PAIRS[ij][1];
      let sum = 0;
      for (let m = 0; m < 3; m++) {
        sum += sample[metric + SYM[3 * i + m]] * curl[3 * m + j] +
          sample[metric + SYM[3 * j + m]] * curl[3 * m + i];
      }
      this.magnetic[ij] = -sum / 2;
    }
  }
}

/** The vacuum constraints at some points: H = 16πρ, and the norm of M_i = 8π j_i. */
export function constraints(
  slice: Slice,
  points: Float64Array,
): { hamiltonian: Float64Array; momentum: Float64Array } {
  const samples = slice.sample(points, "curvature");
  const count = points.length / 3;
  const hamiltonian = new Float64Array(count);
  const momentum = new Float64Array(count);
  const curvature = new SliceCurvature();
  const { inverse, current } = curvature;
  for (let p = 0; p < count; p++) {
    curvature.update(samples, p * SAMPLE.size);
    hamiltonian[p] = 2 * curvature.energy;
    momentum[p] = Math.sqrt(form(inverse, 0, current, current));
  }
  return { hamiltonian, momentum };
}
