/** Whether the files make more sense when they are read in another way. */
import { analyze } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import type { Analysis, HorizonResult } from "../core/analysis/result.ts";
import { InputError, orMistake } from "../core/errors.ts";
import { gridSlice } from "../core/slice/grid_slice.ts";
import { withImages } from "../core/slice/symmetry.ts";
import type { LoadedSlice } from "../io/simulation.ts";

/** A violation above this is looked into, and must fall to a tenth. */
const SUSPECT = 0.02;

/** The worst rms of a constraint; infinite without a horizon. */
function violationOf(horizons: readonly HorizonResult[]): number {
  const all = horizons.flatMap((horizon) =>
    ["hamiltonian", "momentum"].map((name) => valueAt(horizon, `constraints.${name}`))
  );
  return all.length > 0 ? Math.max(...all) : Infinity;
}

/** Where the constraints fail or no horizon was found, the alternative reading that mends that. */
function betterReading(
  loaded: LoadedSlice,
  horizons: readonly HorizonResult[],
): string | undefined {
  const { alternative, symmetries, slice } = loaded, violation = violationOf(horizons);
  if (!alternative || violation < SUSPECT) return undefined;
  const other = orMistake(() =>
    analyze(gridSlice(withImages(alternative.patches(), symmetries), slice.options), {
      quick: true,
    })
  );
  const left = other instanceof InputError ? Infinity : violationOf(other.horizons);
  return left < Math.min(0.1, violation / 10) ? alternative.difference : undefined;
}

/** Warns on each horizon of a misread slice. It returns the warning if there is no horizon to bear it. */
export function warnOfMisreading(loaded: LoadedSlice, { horizons }: Analysis): string | undefined {
  const better = betterReading(loaded, horizons);
  if (!better) return undefined;
  if (horizons.length === 0) {
    return `The file seems to be misread: there is a horizon with ${better}`;
  }
  for (const horizon of horizons) {
    const size = violationOf([horizon]).toPrecision(2);
    const message =
      `The file seems to be misread, and every number wrong. The constraints fail on ` +
      `the horizon (rms ${size}), and they hold with ${better}`;
    const others = horizon.warnings.filter(({ code }) => code !== "constraints");
    horizon.warnings = [{ code: "constraints", message }, ...others];
  }
  return undefined;
}
