/** The rates, the velocity, the signature and the shear modes. */
import { analyze } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import { resolutionFor } from "../core/analysis/resolution.ts";
import type { HorizonResult } from "../core/analysis/result.ts";
import { findHorizon } from "../core/finder/single_horizon.ts";
import { range } from "../core/math/arrays.ts";
import { Complex } from "../core/math/complex.ts";
import { bisect } from "../core/math/roots.ts";
import {
  add,
  AXES,
  type Axes,
  distance,
  dot,
  frameAbout,
  norm,
  scale,
  unit,
  type Vec3,
  vec3,
} from "../core/math/vector.ts";
import type { Measurement } from "../core/measures/measure.ts";
import { SHEAR_LMAX } from "../core/measures/shear_modes.ts";
import { measureAll } from "../core/measures/table.ts";
import { binaryOf } from "../core/series/binary/binary.ts";
import { orbitOf, pairSamplesOf } from "../core/series/binary/orbit.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import { recentered, type Shape, shapeFromRadius, sphereShape } from "../core/surface/shape.ts";
import { bowenYork } from "../synthetic/bowen_york.ts";
import type { Puncture } from "../synthetic/conformally_flat.ts";
import { analyticSlice } from "../synthetic/formula/analytic_slice.ts";
import { Expr } from "../synthetic/formula/expression.ts";
import { dot as dotOf, type Exprs, minus, sin, symmetric } from "../synthetic/formula/functions.ts";
import { kerr } from "../synthetic/kerr.ts";
import { punctures } from "../synthetic/punctures.ts";
import { boxAround, exactShape, onGrid, type Spacetime } from "../synthetic/spacetime.ts";
import { BOOST, HOLE, valuesOn } from "./cases.ts";
import { type Check, IN_TOLERANCE, overTolerance, relativeError, worst } from "./check.ts";
import { plantedSeries } from "./planted_series.ts";
import { PERTURBED } from "./spacetime_checks.ts";
import { PlantedGauge, ratesByStep } from "./stepped_slice.ts";

const { mass, center } = HOLE;
const RATES = ["area", "spin", "mass"] as const;

const boosted = (spin: number): Spacetime => kerr({ ...HOLE, spin, boost: BOOST });

function onHorizon({ slice, horizon }: Spacetime, shape = horizon as Shape): HorizonResult {
  return analyze(slice, { shapes: [shape], frame: "coordinates" }).horizons[0];
}

const STRAIN = 0.01;

/**
 * Schwarzschild, γ_ij = Ψ⁴ δ_ij, with K_ij = ε Ψ⁴ (P E P − ½ P tr(P E P)), where P projects across the
 * radius and E = a a − b b. Its isotropic position is x + `distortion` M sin(…).
 */
export function plantedShear([a, b]: Axes, distortion = 0): Spacetime {
  const waves: Vec3[] = [[0.7, 1.2, -0.4], [-0.3, -0.6, 1.1], [1, -0.5, 0.4]];
  const slice = analyticSlice((x) => {
    const offset = minus(x, center);
    const y = offset.map((part, i) =>
      part.plus(sin(dotOf(offset, waves[i]).over(mass)).times(distortion * mass))
    );
    const r = dotOf(y, y).sqrt();
    const factor = r.pow(-1).times(mass / 2).plus(1).pow(4);
    const slopes = (f: Expr): Exprs => x.map((variable) => f.derivative(variable));
    const jacobian = x.map((variable) => y.map((part) => part.derivative(variable)));
    const [n, pa, pb] = [
      slopes(r),
      ...[a, b].map((axis) => slopes(dotOf(y, axis).over(r)).map((part) => part.times(r))),
    ];
    const trace = dotOf(y, b).pow(2).minus(dotOf(y, a).pow(2)).over(r.pow(2));
    const flat = (i: number, j: number): Expr => dotOf(jacobian[i], jacobian[j]);
    return {
      metric: symmetric((i, j) => factor.times(flat(i, j))),
      k: symmetric((i, j) =>
        pa[i].times(pa[j]).minus(pb[i].times(pb[j]))
          .minus(flat(i, j).minus(n[i].times(n[j])).times(trace, 0.5)).times(factor, STRAIN)
      ),
    };
  });
  const horizon = exactShape(
    center,
    (n) =>
      bisect(
        (r) =>
          norm(vec3((i) => r * n[i] + distortion * mass * Math.sin(r * dot(n, waves[i]) / mass))) -
          mass / 2,
        0,
        mass,
      ),
  );
  return { slice, box: boxAround(horizon), horizon, exact: {} };
}

const SHEAR_MODES = range(2, SHEAR_LMAX).flatMap((l) => range(-l, l).map((m) => [l, m]));

function shearMode(horizon: HorizonResult, l: number, m: number): Complex {
  const [re, im] = ["re", "im"].map((part) => valueAt(horizon, `shearModes.${part}.${l}.${m}`));
  return new Complex(re, im);
}

/** −ε R_A √(4π/5), the modes (2, ±2) for E = diag(1, −1, 0). */
const PLANTED = -STRAIN * 2 * mass * Math.sqrt(4 * Math.PI / 5);

/** Each σ_2m is linear in E, as Y_2m is in n n: it is E contracted with the tensor of conj(Y_2m). */
function turnedMode([a, b]: Axes, m: number): Complex {
  const conjugate = ([x, y, z]: Vec3): Complex => {
    const w = new Complex(x, -Math.sign(m) * y);
    return [
      new Complex(Math.sqrt(1.5) * z * z),
      w.times(-m * z),
      w.times(w).times(0.5),
    ][Math.abs(m)];
  };
  return conjugate(a).minus(conjugate(b)).times(PLANTED);
}

function measuredAndStepped(
  spacetime: Spacetime,
  guess: Shape,
): [Required<Measurement>, ReturnType<typeof ratesByStep>] {
  const gauge = new PlantedGauge();
  const { slice } = gauge.on(spacetime);
  const horizon = buildHorizon(slice, findHorizon(slice, guess, 20).shape, resolutionFor(20));
  return [measureAll(horizon), ratesByStep(slice, gauge, horizon)];
}

const PAIR: Puncture[] = [
  { mass: 0.5, position: [0.25, 0, 0], momentum: [0, 0.2, 0.03], spin: [0.05, 0.03, 0.08] },
  { mass: 0.5, position: [-0.25, 0, 0], momentum: [0, -0.2, -0.03], spin: [0, 0.06, -0.04] },
];

export const rateChecks: Check[] = [{
  name: "rates: boosted Kerr has its velocity, no rates, and a null signature",
  ...IN_TOLERANCE,
  why: "Kerr is stationary, and the rates are quadratic in the shear's round-off",
  measure: () =>
    overTolerance([0, 0.5, 0.9].flatMap((spin) => {
      const found = onHorizon(boosted(spin));
      return [
        [`the velocity at a/M = ${spin}`, distance(found.velocity as Vec3, BOOST), 1e-9],
        [`the signature at a/M = ${spin}`, Number(found.signature !== "null"), 0.5],
        ...RATES.map((name) =>
          [
            `the ${name} at a/M = ${spin}`,
            Math.abs(valueAt(found, `vacuumRates.${name}`)),
            1e-15,
          ] as const
        ),
      ] as const;
    })),
}, {
  name: "rates: the same on a grid of 0.1 M",
  ...IN_TOLERANCE,
  why: "the velocity has the error of the shape, and dA/dt that of the shear, squared",
  measure: () =>
    overTolerance([0.5, 0.9].flatMap((spin) => {
      const [found] = analyze(onGrid(boosted(spin), 0.1 * mass)).horizons;
      return [
        [`the velocity at a/M = ${spin}`, distance(found.velocity as Vec3, BOOST), 1e-4],
        [`the signature at a/M = ${spin}`, Number(found.signature !== "null"), 0.5],
        [`dA/dt at a/M = ${spin}`, Math.abs(valueAt(found, "vacuumRates.area")), 1e-7],
      ] as const;
    })),
}, {
  name: "rates: on solved punctures they are those of a step of the ADM equations",
  what: "the largest relative difference of dA/dt, dJ/dt, dM/dt and the velocity",
  bound: { most: 1e-4 },
  why: "the step has the residue of the constraints at first order",
  measure() {
    const [{ values, vectors }, stepped] = measuredAndStepped(
      punctures(PAIR),
      sphereShape([0, 0, 0], 0.55),
    );
    return worst([
      ["velocity", distance(vectors.velocity, stepped.velocity) / norm(stepped.velocity)],
      ...RATES.map((name) =>
        [name, relativeError(values[`vacuumRates.${name}`] as number, stepped[name])] as const
      ),
    ]);
  },
}, {
  name: "rates: with matter, the velocity's error estimate holds what that does",
  what: "the difference from a step of the ADM equations, over the estimate",
  bound: { least: 0.05, most: 1 },
  why: "these data leave ρ ≠ 0, which the step takes for matter without a stress",
  measure() {
    const spacetime = bowenYork({ mass, center, spin: scale(HOLE.axis, 0.5), momentum: BOOST });
    const [{ vectors, truncation }, stepped] = measuredAndStepped(
      spacetime,
      sphereShape(center, mass / 2),
    );
    return distance(vectors.velocity, stepped.velocity) / truncation.velocity;
  },
}, {
  name: "rates: the velocities follow an orbit with 1.3 slices to a turn",
  what: "the largest relative error of a frequency or of the number of turns",
  bound: { most: 1e-9 },
  why: "each slice has its own frequency; the holes are equal or unequal, on a shrinking ellipse",
  measure: () =>
    worst([0.5, 0.65].flatMap((share) => {
      const [x, y] = frameAbout(HOLE.axis);
      const omega = 0.02;
      const phaseAt = (t: number): number =>
        omega * t + 5e-7 * t * t + 0.04 * Math.sin(0.9 * omega * t);
      const rateAt = (t: number): number =>
        omega + 1e-6 * t + 0.036 * omega * Math.cos(0.9 * omega * t);
      const times = range(0, 8).map((k) => k * 2 * Math.PI / omega / 1.3);
      const histories = plantedSeries(times, (t) =>
        [share, share - 1].map((arm) => {
          const [cos, sin] = [Math.cos(phaseAt(t)), Math.sin(phaseAt(t))];
          const [n, along] = [add(scale(x, cos), y, sin), add(scale(y, cos), x, -sin)];
          const separation = 14 - 5e-4 * t;
          return {
            area: 16 * Math.PI * (mass * (1 - Math.abs(arm))) ** 2,
            spin: 0,
            center: add(center, n, arm * separation),
            velocity: scale(add(scale(n, -5e-4), along, separation * rateAt(t)), arm),
          };
        }));
      const turns = phaseAt(times[8]) / (2 * Math.PI);
      return [
        [`the turns, share ${share}`, relativeError(valueAt(binaryOf(histories), "orbits"), turns)],
        ...orbitOf(pairSamplesOf(histories)).map(({ time, frequency }) =>
          [
            `Ω at t = ${time}, share ${share}`,
            relativeError(frequency ?? NaN, rateAt(time)),
          ] as const
        ),
      ] as const;
    })),
}, {
  name: "shear modes: a planted shear has its modes, and they turn as spin-weighted modes do",
  what: "the largest error of a mode",
  bound: { most: 1e-9 },
  why: "the horizon is round, and E gives only l = 2",
  measure: () =>
    worst(
      [AXES, frameAbout(HOLE.axis), frameAbout(unit([2, 1, -1]), [0, 0, 1])].flatMap((axes, k) => {
        const found = onHorizon(plantedShear(axes));
        return SHEAR_MODES.map(([l, m]) =>
          [
            `(${l}, ${m}) in frame ${k}`,
            shearMode(found, l, m).minus(l === 2 ? turnedMode(axes, m) : 0).abs,
          ] as const
        );
      }),
    ),
}, {
  name: "shear modes: distorted coordinates keep the power of each l",
  what: "the largest error of √Σ_m |σ_lm|²",
  bound: { most: 1e-9 },
  why: "the round sphere belongs to the surface, up to a rotation",
  measure() {
    const found = onHorizon(plantedShear(frameAbout(HOLE.axis), 0.15));
    return worst(
      range(2, SHEAR_LMAX).map((l) => {
        const size = Math.hypot(...range(-l, l).map((m) => shearMode(found, l, m).abs));
        return [`l = ${l}`, Math.abs(size + (l === 2 ? Math.SQRT2 * PLANTED : 0))];
      }),
    );
  },
}, {
  name: "frame: I_lm, L_lm and σ_lm do not depend on the center about which a surface is given",
  what: "the largest difference of a mode",
  bound: { most: 1e-8 },
  why: "both expansions hold the surface to round-off",
  measure() {
    const spacetime = bowenYork(PERTURBED);
    const shape = shapeFromRadius(center, ([x, y, z]) => 0.7 + 0.05 * x * y + 0.03 * y * z * z, 3);
    const [one, other] = [shape, recentered(shape, add(center, [0.08, -0.05, 0.1]), 28)].map((
      given,
    ) => valuesOn(buildHorizon(spacetime.slice, given, resolutionFor(28))));
    const paths = Object.keys(one).filter((path) => /^(shearModes|multipoles\.general)/.test(path));
    return worst(paths.map((path) => [path, Math.abs(one[path] - other[path])]));
  },
}];
