import { existsSync } from "node:fs";
import { join } from "node:path";
import { shapeOf } from "../../core/analysis/analyze.ts";
import { valueAt } from "../../core/analysis/paths.ts";
import { resolutionFor } from "../../core/analysis/resolution.ts";
import { largestMagnitude, tabulate } from "../../core/math/arrays.ts";
import {
  add,
  distance,
  scale,
  subtract,
  unit,
  type Vec3,
  vectorAt,
} from "../../core/math/vector.ts";
import { gaussGrid } from "../../core/sphere/grid.ts";
import { buildHorizon } from "../../core/surface/horizon.ts";
import { meanRadius, positionsOf, radialGap } from "../../core/surface/shape.ts";
import { parseAhFinderDirect } from "../../io/shapes/ahfinderdirect.ts";
import { readShape } from "../../io/shapes/shape_file.ts";
import { openCatalog } from "../../io/catalog/catalog.ts";
import { readText } from "../../io/text.ts";
import { horizonGauge, kerrHole } from "../../synthetic/kerr.ts";
import { kerrCase } from "../cases.ts";
import { ALL_HOLD, type Check, hasWarning, relativeError, violations, worst } from "../check.ts";
import { eigenvalueByDifferences, KERR_STABILITY } from "../dynamics_checks.ts";
import { paperData } from "../spacetime_checks.ts";
import { DATA_FILES, type ReferenceRuns } from "./reference_runs.ts";

const AKV = "spin.approximateKilling";
const AXI = "multipoles.axisymmetric";
const KERR_AREA = 8 * Math.PI * (1 + Math.sqrt(1 - 0.49));
const [M2, J3, M4] = [-0.4470388, -0.2168584, 0.1141785];
const EXACT =
  "the slice is Kerr, so the values are exact; the tolerances are the stencil's error at this spacing";
const INDEPENDENT =
  "coordinate spins are the exact parameters; the rest is AHFinderDirect's or an independent analysis";

/** The points of a shape file, as AHFinderDirect wrote them. */
function peerPoints(runs: ReferenceRuns, name: string): Vec3[] {
  const path = join(runs.folder, name, "h.t0.ah1.gp");
  const { center, rays } = parseAhFinderDirect(readText(path), path);
  return rays.map(({ direction, radius }) => add(center, direction, radius));
}

function kerrTiltedChecks(runs: ReferenceRuns): Check[] {
  const name = "kerr-tilted";
  const given = { name, from: "shapes" } as const;
  const blind = { name, from: DATA_FILES };
  return [
    runs.check("on its shape: the area and both μ₂ spins", given, EXACT, [
      ["area", KERR_AREA, 1e-5],
      ["spin.kerrRicciMoment", 0.7, 1e-4],
      ["spin.kerrPsi2Moment", 0.7, 1e-4],
    ]),
    runs.check("on its shape: the invariant spins and the multipoles", given, EXACT, [
      [AKV, 0.7, 1e-6],
      ["spin.conformal", 0.7, 1e-6],
      ["spin.killingTransport", 0.7, 1e-4],
      [`${AXI}.M.2`, M2, 1e-4],
      [`${AXI}.J.3`, J3, 1e-4],
      [`${AXI}.M.4`, M4, 1e-3],
    ]),
    runs.check("with no guess: the area", blind, EXACT, [["area", KERR_AREA, 5e-6]]),
    runs.check("the stability eigenvalue", blind, EXACT, [[
      "stability",
      KERR_STABILITY[0.7],
      1e-3,
    ]]),
    runs.check("with no guess at order 8", { ...blind, order: 8 }, EXACT, [
      ["area", KERR_AREA, 5e-8],
      [AKV, 0.7, 5e-8],
      [`${AXI}.M.2`, M2, 2e-6],
      [`${AXI}.J.3`, J3, 2e-6],
      [`${AXI}.M.4`, M4, 1e-5],
      ...["I.2", "L.3", "I.4"].map((name) => `${AXI}.${name}`)
        .map((path) => [path, kerrCase(0.7).spacetime.exact[path], 1e-6] as const),
    ]),
    {
      name: "data: kerr-tilted, at order 6 the surface is nearer the ellipsoid than the peer's",
      what: "the ratio of the largest distances",
      bound: { most: 1 },
      why: "the exact horizon is known",
      async measure() {
        const hole = kerrHole({
          spin: 0.7,
          axis: [0.21988, -0.52007, 0.82534],
          center: [0.13, -0.21, 0.07],
        });
        const off = (point: Vec3): number =>
          distance(point, hole.center) * (1 - 1 / horizonGauge(hole, subtract(point, hole.center)));
        const [horizon] = await runs.horizons({ ...blind, order: 6 });
        const own = positionsOf(shapeOf(horizon.surface), gaussGrid(33));
        return largestMagnitude(tabulate(own.length / 3, (p) => off(vectorAt(own, p)))) /
          largestMagnitude(peerPoints(runs, name).map(off));
      },
    },
  ];
}

function puncturePairChecks(runs: ReferenceRuns): Check[] {
  const name = "puncture-pair";
  const given = { name, from: "shapes" } as const;
  return [
    runs.check("on its shape: the area, μ₂(Im Ψ̂₂) and ⟨R̂⟩", given, INDEPENDENT, [
      ["area", 53.0421, 2e-5],
      ["moments.imPsi2.2", 0.017922, 1e-3],
      ["diagnostics.meanRicci", 1, 1e-3],
    ]),
    runs.check("on its shape: the invariant spins", given, INDEPENDENT, [[AKV, 0.30045, 2e-4], [
      "spin.conformal",
      0.30026,
      2e-4,
    ]]),
    runs.check(
      "with no guess: the area and the shear",
      { name, from: DATA_FILES },
      INDEPENDENT,
      [
        ["area", 53.04214, 1e-6],
        ["isolation.shear", 0.239, 3e-3],
      ],
    ),
    {
      name: "data: puncture-pair, the spin vectors, and a warning that the spin is off the axis",
      ...ALL_HOLD,
      why: INDEPENDENT,
      async measure() {
        const [horizon] = await runs.horizons(given);
        const direction = unit(horizon.spinVector ?? [0, 0, 0]);
        return violations({
          "the coordinate spin, to 1e-4 in each part": [0.156021, 0.065965, 0.247601].every((
            part,
            i,
          ) => relativeError(horizon.coordinateSpinVector?.[i] ?? NaN, part) < 1e-4),
          "the direction, to 1e-3": distance(direction, [0.5532, 0.2126, 0.8054]) < 1e-3,
          "the warning": hasWarning(horizon, "spin-off-axis"),
        });
      },
    },
    {
      name: "data: puncture-pair, its shape has the same area in the spectral solution",
      what: "the relative error",
      bound: { most: 1e-4 },
      why: "both solve the same constraint",
      measure: () =>
        relativeError(
          buildHorizon(
            paperData().slice,
            readShape(runs.files(name, /^h\.t0/)[0]),
            resolutionFor(16),
          ).area,
          53.0421,
        ),
    },
  ];
}

const SYMMETRIC: Record<string, { area: number; spin?: number; symmetry: string }> = {
  "bitant": { area: 52.7884, spin: 0.26, symmetry: "z" },
  "quadrant-rot180": { area: 45.837, spin: 0.235, symmetry: "z,rot180" },
  "octant": { area: 50.0895, symmetry: "x,y,z" },
};

/** Seventeen-digit Kerr values from an independent quadrature, where they lie beside the data. */
function kerrTableChecks(path: string): Check[] {
  type Row = { a: number; area: number } & Record<"muRHat" | "muImPsi2Hat", Record<string, number>>;
  return !existsSync(path) ? [] : [{
    name: "data: analytic Kerr against the table of reference values",
    what: "the largest ratio of an error to 1e-9 of the value, or to 1e-12 where that vanishes,",
    bound: { most: 1 },
    why: "the table was computed to 70 digits",
    measure: () =>
      worst(
        (JSON.parse(readText(path)).cases as Row[]).filter(({ a }) => a <= 0.9).flatMap((row) => {
          const { values, spacetime } = kerrCase(row.a, true);
          const moments = ([["ricci", row.muRHat], ["imPsi2", row.muImPsi2Hat]] as const)
            .flatMap(([field, list]) =>
              Object.entries(list).map(([n, value]) => [`moments.${field}.${n}`, value] as const)
            );
          return [["area", row.area * spacetime.exact.mass ** 2] as const, ...moments].map((
            [key, exact],
          ) =>
            [
              `${key}, a/M = ${row.a}`,
              Math.abs(values[key] - exact) / (1e-9 * Math.abs(exact) || 1e-12),
            ] as const
          );
        }),
      ),
  }];
}

export function initialDataChecks(runs: ReferenceRuns): Check[] {
  return [
    ...kerrTableChecks(join(runs.folder, "..", "paper", "kerr-reference.json")),
    ...kerrTiltedChecks(runs),
    ...puncturePairChecks(runs),
    runs.check("on its shapes: the spins", { name: "binary", from: "shapes" }, INDEPENDENT, [[
      AKV,
      0.14866,
      3e-4,
    ]], [[AKV, 0.06165, 3e-4]]),
    runs.check(
      "with no guess: exactly two horizons",
      { name: "binary", from: DATA_FILES },
      INDEPENDENT,
      [["area", 16.7465, 3e-6]],
      [["area", 8.51233, 3e-6]],
    ),
    {
      name:
        "data: on three punctures, the stability eigenvalue is that of a finite difference of Θ",
      what: "the largest relative difference",
      bound: { most: 1e-4 },
      why: "the difference takes only first derivatives of the metric, and knows no operator",
      async measure() {
        const errors: [string, number][] = [];
        for (const name of ["binary", "puncture-pair"]) {
          const simulation = await openCatalog(runs.files(name, DATA_FILES));
          const { slice } = simulation.load(0);
          for (const found of (await runs.result({ name, from: DATA_FILES })).horizons) {
            const horizon = buildHorizon(slice, shapeOf(found.surface), resolutionFor(12));
            const expected = eigenvalueByDifferences(slice, horizon);
            errors.push([name, relativeError(valueAt(found, "stability"), expected)]);
          }
          simulation.close();
        }
        return worst(errors);
      },
    },
    {
      name: "data: binary, each hole has the momentum of the parameter file",
      what: "the larger length of the error",
      bound: { most: 1e-5 },
      why: "for Bowen-York data the integral is exactly that parameter",
      async measure() {
        const horizons = await runs.horizons({ name: "binary", from: DATA_FILES }, 2);
        return worst(horizons.map(({ momentum = [0, 0, 0] }, k) => [
          `horizon ${k + 1}`,
          distance(momentum, scale([-0.002, 0.14, 0.01], (-1) ** k)),
        ]));
      },
    },
    {
      name: "data: no Toolkit run of initial data is said to fail the constraints",
      ...ALL_HOLD,
      why: "they are in vacuum, and solved spectrally",
      async measure() {
        const statements: Record<string, boolean> = {};
        for (const name of ["kerr-tilted", "puncture-pair", "binary", ...Object.keys(SYMMETRIC)]) {
          const { horizons } = await runs.result({ name, from: DATA_FILES });
          statements[name] = !horizons.some((horizon) => hasWarning(horizon, "constraints"));
        }
        return violations(statements);
      },
    },
    {
      name: "data: the finder's radii agree with AHFinderDirect's, on three runs",
      what: "the largest difference, over the mean radius,",
      bound: { most: 1e-3 },
      why: "both carry the error of fourth-order interpolation",
      async measure() {
        const gaps: [string, number][] = [];
        for (const name of ["kerr-tilted", "puncture-pair", "binary"]) {
          const shape = shapeOf(
            (await runs.result({ name, from: DATA_FILES })).horizons[0].surface,
          );
          gaps.push([
            name,
            largestMagnitude(peerPoints(runs, name).map(radialGap(shape))) / meanRadius(shape),
          ]);
        }
        return worst(gaps);
      },
    },
    ...Object.entries(SYMMETRIC).flatMap(([name, { area, spin, symmetry }]) =>
      ([["with no flags", "folder"], ["on its shape", "shapes"], [
        "with no guess",
        DATA_FILES,
      ]] as const).map(([how, from]) =>
        runs.check(`symmetry ${symmetry}, ${how}`, { name, from }, INDEPENDENT, [[
          "area",
          area,
          1e-4,
        ], ...spin ? [["spin.coordinate", spin, 1e-4] as const] : []])
      )
    ),
  ];
}
