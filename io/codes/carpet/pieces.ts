/** Whether the files that a run's processes wrote hold all of an iteration. */
import { InputError } from "../../../core/errors.ts";
import { groupBy, minimumBy, range } from "../../../core/math/arrays.ts";
import { cached } from "../../../core/math/memo.ts";
import { boxOfSize, countOf } from "../../../core/slice/box.ts";
import { shortName } from "../../cactus/variable_schemes.ts";
import type { Unreadable } from "../code.ts";
import { type DataFile, type Dataset, setOf } from "./data_file.ts";

/** A silent piece is compared with what it wrote at one of so many of its nearest iterations. */
const NEAREST = 4;

/** `datasets` are those of one variable at one iteration, from one set of pieces. */
export function requireAllComponents(
  datasets: readonly Dataset[],
  pieces: readonly DataFile[],
): void {
  for (const [level, held] of groupBy(datasets, (entry) => entry.level)) {
    const holders = new Set(held.map((entry) => entry.file));
    const lost = lostPiece(pieces.filter((piece) => !holders.has(piece)), held, pieces);
    const [{ file, variable, iteration }] = held;
    const what = `${shortName(variable)} on level ${level}`;
    if (lost) {
      throw new InputError(`Cannot read ${lost.path}: it lacks ${what} at iteration ${iteration}`);
    }
    const component = missingComponent(held);
    if (component === undefined) continue;
    const cause = `component ${component} of ${what} is missing at iteration ${iteration}`;
    throw new InputError(`Cannot read ${setOf(file)}: ${cause}`);
  }
}

export function requireEveryFile(pieces: readonly DataFile[], broken: readonly Unreadable[]): void {
  const indices = new Set(pieces.map(({ piece }) => piece?.index));
  const count = Math.max(
    ...pieces.map(({ piece }) => Math.max(piece?.count ?? 0, (piece?.index ?? -1) + 1)),
  );
  const absent = range(0, Math.min(count - 1, pieces.length)).find((index) => !indices.has(index));
  if (absent === undefined) return;
  const path = `${setOf(pieces[0]).replace("%u", String(absent))}.file_${absent}.h5`;
  throw new InputError(
    broken.find((other) => other.path === path)?.message ??
      `Cannot find ${path}, which is one of ${count} pieces`,
  );
}

function pointsOf(datasets: readonly Dataset[], which: "evolved" | "stored"): number {
  return datasets.flatMap((entry) => {
    const { active, size } = entry.file.geometry(entry);
    return which === "evolved" && active ? active : [boxOfSize(size)];
  }).reduce((sum, box) => sum + countOf(box), 0);
}

/**
 * A process writes nothing of a level when it holds only buffer points, or when the run goes on
 * without it. The silent pieces' part is lost only if the level has shrunk by about that part.
 */
function lostPiece(
  silent: readonly DataFile[],
  held: readonly Dataset[],
  pieces: readonly DataFile[],
): DataFile | undefined {
  const [{ variable, level, iteration }] = held;
  const partsOf = (files: readonly DataFile[], at: number): Dataset[] =>
    files.flatMap((file) => file.entriesAt(variable, at).filter((entry) => entry.level === level));
  // A piece with nothing at all was cut off before its first iteration.
  const empty = silent.find((file) => file.iterationsOf(variable).length === 0);
  if (empty && level === 0) return empty;
  const gap = (other: number): number => Math.abs(other - iteration);
  const lastSeen = silent.flatMap((file) =>
    file.iterationsOf(variable).toSorted((a, b) => gap(a) - gap(b)).slice(0, NEAREST)
      .flatMap((other) => partsOf([file], other))
  );
  if (lastSeen.length === 0) return undefined;
  const nearest = minimumBy(lastSeen, (entry) => gap(entry.iteration));
  const pointsThen = (files: readonly DataFile[]): number =>
    pointsOf(partsOf(files, nearest.iteration), "evolved");
  const shrunk = pointsThen(pieces) - pointsOf(held, "evolved");
  return Math.abs(shrunk / pointsThen(silent) - 1) < 0.5 ? nearest.file : undefined;
}

/** A gap in the numbers; or fewer components, and fewer points, than the file's record of its grid has. */
function missingComponent(held: readonly Dataset[]): number | undefined {
  const maps = new Map<number | undefined, Set<number>>();
  for (const { map, component } of held) cached(maps, map, () => new Set()).add(component);
  for (const numbers of maps.values()) {
    const gap = range(0, numbers.size - 1).find((component) => !numbers.has(component));
    if (gap !== undefined) return gap;
  }
  const [{ file, iteration, level, map }] = held;
  const recorded = (map === undefined && file.recordedComponents(iteration)[level]) || [];
  const isShort = held.length < recorded.length &&
    pointsOf(held, "stored") < recorded.reduce((a, b) => a + b, 0);
  return isShort ? held.length : undefined;
}
