/** dJ/dt of the approximate-Killing spin, which depends on q_ab and ω_a alone. */
import { addInto, multiply, range, sumOver, tabulate } from "../math/arrays.ts";
import {
  arealRadius,
  covariantDerivative,
  solverTolerance,
  spinNoise,
} from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { totalSpin } from "./approximate_killing_spin.ts";
import type { Motion } from "./displacement.ts";
import { killingModes, killingModesAround } from "./killing_modes.ts";
import { type Estimate, type Inapplicable, isInapplicable } from "./measure.ts";

/** A step changes q_ab by at most this share. */
const STEP = 1e-4;
/** Solved no closer than usual, all reruns would share one bias. */
const TIGHTER = 0.01;

/** Below this rate of q_ab, in units of 1/R_A, the shear is round-off or truncation, and bounds dJ/dt. */
const STILL = 1e-8;

type Rates = Pick<Horizon, "metric" | "connection" | "omega">;

/**
 * dq_ab/dt = 2(α σ_ab + ψ k_ab) and dω_a/dt = D^b(α σ_ab − ψ K̂_ab) − k (D_a ψ + ψ ω_a), but for a
 * gradient, which changes no spin. K̂_ab = k_ab − σ_ab − k q_ab/2 is the trace-free part of K_ab.
 */
function ratesOf(horizon: Horizon, { lapse, psi: [psi, ...slope] }: Motion): Rates {
  const { metric: q, density, shear, extrinsic, meanCurvature: k, omega, grid: { size } } = horizon;
  const metric = shear.map((sigma, ab) =>
    tabulate(size, (p) => 2 * (lapse[p] * sigma[p] + psi[p] * extrinsic[ab][p]))
  );
  const stress = shear.map((sigma, ab) =>
    tabulate(
      size,
      (p) => lapse[p] * sigma[p] - psi[p] * (extrinsic[ab][p] - sigma[p] - k[p] * q[ab][p] / 2),
    )
  );
  const [dq, dStress] = [metric, stress].map((tensor) => covariantDerivative(horizon, tensor));
  // q^ab is (−1)^(a+b) q_(2−ab)/det q, at the index ab = a + b.
  const inverse = q.map((_, ab) =>
    tabulate(size, (p) => (ab === 1 ? -1 : 1) * q[2 - ab][p] / density[p] ** 2)
  );
  const connection = range(0, 5).map(() => new Float64Array(size));
  const rotation = slope.map((part, a) =>
    tabulate(size, (p) => -k[p] * (part[p] + psi[p] * omega[a][p]))
  );
  for (let a = 0; a < 2; a++) {
    for (let c = 0; c < 2; c++) {
      for (let d = 0; d < 2; d++) {
        const up = inverse[c + d];
        addInto(rotation[a], multiply(up, dStress[c][a + d]), 1);
        // dC^c_ab/dt = q^cd (D_a q̇_bd + D_b q̇_ad − D_d q̇_ab)/2
        for (let b = a; b < 2; b++) {
          const [out, one, two, three] = [
            connection[3 * c + a + b],
            dq[a][b + d],
            dq[b][a + d],
            dq[d][a + b],
          ];
          for (let p = 0; p < size; p++) out[p] += up[p] * (one[p] + two[p] - three[p]) / 2;
        }
      }
    }
  }
  return { metric, connection, omega: rotation };
}

/** Only what the Killing modes use is moved. */
function stepped(horizon: Horizon, rates: Rates, time: number): Horizon {
  const [metric, connection, omega] = (["metric", "connection", "omega"] as const).map((name) =>
    horizon[name].map((part, k) => addInto(part.slice(), rates[name][k], time))
  );
  const { size, weights } = horizon.grid;
  const density = tabulate(size, (p) => Math.sqrt(metric[0][p] * metric[2][p] - metric[1][p] ** 2));
  const dA = multiply(weights, density);
  return { ...horizon, metric, connection, omega, density, dA, area: sumOver(size, (p) => dA[p]) };
}

/**
 * A central difference of J², which is smooth where J is not. A spin within its noise has no direction,
 * so its magnitude may rise or fall as fast as the vector changes. The `error` is that, or else the solver's.
 */
export function spinRate(horizon: Horizon, motion: Motion): Estimate | Inapplicable {
  const modes = killingModes(horizon);
  if (isInapplicable(modes)) return modes;
  const rates = ratesOf(horizon, motion);
  const fastest = horizon.density.reduce(
    (most, density, p) =>
      Math.max(
        most,
        (Math.abs(rates.metric[0][p]) + Math.abs(rates.metric[1][p]) +
          Math.abs(rates.metric[2][p])) / density,
      ),
    0,
  );
  const radius = arealRadius(horizon);
  if (fastest * radius < STILL) return { value: 0, error: fastest * radius ** 2 };
  const [time, tolerance] = [STEP / fastest, TIGHTER * solverTolerance(horizon)];
  const squares: number[] = [];
  const changed = [time, -time].map((step) => stepped(horizon, rates, step));
  for (const moved of killingModesAround(horizon, changed, tolerance)) {
    if (isInapplicable(moved)) return moved;
    squares.push(totalSpin(moved) ** 2);
  }
  const [[later, earlier], spin] = [squares, totalSpin(modes)];
  return spin > spinNoise(horizon)
    ? { value: (later - earlier) / (4 * time * spin), error: tolerance * spin / time }
    : { value: 0, error: Math.sqrt((later + earlier) / 2) / time };
}
