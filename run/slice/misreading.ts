/** Whether the files make more sense when they are read in another way. */
import { analyze, type AnalyzeOptions } from "../../core/analysis/analyze.ts";
import { valueAt } from "../../core/analysis/paths.ts";
import type { Analysis, HorizonResult } from "../../core/analysis/result.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import type { LoadedSlice } from "../../io/catalog/catalog.ts";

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

/** Where the constraints fail or no horizon was found, the alternative reading that mends that. */
function betterReading(
  loaded: LoadedSlice,
  horizons: readonly HorizonResult[],
): string | undefined {
  const { alternative } = loaded;
  const own = outermost(horizons);
  if (!alternative || violationOf(own) < SUSPECT) return undefined;
  const other = orMistake(() => analyze(alternative.slice(), { quick: true }));
  const others = other instanceof InputError ? [] : outermost(other.horizons);
  // That search has no guesses. A small hole that it misses says nothing for its reading.
  const violation = violationOf(own.slice(0, others.length));
  const isBetter = violation >= SUSPECT && violationOf(others) < Math.min(0.1, violation / 10);
  return isBetter ? alternative.difference : undefined;
}

/** Warns on each horizon of a misread slice. It returns the warning if there is no horizon to bear it. */
export function warnOfMisreading(
  loaded: LoadedSlice,
  { horizons }: Analysis,
  keep: AnalyzeOptions["keep"],
  subject = "The file",
): string | undefined {
  // A guess that leads to no outermost horizon does not show that the slice has none.
  if (keep === "guessed" && outermost(horizons).length === 0) return undefined;
  const better = betterReading(loaded, horizons);
  if (!better) return undefined;
  if (horizons.length === 0) {
    return `${subject} seems to be misread: there is a horizon with ${better}`;
  }
  const size = violationOf(outermost(horizons)).toPrecision(2);
  const message = `${subject} seems to be misread, and every number wrong. The constraints fail ` +
    `on the horizon (rms up to ${size}), and they hold with ${better}`;
  for (const horizon of horizons) {
    const others = horizon.warnings.filter(({ code }) => code !== "constraints");
    horizon.warnings = [{ code: "constraints", message, misread: true }, ...others];
  }
  return undefined;
}
