/** What an extract records beside its arrays, so that they are read as the run's own files were. */
import { InputError } from "../../../core/errors.ts";
import { range } from "../../../core/math/arrays.ts";
import { vectorAt } from "../../../core/math/vector.ts";
import type { Cell } from "../../../core/slice/periodic_cell.ts";
import { lmaxOf, type Shape, withLmax } from "../../../core/surface/shape.ts";
import type { Attributes, AttributeValue } from "../../containers/hdf5/file.ts";

/** It suffices to start a search, and keeps an attribute far below HDF5's limit of 64 kB. */
const MOST_DEGREES = 32;

export interface ExtractNotes {
  /** The variables that the run stored, in words. */
  description: string;
  /** True when a cell under a finer level does not hold the value at its center. */
  restricts: boolean;
  /** How many roundings to single precision have gone into each value. */
  roundings: number;
  cell: Cell;
  warnings: readonly string[];
  causeOfJumps?: string;
  /** The horizons that were found in the whole data. */
  horizons: readonly Shape[];
}

export function attributesOf(notes: ExtractNotes): Record<string, AttributeValue> {
  const entries: [string, AttributeValue][] = [
    ["extracted_from", notes.description],
    ["rebuild_covered", [Number(notes.restricts)]],
    ["roundings", [notes.roundings]],
    ["cause_of_jumps", notes.causeOfJumps ?? ""],
    ...notes.cell.map(({ axis, lo, hi }): [string, number[]] => [periodKey(axis), [lo, hi]]),
    ...notes.warnings.map((text, k): [string, string] => [`warning_${k}`, text]),
    ...notes.horizons.map((shape, k): [string, number[]] => {
      const { center, coefficients } = withLmax(shape, Math.min(MOST_DEGREES, lmaxOf(shape)));
      return [`horizon_${k}`, [...center, ...coefficients]];
    }),
  ];
  return Object.fromEntries(entries.filter(([, value]) => value.length > 0));
}

/** Undefined for a slice file that is no extract. */
export function notesIn(root: Attributes, path: string): ExtractNotes | undefined {
  const description = root.text("extracted_from");
  if (description === undefined) return undefined;
  const numbers = (key: string, fits: (list: number[]) => boolean): number[] | undefined => {
    const list = root.numbers(key);
    if (!list || (list.every(Number.isFinite) && fits(list))) return list;
    throw new InputError(`Cannot read ${path}: its attribute "${key}" is not valid`);
  };
  const isShape = ({ length }: number[]): boolean =>
    length > 3 && Number.isInteger(Math.sqrt(length - 3));
  return {
    description,
    restricts: root.number("rebuild_covered") === 1,
    roundings: numbers("roundings", ([count]) => count >= 1)?.[0] ?? 1,
    cell: range(0, 2).flatMap((axis) => {
      const faces = numbers(periodKey(axis), ([lo, hi]) => lo < hi);
      return faces ? [{ axis, lo: faces[0], hi: faces[1] }] : [];
    }),
    warnings: numbered((k) => root.text(`warning_${k}`)),
    causeOfJumps: root.text("cause_of_jumps"),
    horizons: numbered((k) => numbers(`horizon_${k}`, isShape)).map((list) => (
      { center: vectorAt(list, 0), coefficients: Float64Array.from(list.slice(3)) }
    )),
  };
}

function periodKey(axis: number): string {
  return `periodic_${"xyz"[axis]}`;
}

/** The entries 0, 1, …, up to the first that is missing. */
function numbered<T>(entry: (k: number) => T | undefined): T[] {
  const entries: T[] = [];
  for (let next = entry(0); next !== undefined; next = entry(entries.length)) entries.push(next);
  return entries;
}
