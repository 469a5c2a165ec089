/** Every warning that a result or a series can have. `docs/warnings.md` explains each. */

export type WarningKind = "doubt" | "physics";

interface About {
  /** Whether it puts a number in doubt, or only describes the physics. */
  kind: WarningKind;
  /** What a series says of it, after the horizons and the times. Null where it is not one horizon's on one slice. */
  inSeries: string | null;
}

function doubt(inSeries: string | null): About {
  return { kind: "doubt", inSeries };
}

function note(inSeries: string | null): About {
  return { kind: "physics", inSeries };
}

/** In the order in which a series lists them. The codes are stable. */
export const WARNINGS = {
  "input": doubt(null),
  "horizon-lost": doubt(null),
  "area-decreases": doubt(null),
  "unconfirmed-order": doubt(null),
  "under-resolved": doubt("The data are too coarse there, and the bars are rough"),
  "constraints": doubt(
    "There is matter, or the simulation is too coarse, or the files are misread",
  ),
  "maybe-inner": doubt("A larger horizon is not ruled out there; save the next coarser level too"),
  "too-many-holes": doubt(
    "There are more black holes than the search is made for, so some may be missed",
  ),
  "no-unstable-surface": doubt("The unstable surface under it was not reached"),
  "unstable": doubt("It is unstable there, and so no apparent horizon; that lies further out"),
  "not-marginal": doubt("The given surface is not the horizon; pass --refine"),
  "surface-truncated": doubt("The degree is too low there; raise --lmax, or leave it out"),
  "data-jump": doubt("The data were written wrongly there; the slice's own warning says where"),
  "incomplete-error": doubt("The bars lack a part there; the slice's own warning says which"),
  "narrow-stencil": doubt("A singularity lies near, and the order is lower there"),
  "near-boundary": doubt("Stencils are off center there; save a wider region"),
  "crosses-levels": doubt("The coarsest of the levels under it sets the accuracy"),
  "frame-turns": doubt(null),
  "not-isolated": note("Radiation crosses it, so the Kerr formulas are only approximate"),
  "not-axisymmetric": note("It has no axis, so use the general multipoles"),
  "spin-off-axis": note("Its spin is not along the axis of its shape"),
  "inner-horizon": note("It lies inside another horizon"),
  "axis-changes": note(null),
} as const satisfies Record<string, About>;

export type WarningCode = keyof typeof WARNINGS;

export interface Warning {
  code: WarningCode;
  message: string;
  /** On a stored result of version 0.2.0: another reading of the files would solve the constraints. */
  misread?: true;
}

/** A warning as the user gets it. */
export interface Notice extends Warning {
  kind: WarningKind;
  horizon?: number;
}

/** A stored result may have a code of a later version. */
export function noticeOf(warning: Warning): Notice {
  return { ...warning, kind: WARNINGS[warning.code]?.kind ?? "doubt" };
}

export function inputWarning(message: string): Notice {
  return { code: "input", kind: "doubt", message };
}
