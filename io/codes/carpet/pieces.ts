/** Whether the files that a run's processes wrote hold all of an iteration, and nothing of another run. */
import { InputError } from "../../../core/errors.ts";
import { minimumBy, range } from "../../../core/math/arrays.ts";
import { cached } from "../../../core/math/memo.ts";
import { boxOfSize, countOf } from "../../../core/slice/box.ts";
import { type Catalog, type DataFile, type Located, setOf } from "./data_file.ts";
import { shortName } from "../../cactus/variable_schemes.ts";

function firstIteration({ entries }: DataFile): number {
  return entries.reduce((least, { iteration }) => Math.min(least, iteration), Infinity);
}

/**
 * A new run on fewer processes overwrites only the first pieces in its folder. The others are told
 * from those of a run that recovered on more processes by beginning no later than piece 0.
 */
export function leftOverPieces(files: readonly DataFile[]): Map<DataFile, string> {
  const leaders = new Map(
    files.filter(({ piece }) => piece?.index === 0).map((f) => [setOf(f), f]),
  );
  return new Map(files.flatMap((file): [DataFile, string][] => {
    const leader = leaders.get(setOf(file)), { piece } = file, count = leader?.piece?.count ?? 0;
    if (!leader || !piece || piece.index < count || piece.count === count) return [];
    if (firstIteration(file) > firstIteration(leader) || leader.entries.length === 0) return [];
    return [[
      file,
      `Cannot use ${file.path}: it is left over from a run on ${piece.count} processes, and ` +
      `${leader.path} is from one on ${count}`,
    ]];
  }));
}

/** `datasets` are those of one variable at one iteration, from one set of pieces. */
export function requireAllPieces(datasets: readonly Located[], catalog: Catalog): void {
  const [{ file }] = datasets;
  const pieces = requireEveryFile(file, catalog);
  for (const level of new Set(datasets.map((entry) => entry.level))) {
    const held = datasets.filter((entry) => entry.level === level);
    const holders = new Set(held.map((entry) => entry.file));
    const lost = lostPiece(pieces.filter((piece) => !holders.has(piece)), held, pieces);
    const { variable, iteration } = held[0], what = `${shortName(variable)} on level ${level}`;
    if (lost) {
      throw new InputError(`Cannot read ${lost.path}: it lacks ${what} at iteration ${iteration}`);
    }
    const component = missingComponent(held);
    if (component === undefined) continue;
    throw new InputError(
      `Cannot read ${
        setOf(file)
      }: component ${component} of ${what} is missing at iteration ${iteration}`,
    );
  }
}

function requireEveryFile(file: DataFile, { files, broken }: Catalog): DataFile[] {
  if (!file.piece) return [];
  const pieces = files.filter((other) => setOf(other) === setOf(file));
  const indices = new Set(pieces.map(({ piece }) => piece?.index));
  const count = Math.max(
    ...pieces.map(({ piece }) => Math.max(piece?.count ?? 0, (piece?.index ?? -1) + 1)),
  );
  const absent = range(0, count - 1).find((index) => !indices.has(index));
  if (absent === undefined) return pieces;
  const path = `${setOf(file)}.file_${absent}.h5`;
  throw new InputError(
    broken.find((other) => other.path === path)?.message ??
      `Cannot find ${path}, which is one of ${count} pieces`,
  );
}

function pointsOf(datasets: readonly Located[], which: "evolved" | "stored"): number {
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
  held: readonly Located[],
  pieces: readonly DataFile[],
): DataFile | undefined {
  const [{ variable, level, iteration }] = held;
  const partsOf = (file: DataFile): Located[] =>
    file.entries.filter((entry) => entry.variable === variable && entry.level === level)
      .map((entry) => ({ ...entry, file }));
  // A piece with nothing at all was cut off before its first iteration.
  const empty = silent.find(({ entries }) => !entries.some((e) => e.variable === variable));
  if (empty && level === 0) return empty;
  const theirs = silent.flatMap(partsOf);
  if (theirs.length === 0) return undefined;
  const nearest = minimumBy(theirs, (entry) => Math.abs(entry.iteration - iteration));
  const pointsThen = (parts: Located[]): number =>
    pointsOf(parts.filter((entry) => entry.iteration === nearest.iteration), "evolved");
  const shrunk = pointsThen(pieces.flatMap(partsOf)) - pointsOf(held, "evolved");
  return Math.abs(shrunk / pointsThen(theirs) - 1) < 0.5 ? nearest.file : undefined;
}

/** A gap in the numbers; or fewer components, and fewer points, than the file's record of its grid has. */
function missingComponent(held: readonly Located[]): number | undefined {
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
