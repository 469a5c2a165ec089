/** The finder on one hole, and how it fails. */
import { resolutionFor } from "../core/analysis/resolution.ts";
import { scale } from "../core/math/vector.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import { findHorizons } from "../core/finder/all_horizons.ts";
import { lmaxOf } from "../core/surface/shape.ts";
import { kerr, kerrHole, type KerrParameters } from "../synthetic/kerr.ts";
import { HOLE } from "./cases.ts";
import { type Check, relativeError, worst } from "./check.ts";
import { LINE, wideBox } from "./finder_cases.ts";

/** The relative error of the area of the one horizon that a search with no guess finds. */
function blindSearch(changes: KerrParameters): { error: number; steps: number } {
  const hole = kerrHole({ ...HOLE, spin: 0.7, ...changes });
  const { slice, exact } = kerr(hole);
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

export const finderChecks: Check[] = [
  findsKerr("Schwarzschild, and Kerr at a/M = 0.9", [{ spin: 0 }, { spin: 0.9 }]),
  findsKerr("Kerr at a/M = 0.999, whose trapped region is thin", [{ spin: 0.999 }], 1e-9),
  findsKerr("a hole boosted to 0.8", [{ boost: scale(LINE, 0.8) }]),
  findsKerr(
    "masses of 1e-8 and 1e8",
    [1e-8, 1e8].map((mass) => ({ mass, center: scale(HOLE.center, mass) })),
  ),
  findsKerr("a hole 400 radii from the origin", [{ center: [700.3, -400.1, 512.7] }]),
];
