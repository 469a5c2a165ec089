import { analyze } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import { resolutionFor } from "../core/analysis/resolution.ts";
import { range } from "../core/math/arrays.ts";
import { add, distance, scale, unit, type Vec3 } from "../core/math/vector.ts";
import { gridSlice } from "../core/slice/grid_slice.ts";
import { computedPatch, type Lattice } from "../core/slice/patch.ts";
import type { Box } from "../core/slice/slice.ts";
import { converge } from "../core/surface/finder.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import { findHorizons, type SearchOptions } from "../core/surface/search.ts";
import {
  lmaxOf,
  meanRadius,
  type Shape,
  shapeFromRadius,
  sphereShape,
} from "../core/surface/shape.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { analyticSlice } from "../synthetic/formula/analytic_slice.ts";
import { symmetric } from "../synthetic/formula/functions.ts";
import { horizonGauge, kerr, kerrHole, type KerrParameters } from "../synthetic/kerr.ts";
import { latticeAround, onGrid, type Spacetime } from "../synthetic/spacetime.ts";
import { HOLE, kerrCase } from "./cases.ts";
import { ALL_HOLD, type Check, relativeError, violations, worst } from "./check.ts";
import { commonArea } from "./shooting.ts";

/** Twelve horizon radii wide, and not centered on the hole. */
function wideBox(center: Vec3, mass: number): Box {
  return { lo: add(center, [-7, -15, -9], mass), hi: add(center, [17, 9, 15], mass) };
}

/** The relative error of the area of the one horizon that a search with no guess finds. */
function blindSearch(changes: KerrParameters): { error: number; steps: number } {
  const hole = kerrHole({ ...HOLE, spin: 0.7, ...changes }), { slice, exact } = kerr(hole);
  const { horizons } = findHorizons(slice, { box: wideBox(hole.center, hole.mass) });
  if (horizons.length !== 1) return { error: NaN, steps: NaN };
  const [{ shape, history }] = horizons;
  return {
    error: relativeError(buildHorizon(slice, shape, resolutionFor(lmaxOf(shape))).area, exact.area),
    steps: history.length,
  };
}

function findsKerr(subject: string, cases: readonly KerrParameters[], most = 1e-10): Check {
  return {
    name: `finder: with no guess it finds ${subject}`,
    what: "the largest relative error of the area",
    bound: { most },
    why: "with exact derivatives the degree rises until only 3e-11 of the expansion is left",
    measure: () =>
      worst(cases.map((changes) => [JSON.stringify(changes), blindSearch(changes).error])),
  };
}

const LINE = unit([0.6, 0.7, -0.3]);

export function equalPair(separation: number): Spacetime {
  return brillLindquist(
    [0.5, -0.5].map((side) => ({ mass: 1, position: add(HOLE.center, LINE, side * separation) })),
  );
}

function search(
  { slice }: Spacetime,
  options: SearchOptions = {},
): ReturnType<typeof findHorizons> {
  return findHorizons(slice, { box: wideBox(HOLE.center, 0.6), lmax: 16, ...options });
}

export const finderChecks: Check[] = [
  findsKerr("Schwarzschild, and Kerr at a/M = 0.9", [{ spin: 0 }, { spin: 0.9 }]),
  findsKerr("Kerr at a/M = 0.999, whose trapped region is thin", [{ spin: 0.999 }], 1e-9),
  findsKerr("a hole boosted to 0.8", [{ boost: scale(LINE, 0.8) }]),
  findsKerr(
    "masses of 1e-8 and 1e8",
    [1e-8, 1e8].map((mass) => ({ mass, center: scale(HOLE.center, mass) })),
  ),
  findsKerr("a hole 400 radii from the origin", [{ center: [700.3, -400.1, 512.7] }]),
  {
    name: "finder: high spin costs tens of steps",
    what: "the steps at a/M = 0.99, those that raise the degree included,",
    bound: { most: 40 },
    why: "a plain fast flow contracts by 0.91 a step there, and needs hundreds",
    measure: () => blindSearch({ spin: 0.99 }).steps,
  },
  {
    name: "finder: two equal holes share a horizon at separation 1.52, and not at 1.55",
    ...ALL_HOLD,
    why: "the common horizon appears at 1.532",
    measure() {
      const [near, far] = [1.52, 1.55].map((d) =>
        search(equalPair(d), { lmax: undefined }).horizons
      );
      return violations({
        "one horizon at 1.52": near.length === 1 &&
          distance(near[0].shape.center, HOLE.center) < 1e-2,
        "two at 1.55": far.length === 2 &&
          far.every(({ inner, shape }) =>
            !inner && Math.abs(distance(shape.center, HOLE.center) - 0.775) < 0.1
          ),
      });
    },
  },
  {
    name: "finder: three unequal punctures, apart, partly joined and all joined",
    ...ALL_HOLD,
    why:
      "a hole's irreducible mass is m (1 + Σ m′/2d) to first order, and a common one's is below the total mass",
    measure() {
      const masses = [1, 0.6, 0.3],
        masses3 = (places: Vec3[]): number[] => {
          const { slice } = brillLindquist(
            places.map((position, k) => ({ mass: masses[k], position })),
          );
          return analyze(slice, { box: wideBox(HOLE.center, 0.6), quick: true, lmax: 12 }).horizons
            .map((h) => valueAt(h, "irreducibleMass"));
        };
      const places: Vec3[] = [[0, 0.1, 0], [3.1, 0.4, -0.5], [-1, 2.5, 1]], apart = masses3(places);
      const dressed = masses.map((m, k) =>
        m *
        masses.reduce(
          (sum, other, j) => j === k ? sum : sum + other / (2 * distance(places[j], places[k])),
          1,
        )
      );
      const joined = masses3([places[0], [0.5, 0.2, 0], [-0.2, 0.5, 0.3]]);
      return violations({
        "three, largest first": apart.length === 3 &&
          apart.every((m, k) => relativeError(m, dressed[k]) < 1e-3),
        "two": masses3([places[0], [0.7, 0.2, 0], places[2]]).length === 2,
        "one": joined.length === 1 && joined[0] < 1.9 && joined[0] > 1.88,
      });
    },
  },
  {
    name: "finder: a hole of a twentieth of the mass is seen beside a large one",
    what: "the number of distances, of five, at which the two are not both found",
    bound: { most: 0 },
    why: "the first scan is 40 of its radii coarse, where it is no peak but a bump on a slope",
    measure: () =>
      [1.2, 1.7, 2.3, 3.1, 4.4].filter((d) => {
        const pair = brillLindquist([{ mass: 1, position: HOLE.center }, {
          mass: 0.05,
          position: add(HOLE.center, LINE, d),
        }]);
        return search(pair, { box: wideBox(HOLE.center, 0.85), lmax: 8 }).horizons.length !== 2;
      }).length,
  },
  {
    name: "finder: a common horizon that passes a small hole in a narrow bulge is found",
    what: "the largest relative error of its area, at the mass ratios 10 and 20",
    bound: { most: 2e-5 },
    why:
      "shooting along a meridian gives the areas; the large hole's own surface is over 1% smaller",
    measure: () =>
      worst([[0.1, 0.67], [0.05, 0.57]].map(([mass, d]) => {
        const { slice } = brillLindquist([{ mass: 1, position: HOLE.center }, {
          mass,
          position: add(HOLE.center, LINE, d),
        }]);
        const { horizons } = analyze(slice, {
          box: wideBox(HOLE.center, 0.25),
          quick: true,
          lmax: 32,
        });
        const area = horizons.length === 1 ? valueAt(horizons[0], "area") : NaN;
        return [`mass ${mass}`, relativeError(area, commonArea(mass, d))];
      })),
  },
  {
    name: "finder: twenty holes on one grid are all found",
    what: "the number of horizons",
    bound: { least: 20, most: 20 },
    why: "they are far apart, and more than one round of the search takes",
    measure() {
      const { slice } = brillLindquist(
        range(0, 19).map((k) => ({
          mass: 0.5,
          position: [3.2 * (k % 5), 3.2 * Math.floor(k / 5), 0.01 * k],
        })),
      );
      const lattice: Lattice = {
        origin: [-0.51, -0.51, -0.51],
        spacing: [0.02, 0.02, 0.02],
        size: [692, 532, 62],
      };
      return findHorizons(gridSlice([computedPatch(slice.values, lattice)]), { lmax: 4 }).horizons
        .length;
    },
  },
  {
    name: "finder: a close pair warns when the data end before its common horizon",
    ...ALL_HOLD,
    why: "at separation 1.2 that horizon is 0.88 from the axis, and at 1.8 there is none",
    measure() {
      const warnings = (separation: number, width: number): number => {
        const { slice } = brillLindquist(
          [0.5, -0.5].map((side) => ({ mass: 1, position: [side * separation, 0.01, 0.02] })),
        );
        const size = Math.round(width / 0.02);
        const lattice: Lattice = {
          origin: [-2.01, -width, -width],
          spacing: [0.04, 0.04, 0.04],
          size: [101, size, size],
        };
        return analyze(gridSlice([computedPatch(slice.values, lattice)]), { quick: true }).horizons
          .filter((h) => h.warnings.some(({ code }) => code === "maybe-inner")).length;
      };
      return violations({
        "both warn in a narrow box": warnings(1.2, 0.8) === 2,
        "neither warns in a wide one": warnings(1.8, 2) === 0,
      });
    },
  },
  {
    name: "finder: a horizon inside another is found from a guess, and marked",
    ...ALL_HOLD,
    why: "at separation 1.2 each hole keeps its own marginal surface inside the common one",
    measure() {
      const guesses = [{ center: add(HOLE.center, LINE, 0.6), radius: 0.3 }];
      const { horizons } = search(equalPair(1.2), { guesses, keep: "guessed" }),
        blind = search(equalPair(1.2)).horizons;
      return violations({
        "the guess gives one inner horizon": horizons.length === 1 && horizons[0].inner &&
          meanRadius(horizons[0].shape) < 0.45,
        "no guess gives the outer one alone": blind.length === 1 && !blind[0].inner &&
          meanRadius(blind[0].shape) > 0.8,
      });
    },
  },
  {
    name: "finder: both holes inside a common horizon are found from a coarse grid alone",
    what: "the number of separations, of four, without three horizons",
    bound: { most: 0 },
    why: "a shard of a series begins with no guess, and must still follow the inner horizons",
    measure: () =>
      [0.7, 0.66, 0.62, 0.58].filter((x) => {
        const pair = brillLindquist([{ mass: 1, position: [x, 0.1, 0] }, {
          mass: 0.9,
          position: [-x, 0, 0],
        }]);
        const slice = gridSlice([computedPatch(pair.slice.values, latticeAround(pair, 0.06))]);
        return findHorizons(slice, { keep: "all" }).horizons.length !== 3;
      }).length,
  },
  {
    name: "finder: a hole of four points' radius is given once, when a guess finds it too",
    what: "the number of horizons of a close pair",
    bound: { least: 3, most: 3 },
    why: "on so coarse a grid two paths end on surfaces that differ by a part of a cell",
    measure() {
      const position: Vec3 = [0.4 * Math.cos(1.68), 0.4 * Math.sin(1.68), 0.02],
        center = scale(position, -1);
      const pair = brillLindquist([{ mass: 1, position }, { mass: 0.8, position: center }]);
      const slice = gridSlice([computedPatch(pair.slice.values, latticeAround(pair, 0.06))]);
      return findHorizons(slice, { keep: "all", guesses: [{ center, radius: 0.4 / 1.625 }] })
        .horizons.length;
    },
  },
  {
    name: "finder: Kerr's inner horizon is never passed off as the apparent one",
    ...ALL_HOLD,
    why: "it has Θ = 0 too, but is unstable",
    measure() {
      const { spacetime } = kerrCase(0.99),
        hole = kerrHole({ ...HOLE, spin: 0.99 }),
        rMinus = HOLE.mass * (1 - Math.sqrt(1 - 0.99 ** 2));
      const inner = shapeFromRadius(HOLE.center, (n) => {
        const z = n[0] * HOLE.axis[0] + n[1] * HOLE.axis[1] + n[2] * HOLE.axis[2];
        return ((1 - z * z) / (2 * HOLE.mass * rMinus) + z * z / rMinus ** 2) ** -0.5;
      }, 24);
      const { horizons } = findHorizons(spacetime.slice, {
        guesses: [inner],
        keep: "guessed",
        lmax: 16,
      });
      return violations({
        "it is called unstable": converge(spacetime.slice, inner, 24).status === "unstable",
        "a search from it gives the outer one or none": horizons.every(({ shape }) =>
          Math.abs(meanRadius(shape) / meanRadius(spacetime.horizon as Shape) - 1) < 1e-6 &&
          horizonGauge(hole, shape.center) < 1
        ),
      });
    },
  },
  {
    name: "finder: a failed search says why, and leaves the slice usable",
    ...ALL_HOLD,
    why: "a stall is no success",
    measure() {
      const { spacetime } = kerrCase(0.7), lattice = latticeAround(spacetime, 0.2);
      const flat = analyticSlice(([x]) => ({
        metric: symmetric((_i, _j, delta) => x.graph.of(delta)),
        k: symmetric(() => x.graph.of(0)),
      }));
      const cut = gridSlice([
        computedPatch(spacetime.slice.values, {
          ...lattice,
          size: [lattice.size[0], lattice.size[1], 28],
        }),
      ]);
      const [empty] = analyze(flat, { box: spacetime.box }).failures, grid = onGrid(spacetime, 0.2);
      const missed = analyze(grid, {
        guesses: [{ center: add(HOLE.center, [2.9, 2.9, 0]), radius: 0.5 }],
        keep: "guessed",
        quick: true,
      });
      return violations({
        "flat space": empty.status === "flat-space" && empty.residuals.length > 3 &&
          empty.surface.radius.length > 0,
        "left the grid": analyze(cut, { quick: true }).failures[0].status === "left-the-grid",
        "shrank to a point": missed.failures[0].status === "shrank-to-a-point",
        "not star-shaped":
          search(equalPair(2), { guesses: [sphereShape(HOLE.center, 2)] }).failures[0].status ===
            "not-star-shaped",
        "a second hole that the edge cuts": analyze(equalPair(3).slice, {
          box: { lo: add(HOLE.center, [-3, -3, -3]), hi: add(HOLE.center, [3, 0.9, 3]) },
          quick: true,
          lmax: 8,
        }).failures[0]?.status === "left-the-grid",
        "a search after a failure": analyze(grid, { quick: true }).horizons.length === 1,
      });
    },
  },
  {
    name: "finder: excised data do no harm, even under the first guess",
    what: "the relative error of the area, with NaN inside 0.6 of the horizon",
    bound: { most: 1e-5 },
    why: "the stencil's error at the spacing 0.1 M",
    measure() {
      const { spacetime } = kerrCase(0.7), hole = kerrHole({ ...HOLE, spin: 0.7 });
      const values = (x: Float64Array): Float64Array =>
        spacetime.slice.values(x).map((value, k) => {
          const at = 3 * Math.floor(k / 12);
          return k % 12 === 0 &&
              horizonGauge(hole, add([x[at], x[at + 1], x[at + 2]], HOLE.center, -1)) < 0.6
            ? NaN
            : value;
        });
      const slice = gridSlice([computedPatch(values, latticeAround(spacetime, 0.1 * HOLE.mass))]);
      return worst([undefined, [{ center: HOLE.center, radius: 1 }]].map((guesses) => {
        const { horizons, failures } = analyze(slice, { guesses, quick: true });
        return [
          guesses ? "from a guess" : "no guess",
          failures.length > 0
            ? NaN
            : relativeError(valueAt(horizons[0], "area"), spacetime.exact.area),
        ];
      }));
    },
  },
  {
    name: "finder: a given surface that is not marginal is measured as it is, with a warning",
    ...ALL_HOLD,
    why: "a sphere of radius r in Kerr-Schild Schwarzschild has the area 4πr²",
    measure() {
      const { slice } = kerrCase(0).spacetime, radii = [2 * HOLE.mass, 2.03 * HOLE.mass];
      const [on, off] =
        analyze(slice, { shapes: radii.map((r) => sphereShape(HOLE.center, r)), quick: true })
          .horizons;
      return violations({
        "no warning on the horizon": on.warnings.length === 0,
        "a warning 1.5% off it": off.warnings.some(({ code }) => code === "not-marginal"),
        "its own area": relativeError(valueAt(off, "area"), 4 * Math.PI * radii[1] ** 2) < 1e-12,
      });
    },
  },
];
