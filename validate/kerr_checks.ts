/** Every measure on analytic Kerr, with exact derivatives. */
import { once } from "../core/math/memo.ts";
import { analyze } from "../core/analysis/analyze.ts";
import { quantitiesOf, valueAt } from "../core/analysis/paths.ts";
import { range, sumOver } from "../core/math/arrays.ts";
import { add, cross, distance, scale, unit } from "../core/math/vector.ts";
import { weylIntegral } from "../core/measures/isolation.ts";
import { cHatOf, kerrRicciHat } from "../core/measures/kerr.ts";
import { measureAll } from "../core/measures/table.ts";
import { gaussLegendre, zonalHarmonics } from "../core/sphere/legendre.ts";
import { recentered, type Shape } from "../core/surface/shape.ts";
import { kerr } from "../synthetic/kerr.ts";
import { onGrid } from "../synthetic/spacetime.ts";
import {
  atRestAndBoosted,
  errorsOf,
  type ExactCase,
  exactCase,
  HOLE,
  kerrCase,
  kerrMoments,
} from "./cases.ts";
import { ALL_HOLD, type Check, relativeError, violations, worst } from "./check.ts";

const SPINS = [0.05, 0.28, 0.7, 0.9, 0.99];
const M2 = HOLE.mass ** 2;
const SPECTRAL = "the method is exact on Kerr, and the surface is resolved to 1e-10";

function exactOnKerr(subject: string, paths: RegExp, most: number, kind?: "absolute"): Check {
  return {
    name: `Kerr: ${subject}`,
    what: `the largest ${kind ?? "relative"} error at five spins, at rest and boosted,`,
    bound: { most },
    why: SPECTRAL,
    measure: () => worst(errorsOf(atRestAndBoosted(SPINS), paths, kind)),
  };
}

function withMoments(item: ExactCase): ExactCase {
  return {
    ...item,
    spacetime: {
      ...item.spacetime,
      exact: kerrMoments(cHatOf(item.spacetime.exact.dimensionlessSpin)),
    },
  };
}

const across = once(() =>
  exactCase(
    "across",
    kerr({ ...HOLE, spin: 0.7, boost: scale(unit(cross(HOLE.axis, [1, 0, 0])), 0.5) }),
  )
);

export const kerrChecks: Check[] = [
  exactOnKerr("area, masses and J/M²", /^(area|mass|irreducibleMass|dimensionlessSpin)$/, 1e-9),
  exactOnKerr("the approximate-Killing spin", /approximateKilling/, 1e-8),
  exactOnKerr("the conformal spin", /conformal/, 1e-8),
  exactOnKerr("the Killing-transport spin", /killingTransport/, 1e-8),
  exactOnKerr("spin and mass from each μ₂", /kerr\w+Moment/, 1e-8),
  exactOnKerr("spin and mass from the equatorial circumference", /kerrCircumference/, 1e-6),
  exactOnKerr("spin and mass from each extremum of R", /kerrExtremum|kerrMinimum/, 1e-6),
  exactOnKerr("the direct I_l and L_l to l = 8", /axisymmetric/, 1e-8, "absolute"),
  {
    name: "Kerr: μ₂ to μ₁₀ of both fields",
    what: "the largest relative error up to a/M = 0.9",
    bound: { most: 1e-9 },
    why: "they are plain averages, which converge spectrally",
    measure: () =>
      worst(
        errorsOf(atRestAndBoosted(SPINS.slice(0, 4)).map(withMoments), /ricci|imPsi2\.(10|[2468])/),
      ),
  },
  {
    name: "Kerr: the odd moments of Im Ψ̂₂ vanish",
    what: "the largest of them up to a/M = 0.9",
    bound: { most: 1e-12 },
    why: "Im Ψ₂ is odd in χ",
    measure: () =>
      worst(errorsOf(atRestAndBoosted(SPINS.slice(0, 4)).map(withMoments), /imPsi2\.[3579]/)),
  },
  {
    name: "Kerr: the isolation integrals vanish",
    what: "the largest of ψ̂₀, ψ̂₁ and ψ̂₂",
    bound: { most: 1e-9 },
    why:
      "the outgoing normal is a principal null direction; the printed choice of m gives ψ̂₀ = 2.48",
    measure: () =>
      worst(
        atRestAndBoosted(SPINS).flatMap(({ name, values }) =>
          range(0, 2).map((n) => [`ψ̂${n}, ${name}`, values[`isolation.psi${n}`]] as const)
        ),
      ),
  },
  {
    name: "Kerr: Gauss-Bonnet holds and the expansion vanishes",
    what: "the largest |⟨R̂⟩ − 1| or rms Θ·R_A",
    bound: { most: 1e-10 },
    why: "round-off, through two derivatives of the shape",
    measure: () =>
      worst(
        atRestAndBoosted(SPINS).map(({ name, values }) => [
          name,
          Math.max(Math.abs(values["diagnostics.meanRicci"] - 1), values["diagnostics.expansion"]),
        ]),
      ),
  },
  {
    name: "Kerr: the spin vectors point along the axis, and the center is the hole's",
    what: "the largest error of the three vectors at rest",
    bound: { most: 1e-9 },
    why: "this fixes the sign of J, which the paper prints reversed",
    measure() {
      const { vectors } = measureAll(kerrCase(0.7).horizon);
      const spin = scale(HOLE.axis, 0.7 * M2);
      return Math.max(
        distance(vectors.spinVector, spin),
        distance(vectors.coordinateSpinVector, spin),
        distance(vectors.center, HOLE.center),
      );
    },
  },
  {
    name: "Kerr: M₂, M₄, J₃ and J₅ with dimensions",
    what: "the largest difference from their values at a/M = 0.8",
    bound: { most: 1e-8 },
    why: "the reference values have eight decimals",
    measure() {
      const reference = {
        "M.2": -0.61885654,
        "M.4": 0.21471729,
        "J.3": -0.33829536,
        "J.5": 0.10380430,
      };
      return worst(
        Object.entries(reference).map(([key, exact]) => [
          key,
          Math.abs(
            kerrCase(0.8).values[`multipoles.axisymmetric.${key}`] /
                HOLE.mass ** (Number(key[2]) + 1) - exact,
          ),
        ]),
      );
    },
  },
  {
    name: "Kerr: I₂₀, L₁₀ and L₃₀ of the multipoles that need no symmetry",
    what: "the largest difference from their values at a/M = 0.7",
    bound: { most: 1e-8 },
    why: "the reference values follow from n_z = tanh(artanh χ − β̂²χ)",
    measure: () =>
      worst(
        atRestAndBoosted([0.7]).flatMap(({ name, values }) =>
          Object.entries({ "I.2.0": -0.7195804991, "L.1.0": 1.1709299796, "L.3.0": -0.3440379866 })
            .map(([key, exact]) =>
              [`${key}, ${name}`, Math.abs(values[`multipoles.general.${key}`] - exact)] as const
            )
        ),
      ),
  },
  {
    name: "Kerr: the power of I_lm is that of m = 0 alone, by quadrature",
    what: "the largest difference to l = 8, at a/M = 0.9, boosted",
    bound: { most: 1e-8 },
    why: SPECTRAL,
    measure() {
      const c = cHatOf(0.9);
      const { nodes, weights } = gaussLegendre(64);
      const harmonic = (l: number, chi: number): number =>
        zonalHarmonics(l, Math.tanh(Math.atanh(chi) - c * c / (1 + c * c) * chi))[l];
      return worst(
        range(0, 8).map((l) => {
          const exact = Math.PI *
            sumOver(64, (i) => weights[i] * kerrRicciHat(c, nodes[i]) * harmonic(l, nodes[i]));
          return [
            `l = ${l}`,
            Math.abs(kerrCase(0.9, true).values[`multipoles.general.powerI.${l}`] - exact ** 2),
          ];
        }),
      );
    },
  },
  {
    name: "Kerr: the equator's loop has the eigenvalues 1 and exp(±2πi(1+ĉ²)^{3/2})",
    what: "the largest error of the eigenvalue or the angle, at a/M = 0.7",
    bound: { most: 1e-8 },
    why: "an integrator of order 8 on spectral coefficients",
    measure() {
      const { values } = kerrCase(0.7);
      const angle = 2 * Math.PI * ((1 + cHatOf(0.7) ** 2) ** 1.5 - 1);
      return Math.max(
        Math.abs(values["diagnostics.loopEigenvalue"] - 1),
        Math.abs(values["diagnostics.loopAngle"] - angle),
      );
    },
  },
  {
    name: "Kerr: Killing transport survives the degenerate loop at a/M = 0.9656",
    what: "the relative error",
    bound: { most: 1e-6 },
    why: "there the equator singles out nothing, and another latitude must serve",
    measure: () => worst(errorsOf([kerrCase(0.9656)], /killingTransport/)),
  },
  {
    name: "Kerr: the adapted spin is exact at rest",
    what: "the largest relative error",
    bound: { most: 1e-6 },
    why: "there ∂_φ of the adapted coordinates is the Killing field",
    measure: () =>
      worst(
        SPINS.map((
          spin,
        ) => [`a/M = ${spin}`, relativeError(kerrCase(spin).values["spin.adapted"], spin * M2)]),
      ),
  },
  {
    name: "Kerr: ∮|Ψ₃| dA = 5.23 and ∮|Ψ₄| dA = 2.48 at a/M = 0.7",
    what: "the larger difference",
    bound: { most: 0.005 },
    why: "the reference values have two decimals; the tetrad is not transverse",
    measure: () =>
      Math.max(
        ...[5.23, 2.48].map((exact, k) =>
          Math.abs(weylIntegral(kerrCase(0.7).horizon, 3 + k) - exact)
        ),
      ),
  },
  {
    name: "Kerr: without spin, each method gives 0 or a reason, and there is no axis",
    ...ALL_HOLD,
    why: "a round sphere has no poles to find",
    measure() {
      const still = kerr(HOLE);
      const shapes = [still.horizon as Shape];
      return violations(
        Object.fromEntries([still.slice, onGrid(still, 0.17)].flatMap((slice, k) => {
          const [horizon] = analyze(slice, { shapes }).horizons;
          const where = k ? "on a grid" : "analytic";
          const { value, error } = horizon.multipoles.axisymmetric.I[0] as {
            value: number;
            error: number;
          };
          return [
            ...quantitiesOf(horizon.spin).map((
              [name, q],
            ) => [
              `${name}, ${where}`,
              q.value === null ? q.reason.length > 10 : q.value <= (q.error ?? 0) + 1e-12,
            ]),
            [
              `I₀ = √π, ${where}`,
              Math.abs(value - Math.sqrt(Math.PI)) <= error + 1e-12 && error < 1e-3,
            ],
            [`no axis, ${where}`, horizon.spinVector?.every((x) => x === 0)],
          ];
        })),
      );
    },
  },
  {
    name: "Kerr: I₂ at a/M = 0.05 on a grid of spacing 0.1 M",
    what: "the relative error",
    bound: { most: 1e-3 },
    why: "the shear form of the eigenproblem keeps the axis; the form with R would miss by 33%",
    measure() {
      const { spacetime } = kerrCase(0.05);
      const path = "multipoles.axisymmetric.I.2";
      const [horizon] = analyze(onGrid(spacetime, 0.1 * HOLE.mass), {
        shapes: [spacetime.horizon as Shape],
        quick: true,
      }).horizons;
      return relativeError(valueAt(horizon, path), spacetime.exact[path]);
    },
  },
  {
    name: "agreement: a boost of 0.5 across the spin makes the coordinate spin 0.775369",
    what: "the difference, at a/M = 0.7",
    bound: { most: 1e-6 },
    why: "flat rotations are not the horizon's symmetry; the value has six decimals",
    measure: () => Math.abs(across().values["spin.coordinate"] / M2 - 0.775369),
  },
  {
    name: "agreement: under that boost the eight invariant spins stay 0.7",
    what: "the largest relative error",
    bound: { most: 1e-8 },
    why: SPECTRAL,
    measure: () => worst(errorsOf([across()], /^spin\./)),
  },
  {
    name: "gauge: moving the center of the expansion changes no invariant",
    what: "the largest error, with the center moved by a fifth of the radius",
    bound: { most: 1e-8 },
    why: "the directions from the center are only coordinates on the surface",
    measure() {
      const { spacetime } = kerrCase(0.7);
      const shape = recentered(spacetime.horizon as Shape, add(HOLE.center, [0.3, 0.25, -0.2]), 26);
      return worst(errorsOf([exactCase("off center", spacetime, shape)], /./, "absolute"));
    },
  },
];
