/** Calibrates the error bars on seeded random holes on grids. */
import { analyze } from "../core/analysis/analyze.ts";
import { quantityAt } from "../core/analysis/paths.ts";
import { range } from "../core/math/arrays.ts";
import { once } from "../core/math/memo.ts";
import { type Check, hasWarning, worst } from "./check.ts";
import { randomHole } from "./random_holes.ts";

const QUICK_CASES = 24, ALL_CASES = 300;

interface Trial {
  /** True error over reported error, for each quantity that is known exactly. */
  ratios: [string, number][];
  isCoarse: boolean;
  underResolved: boolean;
}

export function trial(seed: number): Trial {
  const { spacetime, slice, order, isCoarse, description } = randomHole(seed);
  const { horizons } = analyze(slice, { order }), name = `case ${seed} (${description})`;
  if (horizons.length === 0 && isCoarse) return { ratios: [], isCoarse, underResolved: true };
  if (horizons.length !== 1) throw new Error(`There are ${horizons.length} horizons in ${name}`);
  const ratios = Object.entries(spacetime.exact).flatMap(([path, exact]): [string, number][] => {
    const quantity = quantityAt(horizons[0], path);
    if (!quantity || quantity.value === null) return [];
    return [[`${path} of ${name}`, Math.abs(quantity.value - exact) / (quantity.error ?? 0)]];
  });
  return { ratios, isCoarse, underResolved: hasWarning(horizons[0], "under-resolved") };
}

export function errorBarChecks(full: boolean): Check[] {
  const count = full ? ALL_CASES : QUICK_CASES, trials = once(() => range(1, count).map(trial));
  const named = once(() => trials().flatMap((one) => one.ratios));
  const ratios = once(() => named().map(([, ratio]) => ratio).sort((a, b) => a - b));
  return [{
    name: `error bars: they hold the true error, over ${count} random holes`,
    what: "the share of values within their error",
    bound: { least: 0.95 },
    why: "a bar is meant as a 95% interval or better",
    measure: () => ratios().filter((ratio) => ratio <= 1).length / ratios().length,
  }, {
    name: "error bars: no value is three bars off",
    what: "the largest ratio of the true to the reported error",
    bound: { most: 3 },
    why: "two runs can agree by chance in an integral, but not in its integrand",
    measure: () => worst(named()),
  }, {
    name: "error bars: they are not merely huge",
    what: "the median of the reported over the true error",
    bound: { least: 1, most: 10 },
    why: "a wider bar would give away a digit",
    measure: () => 1 / ratios()[ratios().length >> 1],
  }, {
    name: "error bars: hardly a hole is too coarse to be found",
    what: "the share of cases without a horizon",
    bound: { most: 0.01 },
    why:
      "at three points to the radius, the ring of a fast hole may lie under the narrowest stencil",
    measure: () => trials().filter(({ ratios }) => ratios.length === 0).length / count,
  }, {
    name: "error bars: few holes of eight points or more are called under-resolved",
    what: "the share of them with that warning",
    bound: { most: 0.2 },
    why: "a warning on every case would excuse any bar",
    measure() {
      const fine = trials().filter(({ isCoarse }) => !isCoarse);
      return fine.filter(({ underResolved }) => underResolved).length / fine.length;
    },
  }];
}
