/** Calibrates the error estimates on seeded random holes on grids. */
import { analyze } from "../core/analysis/analyze.ts";
import { quantityAt, vectorOf } from "../core/analysis/paths.ts";
import { resolutionFor } from "../core/analysis/resolution.ts";
import { range } from "../core/math/arrays.ts";
import { once } from "../core/math/memo.ts";
import { distance } from "../core/math/vector.ts";
import type { Readings } from "../core/measures/measure.ts";
import { measureAll } from "../core/measures/table.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import type { Shape } from "../core/surface/shape.ts";
import { type Check, hasWarning, worst } from "./check.ts";
import { randomHole } from "./random_holes.ts";

const QUICK_CASES = 24;
const ALL_CASES = 300;

interface Trial {
  /** True error over reported error, for each quantity that is known exactly. */
  ratios: [string, number][];
  /** The same for the vectors, whose error is a length. */
  vectorRatios: [string, number][];
  rateRatios: [string, number][];
  shearRatios: [string, number][];
  isCoarse: boolean;
  underResolved: boolean;
}

export function trial(seed: number, isPair = false): Trial {
  const { spacetime, slice, order, isCoarse, description } = randomHole(seed, isPair);
  const { horizons } = analyze(slice, { order });
  const name = `case ${seed} (${description})`;
  if (horizons.length === 0 && isCoarse) {
    return {
      ratios: [],
      vectorRatios: [],
      rateRatios: [],
      shearRatios: [],
      isCoarse,
      underResolved: true,
    };
  }
  if (horizons.length !== 1) throw new Error(`There are ${horizons.length} horizons in ${name}`);
  const ratiosTo = (known: Readings, paths = /./): [string, number][] =>
    Object.entries(known).flatMap(([path, exact]): [string, number][] => {
      const quantity = quantityAt(horizons[0], path);
      if (!paths.test(path) || !quantity || quantity.value === null) return [];
      return [[
        `${path} of ${name}`,
        Math.abs(quantity.value - Number(exact)) / (quantity.error ?? 0),
      ]];
    });
  // What depends on the coordinates or on the lapse is taken on the exact horizon, with no grid.
  const { values, vectors } = measureAll(
    buildHorizon(spacetime.slice, spacetime.horizon as Shape, resolutionFor(28)),
  );
  return {
    ratios: ratiosTo(spacetime.exact),
    vectorRatios: Object.entries(vectors).map(([path, exact]) => {
      const { vector, error = 0 } = vectorOf(horizons[0], path);
      return [`${path} of ${name}`, vector ? distance(vector, exact) / error : NaN];
    }),
    rateRatios: ratiosTo(values, /^vacuumRates/),
    shearRatios: ratiosTo(values, /^shearModes/),
    isCoarse,
    underResolved: hasWarning(horizons[0], "under-resolved"),
  };
}

/** `named` gives the ratios of the true to the reported error, over `count` holes. */
function calibration(family: string, count: number, named: () => [string, number][]): Check[] {
  const ratios = once(() => named().map(([, ratio]) => ratio).sort((a, b) => a - b));
  return [{
    name: `${family}: they hold the true error, over ${count} random holes`,
    what: "the share of values within their error",
    bound: { least: 0.95 },
    why: "a bar is meant as a 95% interval or better",
    measure: () => ratios().filter((ratio) => ratio <= 1).length / ratios().length,
  }, {
    name: `${family}: no value is three bars off`,
    what: "the largest ratio of the true to the reported error",
    bound: { most: 3 },
    why: "two runs can agree by chance in an integral, but not in its integrand",
    measure: () => worst(named()),
  }, {
    name: `${family}: they are not merely huge`,
    what: "the median of the reported over the true error",
    bound: { least: 1, most: 10 },
    why: "a wider bar would give away a digit",
    measure: () => 1 / ratios()[ratios().length >> 1],
  }];
}

export function errorEstimateChecks(full: boolean): Check[] {
  const count = full ? ALL_CASES : QUICK_CASES;
  const trials = once(() => range(1, count).map((seed) => trial(seed)));
  const pairs = once(() => range(1, count / 3).map((seed) => trial(seed, true)));
  const all = (): Trial[] => [...trials(), ...pairs()];
  return [
    ...calibration(
      "error bars of rates",
      4 * count / 3,
      () => all().flatMap((one) => one.rateRatios),
    ),
    ...calibration(
      "error bars of shear modes",
      4 * count / 3,
      () => all().flatMap((one) => one.shearRatios),
    ),
    ...calibration("error bars", count, () => trials().flatMap((one) => one.ratios)),
    ...calibration(
      "error bars of vectors",
      count,
      () => trials().flatMap((one) => one.vectorRatios),
    ),
    {
      name: "error bars: hardly a hole is too coarse to be found",
      what: "the share of cases without a horizon",
      bound: { most: 0.01 },
      why:
        "at three points to the radius, the ring of a fast hole may lie under the narrowest stencil",
      measure: () => trials().filter(({ ratios }) => ratios.length === 0).length / count,
    },
    {
      name: "error bars: few holes of eight points or more are called under-resolved",
      what: "the share of them with that warning",
      bound: { most: 0.2 },
      why: "a warning on every case would excuse any bar",
      measure() {
        const fine = trials().filter(({ isCoarse }) => !isCoarse);
        return fine.filter(({ underResolved }) => underResolved).length / fine.length;
      },
    },
  ];
}
