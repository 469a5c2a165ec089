/** How the measures converge with the Cartesian spacing. */
import { resolutionFor } from "../core/analysis/resolution.ts";
import { findHorizon } from "../core/finder/single_horizon.ts";
import { range, rootMeanSquare } from "../core/math/arrays.ts";
import { cached, once } from "../core/math/memo.ts";
import { scale, type Vec3 } from "../core/math/vector.ts";
import { cHatOf } from "../core/measures/kerr.ts";
import { DECLARED } from "../core/measures/table.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import { newtonStep } from "../core/finder/newton.ts";
import { type Shape, sphereShape, withLmax } from "../core/surface/shape.ts";
import { bowenYork } from "../synthetic/bowen_york.ts";
import { onGrid, type Spacetime } from "../synthetic/spacetime.ts";
import { componentsOn, HOLE, kerrCase, kerrMoments, type Values, valuesOn } from "./cases.ts";
import {
  ALL_HOLD,
  type Check,
  type ConvergencePlot,
  lowest,
  slopeOf,
  violations,
} from "./check.ts";
import { PERTURBED } from "./spacetime_checks.ts";
import { PlantedGauge } from "./stepped_slice.ts";

/** In units of M. The last three are the paper's. */
const SPACINGS = [0.2, 0.14, 0.1, 0.07, 0.048, 0.035, 0.025];
/** One grid's signed error can cross zero, so the errors of several are averaged. */
const OFFSETS: readonly Vec3[] = [[0.5, 0.5, 0.5], [0.13, 0.71, 0.37], [0.83, 0.29, 0.09], [
  0.41,
  0.03,
  0.77,
]];

interface Study {
  order: number;
  spacetime: Spacetime;
  shape: Shape;
  /** Whether the surface is moved to Θ = 0 on each grid. */
  isHorizon: boolean;
  lmax: number;
  offsets: number;
  /** The length to which the spacings refer. */
  unit: number;
  exact: Values;
}

interface Errors {
  exact: number;
  /** The rms over the grids, at each spacing. */
  absolute: number[];
}

type ErrorsByPath = Map<string, Errors>;

function errorsBySpacing(
  { order, spacetime, shape, isHorizon, lmax, offsets, unit, exact }: Study,
): ErrorsByPath {
  const runs = SPACINGS.map((spacing) =>
    OFFSETS.slice(0, offsets).map((offset) => {
      const slice = onGrid(spacetime, spacing * unit, { offset }).withWidth(order + 2);
      const surface = isHorizon ? newtonStep(slice, withLmax(shape, lmax)) as Shape : shape;
      return componentsOn(buildHorizon(slice, surface, resolutionFor(lmax)));
    })
  );
  return new Map(
    Object.entries(exact).map(([path, value]) => [
      path,
      {
        exact: value,
        absolute: runs.map((grids) => rootMeanSquare(grids.map((values) => values[path] - value))),
      },
    ]),
  );
}

const studies = new Map<string, ErrorsByPath>();

function kerrErrors(order: number, boosted: boolean): ErrorsByPath {
  return cached(studies, `${order} ${boosted}`, () => {
    const { spacetime, horizon } = kerrCase(0.7, boosted);
    const values = componentsOn(horizon);
    const zero = { "isolation.psi0": 0, "isolation.psi1": 0, "isolation.psi2": 0 };
    // Methods that are not exact on Kerr converge to what they give without a grid.
    const exact = { ...values, ...spacetime.exact, ...kerrMoments(cHatOf(0.7)), ...zero };
    const [lmax, offsets] = [order === 4 ? 16 : 20, order === 8 ? 2 : 4];
    return errorsBySpacing({
      order,
      spacetime,
      shape: spacetime.horizon as Shape,
      isHorizon: true,
      lmax,
      offsets,
      unit: HOLE.mass,
      exact,
    });
  });
}

const perturbedErrors = once(() => {
  const spacetime = bowenYork(PERTURBED);
  const shape = sphereShape(HOLE.center, HOLE.mass / 2);
  const lmax = 16;
  const exact = valuesOn(buildHorizon(spacetime.slice, shape, resolutionFor(lmax)));
  // This surface has a quarter of the coordinate radius of Kerr-Schild's, so the spacings shrink with it.
  return errorsBySpacing({
    order: 4,
    spacetime,
    shape,
    isHorizon: false,
    lmax,
    offsets: 4,
    unit: HOLE.mass / 4,
    exact,
  });
});

/** A moving puncture has shear, and so rates that are not 0. */
const radiatingErrors = once(() => {
  const { mass, center, axis } = HOLE;
  const moving = bowenYork({ mass, center, spin: scale(axis, 0.5), momentum: [0.4, -0.2, 0.3] });
  const spacetime = new PlantedGauge().on(moving);
  const lmax = 16;
  const { shape } = findHorizon(spacetime.slice, sphereShape(center, mass / 2), lmax);
  const exact = componentsOn(buildHorizon(spacetime.slice, shape, resolutionFor(lmax)));
  const study = { order: 4, spacetime, shape, isHorizon: true, lmax, offsets: 2, unit: mass / 2 };
  return errorsBySpacing({ ...study, exact });
});

/** The round-off floor of a relative error. Where second derivatives enter, 1/spacing² raises it. */
function floorOf(path: string): number {
  return /Extremum|Minimum|psi[01]|fromMoments|ricci|I\.[46]/.test(path) ? 2e-10 : 2e-13;
}

function slopeCheck(
  name: string,
  least: number,
  errors: () => [string, ErrorsByPath][],
  paths: RegExp,
): Check {
  return {
    name: `convergence: ${name}`,
    what: "the least slope of the error against the spacing, from 0.2 to 0.025,",
    bound: { least },
    why:
      "the nominal order, less the scatter of the fit; points on the round-off floor are left out",
    measure() {
      const curves: ConvergencePlot["curves"] = errors().flatMap(([suffix, byPath]) =>
        [...byPath].filter(([path]) => paths.test(path)).map(([path, { exact, absolute }]) => {
          const y = absolute.map((error) => error / Math.abs(exact || 1));
          return {
            label: path.replace(/^(spin|moments|multipoles(\.axisymmetric)?|isolation)\./, "") +
              suffix,
            x: SPACINGS,
            y,
            slope: slopeOf(SPACINGS, y, floorOf(path)),
          };
        })
      );
      const shown = curves.toSorted((a, b) => (a.slope ?? 0) - (b.slope ?? 0)).slice(0, 7);
      return {
        ...lowest(curves.map(({ label, slope }) => [label, slope ?? NaN])),
        plot: { x: "spacing (M)", y: "rms relative error", curves: shown },
      };
    },
  };
}

const GROUPS: Record<string, RegExp> = {
  "the area and the mass": /^(area|mass)$/,
  "the moments μ_n": /^moments\.(ricci|imPsi2\.(10|[2468]))/,
  "the spins from Killing fields and the moment system":
    /^spin\.(approximateKilling|conformal|killingTransport|moments)/,
  "the spins from Kerr's formulas": /^spin\.kerr/,
  "the multipoles I₂, L₃ and I₄, by each method":
    /^multipoles\.(axisymmetric\.(I\.[24]|L\.3)|fromMoments\.(I\.[24]|L\.3)|general\.(I\.[24]|L\.3)\.0)$/,
  "the coordinate and adapted spins, and the isolation integrals":
    /^(spin\.(coordinate|adapted)|isolation)/,
};
const EVERY_MEASURE = new RegExp(Object.values(GROUPS).map(({ source }) => source).join("|"));

const ROUND_OFF = 1e-13;

/** The declared quantities that have no order of convergence, and what their errors must be instead. */
const WITHOUT_ORDER = [{
  paths: /^multipoles\.fromMoments\.(I\.[13579]|L\.(10|[02468]))$/,
  why: "the moment system assumes a mirror, and gives no value",
  holds: Number.isNaN,
}, {
  paths: /^multipoles\.fromMoments\.constants\./,
  why: "only the printed system has them",
  holds: Number.isNaN,
}, {
  paths: /^diagnostics\.momentResidual\./,
  why: "the moment system is solved to round-off on any grid",
  holds: (error: number): boolean => error < ROUND_OFF,
}, {
  paths: /^multipoles\.general\.L\.1\.-?1$/,
  why: "the frame makes them 0",
  holds: (error: number): boolean => error < ROUND_OFF,
}];

/** The error of a declared quantity at each spacing, at rest and boosted; NaN where it has no value. */
function errorsOfDeclared(path: string): number[][] {
  const parts = DECLARED.get(path)?.kind === "vector"
    ? range(0, 2).map((i) => `${path}.${i}`)
    : [path];
  return [false, true].map((boosted) =>
    SPACINGS.map((_, k) =>
      Math.hypot(...parts.map((part) => kerrErrors(4, boosted).get(part)?.absolute[k] ?? NaN))
    )
  );
}

/** The orders m of one degree are the components of one tensor, and so have one error, as a vector has. */
function slopesOfDeclared(): [string, number][] {
  const tensors = new Map<string, number[][][]>();
  for (const path of DECLARED.keys()) {
    if (WITHOUT_ORDER.some(({ paths }) => paths.test(path))) continue;
    const name = path.match(/^(multipoles\.general\.[IL]|shearModes\.\w+)\.\d+/)?.[0] ?? path;
    cached(tensors, name, () => []).push(errorsOfDeclared(path));
  }
  return [...tensors].flatMap(([name, components]) =>
    ["", ", boosted"].map((suffix, run): [string, number] => {
      const errors = SPACINGS.map((_, k) => Math.hypot(...components.map((one) => one[run][k])));
      return [name + suffix, slopeOf(SPACINGS, errors)];
    })
  );
}

export const convergenceChecks: Check[] = [
  {
    name: "convergence: every declared quantity, order 4",
    what: "the least slope of the error against the spacing, from 0.2 to 0.025,",
    bound: { least: 3.7 },
    why: "a quantity is studied as soon as a measure declares it, and fails if it has no value",
    measure: () => lowest(slopesOfDeclared()),
  },
  {
    name: "convergence: the declared quantities that have no order",
    ...ALL_HOLD,
    why: WITHOUT_ORDER.map(({ why }) => why).join("; "),
    measure: () =>
      violations(Object.fromEntries(WITHOUT_ORDER.map(({ paths, why, holds }) => {
        const errors = [...DECLARED.keys()].filter((path) => paths.test(path))
          .flatMap(errorsOfDeclared).flat();
        return [why, errors.length > 0 && errors.every(holds)];
      }))),
  },
  ...Object.entries(GROUPS).map(([group, paths]) =>
    slopeCheck(
      `${group}, order 4`,
      3.7,
      () => [["", kerrErrors(4, false)], [", boosted", kerrErrors(4, true)]],
      paths,
    )
  ),
  slopeCheck(
    "the rates, the velocity and the shear of a moving puncture, order 4",
    3.7,
    () => [["", radiatingErrors()]],
    /^(vacuumRates|velocity|shearModes\.\w+\.2\.)/,
  ),
  slopeCheck("every measure, order 6", 5.4, () => [["", kerrErrors(6, false)]], EVERY_MEASURE),
  slopeCheck("every measure, order 8", 7.2, () => [["", kerrErrors(8, false)]], EVERY_MEASURE),
  slopeCheck(
    "the perturbed Bowen-York metric, order 4",
    3.7,
    () => [["", perturbedErrors()]],
    /^(area|moments\.(ricci|imPsi2\.(10|[2468]))|spin\.(approximateKilling|conformal|coordinate)|multipoles\.axisymmetric\.(I\.[24]|L\.3))/,
  ),
];
