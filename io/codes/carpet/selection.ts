/** Chooses, among restarts, writers and checkpoints, the datasets that make up one iteration. */
import { dirname } from "node:path";
import { InputError, orMistake } from "../../../core/errors.ts";
import { minimumBy } from "../../../core/math/arrays.ts";
import { cached } from "../../../core/math/memo.ts";
import { finestLevel } from "../../../core/grid/patch.ts";
import { type Scheme, SCHEMES, STATIC_FACTOR } from "../../cactus/variable_schemes.ts";
import { listOf } from "../../text.ts";
import type { Unreadable } from "../code.ts";
import { requireOneRun } from "../runs.ts";
import type { PieceSet, PieceSets } from "./piece_sets.ts";
import type { DataFile, Entry } from "./data_file.ts";
import { NAMING } from "./naming.ts";
import { requireAllComponents, requireEveryFile } from "./pieces.ts";

const WANTED = new Set([...SCHEMES.flatMap(({ variables }) => variables), STATIC_FACTOR]);

/** What one restart wrote at one iteration, either as output or as a checkpoint. */
export class Generation {
  readonly iteration: number;
  /** −1 outside any restart folder. */
  readonly restart: number;
  readonly isCheckpoint: boolean;
  /** For each variable, the sets of pieces that have it. */
  readonly holders: Map<string, PieceSet[]> = new Map();
  #scheme?: Scheme;

  constructor(iteration: number, restart: number, isCheckpoint: boolean) {
    this.iteration = iteration;
    this.restart = restart;
    this.isCheckpoint = isCheckpoint;
  }

  missing({ variables }: Scheme): string[] {
    return variables.filter((variable) => !this.holders.has(variable));
  }

  /** The first scheme that is complete, or else the one that lacks least. */
  get scheme(): Scheme {
    return this.#scheme ??= minimumBy(SCHEMES, (scheme) => this.missing(scheme).length);
  }

  get isComplete(): boolean {
    return this.missing(this.scheme).length === 0;
  }

  /** The first of the scheme's variables that is there. */
  get leadingVariable(): string {
    const present = [...this.scheme.variables, ...this.holders.keys()];
    return present.find((variable) => this.holders.has(variable)) as string;
  }

  /** One file of each set that holds a variable. */
  filesOf(variable: string): DataFile[] {
    return (this.holders.get(variable) ?? []).map(({ files }) => files[0]);
  }

  /** For each variable, its datasets in each set that holds it. */
  datasets(variables: readonly string[]): { set: PieceSet; entries: Entry[] }[][] {
    const holders = variables.map((variable) => this.holders.get(variable) ?? []);
    const found = new Map<PieceSet, Entry[][]>();
    return holders.map((sets, v) =>
      sets.map((set) => ({
        set,
        entries: cached(found, set, () => set.entriesAt(variables, this.iteration))[v],
      }))
    );
  }
}

/**
 * For each iteration with 3D data, or only for the one given, its generations. A set whose index
 * turns out to be damaged joins the broken files.
 */
export function indexIterations(pieces: PieceSets, only?: number): Map<number, Generation[]> {
  const index = new Map<number, Generation[]>();
  for (const set of pieces.sets.filter(({ dimensions }) => dimensions === 3)) {
    const { restart, isCheckpoint } = set;
    const contents = orMistake(() => contentsOf(set, only));
    if (contents instanceof InputError) {
      pieces.broken.push({ path: set.files[0].path, message: contents.message });
      continue;
    }
    for (const [variable, iterations] of contents) {
      for (const iteration of iterations) {
        const generations = cached(index, iteration, () => []);
        let own = generations.find((g) => g.restart === restart && g.isCheckpoint === isCheckpoint);
        if (!own) generations.push(own = new Generation(iteration, restart, isCheckpoint));
        cached(own.holders, variable, () => []).push(set);
      }
    }
  }
  return new Map([...index].sort(([a], [b]) => a - b));
}

function contentsOf(set: PieceSet, only?: number): [variable: string, iterations: number[]][] {
  return set.variables.filter((variable) => WANTED.has(variable)).map((variable) => {
    if (only === undefined) return [variable, set.iterationsOf(variable)];
    return [variable, set.someEntriesAt(variable, only).length > 0 ? [only] : []];
  });
}

/** The datasets of each variable. It throws when a variable, a piece or a component is missing. */
export function selectDatasets(
  generation: Generation,
  scheme: Scheme,
  broken: readonly Unreadable[],
): Entry[][] {
  const { iteration } = generation;
  const missing = generation.missing(scheme);
  if (missing.length > 0) {
    const sets = new Set([...generation.holders.values()].flat());
    const present = [...sets].flatMap(({ files }) => files.map(({ path }) => path));
    const folders = new Set(present.map(dirname));
    throw new InputError([
      `Cannot find ${listOf(missing, 12)} at iteration ${iteration} in ${listOf(present, 3)}`,
      ...broken.filter(({ path }) => folders.has(dirname(path))).map(({ message }) => message),
    ].join("\n"));
  }
  return generation.datasets(scheme.variables).map((choices, v) => {
    requireOneRun(generation.filesOf(scheme.variables[v]), iteration, NAMING);
    // Of Carpet's two writers, the one that saved the finest level; and then the most.
    const [{ set, entries }] = choices.sort((a, b) =>
      finestLevel(b.entries) - finestLevel(a.entries) || b.entries.length - a.entries.length
    );
    requireEveryFile(set.files, broken);
    requireAllComponents(entries, set.files);
    return entries;
  });
}
