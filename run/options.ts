/** From the flags that several commands share to the options of an analysis. */
import { shapeOf } from "../core/analysis/analyze.ts";
import type { SurfaceRecord } from "../core/analysis/result.ts";
import { InputError } from "../core/errors.ts";
import type { Vec3 } from "../core/math/vector.ts";
import { parseSymmetryList } from "../io/catalog/domain.ts";
import { openShapeFiles } from "../io/shapes/shape_file.ts";
import type { IterationOptions, TrackedOptions } from "./slice/iteration.ts";

/** The flags that `analyze`, `series` and `report` share. */
export interface AnalysisFlags extends
  Pick<
    IterationOptions,
    "order" | "lmax" | "quick" | "momentSystem" | "conformalFactor" | "centring"
  > {
  iteration?: number;
  time?: number;
  /** Files, or from Python the surfaces themselves. */
  shape?: (string | SurfaceRecord)[];
  refine?: boolean;
  frame?: IterationOptions["frame"];
  unstable?: boolean;
  totals?: boolean;
  center?: Vec3[];
  radius?: number;
  symmetry?: string;
}

export async function optionsFrom(flags: AnalysisFlags): Promise<TrackedOptions> {
  const { order, lmax, quick, momentSystem, conformalFactor, centring, unstable, frame } = flags;
  const { center, radius, refine } = flags;
  if (radius !== undefined && !center) throw new InputError("Cannot use --radius without --center");
  if (refine && !flags.shape) throw new InputError("Cannot use --refine without --shape");
  if (unstable && flags.shape && !refine) {
    throw new InputError(
      "Cannot use --unstable with a --shape that is measured as it is: add --refine",
    );
  }
  const symmetry = flags.symmetry === undefined
    ? undefined
    : parseSymmetryList(flags.symmetry, "--symmetry");
  const options = {
    order,
    lmax,
    quick,
    momentSystem,
    conformalFactor,
    centring,
    symmetry,
    unstable,
    frame,
  };
  if (flags.shape) {
    const files = flags.shape.filter((one) => typeof one === "string");
    const { shapes: read, tracks, iterations } = await openShapeFiles(files);
    const shapes = [...read, ...flags.shape.filter((one) => typeof one !== "string").map(shapeOf)];
    const given: TrackedOptions = refine ? { guesses: shapes, keep: "guessed" } : { shapes };
    if (tracks.length > 0) given.tracked = { tracks, role: refine ? "guesses" : "shapes" };
    return { ...options, ...given, shapeIterations: iterations };
  }
  const guesses = center?.map((point) => ({ center: point, radius }));
  return guesses ? { ...options, guesses, keep: "guessed" } : options;
}
