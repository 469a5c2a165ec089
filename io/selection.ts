/** Chooses, among restarts, writers and checkpoints, the datasets that make up one iteration. */
import { dirname } from "node:path";
import { InputError } from "../core/errors.ts";
import { minimumBy, range } from "../core/math/arrays.ts";
import { cached } from "../core/math/memo.ts";
import type { Catalog } from "./catalog.ts";
import type { DataFile, Entry } from "./data_file.ts";
import { restartOf } from "./scan.ts";
import { SLICE_FORMAT } from "./slice_file.ts";
import { listOf } from "./text.ts";
import { type Scheme, SCHEMES, shortName } from "./variable_schemes.ts";

export interface Located extends Entry {
  file: DataFile;
}

/** What one restart wrote at one iteration, either as output or as a checkpoint. */
export class Generation {
  /** −1 outside any restart folder. */
  readonly restart: number;
  readonly isCheckpoint: boolean;
  readonly byVariable: Map<string, Located[]> = new Map();

  constructor(restart: number, isCheckpoint: boolean) {
    this.restart = restart;
    this.isCheckpoint = isCheckpoint;
  }

  missing({ variables }: Scheme): string[] {
    return variables.filter((variable) => !this.byVariable.has(variable));
  }

  /** The first scheme that is complete, or else the one that lacks least. */
  get scheme(): Scheme {
    return minimumBy(SCHEMES, (scheme) => this.missing(scheme).length);
  }

  get isComplete(): boolean {
    return this.missing(this.scheme).length === 0;
  }
}

/** For each iteration with 3D data, its generations: the latest restart first, and output before checkpoints. */
export function indexIterations({ files }: Catalog): Map<number, Generation[]> {
  const index = new Map<number, Generation[]>();
  for (const file of files.filter(({ dimensions }) => dimensions === 3)) {
    const restart = restartOf(file.path)?.number ?? -1, { isCheckpoint } = file;
    for (const entry of file.entries) {
      const generations = cached(index, entry.iteration, () => []);
      let generation = generations.find((g) =>
        g.restart === restart && g.isCheckpoint === isCheckpoint
      );
      if (!generation) generations.push(generation = new Generation(restart, isCheckpoint));
      cached(generation.byVariable, entry.variable, () => []).push({ ...entry, file });
    }
  }
  for (const generations of index.values()) {
    generations.sort((a, b) =>
      b.restart - a.restart || Number(a.isCheckpoint) - Number(b.isCheckpoint)
    );
  }
  return new Map([...index].sort(([a], [b]) => a - b));
}

function setOf(file: DataFile): string {
  return file.piece?.set ?? file.path;
}

function ambiguous(iteration: number, paths: readonly string[]): InputError {
  return new InputError(
    `Cannot choose among several simulations that hold iteration ${iteration}: ${
      listOf(paths)
    }. Name one of them`,
  );
}

/** Restarts belong together only below one folder. */
export function requireOneRun(generations: readonly Generation[], iteration: number): void {
  const files = generations.filter((g) => g.isComplete && !g.isCheckpoint)
    .flatMap((g) => g.byVariable.get(g.scheme.variables[0]) ?? []).map(({ file }) => file);
  const runs = new Set(files.map(({ path }) => restartOf(path)?.run ?? dirname(path)));
  if (runs.size > 1) throw ambiguous(iteration, [...runs]);
}

/** The datasets of each variable. It throws when a variable, a piece or a component is missing. */
export function selectDatasets(
  generation: Generation,
  scheme: Scheme,
  { catalog, iteration }: { catalog: Catalog; iteration: number },
): Located[][] {
  const missing = generation.missing(scheme);
  if (missing.length > 0) {
    const present = [...generation.byVariable.values()].flat().map(({ file }) => file.path);
    const nearby = catalog.broken.filter(({ path }) =>
      present.some((other) => dirname(other) === dirname(path))
    );
    throw new InputError([
      `Cannot find ${listOf(missing, 12)} at iteration ${iteration} in ${
        listOf([...new Set(present)], 3)
      }`,
      ...nearby.map(({ message }) => message),
    ].join("\n"));
  }
  return scheme.variables.map((variable) => {
    const all = generation.byVariable.get(variable) ?? [],
      sets = [...new Set(all.map(({ file }) => setOf(file)))];
    // Carpet's two writers may both have saved a variable; anything else is another simulation.
    if (
      sets.length > 1 &&
      (new Set(sets.map(dirname)).size > 1 || all.some(({ file }) => file.format === SLICE_FORMAT))
    ) {
      throw ambiguous(iteration, sets);
    }
    const datasets = minimumBy(
      sets.map((set) => all.filter(({ file }) => setOf(file) === set)),
      (list) => -list.length,
    );
    requireAllPieces(datasets, catalog);
    return datasets;
  });
}

function requireAllPieces(datasets: readonly Located[], catalog: Catalog): void {
  const { file, variable, iteration } = datasets[0], { piece } = file;
  const siblings = catalog.files.filter((other) => setOf(other) === setOf(file));
  const count = Math.max(
    ...siblings.map((other) => Math.max(other.piece?.count ?? 0, (other.piece?.index ?? -1) + 1)),
  );
  for (const index of range(0, count - 1)) {
    const path = `${piece?.set}.file_${index}.h5`,
      sibling = siblings.find((other) => other.piece?.index === index);
    if (!sibling) {
      const broken = catalog.broken.find((other) => other.path === path);
      throw new InputError(
        broken?.message ?? `Cannot find ${path}, which is one of ${count} pieces`,
      );
    }
    // A piece that stops early has, at other iterations, a level that it lacks at this one.
    const own = sibling.entries.filter((entry) => entry.variable === variable);
    const here = new Set(
      own.filter((entry) => entry.iteration === iteration).map(({ level }) => level),
    );
    // Every process holds a part of the coarsest level.
    const levels = own.length > 0 ? own : [{ level: 0 }];
    const lost = levels.find(({ level }) =>
      !here.has(level) && datasets.some((entry) => entry.level === level)
    );
    if (lost) {
      throw new InputError(
        `Cannot read ${path}: it lacks ${
          shortName(variable)
        } on level ${lost.level} at iteration ${iteration}`,
      );
    }
  }
  if (file.format === SLICE_FORMAT) return;
  const numbers = new Map<string, Set<number>>();
  for (const { level, map, component } of datasets) {
    cached(numbers, `${level} ${map}`, () => new Set()).add(component);
  }
  for (const [key, components] of numbers) {
    const gap = range(0, Math.max(...components)).find((component) => !components.has(component));
    if (gap === undefined) continue;
    throw new InputError(
      `Cannot read ${setOf(file)}: component ${gap} of ${shortName(variable)} on level ${
        parseInt(key)
      } is missing at iteration ${iteration}`,
    );
  }
}
