/** Chooses, among restarts, writers and checkpoints, the datasets that make up one iteration. */
import { dirname } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { minimumBy } from "../../../core/math/arrays.ts";
import { cached } from "../../../core/math/memo.ts";
import { finestLevel } from "../../../core/slice/patch.ts";
import { type Catalog, type DataFile, type Located, setOf } from "./data_file.ts";
import { NAMING } from "./naming.ts";
import { requireAllPieces } from "./pieces.ts";
import { requireOneRun } from "../runs.ts";
import { restartOf } from "../../listing.ts";
import { listOf } from "../../text.ts";
import { type Scheme, SCHEMES } from "../../cactus/variable_schemes.ts";

/** What one restart wrote at one iteration, either as output or as a checkpoint. */
export class Generation {
  /** −1 outside any restart folder. */
  readonly restart: number;
  readonly isCheckpoint: boolean;
  readonly byVariable: Map<string, Located[]> = new Map();
  #scheme?: Scheme;

  constructor(restart: number, isCheckpoint: boolean) {
    this.restart = restart;
    this.isCheckpoint = isCheckpoint;
  }

  missing({ variables }: Scheme): string[] {
    return variables.filter((variable) => !this.byVariable.has(variable));
  }

  /** The first scheme that is complete, or else the one that lacks least. */
  get scheme(): Scheme {
    return this.#scheme ??= minimumBy(SCHEMES, (scheme) => this.missing(scheme).length);
  }

  /** The datasets of the scheme's variables. */
  get datasets(): Located[] {
    return this.scheme.variables.flatMap((variable) => this.byVariable.get(variable) ?? []);
  }

  /** The files that hold the scheme's first variable. */
  get files(): DataFile[] {
    return (this.byVariable.get(this.scheme.variables[0]) ?? []).map(({ file }) => file);
  }

  get isComplete(): boolean {
    return this.missing(this.scheme).length === 0;
  }
}

/** For each iteration with 3D data, its generations. */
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
  return new Map([...index].sort(([a], [b]) => a - b));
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
    const all = generation.byVariable.get(variable) ?? [], sets = new Map<string, Located[]>();
    requireOneRun(all.map(({ file }) => file), iteration, NAMING);
    // Of Carpet's two writers, the one that saved the finest level; and then the most.
    for (const entry of all) cached(sets, setOf(entry.file), () => []).push(entry);
    const [datasets] = [...sets.values()].sort((a, b) =>
      finestLevel(b) - finestLevel(a) || b.length - a.length
    );
    requireAllPieces(datasets, catalog);
    return datasets;
  });
}
