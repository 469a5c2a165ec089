/** Whether the files make more sense when they are read in another way. */
import type { AnalyzeOptions } from "../../core/analysis/analyze.ts";
import { valueAt } from "../../core/analysis/paths.ts";
import { resolvedHorizon } from "../../core/analysis/resolution.ts";
import type { DataSlice } from "../../core/data/data_slice.ts";
import { findHorizons } from "../../core/finder/all_horizons.ts";
import { constraints } from "../../core/measures/constraints.ts";
import type { Analysis, HorizonResult } from "../../core/analysis/result.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import type { Assembly } from "../../io/codes/code.ts";

/** A violation above this is looked into, and must fall to a tenth. */
const SUSPECT = 0.02;

/** A few holes are enough to judge a reading. */
const MOST_CANDIDATES = 4;
const PATHS = ["constraints.hamiltonian", "constraints.momentum"];

/** The worst rms of a constraint; infinite without a horizon. */
function violationOf(horizons: readonly HorizonResult[]): number {
  const all = horizons.flatMap((horizon) => PATHS.map((path) => valueAt(horizon, path)));
  return all.length > 0 ? Math.max(...all) : Infinity;
}

/** The same on each outermost horizon that a brief search finds. */
function violationsIn(slice: DataSlice): number[] {
  return findHorizons(slice, { mostCandidates: MOST_CANDIDATES }).horizons.map((found) => {
    const { values } = constraints.measure(resolvedHorizon(found.slice ?? slice, found.shape), {});
    return Math.max(...PATHS.map((path) => Number(values[path])));
  });
}

/** The largest first. Inner horizons lie near the singularity, and fail for that reason alone. */
function outermost(horizons: readonly HorizonResult[]): HorizonResult[] {
  return horizons.filter(({ inner }) => !inner)
    .sort((a, b) => valueAt(b, "area") - valueAt(a, "area"));
}

/** Where the constraints fail or no horizon was found, the other reading that mends that. */
function betterReading(
  { alternatives = [] }: Pick<Assembly, "alternatives">,
  own: readonly HorizonResult[],
): string | undefined {
  if (violationOf(own) < SUSPECT) return undefined;
  return alternatives.find(({ slice }) => {
    const others = orMistake(() => violationsIn(slice().atOrder()));
    if (others instanceof InputError || others.length === 0) return false;
    // That search has no guesses. A small hole that it misses says nothing for its reading.
    const violation = violationOf(own.slice(0, others.length));
    return violation >= SUSPECT && Math.max(...others) < Math.min(0.1, violation / 10);
  })?.difference;
}

/** Refuses the horizons of misread data. Where there are none, it returns a warning. */
export function misreading(
  loaded: Pick<Assembly, "alternatives">,
  { horizons }: Analysis,
  { keep }: Pick<AnalyzeOptions, "keep">,
): string | undefined {
  const own = outermost(horizons);
  // A guess that leads to no outermost horizon does not show that the slice has none.
  if (keep === "guessed" && own.length === 0) return undefined;
  const better = betterReading(loaded, own);
  if (!better) return undefined;
  if (horizons.length === 0) {
    return `The data seem to be misread: there is a horizon with ${better}`;
  }
  throw new InputError(
    `Cannot use the data as they are read: the constraints fail on the surface that was found ` +
      `(rms up to ${
        violationOf(own).toPrecision(2)
      }), and they are satisfied on a horizon with ${better}`,
  );
}
