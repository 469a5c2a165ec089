/** The search among several holes: common horizons, those inside them, and holes apart. */
import { analyze } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import { add, distance, type Vec3 } from "../core/math/vector.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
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
];
