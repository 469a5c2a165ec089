/** The domain of a run, as its files and its user state it. `io/grids/faces.ts` checks it against the data. */
import { InputError } from "../../core/errors.ts";
import { type Symmetry, SYMMETRY_NAMES, type SymmetryName } from "../../core/grid/symmetry.ts";
import type { Cell } from "../../core/slice/periodic_cell.ts";
import type { Box } from "../../core/slice/slice.ts";
import { parseNumber } from "../text.ts";

export type FaceKind = "outer" | "reflection" | "periodic";

export interface StatedSymmetry extends Symmetry {
  /** The file or the flag that states it. */
  source: string;
}

export interface Domain {
  /** NaN, here and in `cell`, stands for a place that only the data can give. */
  box?: Box;
  /** The faces that reflect, and the turns. */
  symmetries: StatedSymmetry[];
  cell: Cell;
  /** The file by which all other faces are outer boundaries. Without one they are unknown. */
  source?: string;
}

export const UNKNOWN_DOMAIN: Domain = { symmetries: [], cell: [] };

/** `side` is 0 for the lower face of an axis, and 1 for the upper. A periodic axis has no reflection. */
export function domainOf(
  box: Box,
  source: string | undefined,
  kindOf: (axis: number, side: number) => FaceKind,
): Domain {
  const cell = [0, 1, 2].filter((axis) => kindOf(axis, 0) === "periodic")
    .map((axis) => ({ axis, lo: box.lo[axis], hi: box.hi[axis] }));
  const symmetries = [0, 1, 2].filter((axis) => kindOf(axis, 0) !== "periodic").flatMap((axis) =>
    [box.lo[axis], box.hi[axis]].filter((_, side) => kindOf(axis, side) === "reflection")
      .map((plane) => ({
        name: SYMMETRY_NAMES[axis],
        plane: Number.isFinite(plane) ? plane : undefined,
        source: source ?? "the files",
      }))
  );
  return { box, symmetries, cell, source };
}

type Axis = "x" | "y" | "z";

/** A symmetry as users write it. A reflection may name its plane, as in `z=3.2`. */
export type SymmetryWord = SymmetryName | `${Axis}=${number}` | `periodic-${Axis}`;

const PERIODS = ["periodic-x", "periodic-y", "periodic-z"] as const;
const ALIASES: Record<string, readonly SymmetryWord[]> = {
  none: [],
  bitant: ["z"],
  octant: ["x", "y", "z"],
  rotating180: ["rot180"],
  rotating90: ["rot90"],
  periodic: PERIODS,
};

/** A list such as `z,rot180`. */
export function parseSymmetryList(text: string, source: string): SymmetryWord[] {
  const words = text.toLowerCase().replace(/\s*=\s*/g, "=").split(/[\s,]+/).filter(Boolean);
  return words.flatMap((word): readonly SymmetryWord[] => {
    if (Object.hasOwn(ALIASES, word)) return ALIASES[word];
    const [start, ...rest] = word.replace(/^(reflect(ion)?|mirror)[-_]?/, "").split("=");
    const name = [...SYMMETRY_NAMES, ...PERIODS].find((known) => known === start.replace("_", "-"));
    const plane = parseNumber(rest.join("="));
    if (name && rest.length === 0) return [name];
    if ((name === "x" || name === "y" || name === "z") && plane !== undefined) {
      return [`${name}=${plane}`];
    }
    throw new InputError(
      `Cannot use the symmetry "${word}" of ${source}: expected ${SYMMETRY_NAMES.join(", ")}, ` +
        "a reflection with its plane such as z=3.2, periodic, periodic-x and so on, or none",
    );
  });
}

export function statedBy(words: readonly SymmetryWord[], source: string): Domain {
  const symmetries = words.flatMap((word) => {
    const [start, plane] = word.split("=");
    const name = SYMMETRY_NAMES.find((known) => known === start);
    return name ? { name, plane: plane === undefined ? plane : Number(plane), source } : [];
  });
  const cell = PERIODS.flatMap((word, axis) =>
    words.includes(word) ? { axis, lo: NaN, hi: NaN } : []
  );
  return { symmetries, cell };
}

/** The plane is named unless it is 0. */
export function wordFor({ name, plane = 0 }: Symmetry): string {
  return plane === 0 ? name : `${name}=${Number(plane.toPrecision(12))}`;
}
