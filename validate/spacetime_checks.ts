/** Exact statements on slices that are not Kerr-Schild. */
import { once } from "../core/math/memo.ts";
import { analyze } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import { resolutionFor } from "../core/analysis/resolution.ts";
import { largestMagnitude, multiply, range, tabulate } from "../core/math/arrays.ts";
import {
  distance,
  dot,
  norm,
  scale,
  subtract,
  unit,
  type Vec3,
  vectorAt,
} from "../core/math/vector.ts";
import { coordinateSpinVector } from "../core/measures/coordinate_spin.ts";
import { symmetryAxis } from "../core/measures/axisymmetric_multipoles.ts";
import type { KillingMode } from "../core/measures/killing_modes.ts";
import { findHorizon } from "../core/finder/single_horizon.ts";
import { constraints } from "../core/slice/curvature.ts";
import { SAMPLE } from "../core/slice/slice.ts";
import { gaussGrid } from "../core/sphere/grid.ts";
import { average } from "../core/surface/calculus.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import { positionsOf, radiusJet, shapeFromRadius, sphereShape } from "../core/surface/shape.ts";
import { SurfacePoint } from "../core/surface/surface_point.ts";
import { bowenYork, type BowenYorkParameters } from "../synthetic/bowen_york.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import example from "../synthetic/examples/painleve-gullstrand.json" with { type: "json" };
import otherExample from "../synthetic/examples/spinning-puncture.json" with { type: "json" };
import { kerrDistorted } from "../synthetic/kerr_distorted.ts";
import { kerrIsotropic } from "../synthetic/kerr_isotropic.ts";
import { punctures } from "../synthetic/punctures.ts";
import type { Spacetime } from "../synthetic/spacetime.ts";
import { tidal } from "../synthetic/tidal.ts";
import { typedMetric } from "../synthetic/typed_metric.ts";
import { BOOST, errorsOf, exactCase, HOLE, kerrCase } from "./cases.ts";
import { type Check, relativeError, worst } from "./check.ts";

const SPIN: Vec3 = [0.11, 0.23, -0.17];
const { mass, center } = HOLE;

export const PERTURBED: BowenYorkParameters = {
  mass,
  center,
  spin: SPIN,
  momentum: [0.08, -0.05, 0.03],
  perturbations: [{ l: 2, m: 0, amplitude: 0.12 }, { l: 2, m: -1, amplitude: 0.03 }, {
    l: 3,
    m: 2,
    amplitude: 0.01,
  }],
};

const distorted = once(() =>
  exactCase("distorted", kerrDistorted({ ...HOLE, spin: 0.7, boost: BOOST }))
);
const isotropic = once(() => exactCase("quasi-isotropic", kerrIsotropic({ ...HOLE, spin: 0.7 })));
const tide = once(() => exactCase("tidal", tidal(HOLE)));
const plain = once(() => exactCase("Bowen-York", bowenYork({ mass, center, spin: SPIN })));
const lumpy = once(() => {
  const shape = shapeFromRadius(
    center,
    ([x, y, z]) => 0.7 + 0.08 * x * y - 0.05 * z + 0.04 * x * z * z,
    3,
  );
  return buildHorizon(bowenYork(PERTURBED).slice, shape, resolutionFor(36));
});
export const paperData = once(() => punctures());

function largestViolation(
  { slice }: Spacetime,
  radius: number,
  kinds: readonly ("hamiltonian" | "momentum")[] = ["hamiltonian", "momentum"],
): number {
  const violation = constraints(slice, positionsOf(sphereShape(center, radius), gaussGrid(5)));
  return Math.max(...kinds.map((kind) => largestMagnitude(violation[kind])));
}

/** The residual of Re Ψ₂ = −R/4 + H/4 + (det k − det K)/(2 det q), which holds off the constraint surface too. */
function realPartResidual(): number {
  const { grid, shape, positions, psi, ricci } = lumpy();
  const { slice } = bowenYork(PERTURBED);
  const samples = slice.sample(positions, "expansion");
  const { hamiltonian } = constraints(slice, positions);
  const point = new SurfacePoint();
  const radius = radiusJet(shape, grid, 2);
  const det = (t: Float64Array): number => t[0] * t[2] - t[1] ** 2;
  return largestMagnitude(tabulate(grid.size, (p) => {
    point.moveTo(grid, radius, p);
    point.update(samples, p * SAMPLE.size);
    return psi[2].re[p] + (ricci[p] - hamiltonian[p]) / 4 -
      (det(point.k) - det(point.tangentialK)) / (2 * det(point.q));
  }));
}

const sheared = once(() =>
  exactCase(
    "sheared",
    bowenYork({ spin: [0, 0, 0.3] }),
    shapeFromRadius([0, 0, 0], ([, , z]) => 0.5 + 0.1 * z * z, 2),
  )
);

export const spacetimeChecks: Check[] = [
  {
    name: "constraints: every vacuum slice satisfies them",
    what:
      "the largest violation, over boosted, distorted and quasi-isotropic Kerr, the tide and Brill-Lindquist",
    bound: { most: 1e-12 },
    why: "round-off of exact derivatives",
    measure() {
      const three = brillLindquist([
        { mass, position: center },
        { mass: 0.4, position: [2, 1, 0] },
        { mass: 0.7, position: [0, -2, 1] },
      ]);
      const cases = [[kerrCase(0.7, true), 2.3], [distorted(), 2.3], [isotropic(), 0.7], [
        tide(),
        0.8,
      ], [{ name: "three holes", spacetime: three }, 0.8]] as const;
      return worst(
        cases.map(([{ name, spacetime }, radius]) => [name, largestViolation(spacetime, radius)]),
      );
    },
  },
  {
    name: "gauge: in distorted coordinates every invariant is exact",
    what: "the largest error of the spins, masses and multipoles",
    bound: { most: 1e-8 },
    why: "a change of coordinates changes no invariant",
    measure: () =>
      worst([
        ...errorsOf([distorted()], /^(?!multipoles)/),
        ...errorsOf([distorted()], /^multipoles/, "absolute"),
      ]),
  },
  {
    name: "gauge: in distorted coordinates the coordinate spin is wrong",
    what: "its relative error at rest",
    bound: { least: 1e-3 },
    why: "otherwise the distortion would test nothing",
    measure() {
      const { slice, horizon } = kerrDistorted({ ...HOLE, spin: 0.7 });
      return relativeError(
        norm(
          coordinateSpinVector(
            buildHorizon(slice, horizon ?? sphereShape(center, 1), resolutionFor(16)),
          ),
        ),
        0.7 * mass ** 2,
      );
    },
  },
  {
    name:
      "gauge: on the quasi-isotropic slice every invariant is exact, and the spin keeps its sign",
    what: "the largest absolute error",
    bound: { most: 1e-8 },
    why: "another slice cuts the same isolated horizon",
    measure: () =>
      worst([
        ...errorsOf([isotropic()], /./, "absolute"),
        [
          "the coordinate spin",
          Math.abs(dot(coordinateSpinVector(isotropic().horizon), HOLE.axis) - 0.7 * mass ** 2),
        ],
      ]),
  },
  {
    name: "tidal field: the area and I₀ to I₈, odd ones too",
    what: "the largest error against R̂ = −f″/2, and against the known I₂, I₃ and I₄",
    bound: { most: 1e-8 },
    why: "the horizon's 2-metric is known in closed form",
    measure: () =>
      worst([
        // χ keeps its sense when the tide is reversed, so the odd I_l change their sign.
        ...errorsOf(
          [tide(), exactCase("reversed", tidal({ ...HOLE, axis: scale(HOLE.axis, -1) }))],
          /./,
          "absolute",
        ),
        ...[-0.6936069944, -0.3064935397, 0.0395974264].map((known, k) =>
          [
            `I${k + 2}`,
            Math.abs(tide().values[`multipoles.axisymmetric.I.${k + 2}`] - known),
          ] as const
        ),
      ]),
  },
  {
    name: "Bowen-York: the coordinate spin is S for any ψ and any surface",
    what: "the error of the vector, about the puncture",
    bound: { most: 1e-9 },
    why: "it is a flux of the momentum constraint, which ψ does not enter",
    measure: () => distance(coordinateSpinVector(lumpy(), center), SPIN),
  },
  {
    name: "Bowen-York: the momentum constraint and Gauss-Bonnet hold off the Hamiltonian one",
    what: "the larger error",
    bound: { most: 1e-9 },
    why:
      "B_ij is symmetric exactly when the momentum constraint holds, and Gauss's equation is pure geometry",
    measure: () =>
      Math.max(
        largestViolation(bowenYork(PERTURBED), 0.7, ["momentum"]),
        Math.abs(average(lumpy(), lumpy().ricciHat) - 1),
      ),
  },
  {
    name: "Bowen-York: the Hamiltonian constraint is violated by −K_ij K^ij",
    what: "the largest relative error of H = −18 S² sin²θ/(ψ¹² r⁶)",
    bound: { most: 1e-9 },
    why: "ψ is harmonic, so ³R vanishes",
    measure() {
      const { spacetime, horizon: { positions, grid } } = plain();
      const { hamiltonian } = constraints(spacetime.slice, positions);
      const size = 18 * dot(SPIN, SPIN) / (2 ** 12 * (mass / 2) ** 6);
      return largestMagnitude(
        hamiltonian.map((h, p) =>
          h / size + 1 - dot(vectorAt(grid.directions, p), unit(SPIN)) ** 2
        ),
      );
    },
  },
  {
    name: "Bowen-York: Re Ψ₂ obeys the identity that survives H ≠ 0",
    what: "the largest residual on a lumpy surface",
    bound: { most: 1e-9 },
    why: "it follows from Gauss's equation alone",
    measure: realPartResidual,
  },
  {
    name: "Bowen-York: on r = m/2, the area, Θ, R̂, Im Ψ̂₂, L_l and ψ̂_n are exact",
    what: "the largest error",
    bound: { most: 1e-9 },
    why: "all are known in closed form for ψ = 1 + m/2r",
    measure() {
      const { horizon: { imPsi2Hat, ricciHat, expansion, positions }, values } = plain();
      const dipole = (p: number): number =>
        -3 * dot(SPIN, unit(subtract(vectorAt(positions, p), center))) / (4 * mass ** 2);
      return worst([
        ...errorsOf([plain()], /./),
        ["Im Ψ̂₂", largestMagnitude(imPsi2Hat.map((value, p) => value - dipole(p)))],
        ["R̂ and Θ", largestMagnitude([...ricciHat.map((value) => value - 1), ...expansion])],
        ["μ₂(R̂), which shows no spin", values["moments.ricci.2"]],
        ...[0, ...range(2, 8)].map((l) =>
          [`L${l}`, Math.abs(values[`multipoles.axisymmetric.L.${l}`])] as const
        ),
      ]);
    },
  },
  {
    name: "Bowen-York: J₁ = |S| for an axisymmetric ψ on a coordinate sphere",
    what: "the relative error",
    bound: { most: 1e-9 },
    why: "the sphere has no shear",
    measure() {
      const perturbations = [{ l: 2, m: 0, amplitude: 0.1 }, { l: 3, m: 0, amplitude: -0.04 }];
      const { values } = exactCase(
        "axisymmetric",
        bowenYork({ mass, center, spin: [0, 0, 0.4], perturbations }),
        sphereShape(center, 0.8),
      );
      return relativeError(values["multipoles.axisymmetric.J.1"], 0.4);
    },
  },
  {
    name: "agreement: on a sheared surface J₁ from Im Ψ₂ is 0.2958, not 0.3",
    what: "the difference from 0.2958",
    bound: { most: 5e-5 },
    why: "the shear term of Codazzi's equation is missing from Im Ψ₂; the value has four decimals",
    measure: () => Math.abs(sheared().values["multipoles.axisymmetric.J.1"] - 0.2958),
  },
  {
    name: "agreement: with the shear term, Ω and the Killing-field spins give 0.3 there",
    what: "the largest relative error",
    bound: { most: 1e-9 },
    why: "the surface is axisymmetric, and ∂_φ its Killing field",
    measure() {
      const { horizon, values } = sheared();
      const fromOmega = average(
        horizon,
        multiply(horizon.spinFunction, (symmetryAxis(horizon) as KillingMode).chi),
      ) * horizon.area ** 2 / (32 * Math.PI ** 2);
      const spins = ["approximateKilling", "conformal", "killingTransport"].map((name) =>
        [name, values[`spin.${name}`]] as const
      );
      return worst(
        [["Ω", fromOmega] as const, ...spins].map((
          [name, spin],
        ) => [name, relativeError(spin, 0.3)]),
      );
    },
  },
  {
    name: "punctures: the paper's data have the ADM mass 1.03812",
    what: "the relative error",
    bound: { most: 1e-4 },
    why: "the value is that of the Einstein Toolkit's TwoPunctures",
    measure: () => relativeError(paperData().admMass, 1.03812),
  },
  {
    name: "punctures: the horizon of the paper's data has the area 53.0421",
    what: "the relative error",
    bound: { most: 1e-4 },
    why: "the value is that of the Einstein Toolkit's AHFinderDirect",
    measure() {
      const found = findHorizon(paperData().slice, sphereShape([0, 0, 0], 0.55), 10);
      return relativeError(
        buildHorizon(paperData().slice, found.shape, resolutionFor(12)).area,
        53.0421,
      );
    },
  },
  {
    name: "punctures: the solved data satisfy the Hamiltonian constraint",
    what: "the largest violation, for one puncture with spin and momentum, and for the paper's two",
    bound: { most: 1e-4 },
    why:
      "u is only twice differentiable at a puncture, so convergence is algebraic; unsolved, it is above 1e-3",
    measure: () =>
      Math.max(
        largestViolation(
          punctures([{ mass, position: center, spin: SPIN, momentum: [0.1, 0.2, -0.1] }]),
          0.65,
        ),
        largestViolation(paperData(), 0.8),
      ),
  },
  {
    name: "typed metrics: both examples give their exact area and spin",
    what: "the largest error, with no guess",
    bound: { most: 1e-10 },
    why:
      "formulas have exact derivatives; one example has a flat 3-metric, which the search must handle",
    async measure() {
      const errors: [string, number][] = [];
      for (const [file, m, spin] of [[example, 1.3, 0], [otherExample, 0.9, 0.2]] as const) {
        const { slice, box } = await typedMetric(JSON.stringify(file));
        const [horizon] = analyze(slice, { box, quick: true }).horizons;
        errors.push(["area", relativeError(valueAt(horizon, "area"), 16 * Math.PI * m * m)], [
          "spin",
          Math.abs(valueAt(horizon, "spin.approximateKilling") - spin),
        ]);
      }
      return worst(errors);
    },
  },
];
