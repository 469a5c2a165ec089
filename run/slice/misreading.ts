/** Whether the files make more sense when they are read in another way. */
import { analyze, type AnalyzeOptions } from "../../core/analysis/analyze.ts";
import { valueAt } from "../../core/analysis/paths.ts";
import type { Analysis, HorizonResult } from "../../core/analysis/result.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import type { Assembly } from "../../io/codes/code.ts";

/** A violation above this is looked into, and must fall to a tenth. */
const SUSPECT = 0.02;

/** The worst rms of a constraint; infinite without a horizon. */
function violationOf(horizons: readonly HorizonResult[]): number {
  const all = horizons.flatMap((horizon) =>
    ["hamiltonian", "momentum"].map((name) => valueAt(horizon, `constraints.${name}`))
  );
  return all.length > 0 ? Math.max(...all) : Infinity;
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
    const other = orMistake(() => analyze(slice(), { quick: true }));
    const others = other instanceof InputError ? [] : outermost(other.horizons);
    // That search has no guesses. A small hole that it misses says nothing for its reading.
    const violation = violationOf(own.slice(0, others.length));
    return violation >= SUSPECT && violationOf(others) < Math.min(0.1, violation / 10);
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
