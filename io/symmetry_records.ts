/** The symmetries of a run, from its parameters, and a check of them against its data. */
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
import type { Parameters } from "./parameters.ts";
import { parseNumber } from "./text.ts";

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

const MIRRORS = ["x", "y", "z"] as const;

export function recordedSymmetries(parameters: Parameters): SymmetryName[] {
  const names: SymmetryName[] = MIRRORS.filter((axis) =>
    parameters.isTrue(`ReflectionSymmetry::reflection_${axis}`)
  );
  if (parameters.hasThorn("RotatingSymmetry180")) names.push("rot180");
  if (parameters.hasThorn("RotatingSymmetry90")) names.push("rot90");
  return [
    ...names,
    ...domainSymmetries(parameters),
    ...parseSymmetryList(parameters.get("quasilocal::symmetry") ?? "", parameters.source),
  ];
}

/** The older mechanism, of the thorn CartGrid3D. */
function domainSymmetries(parameters: Parameters): SymmetryName[] {
  const get = (name: string, fallback: string): string =>
    parameters.get(`grid::${name}`, `CartGrid3D::${name}`) ?? fallback;
  const domain = get("domain", "full");
  if (domain === "full") return [];
  if (domain === "octant") return [...MIRRORS];
  if (domain === "bitant") {
    return MIRRORS.filter((axis) => !get("bitant_plane", "xy").includes(axis));
  }
  if (domain === "quadrant") {
    return MIRRORS.filter((axis) => axis !== get("quadrant_direction", "z"));
  }
  if (get("rotation_axis", "z") === "z") {
    if (domain === "bitant_rotate") return ["rot180"];
    if (domain === "quadrant_reflect_rotate") return ["z", "rot180"];
  }
  throw new InputError(
    `Cannot use the domain "${domain}" of ${parameters.source}: only mirrors, and turns about z, are supported`,
  );
}

/** ReflectionSymmetry mirrors at the lower face of the domain, which is nearly always at 0. */
export function mirrorPlanes(records: readonly Parameters[]): Vec3 {
  return vec3((i) => {
    const record = records.find((r) => r.isTrue(`ReflectionSymmetry::reflection_${MIRRORS[i]}`));
    return parseNumber(record?.get(`CoordBase::${MIRRORS[i]}min`) ?? "0") ?? 0;
  });
}

/** Pieces that are compared with their own image, and about how many points of each. */
const PIECES = 3, POINTS = 500;

/** Whether stored points, such as those of a symmetry zone, disagree with the image that the symmetry puts there. */
export function contradicts(patches: readonly Patch[], name: SymmetryName, center: Vec3): boolean {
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
