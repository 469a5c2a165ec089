/** Warnings about how well the data and the surface suit each other. */
import { expansionResidual } from "../measures/area.ts";
import { estimateOf } from "../measures/measure.ts";
import { isMarginal } from "../surface/calculus.ts";
import type { Warning } from "../warnings.ts";
import { MEASURES } from "../measures/table.ts";
import { GAUSS_BONNET, gaussBonnetError } from "../data/under_resolved.ts";
import { isTruncated } from "../sphere/spectrum.ts";
import type { Horizon } from "../surface/horizon.ts";
import { lmaxOf } from "../surface/shape.ts";
import type { Quantity } from "../quantity.ts";

/** The limit for the first omitted degrees of R̂ and Im Ψ̂₂. */
const TAIL = 1e-2;
/** The limit for the rms Θ·R_A of a found surface, and for the rms of either constraint. */
const RESIDUAL = 2e-2;
const VIOLATED = 0.05;

export function marginalityWarning(horizon: Horizon): Warning | undefined {
  if (isMarginal(horizon)) return undefined;
  return {
    code: "not-marginal",
    message: `The surface is not marginally trapped (rms Θ·R_A = ` +
      `${
        expansionResidual(horizon).toPrecision(2)
      }): the numbers and their errors describe it, and ` +
      "not a horizon. --refine moves it to the horizon",
  };
}

/** On interpolated data, a failure of Gauss-Bonnet is a sign of `under-resolved`. */
export function truncationWarning(
  horizon: Horizon,
  { isFound, hasJumps }: { isFound: boolean; hasJumps: boolean },
): Warning | undefined {
  const residual = expansionResidual(horizon);
  const advice = "of the surface, which affects the multipoles most. Raise --lmax";
  if (isFound && residual > RESIDUAL) {
    const message = `l_max = ${lmaxOf(horizon.shape)} leaves an rms Θ·R_A of ` +
      `${residual.toPrecision(2)}, so it or the data are too coarse for the shape ${advice}`;
    return { code: "surface-truncated", message };
  }
  const isCut = Object.values(horizon.spectra).some((spectrum) => isTruncated(spectrum, TAIL));
  if (!isCut && (hasJumps || gaussBonnetError(horizon) < GAUSS_BONNET)) return undefined;
  const message = `l_max = ${horizon.lmax} does not resolve the curvature ${advice}`;
  return { code: "surface-truncated", message };
}

const CONSTRAINTS = [["hamiltonian", "8πρR_A²"], ["momentum", "8π|j|R_A²"]] as const;

export function constraintsWarning(quantities: ReadonlyMap<string, Quantity>): Warning | undefined {
  const violated = CONSTRAINTS.flatMap(([name, label]) => {
    const quantity = quantities.get(`constraints.${name}`);
    if (!quantity?.value || quantity.value < Math.max(VIOLATED, 2 * (quantity.error ?? 0))) {
      return [];
    }
    return `rms ${label} = ${quantity.value.toPrecision(3)}`;
  });
  if (violated.length === 0) return undefined;
  return {
    code: "constraints",
    message:
      `The vacuum constraints fail on the horizon (${violated.join(", ")}). There is matter, ` +
      "or the simulation is too coarse, or the file is misread. With matter the area, I_l, L_l and " +
      "the stability are valid; M and J leave out the share of any field, such as a charge's; and ψ̂ and " +
      "the Kerr formulas are not valid. In the other two cases any number may be wrong",
  };
}

/** What the measures make of their values, once the errors are known. */
export function judgedWarnings(
  horizon: Horizon,
  quantities: ReadonlyMap<string, Quantity>,
): Warning[] {
  return Object.values(MEASURES).flatMap(({ judge }) =>
    judge?.(horizon, (path) => estimateOf(quantities.get(path))) ?? []
  );
}
