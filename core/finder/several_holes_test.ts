import { testCheck } from "../../tools/test_support.ts";
import { analyze } from "../analysis/analyze.ts";
import { range } from "../math/arrays.ts";
import { add, scale, type Vec3 } from "../math/vector.ts";
import { gridSlice } from "../grid/grid_slice.ts";
import { computedPatch, type Lattice } from "../grid/patch.ts";
import { findHorizons } from "./all_horizons.ts";
import { meanRadius } from "../surface/shape.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { onGrid } from "../../synthetic/spacetime.ts";
import { HOLE } from "../../validate/cases.ts";
import { ALL_HOLD, violations } from "../../validate/check.ts";
import { equalPair, LINE, search, wideBox } from "../../validate/finder_cases.ts";

testCheck({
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
});

testCheck({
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
});

testCheck({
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
});

testCheck({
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
});

testCheck({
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
});

testCheck({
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
});
