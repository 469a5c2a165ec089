/** Calibrates the error estimates on seeded random holes on grids. */
import { analyze } from "../core/analysis/analyze.ts";
import { quantityAt, vectorOf } from "../core/analysis/paths.ts";
import { resolutionFor } from "../core/analysis/resolution.ts";
import { InputError, orMistake } from "../core/errors.ts";
import { findHorizon } from "../core/finder/single_horizon.ts";
import { cached } from "../core/math/memo.ts";
import { distance } from "../core/math/vector.ts";
import type { Readings } from "../core/measures/measure.ts";
import { measureAll } from "../core/measures/table.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import type { Shape } from "../core/surface/shape.ts";
import { type Check, hasWarning } from "./check.ts";
import { against, certifyingSeeds, coverageChecks, type Trial } from "./coverage.ts";
import { randomHole } from "./random_holes.ts";

const KINDS = ["the exact quantities", "the vectors", "the shear modes", "the rates"] as const;

interface HoleTrials extends Partial<Record<typeof KINDS[number], Trial[]>> {
  isCoarse: boolean;
  /** Undefined without a horizon. */
  isUnderResolved?: boolean;
}

/** Every fourth hole is the common horizon of a pair, whose rates and shear are not 0. */
export function holeTrials(seed: number): HoleTrials {
  const isPair = seed % 4 === 3;
  const { spacetime, slice, order, isCoarse, isWellSampled, description } = randomHole(
    seed - (seed + 1 >> 2),
    isPair,
  );
  const analysis = orMistake(() => analyze(slice, { order }));
  // Junk that reaches the horizon may be refused as a jump, or end the search.
  const { horizons = [], failures = [analysis] } = analysis instanceof InputError ? {} : analysis;
  const name = `seed ${seed} (${description})`;
  if (horizons.length === 0 && failures.length > 0 && !isWellSampled) return { isCoarse };
  if (horizons.length !== 1) throw new Error(`There are ${horizons.length} horizons in ${name}`);
  const trialOf = (path: string, found: Trial["found"]): Trial => (
    { name: `${path} of ${name}`, found, isWellSampled }
  );
  const trialsOf = (known: Readings, paths = /./): Trial[] =>
    Object.entries(known).flatMap(([path, exact]) => {
      const quantity = quantityAt(horizons[0], path);
      const counts = paths.test(path) && quantity && typeof exact === "number";
      return counts ? trialOf(path, against(quantity, exact)) : [];
    });
  // What depends on the coordinates or on the lapse is taken on the exact horizon, with no grid.
  const lmax = Math.max(28, horizons[0].resolution.fieldLmax);
  const known = spacetime.horizon as Shape;
  const shape = isPair && lmax > 28 ? findHorizon(spacetime.slice, known, lmax).shape : known;
  const { values, vectors } = measureAll(buildHorizon(spacetime.slice, shape, resolutionFor(lmax)));
  return {
    "the exact quantities": trialsOf(spacetime.exact),
    "the vectors": Object.entries(vectors).map(([path, exact]) => {
      const { vector, error = 0 } = vectorOf(horizons[0], path);
      return trialOf(path, vector && { miss: distance(vector, exact), error });
    }),
    "the rates": trialsOf(values, /^vacuumRates/),
    "the shear modes": trialsOf(values, /^shearModes/),
    isCoarse,
    isUnderResolved: hasWarning(horizons[0], "under-resolved"),
  };
}

export function errorEstimateChecks(full: boolean): Check[] {
  const count = full ? 500 : 32;
  const done = new Map<number, HoleTrials>();
  const trialsOf = (seed: number): HoleTrials => cached(done, seed, () => holeTrials(seed));
  const all = (): HoleTrials[] => certifyingSeeds(count).map(trialsOf);
  // A wider estimate would give away a digit.
  const demands = { outside: full ? 0.01 : 0.05, median: 10 };
  return [
    ...coverageChecks("error estimates", KINDS.slice(0, 3), count, trialsOf, demands),
    ...coverageChecks("error estimates", KINDS.slice(3), count, trialsOf),
    {
      name: "error estimates: hardly a hole is too coarse, or too near junk, to be found",
      what: "the share of cases without a horizon",
      bound: { most: 0.01 },
      why:
        "at three points to the radius, the ring of a fast hole may lie under the narrowest stencil",
      measure: () => all().filter((one) => one.isUnderResolved === undefined).length / count,
    },
    {
      name: "error estimates: few holes of eight points or more are called under-resolved",
      what: "the share of them with that warning",
      bound: { most: 0.2 },
      why: "a warning on every case would excuse any error",
      measure() {
        const fine = all().filter(({ isCoarse }) => !isCoarse);
        return fine.filter(({ isUnderResolved }) => isUnderResolved).length / fine.length;
      },
    },
  ];
}
