/** Calibrates the error bars on seeded random holes on grids. */
import { once } from "../core/math/memo.ts";
import { analyze } from "../core/analysis/analyze.ts";
import { quantityAt } from "../core/analysis/paths.ts";
import { range } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { fromAngles, scale, type Vec3, vec3 } from "../core/math/vector.ts";
import { kerrDistorted } from "../synthetic/kerr_distorted.ts";
import { onGrid } from "../synthetic/spacetime.ts";
import { type Check } from "./check.ts";

const QUICK_CASES = 16, ALL_CASES = 200;

interface Trial {
  /** True error over reported error, for each quantity that is exact on Kerr. */
  ratios: number[];
  underResolved: boolean;
}

function trial(seed: number): Trial {
  const random = seededRandom(seed),
    between = (lo: number, hi: number): number => lo + (hi - lo) * random();
  const direction = (): Vec3 => fromAngles(Math.acos(between(-1, 1)), between(0, 2 * Math.PI));
  const mass = 2 ** between(-1, 1), center = vec3(() => between(-1, 1));
  const spacetime = kerrDistorted({
    mass,
    center,
    spin: between(0, 0.9),
    axis: direction(),
    boost: scale(direction(), Math.max(0, between(-0.15, 0.45))),
    distortion: Math.max(0, between(-0.1, 0.25)),
  });
  const slice = onGrid(spacetime, mass * 0.06 * 3 ** random(), {
    offset: vec3(random),
    precision: random() < 0.35 ? "single" : "double",
  });
  const { horizons } = analyze(slice, { box: spacetime.box, order: random() < 0.2 ? 6 : 4 });
  if (horizons.length !== 1) throw new Error(`Case ${seed} has ${horizons.length} horizons`);
  const ratios = Object.entries(spacetime.exact).flatMap(([path, exact]) => {
    const quantity = quantityAt(horizons[0], path);
    return quantity?.value === null || !quantity
      ? []
      : [Math.abs(quantity.value - exact) / (quantity.error ?? 0)];
  });
  return {
    ratios,
    underResolved: horizons[0].warnings.some(({ code }) => code === "under-resolved"),
  };
}

export function errorBarChecks(full: boolean): Check[] {
  const count = full ? ALL_CASES : QUICK_CASES, trials = once(() => range(1, count).map(trial));
  const ratios = once(() => trials().flatMap((one) => one.ratios).sort((a, b) => a - b));
  const share = (accept: (ratio: number) => boolean): number =>
    ratios().filter(accept).length / ratios().length;
  return [{
    name: `error bars: they hold the true error, over ${count} random holes`,
    what: "the share of values within their error",
    bound: { least: 0.95 },
    why: "a bar is meant as a 95% interval or better",
    measure: () => share((ratio) => ratio <= 1),
  }, {
    name: "error bars: hardly any value is three bars off",
    what: "the share of values beyond three times their error",
    bound: { most: 0.01 },
    why: "two runs can agree by chance, but only rarely",
    measure: () => share((ratio) => !(ratio <= 3)),
  }, {
    name: "error bars: they are not merely huge",
    what: "the median of the reported over the true error",
    bound: { least: 1, most: 10 },
    why: "a wider bar would give away a digit",
    measure: () => 1 / ratios()[ratios().length >> 1],
  }, {
    name: "error bars: few of those holes are called under-resolved",
    what: "the share of cases with that warning",
    bound: { most: 0.2 },
    why: "a warning on every case would excuse any bar",
    measure: () => trials().filter(({ underResolved }) => underResolved).length / count,
  }];
}
