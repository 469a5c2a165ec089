/** The paper's moment system, in its recommended and its printed form. */
import { cHatOf } from "../core/measures/kerr.ts";
import { curvatureRankSpin, pairDifferenceSpin } from "../core/measures/moment_check.ts";
import { momentSystem } from "../core/measures/moment_system.ts";
import { atRestAndBoosted, kerrCase } from "./cases.ts";
import { ALL_HOLD, type Check, relativeError, violations, worst } from "./check.ts";

/** The truncation errors of L₁, L₃, I₂ and I₄ with five terms, on exact Kerr moments. */
const FIVE_TERMS: readonly [number, number[]][] = [
  [0.05, [1e-13, 3e-11, 7e-12, 2e-8]],
  [0.28, [1e-13, 8e-13, 2e-13, 2e-11]],
  [0.7, [7e-8, 5e-6, 6e-11, 2e-8]],
  [0.9, [5e-5, 6e-4, 2e-7, 9e-6]],
  [0.99, [1e-4, 4e-4, 4e-5, 8e-4]],
];

/** The signed relative error of a multipole of the printed system; NaN without a root. */
function printedError(spin: number, name: string, l: number): number {
  const { horizon, spacetime } = kerrCase(spin);
  const value = momentSystem.measure(horizon, { momentSystem: "printed" })
    .values[`multipoles.fromMoments.${name}.${l}`];
  return typeof value === "number"
    ? value / spacetime.exact[`multipoles.axisymmetric.${name}.${l}`] - 1
    : NaN;
}

export const momentChecks: Check[] = [
  {
    name: "moment system: L₁, L₃, I₂ and I₄ are as good as five terms allow",
    what: "the largest ratio of the error to twice the truncation error, or to 1e-9",
    bound: { most: 1 },
    why: "the truncation errors come from an independent solution on exact moments",
    measure: () =>
      worst(
        FIVE_TERMS.flatMap(([spin, limits]) =>
          atRestAndBoosted([spin]).flatMap(({ name, spacetime, values }) =>
            ["L.1", "L.3", "I.2", "I.4"].map((key, k) => {
              const error = relativeError(
                values[`multipoles.fromMoments.${key}`],
                spacetime.exact[`multipoles.axisymmetric.${key}`],
              );
              return [`${key}, ${name}`, error / Math.max(2 * limits[k], 1e-9)] as const;
            })
          )
        ),
      ),
  },
  {
    name: "moment system: its spin J₁ equals J[Φ]",
    what: "the relative difference at a/M = 0.28, the paper's spin",
    bound: { most: 1e-9 },
    why: "J₁ = A L₁/√(192π³) on an isolated horizon",
    measure: () =>
      relativeError(
        kerrCase(0.28, true).values["spin.moments"],
        kerrCase(0.28).spacetime.exact["spin.conformal"],
      ),
  },
  {
    name: "moment system: as printed, it has the known errors in L₁ and I₂",
    what: "the largest relative difference from them, at a/M = 0.28 and 0.5",
    bound: { most: 0.05 },
    why: "they are known to two digits, from an enumeration of all roots",
    measure: () =>
      worst(
        ([[0.28, "L", 1, -9.6e-5], [0.5, "L", 1, -1.0e-3], [0.28, "I", 2, -9.0e-11], [
          0.5,
          "I",
          2,
          -4.1e-8,
        ]] as const)
          .map((
            [spin, name, l, known],
          ) => [`${name}${l}, a/M = ${spin}`, relativeError(printedError(spin, name, l), known)]),
      ),
  },
  {
    name: "moment system: as printed, it has no root for L at a/M = 0.9",
    ...ALL_HOLD,
    why: "O_L² turns negative at a/M = 0.799",
    measure: () =>
      violations({
        "a root at 0.7": Math.abs(printedError(0.7, "L", 1)) < 0.01,
        "none at 0.9": Number.isNaN(printedError(0.9, "L", 1)),
        "the mass part still has one": Math.abs(printedError(0.9, "I", 2)) < 1e-3,
      }),
  },
  {
    name: "moment system: the two estimates that check its root",
    what: "the largest departure from 1 (or from 1.11 for the pair estimate at a/M = 0.99)",
    bound: { most: 5e-3 },
    why: "they converge algebraically; the pair estimate is 11% high where Im Ψ₂ is not monotonic",
    measure: () =>
      worst(
        ([[pairDifferenceSpin, 0.7, 1], [pairDifferenceSpin, 0.99, 1.11], [
          curvatureRankSpin,
          0.99,
          1,
        ]] as const)
          .map((
            [estimate, spin, ratio],
          ) => [
            `${estimate.name}, a/M = ${spin}`,
            relativeError(estimate(kerrCase(spin).horizon) / cHatOf(spin), ratio),
          ]),
      ),
  },
];
