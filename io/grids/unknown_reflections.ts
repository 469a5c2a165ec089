/** Faces of the data at which the run may have had a symmetry that is not on record. */
import { GridSlice } from "../../core/grid/grid_slice.ts";
import { planesOf } from "../../core/grid/symmetry.ts";
import { meanRadius, type Shape } from "../../core/surface/shape.ts";
import type { SearchedSurfaces } from "../codes/code.ts";
import { KINKED, seamsOf, wordFor } from "../symmetries.ts";
import type { StoredGrids } from "./stored_grids.ts";

type Loaded = StoredGrids & { slice: GridSlice };

interface Face {
  axis: number;
  plane: number;
  /** False where it may only be the face of a moving box. */
  isBoundary: boolean;
}

/** A hole this many radii from such a face may share a horizon with its own image. */
const NEAR = 3;
/** The data look mirrored at a face when no more than this share of its seam has kinks. */
const CONFORMAL = 0.3;

function isNear(shape: Shape, { axis, plane }: Face): boolean {
  return Math.abs(shape.center[axis] - plane) < NEAR * meanRadius(shape);
}

/** Where the domain is not known, data that begin at 0 suggest a symmetry. */
function facesAtZero({ slice, reachLowFace = [] }: Loaded): Face[] {
  const { lo, hi } = slice.bounds;
  const { levels } = slice.hierarchy;
  const { spacing } = levels[levels.length - 1];
  return [0, 1, 2].filter((i) => Math.abs(lo[i]) < 4.1 * spacing[i] && hi[i] > 3 * Math.abs(lo[i]))
    .map((axis) => ({ axis, plane: 0, isBoundary: reachLowFace[axis] }));
}

/** The faces of a known domain that lie near a surface, and at which the data fit a reflection. */
function smoothFaces(loaded: Loaded, surfaces: readonly Shape[]): Face[] {
  const seam = seamsOf(loaded);
  const { domain, symmetries } = loaded;
  const corners = domain ? [domain.lo, domain.hi] : [];
  return corners.flatMap((corner) =>
    corner.map((plane, axis) => ({ axis, plane, isBoundary: true }))
  )
    .filter((face) =>
      !planesOf(symmetries, face.axis).includes(face.plane) &&
      surfaces.some((shape) => isNear(shape, face)) &&
      (seam(face.axis, face.plane)?.kinked ?? 1) <= CONFORMAL
    );
}

function hintFor(faces: readonly Face[], loaded: Loaded): string {
  const seam = seamsOf(loaded);
  const names = faces.map(({ axis }) => (["x", "y", "z"] as const)[axis]);
  const places = faces.map(({ plane }, k) => `${names[k]} = ${Number(plane.toPrecision(12))}`);
  const reflections = faces.map(({ plane }, k) => wordFor({ name: names[k], plane }));
  const flat = names.filter((name) => name !== "z");
  const turn = [flat.length === 2 ? "rot90" : "rot180", ...names.filter((name) => name === "z")];
  const others = loaded.domain
    ? []
    : [...flat.length > 0 ? [turn] : [], ...faces.length === 1 ? [["parity"]] : []];
  const isKinked = faces.some(({ axis, plane }) => (seam(axis, plane)?.kinked ?? 0) > KINKED);
  const choices = isKinked && others.length > 0 ? others : [reflections, ...others];
  const verb = faces.every(({ plane }) => plane === 0) ? "begin" : "end";
  return `The data ${verb} at ${places.join(", ")}, where no symmetry is known. ` +
    `If the run had one, pass ${choices.map((words) => `--symmetry ${words}`).join(" or ")}`;
}

/** What to tell the user, given the horizons and the last surfaces of the failed searches. */
export function unknownReflections(
  loaded: Loaded,
  { horizons, failures }: SearchedSurfaces,
): { hint?: string; mayCutHorizon: boolean } {
  const { domain, cell = [], statesSymmetries } = loaded;
  const faces = (domain ? smoothFaces(loaded, [...horizons, ...failures]) : facesAtZero(loaded))
    .filter((face) => cell.every(({ axis }) => axis !== face.axis));
  // Where the symmetries are stated, a face is only offered as the cause of a failed search.
  const boundaries = statesSymmetries ? [] : faces.filter(({ isBoundary }) => isBoundary);
  const isIncomplete = horizons.length === 0 || failures.length > 0;
  const matters = (isIncomplete ? faces : boundaries).length > 0;
  return {
    hint: matters ? hintFor(faces, loaded) : undefined,
    mayCutHorizon: horizons.some((shape) => boundaries.some((face) => isNear(shape, face))),
  };
}
