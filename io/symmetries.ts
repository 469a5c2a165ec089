/** Which symmetries hold, from the run's records and the user's word, checked against the data. */
import { InputError } from "../core/errors.ts";
import { fieldCount } from "../core/grid/evolved_variables.ts";
import { buildLevels } from "../core/grid/hierarchy.ts";
import {
  axisOf,
  fixedPoint,
  planesOf,
  type Symmetry,
  SYMMETRY_NAMES,
  type SymmetryName,
} from "../core/grid/symmetry.ts";
import { differsFromImage, type Seam, seamAt } from "../core/grid/symmetry_evidence.ts";
import { minimumBy } from "../core/math/arrays.ts";
import { once } from "../core/math/memo.ts";
import { vec3 } from "../core/math/vector.ts";
import type { StatedSymmetry, SymmetryWord } from "./codes/code.ts";
import type { StoredGrids } from "./grids/stored_grids.ts";
import { parseNumber } from "./text.ts";

const FLAG = "--symmetry";
/** A reflection is false when this share of its seam has kinks. A singularity on it causes a few. */
export const KINKED = 0.6;

const ALIASES: Record<string, SymmetryName[]> = {
  none: [],
  bitant: ["z"],
  octant: ["x", "y", "z"],
  rotating180: ["rot180"],
  rotating90: ["rot90"],
};

/** A list such as `z,rot180`. */
export function parseSymmetryList(text: string, source: string): SymmetryWord[] {
  const words = text.toLowerCase().replace(/\s*=\s*/g, "=").split(/[\s,]+/).filter(Boolean);
  return words.flatMap((word): SymmetryWord[] => {
    if (Object.hasOwn(ALIASES, word)) return ALIASES[word];
    const [start, ...rest] = word.replace(/^(reflect(ion)?|mirror)[-_]?/, "").split("=");
    const name = SYMMETRY_NAMES.find((known) => known === start);
    const plane = parseNumber(rest.join("="));
    if (name && rest.length === 0) return [name];
    if ((name === "x" || name === "y" || name === "z") && plane !== undefined) {
      return [`${name}=${plane}`];
    }
    throw new InputError(
      `Cannot use the symmetry "${word}" of ${source}: expected ${SYMMETRY_NAMES.join(", ")}, ` +
        "a mirror with its plane such as z=3.2, or none",
    );
  });
}

export function statedBy(words: readonly SymmetryWord[], source: string): StatedSymmetry[] {
  return words.map((word) => {
    const [name, plane] = word.split("=");
    return {
      name: name as SymmetryName,
      plane: plane === undefined ? plane : Number(plane),
      source,
    };
  });
}

/** The plane is named unless it is 0. */
export function wordFor({ name, plane = 0 }: Symmetry): string {
  return plane === 0 ? name : `${name}=${Number(plane.toPrecision(12))}`;
}

/** How the stored data would join their image in a reflection. */
export function seamsOf(
  { patches, variables }: Pick<StoredGrids, "patches" | "variables">,
): (axis: number, plane: number) => Seam | undefined {
  const levels = once(() => buildLevels(patches, fieldCount(variables)));
  return (axis, plane) => seamAt(levels(), axis, plane);
}

/** Each symmetry, with the first place that states it. It adds to the snapshot's warnings. */
export function settleSymmetries(
  snapshot: StoredGrids,
  given?: readonly SymmetryWord[],
): StatedSymmetry[] {
  if (given?.length === 0) return [];
  if (snapshot.isExtract && !given) {
    return snapshot.symmetries.map((one) =>
      axisOf(one) < 0 ? one : { ...one, plane: one.plane ?? 0 }
    );
  }
  const { patches, domain } = snapshot;
  const seam = seamsOf(snapshot);
  const stated = [...snapshot.symmetries, ...statedBy(given ?? [], FLAG)];
  // A reflection without a plane is the one that another statement places; or else lies on the face of
  // the domain that the finest data reach, and fit best; or at 0.
  const planeFor = (axis: number): number =>
    stated.find((other) => axisOf(other) === axis && other.plane !== undefined)?.plane ??
      minimumBy(domain ? [domain.lo[axis], domain.hi[axis]] : [0], (plane) => {
        const { level = -2, kinked = 0 } = (domain && seam(axis, plane)) ?? {};
        return kinked > KINKED ? 0 : -(level + 3 - kinked);
      });
  const symmetries = stated
    .map((one) => axisOf(one) < 0 ? one : { ...one, plane: one.plane ?? planeFor(axisOf(one)) })
    .filter((one, k, all) => all.findIndex((other) => wordFor(other) === wordFor(one)) === k);
  for (const symmetry of symmetries) {
    const axis = axisOf(symmetry);
    const { name, plane = 0, source } = symmetry;
    const conflict = `the symmetry ${wordFor(symmetry)} (from ${source}) does not match the ` +
      `points stored in ${patches[0].sourceOf?.(0)}`;
    if (axis >= 0 && planesOf(symmetries, axis).length > 2) {
      throw new InputError(`Cannot apply more than two mirrors in ${name}`);
    }
    if (axis >= 0 && (seam(axis, plane)?.kinked ?? 0) > KINKED) {
      throw new InputError(
        `Cannot apply it: ${conflict}, which would have a kink at ${name} = ${plane}`,
      );
    }
    const center = vec3((i) => i === axis ? plane : fixedPoint(symmetries)[i]);
    if (!differsFromImage(patches, name, center)) continue;
    if (source === FLAG) throw new InputError(`Cannot apply it: ${conflict}`);
    snapshot.warnings.push(`Check the run's parameters: ${conflict}`);
  }
  return symmetries;
}
