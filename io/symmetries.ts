/** Which symmetries hold, from the run's records and the user's word, checked against the data. */
import { InputError } from "../core/errors.ts";
import { largestMagnitude } from "../core/math/arrays.ts";
import { type Vec3, vec3 } from "../core/math/vector.ts";
import { boxOfSize, countOf, intersection, shifted } from "../core/slice/box.ts";
import type { Patch } from "../core/slice/patch.ts";
import {
  imageOf,
  SYMMETRY_NAMES,
  symmetryGroup,
  type SymmetryName,
} from "../core/slice/symmetry.ts";
import type { Snapshot, StatedSymmetry } from "./codes/code.ts";

const FLAG = "--symmetry";

const ALIASES: Record<string, SymmetryName[]> = {
  none: [],
  bitant: ["z"],
  octant: ["x", "y", "z"],
  rotating180: ["rot180"],
  rotating90: ["rot90"],
};

/** A list such as `z,rot180`. */
export function parseSymmetryList(text: string, source: string): SymmetryName[] {
  return text.toLowerCase().split(/[\s,]+/).filter(Boolean).flatMap((word) => {
    const name = SYMMETRY_NAMES.find((known) =>
      known === word.replace(/^(reflect(ion)?|mirror)[-_]?/, "")
    );
    if (name || Object.hasOwn(ALIASES, word)) return name ? [name] : ALIASES[word];
    throw new InputError(
      `Cannot use the symmetry "${word}" of ${source}: expected ${
        SYMMETRY_NAMES.join(", ")
      } or none`,
    );
  });
}

/** Each symmetry with the first place that states it, and the point that they all leave fixed. */
export function settleSymmetries(
  { patches, symmetries: recorded, warnings }: Snapshot,
  given?: readonly SymmetryName[],
): { symmetries: StatedSymmetry[]; center: Vec3 } {
  const center = vec3((i) => recorded.find(({ name }) => name === "xyz"[i])?.plane ?? 0);
  if (given?.length === 0) return { symmetries: [], center };
  const symmetries = [...recorded, ...(given ?? []).map((name) => ({ name, source: FLAG }))]
    .filter(({ name }, k, all) => all.findIndex((other) => other.name === name) === k);
  for (const { name, source } of symmetries) {
    if (!contradicts(patches, name, center)) continue;
    const file = patches[0].sourceOf?.(0);
    const conflict =
      `the symmetry ${name} (from ${source}) does not match the points stored in ${file}`;
    if (source === FLAG) throw new InputError(`Cannot apply it: ${conflict}`);
    warnings.push(`Check the run's parameters: ${conflict}`);
  }
  return { symmetries, center };
}

/** Pieces that are compared with their own image, and about how many points of each. */
const PIECES = 3, POINTS = 500;

/** Whether stored points, such as those of a symmetry zone, disagree with the image that the symmetry puts there. */
function contradicts(patches: readonly Patch[], name: SymmetryName, center: Vec3): boolean {
  const [, isometry] = symmetryGroup([name]);
  const pairs = [...patches].sort((a, b) => b.level - a.level).flatMap((patch) => {
    const image = imageOf(patch, isometry, center),
      [valid] = image.valid ?? [boxOfSize(image.size)];
    const start = vec3((i) => Math.round((image.origin[i] - patch.origin[i]) / patch.spacing[i]));
    const box = valid && intersection(shifted(valid, start), boxOfSize(patch.size));
    return box ? [{ patch, image, start, box }] : [];
  });
  // Under a finer level, restriction may have changed the evolved points and not their copies.
  return pairs.filter(({ patch }) => patch.level === pairs[0].patch.level).slice(0, PIECES).some(
    ({ patch, image, start, box }) => {
      const step = Math.ceil(Math.cbrt(countOf(box) / POINTS)), count = countOf(box, step);
      const stored = patch.read(box, step), mirrored = image.read(shifted(box, start, -1), step);
      let different = 0;
      for (let at = 0, fields = stored.length / count; at < stored.length; at += fields) {
        const here = stored.subarray(at, at + 12),
          change = here.map((value, f) => value - mirrored[at + f]);
        const differs = (from: number, floor: number): boolean =>
          largestMagnitude(change.subarray(from, from + 6)) >
            1e-4 * largestMagnitude(here.subarray(from, from + 6)) + floor;
        if (differs(0, 1e-7) || differs(6, 1e-7 / patch.spacing[0])) different++;
      }
      return different > count / 4;
    },
  );
}
