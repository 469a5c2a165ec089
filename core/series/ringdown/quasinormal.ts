/** Kerr's quasinormal modes, each followed from Schwarzschild's as the spin grows. */
import { InputError } from "../../errors.ts";
import { requirePositive, requireWhole } from "../../limits.ts";
import { Complex } from "../../math/complex.ts";
import { cached } from "../../math/memo.ts";
import { type ModeNumbers, type Root, rootNear } from "./leaver.ts";

export const HIGHEST_QUASINORMAL_SPIN = 0.999;
export const HIGHEST_OVERTONE = 7;

/** Re ω and −Im ω of e^{−iωt}. */
export interface Frequency {
  frequency: number;
  damping: number;
}

/** Schwarzschild's 2Mω, expanded about the light ring in 1/(l + ½) (Dolan and Ottewill, arXiv:0908.0329). */
function firstGuess(l: number, n: number): Complex {
  const [L, N] = [l + 0.5, n + 0.5];
  const real = L - (1 + 115 / 432 + 5 * N * N / 36) / L;
  const imaginary = -N * (1 + (235 * N * N / 3888 - 1 / 3 - 1415 / 15552) / L ** 2);
  return new Complex(real, imaginary).times(2 / Math.sqrt(27));
}

/** The expansion fails for n > l, so from n = 2 on the two overtones below give the guess. */
function withoutSpin(l: number, n: number): Root {
  const below = (k: number): Complex => branchOf({ l, m: 0, n: n - k }).roots[0].omega;
  const omega = n < 2 ? firstGuess(l, n) : below(1).times(2).minus(below(2));
  return rootNear({ l, m: 0, n }, { a: 0, omega, separation: new Complex(l * (l + 1) - 2) }, 5);
}

/** The roots found so far, and the next step in arcsin(a/M). They do not depend on the spins asked for. */
interface Branch {
  roots: Root[];
  step: number;
  /** The last answer, for which a fit asks many times. */
  last?: { a: number; root?: Root };
}

const branches = new Map<string, Branch>();

function branchOf({ l, m, n }: ModeNumbers): Branch {
  return cached(branches, `${l} ${m} ${n}`, () => ({ roots: [withoutSpin(l, n)], step: 2e-3 }));
}

/** In this angle the modes are smooth up to the extremal spin. */
function angleOf(a: number): number {
  return Math.asin(2 * a);
}

/** The polynomial through some roots. */
function predicted(roots: readonly Root[], a: number): Root {
  const weights = roots.map((root) =>
    roots.filter((other) => other !== root).reduce(
      (weight, other) =>
        weight * (angleOf(a) - angleOf(other.a)) / (angleOf(root.a) - angleOf(other.a)),
      1,
    )
  );
  const sum = (key: "omega" | "separation"): Complex =>
    new Complex(0).plus(...roots.map((root, k) => root[key].times(weights[k])));
  return { a, omega: sum("omega"), separation: sum("separation") };
}

/**
 * How far a root lies from its prediction, in units of what is safe. Overtones are about 2πT apart,
 * where T is the black hole's temperature, and a root may miss by a 200th of that.
 */
function missOf(root: Root, guess: Root): number {
  const b = Math.sqrt(1 - 4 * root.a ** 2);
  const miss = Math.max(
    root.omega.minus(guess.omega).abs,
    root.separation.minus(guess.separation).abs / 20,
  );
  return 200 * miss * (1 + b) / b;
}

/**
 * In units of √(1 − a²/M²). A branch needs smaller steps only where it nearly meets another, and then either
 * may go on under its number. For l ≤ 4 the steps fall to 3e-4 there, and are above 2e-3 elsewhere.
 */
const LEAST_STEP = 5e-4;

/** Undefined beyond such a meeting, or where a deeper fraction moves the root. */
function followed(mode: ModeNumbers, a: number): Root | undefined {
  const branch = branchOf(mode);
  if (branch.last?.a === a) return branch.last.root;
  const { roots } = branch;
  while (roots[roots.length - 1].a < a) {
    const from = angleOf(roots[roots.length - 1].a);
    if (branch.step < LEAST_STEP * Math.cos(from)) return undefined;
    const angle = from + branch.step;
    const guess = predicted(
      roots.slice(-3),
      Math.min(Math.sin(angle), HIGHEST_QUASINORMAL_SPIN) / 2,
    );
    const root = rootNear(mode, guess, 4);
    const miss = missOf(root, guess);
    if (miss < 1) roots.push(root);
    branch.step = Math.min(0.1, branch.step * (miss < 0.1 ? 2 : miss < 1 ? 1 : 0.4));
  }
  const next = roots.findIndex((root) => root.a >= a);
  const guess = predicted(roots.slice(Math.max(0, next - 2), next + 1), a);
  const rough = rootNear(mode, guess, 5);
  const root = rootNear(mode, rough, 7);
  const isSure = missOf(root, guess) < 1 && root.omega.minus(rough.omega).abs < 1e-6;
  branch.last = { a, root: isSure ? root : undefined };
  return branch.last.root;
}

/** Mω, or null where it is not known. */
export function kerrFrequency(spin: number, mode: ModeNumbers): Frequency | null {
  const root = mode.n <= HIGHEST_OVERTONE && spin >= 0 && spin <= HIGHEST_QUASINORMAL_SPIN &&
    followed(mode, spin / 2);
  return root ? { frequency: root.omega.re / 2, damping: -root.omega.im / 2 } : null;
}

/**
 * The mode e^{−iωt} of degree l, by default 2, azimuthal number m and overtone n, from the default 0 to 7:
 * `frequency` is Re ω and `damping` is −Im ω. An overtone keeps the number that it has without spin.
 * A mode that cannot be followed from there with certainty is refused.
 */
export function quasinormalMode(
  { mass, spin, l = 2, m, n = 0 }: {
    mass: number;
    spin: number;
    l?: number;
    m: number;
    n?: number;
  },
): Frequency {
  requirePositive("mass", mass);
  requireWhole("l", l, 2, 8);
  requireWhole("m", m, -l, l);
  requireWhole("the overtone n", n, 0, HIGHEST_OVERTONE);
  if (!(spin >= 0 && spin <= HIGHEST_QUASINORMAL_SPIN)) {
    throw new InputError(
      `Cannot use spin = ${spin}: expected a/M from 0 to ${HIGHEST_QUASINORMAL_SPIN}`,
    );
  }
  const mode = kerrFrequency(spin, { l, m, n });
  if (!mode) {
    throw new InputError(
      `Cannot follow the mode (l, m, n) = (${l}, ${m}, ${n}) to spin = ${spin}: its branch is uncertain`,
    );
  }
  return { frequency: mode.frequency / mass, damping: mode.damping / mass };
}
