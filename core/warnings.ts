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
  "under-resolved": doubt(
    "The grid is too coarse there, so the error estimates are rough, most of all for the multipoles. Save a finer level",
  ),
  "constraints": doubt(
    "The vacuum constraints fail there. Without matter, the simulation is too coarse or its files are misread, which affects every number",
  ),
  "maybe-inner": doubt(
    "A larger horizon may surround it there, which would then be the black hole's. Save the next coarser level too",
  ),
  "too-many-holes": doubt(
    "There are more black holes than the search is made for, so a horizon may be missing. Analyse the slices in parts",
  ),
  "no-unstable-surface": doubt(
    "No unstable surface was found under it there; its own numbers are not affected",
  ),
  "unstable": doubt(
    "The surface is unstable there, so it is not the apparent horizon. Leave out --shape to find that",
  ),
  "not-marginal": doubt(
    "The numbers describe the given surface, which is not the horizon there. Pass --refine",
  ),
  "surface-truncated": doubt(
    "l_max is too low for its shape there, which affects the multipoles most. Raise --lmax, or leave it out",
  ),
  "data-jump": doubt(
    "The metric jumps just outside it there, so the error estimates are rough. The slice's own result names the file and the plane",
  ),
  "incomplete-error": doubt(
    "The error estimates there leave out one source of error, and may be too small. The slice's own result says which",
  ),
  "narrow-stencil": doubt(
    "A singularity is near, so the interpolation has a lower order there and the errors are larger. Save a finer level",
  ),
  "near-boundary": doubt(
    "It is near the edge of the data there, so the errors are larger. Save a wider region",
  ),
  "crosses-levels": doubt(
    "It lies on several refinement levels there, and the coarsest sets the errors. Widen the finest level to reduce them",
  ),
  "frame-turns": doubt(null),
  "not-isolated": note(
    "Radiation or matter crosses it, so the spins from Kerr's formulas and the moment system are only approximate",
  ),
  "not-axisymmetric": note("It has no axis of symmetry, so use the general multipoles"),
  "spin-off-axis": note(
    "Its spin is not along the axis of its shape, so the methods that assume axisymmetry see only a part of it",
  ),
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
