/** The search among several holes: common horizons, those inside them, and holes apart. */
import { analyze } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import { range } from "../core/math/arrays.ts";
import { add, distance, scale, type Vec3 } from "../core/math/vector.ts";
import { gridSlice } from "../core/grid/grid_slice.ts";
import { computedPatch, type Lattice } from "../core/grid/patch.ts";
import { findHorizons } from "../core/finder/all_horizons.ts";
import { meanRadius } from "../core/surface/shape.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { onGrid } from "../synthetic/spacetime.ts";
import { HOLE } from "./cases.ts";
import { ALL_HOLD, type Check, relativeError, violations, worst } from "./check.ts";
import { equalPair, LINE, search, wideBox } from "./finder_cases.ts";
import { commonArea } from "./shooting.ts";

export const severalHoleChecks: Check[] = [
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
      const masses = [1, 0.6, 0.3];
      const masses3 = (places: Vec3[]): number[] => {
        const { slice } = brillLindquist(
          places.map((position, k) => ({ mass: masses[k], position })),
        );
        return analyze(slice, { box: wideBox(HOLE.center, 0.6), quick: true, lmax: 12 }).horizons
          .map((h) => valueAt(h, "irreducibleMass"));
      };
      const places: Vec3[] = [[0, 0.1, 0], [3.1, 0.4, -0.5], [-1, 2.5, 1]];
      const apart = masses3(places);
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
        return [`mass ${mass}`, relativeError(area, commonArea(mass, d) ?? NaN)];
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
      const { horizons } = search(equalPair(1.2), { guesses, keep: "guessed" });
      const blind = search(equalPair(1.2)).horizons;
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
        const slice = onGrid(pair, 0.06);
        return findHorizons(slice, { keep: "all" }).horizons.length !== 3;
      }).length,
  },
  {
    name: "finder: a hole of four points' radius is given once, when a guess finds it too",
    what: "the number of horizons of a close pair",
    bound: { least: 3, most: 3 },
    why: "on so coarse a grid two paths end on surfaces that differ by a part of a cell",
    measure() {
      const position: Vec3 = [0.4 * Math.cos(1.68), 0.4 * Math.sin(1.68), 0.02];
      const center = scale(position, -1);
      const pair = brillLindquist([{ mass: 1, position }, { mass: 0.8, position: center }]);
      const slice = onGrid(pair, 0.06);
      return findHorizons(slice, { keep: "all", guesses: [{ center, radius: 0.4 / 1.625 }] })
        .horizons.length;
    },
  },
];
