/** Slices that show nothing but `sample`, and so must be doubted. */
import { analyze } from "../core/analysis/analyze.ts";
import { quantityAt } from "../core/analysis/paths.ts";
import type { HorizonResult } from "../core/analysis/result.ts";
import { range } from "../core/math/arrays.ts";
import { once } from "../core/math/memo.ts";
import type { Slice } from "../core/slice/slice.ts";
import { kerrIsotropic } from "../synthetic/kerr_isotropic.ts";
import { kerr } from "../synthetic/kerr.ts";
import { onGrid, type Spacetime } from "../synthetic/spacetime.ts";
import { HOLE } from "./cases.ts";
import { type Check, hasWarning, relativeError, worst } from "./check.ts";
import { inSinglePrecision, withNoise, withScaled, wrapped } from "./flawed_slices.ts";
import { randomHole } from "./random_holes.ts";

const RANDOM_CASES = 24;

interface Trial {
  /** True error over reported error, for each quantity that is known exactly. */
  ratios: [string, number][];
  warns: boolean;
}

function horizonOf(name: string, { box }: Spacetime, slice: Slice): HorizonResult {
  const { horizons } = analyze(slice, { box });
  if (horizons.length !== 1) throw new Error(`There are ${horizons.length} horizons in ${name}`);
  return horizons[0];
}

function trial(name: string, spacetime: Spacetime, slice: Slice): Trial {
  const horizon = horizonOf(name, spacetime, slice);
  const ratios = Object.entries(spacetime.exact).flatMap(([path, exact]): [string, number][] => {
    const quantity = quantityAt(horizon, path);
    if (!quantity || quantity.value === null) return [];
    return [[`${path}, ${name}`, Math.abs(quantity.value - exact) / (quantity.error ?? 0)]];
  });
  return { ratios, warns: hasWarning(horizon, "incomplete-error") };
}

function flawedTrials(): Trial[] {
  const grids = [[0.7, 0.1, 4], [0.3, 0.25, 8]] as const;
  const hole = kerrIsotropic({ ...HOLE, spin: 0.7 });
  return [
    ...grids.map(([spin, spacing, order]) => {
      const spacetime = kerr({ ...HOLE, spin });
      const slice = wrapped(onGrid(spacetime, spacing).atOrder(order));
      return trial(`Kerr-Schild at spacing ${spacing}`, spacetime, slice);
    }),
    trial("an isotropic grid", hole, wrapped(onGrid(hole, 0.04).atOrder(6))),
    trial("single precision", hole, inSinglePrecision(hole.slice)),
    ...[1e-10, 1e-5].map((share) => trial(`noise ${share}`, hole, withNoise(hole.slice, share))),
    ...(["dMetric", "ddMetric", "dK"] as const).map((block) =>
      trial(`${block} off by 1e-5`, hole, withScaled(hole.slice, block, 1 + 1e-5))
    ),
  ];
}

function randomTrials(): Trial[] {
  return range(1, RANDOM_CASES).map((seed) => randomHole(seed)).filter(({ isCoarse }) => !isCoarse)
    .map((hole) =>
      trial(hole.description, hole.spacetime, wrapped(hole.slice.atOrder(hole.order)))
    );
}

export function plainSliceChecks(full: boolean): Check[] {
  const flawed = once(flawedTrials);
  const all = once(() => [...flawed(), ...full ? randomTrials() : []]);
  return [{
    name:
      "plain slices: grids, noise and wrong derivatives leave no value three bars off in silence",
    what: "the largest ratio of the true to the reported error, where there is no warning",
    bound: { most: 3 },
    why: "the slice does not tell its error, but its values and derivatives disagree by as much",
    measure: () => worst(all().flatMap(({ ratios, warns }) => warns ? [] : ratios)),
  }, {
    name: "plain slices: small flaws give bars, and no warning",
    what: "the number of cases with incomplete-error",
    bound: { most: 0 },
    why: "a warning on every case would excuse any bar",
    measure: () => flawed().filter(({ warns }) => warns).length,
  }, {
    name: "plain slices: exact derivatives keep every digit, and the bars say so",
    what: "the largest relative error or bar of the area and the spin",
    bound: { most: 1e-11 },
    why: "only round-off is left, which doubt must not inflate",
    measure() {
      const hole = kerr({ ...HOLE, spin: 0.7 });
      const horizon = horizonOf("Kerr", hole, wrapped(hole.slice));
      return worst(["area", "spin.approximateKilling"].map((path) => {
        const quantity = quantityAt(horizon, path);
        if (!quantity || quantity.value === null) return [path, NaN];
        const { value, error } = quantity;
        return [path, Math.max(relativeError(value, hole.exact[path]), (error ?? NaN) / value)];
      }));
    },
  }];
}
