/** Horizons that are hard to find: flattened, unstable, at a dip of the metric, or one of very many. */
import { analyze } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import { bisect } from "../core/math/roots.ts";
import { add } from "../core/math/vector.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { distanceTo } from "../synthetic/conformally_flat.ts";
import { analyticSlice } from "../synthetic/formula/analytic_slice.ts";
import type { Expr } from "../synthetic/formula/expression.ts";
import { exp, symmetric } from "../synthetic/formula/functions.ts";
import { kerr } from "../synthetic/kerr.ts";
import { cubeAround, onGrid } from "../synthetic/spacetime.ts";
import { HOLE } from "./cases.ts";
import { type Check, hasWarning, IN_TOLERANCE, overTolerance, relativeError } from "./check.ts";
import { LINE } from "./finder_cases.ts";
import { harmonicKerr } from "./harmonic_kerr.ts";

const { mass, center } = HOLE;

/** Bare masses and separation, with the outer and the unstable area that shooting gives. */
const PAIRS = [
  [0.8, 0.2, 0.69, 49.739341, 49.766008],
  [0.8, 0.2, 0.65, 49.898489, 50.268687],
  [0.5, 0.5, 0.7, 49.536570, 50.319112],
];

/** ψ and the rate of contraction H, in K_ij = Hγ_ij, of a cloud that collapses in an expanding universe. */
const cloudPsi = (r: number): number => 1 - 0.4 * Math.exp(-(r ** 2));
const cloudRate = (r: number): number => 9 * Math.exp(-(r ** 4)) - 0.5;

export const hiddenHoleChecks: Check[] = [{
  name: "finder: Kerr in harmonic coordinates, whose horizon is flattened to 0.44",
  what: "the relative error of the area",
  bound: { most: 1e-9 },
  why: "the area is 8πM²(1 + √(1 − a²)) in any coordinates",
  measure() {
    const box = cubeAround(center, 2 * mass);
    const { horizons } = analyze(harmonicKerr(0.9), { box, quick: true, lmax: 40 });
    const area = horizons.length === 1 ? valueAt(horizons[0], "area") : NaN;
    return relativeError(area, 8 * Math.PI * mass ** 2 * (1 + Math.sqrt(0.19)));
  },
}, {
  name: "finder: the unstable surface under a common horizon, and Kerr's inner horizon",
  ...IN_TOLERANCE,
  why: "shooting gives the pairs' areas, and Kerr's are 8πM²(1 ± √(1 − a²))",
  measure() {
    const cases = PAIRS.map(([first, second, separation, ...areas]) => {
      const position = add(center, LINE, mass * separation);
      const holes = [{ mass: mass * first, position: center }, { mass: mass * second, position }];
      return { spacetime: brillLindquist(holes), areas };
    });
    const areas = [1, -1].map((sign) => 8 * Math.PI * (1 + sign * Math.sqrt(0.19)));
    cases.push({ spacetime: kerr({ ...HOLE, spin: 0.9 }), areas });
    return overTolerance(cases.flatMap(({ spacetime: { slice, box }, areas }) => {
      const { horizons } = analyze(slice, { box, quick: true, unstable: true, lmax: 32 });
      return areas.map((area, k): [string, number, number] => {
        const isMarked = hasWarning(horizons[k], "unstable") === (k === 1);
        const found = isMarked ? valueAt(horizons[k], "area") : NaN;
        return [`area ${area}`, relativeError(found, area * mass ** 2), 1e-6];
      });
    }));
  },
}, {
  name: "finder: two clouds that collapse in an expanding universe, at dips of det γ",
  ...IN_TOLERANCE,
  why: "about each, Θ = 0 where 1/r + 2ψ′/ψ = Hψ²",
  measure() {
    const places = [3.1, -3.1].map((side) => add(center, [1, 0.02, 0.03], side));
    const slice = analyticSlice((x) => {
      const [a, b] = places.map((place) => distanceTo(x, place));
      const bump = (n: number): Expr => exp(a.pow(n).times(-1)).plus(exp(b.pow(n).times(-1)));
      const factor = bump(2).times(-0.4).plus(1).pow(4);
      const metric = symmetric((_i, _j, delta) => factor.times(delta));
      return { metric, k: metric.map((part) => part.times(bump(4).times(9).minus(0.5))) };
    });
    const expansion = (r: number): number =>
      1 / r + 1.6 * r * Math.exp(-r * r) / cloudPsi(r) - cloudRate(r) * cloudPsi(r) ** 2;
    const radius = bisect(expansion, 0.8, 2);
    const area = 4 * Math.PI * radius ** 2 * cloudPsi(radius) ** 4;
    const box = { lo: add(center, [-5.5, -2, -2]), hi: add(center, [5.5, 2, 2]) };
    return overTolerance([slice, onGrid({ slice, box, exact: {} }, 0.06)].flatMap((data) => {
      const { horizons, failures } = analyze(data, { box, quick: true });
      return [
        ["two horizons alone", Number(horizons.length !== 2 || failures.length > 0), 0.5],
        ...horizons.map((horizon): [string, number, number] => [
          "area",
          relativeError(valueAt(horizon, "area"), area),
          1e-5,
        ]),
      ];
    }));
  },
}];
