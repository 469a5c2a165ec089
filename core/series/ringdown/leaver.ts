/** The roots of Leaver's continued fractions (1985) for Kerr, in his units 2M = 1. */
import { Complex } from "../../math/complex.ts";

const S = -2;
const I = new Complex(0, 1);

export type ModeNumbers = Record<"l" | "m" | "n", number>;

/** The frequency and the angular separation constant at the spin a. */
export interface Root {
  a: number;
  omega: Complex;
  separation: Complex;
}

/** α_n, β_n and γ_n of the recurrence α_n a_{n+1} + β_n a_n + γ_n a_{n−1} = 0. */
type Recurrence = (n: number) => [Complex, Complex, Complex];

/**
 * β_n − α_nγ_{n+1}/(β_{n+1} − …) − α_{n−1}γ_n/(β_{n−1} − …), which vanishes when the series converges.
 * Every n gives the same roots, and the n-th root is the best conditioned. `ratio` is a_{n+1}/a_n at the depth.
 */
function continuedFraction(
  terms: Recurrence,
  depth: number,
  n: number,
  ratio = new Complex(0),
): Complex {
  const deepest = terms(depth);
  let tail = deepest[1].plus(deepest[0].times(ratio));
  let gamma = deepest[2];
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

/** NaN where it does not converge. */
function secant(f: (z: Complex) => Complex, start: Complex): Complex {
  let [before, z] = [start.plus(1e-6), start];
  let last = f(before);
  for (let step = 0; z.minus(before).abs > 1e-10; step++) {
    if (step === 20) return new Complex(NaN);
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

/** The radial fraction, closed by Nollert's a_{n+1}/a_n = 1 + u/√n + v/n (Phys. Rev. D 47, 5253). */
function radial({ m, n }: ModeNumbers, { a, omega, separation }: Root, depth: number): Complex {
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
  const u = decayOf(a, omega);
  const v = u.times(u).plus(c2, -3.5).minus(c0).times(0.5);
  const terms: Recurrence = (k) => [
    new Complex((c0.re + k) * (k + 1), c0.im * (k + 1)),
    new Complex(c1.re * k + c3.re + 2 * k * (1 - k), c1.im * k + c3.im),
    new Complex((c2.re + k - 2) * (k - 1) + c4.re, c2.im * (k - 1) + c4.im),
  ];
  return continuedFraction(terms, depth, n, u.times(depth ** -0.5).plus(v.times(1 / depth), 1));
}

/** The u with u² = −2ibω and Re u < 0: the radial series' terms fall like e^{2u√n}. */
function decayOf(a: number, omega: Complex): Complex {
  const size = Math.sqrt(2 * Math.sqrt(1 - 4 * a * a) * omega.abs);
  const angle = Math.atan2(-omega.re, omega.im) / 2;
  return new Complex(-size * Math.cos(angle), -size * Math.sin(angle));
}

/** Near the imaginary axis the fraction hardly converges. */
const MOST_TERMS = 400_000;

/** The root near a guess, or NaN. Cutting the radial fraction costs about e^{−4 reach}. */
export function rootNear(mode: ModeNumbers, guess: Root, reach: number): Root {
  const { l, m } = mode;
  const { a } = guess;
  const depth = Math.ceil((reach / decayOf(a, guess.omega).re) ** 2 + 20 * reach * (1 + mode.n));
  if (!(depth < MOST_TERMS)) return { ...guess, omega: new Complex(NaN) };
  let { separation } = guess;
  const omega = secant((trial) => {
    separation = secant(
      (value) =>
        continuedFraction(angular(m, trial.times(a), value), 40, l - Math.max(Math.abs(m), 2)),
      separation,
    );
    return radial(mode, { a, omega: trial, separation }, depth);
  }, guess.omega);
  return { a, omega, separation };
}
