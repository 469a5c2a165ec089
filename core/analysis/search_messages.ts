/** What the user is told about a search. */
import type { FailedSearch, FoundHorizon } from "../finder/all_horizons.ts";
import type { Path } from "../finder/path.ts";
import { LIMITS } from "../limits.ts";
import { formatVector } from "../math/vector.ts";
import type { Warning } from "../warnings.ts";
import { meanRadius } from "../surface/shape.ts";
import type { SearchFailure } from "./result.ts";

const CAUSES: Record<SearchFailure["status"], string> = {
  "flat-space": "the slice is flat space there",
  "left-the-grid": "the surface left the data",
  "invalid-data": "the surface ran into invalid data",
  "met-a-singularity": "the surface ran into a singularity",
  "shrank-to-a-point": "the surface shrank to a point",
  "not-star-shaped": "the surface pinched and is not star-shaped",
  "unstable": "the only marginal surface there is unstable, and so no apparent horizon",
  "stalled":
    "the residual stopped falling, as when l_max is too low or the data too coarse for the shape",
};

function causeOf({ status, least }: Path): string {
  if (least === undefined || least > 1) return CAUSES[status as SearchFailure["status"]];
  return `the expansion falls no lower than ${least.toPrecision(2)}` +
    (status === "stalled" ? ", which is 0 within its error" : ", where a horizon has 0");
}

function adviceFor({ status }: Path): string {
  return status === "left-the-grid"
    ? ". If a horizon leaves the saved region, save the next coarser level or more blocks"
    : "";
}

export function describeFailure(failure: FailedSearch): SearchFailure {
  const { status, shape, history, fault, guess, least } = failure;
  const radius = Number(meanRadius(shape).toPrecision(3));
  return {
    status: status as SearchFailure["status"],
    message: `No horizon near ${formatVector(shape.center)}: ${causeOf(failure)} (last mean ` +
      `radius ${radius}, ${history.length} steps)${fault ? `. ${fault.message}` : ""}` +
      adviceFor(failure),
    surface: { center: shape.center, radius: [...shape.coefficients] },
    residuals: history,
    ...least !== undefined && least > 0 && { leastExpansion: least },
    ...(guess === undefined ? {} : { guess }),
  };
}

export function searchWarnings(horizon: FoundHorizon, isCrowded: boolean): Warning[] {
  const { inner, undecided, noUnstable } = horizon;
  const warnings: Warning[] = [];
  if (inner) {
    const message = "This surface lies inside another, which is the apparent horizon";
    warnings.push({ code: "inner-horizon", message });
  }
  if (undecided) {
    const message = "A larger horizon may surround this one. The search for it is undecided: " +
      causeOf(undecided) + adviceFor(undecided);
    warnings.push({ code: "maybe-inner", message });
  }
  if (noUnstable) {
    const message = `No unstable surface was found under this horizon: ${
      noUnstable.status === "found" ? CAUSES.stalled : causeOf(noUnstable)
    }`;
    warnings.push({ code: "no-unstable-surface", message });
  }
  if (isCrowded) {
    const message = `The search is made for up to ${LIMITS.holes} holes, and up to eight close ` +
      "together. A hole or a common horizon may have been missed. Analyse the slice in parts";
    warnings.push({ code: "too-many-holes", message });
  }
  return warnings;
}
