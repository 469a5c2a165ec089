/** Kerr's quasinormal modes, by Leaver's continued fractions (1985), in his units 2M = 1. */
import { InputError } from "../../errors.ts";
import { requirePositive, requireWhole } from "../../limits.ts";
import { Complex } from "../../math/complex.ts";

const S = -2;
const I = new Complex(0, 1);
export const HIGHEST_QUASINORMAL_SPIN = 0.999;
const HIGHEST_OVERTONE = 3;

/** α_n, β_n and γ_n of the recurrence α_n a_{n+1} + β_n a_n + γ_n a_{n−1} = 0. */
type Recurrence = (n: number) => [Complex, Complex, Complex];

/**
 * β_n − α_nγ_{n+1}/(β_{n+1} − …) − α_{n−1}γ_n/(β_{n−1} − …), which vanishes when the series converges.
 * Every n gives the same roots, and the n-th root is the best conditioned.
 */
function continuedFraction(terms: Recurrence, depth: number, n = 0): Complex {
  let [, tail, gamma] = terms(depth);
  for (let k = depth - 1; k >= n; k--) {
    const [alpha, beta, lower] = terms(k);
    tail = beta.minus(alpha.times(gamma).over(tail));
    gamma = lower;
  }
  let head = new Complex(0);
  for (let k = 0; k < n; k++) {
    const [alpha, beta] = terms(k);
    head = alpha.times(terms(k + 1)[2]).over(beta.minus(head));
  }
  return tail.minus(head);
}

function secant(f: (z: Complex) => Complex, start: Complex): Complex {
  let [before, z] = [start.plus(1e-4), start];
  let last = f(before);
  for (let step = 0; step < 50 && z.minus(before).abs > 1e-12; step++) {
    const value = f(z);
    // At the root, round-off can make two values equal.
    if (value.minus(last).abs === 0) break;
    [before, z, last] = [z, z.minus(value.times(z.minus(before)).over(value.minus(last))), value];
  }
  return z;
}

function angular(m: number, aOmega: Complex, separation: Complex): Recurrence {
  const k1 = Math.abs(m - S) / 2;
  const k = k1 + Math.abs(m + S) / 2;
  const rest = aOmega.times(aOmega).plus(separation, S * (S + 1));
  return (n) => [
    new Complex(-2 * (n + 1) * (n + 2 * k1 + 1)),
    aOmega.times(-4 * n - 2 * (2 * k1 + S + 1)).plus(n * (n - 1) + 2 * n * (k + 1) + k * (k + 1))
      .minus(rest),
    aOmega.times(2 * (n + k + S)),
  ];
}

function radial(a: number, m: number, omega: Complex, separation: Complex): Recurrence {
  const b = Math.sqrt(1 - 4 * a * a);
  const iOmega = I.times(omega);
  const square = omega.times(omega);
  const shift = omega.times(0.5).minus(a * m).times(1 / b);
  const iShift = I.times(shift);
  const mixed = omega.times(4).plus(I.times(2)).times(shift);
  const c0 = iOmega.times(-1).plus(iShift.times(-2), 1 - S);
  const c1 = iOmega.times(4 + 2 * b).plus(iShift.times(4), -4);
  const c2 = iOmega.times(-3).plus(iShift.times(-2), S + 3);
  const c3 = square.times(4 + 2 * b - a * a).plus(
    omega.times(-2 * a * m),
    iOmega.times(2 + b),
    mixed,
    -S - 1,
  ).minus(separation);
  const c4 = square.times(-2).plus(iOmega.times(-2 * S - 3), S + 1).minus(mixed);
  return (n) => [
    c0.times(n + 1).plus(n * n + n),
    c1.times(n).plus(c3, 2 * n - 2 * n * n),
    c2.times(n - 1).plus(c4, n * n - 3 * n + 2),
  ];
}

/** Schwarzschild's 2Mω, expanded about the light ring in 1/(l + ½) (Dolan and Ottewill, arXiv:0908.0329). */
function firstGuess(l: number, n: number): Complex {
  const [L, N] = [l + 0.5, n + 0.5];
  const real = L - (1 + 115 / 432 + 5 * N * N / 36) / L;
  const imaginary = -N * (1 + (235 * N * N / 3888 - 1 / 3 - 1415 / 15552) / L ** 2);
  return new Complex(real, imaginary).times(2 / Math.sqrt(27));
}

/**
 * The mode e^{−iωt} of degree l, by default 2, azimuthal number m and overtone n, from the default 0 to 3:
 * `frequency` is Re ω and `damping` is −Im ω. An overtone keeps the number that it has without spin.
 */
export function quasinormalMode(
  { mass, spin, l = 2, m, n = 0 }: {
    mass: number;
    spin: number;
    l?: number;
    m: number;
    n?: number;
  },
): { frequency: number; damping: number } {
  requirePositive("mass", mass);
  requireWhole("l", l, 2, 8);
  requireWhole("m", m, -l, l);
  requireWhole("the overtone n", n, 0, HIGHEST_OVERTONE);
  if (!(spin >= 0 && spin <= HIGHEST_QUASINORMAL_SPIN)) {
    throw new InputError(
      `Cannot use spin = ${spin}: expected a/M from 0 to ${HIGHEST_QUASINORMAL_SPIN}`,
    );
  }
  // The root is followed from Schwarzschild, in even steps of √(1 − a²/M²)'s angle.
  // Overtones lie closer to their neighbours, and their fractions converge more slowly.
  const steps = Math.ceil(Math.asin(spin) / (n === 0 ? 0.05 : 0.02));
  let omega = firstGuess(l, n);
  let earlier = omega;
  let separation = new Complex(l * (l + 1) - 2);
  const root = l - Math.max(Math.abs(m), 2);
  for (let step = 0; step <= steps; step++) {
    const a = step && Math.sin(Math.asin(spin) * step / steps) / 2;
    // On the way, the root need only be kept in sight.
    const terms = 200 * (step < steps ? 1 + n : 1 + n * n);
    const depth = Math.ceil(terms / Math.sqrt(1 - 4 * a * a));
    const guess = step > 1 ? omega.times(2).minus(earlier) : omega;
    earlier = omega;
    omega = secant((trial) => {
      separation = secant(
        (value) => continuedFraction(angular(m, trial.times(a), value), 40, root),
        separation,
      );
      return continuedFraction(radial(a, m, trial, separation), depth, n);
    }, guess);
  }
  return { frequency: omega.re / (2 * mass), damping: -omega.im / (2 * mass) };
}
