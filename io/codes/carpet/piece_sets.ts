/** Carpet's files, grouped into the sets of pieces that its processes wrote together. */
import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { groupBy, minimumBy } from "../../../core/math/arrays.ts";
import { once } from "../../../core/math/memo.ts";
import type { Unreadable } from "../code.ts";
import { canonical, type DataFile, type Dataset, setOf } from "./data_file.ts";

export interface PieceSets {
  sets: PieceSet[];
  /** Files that may be Carpet's, and cannot be used. */
  broken: Unreadable[];
}

export interface SetName {
  folder: string;
  base: string;
  /** Which of Carpet's two writers made it, and whether in pieces. */
  writer: "whole" | "slice";
  layout: "pieces" | "single";
}

/** Carpet names a file `<base>[.iter_N]` or, with its other writer, `<base>[.<map>].xyz`; pieces add `.file_N`. */
function nameOf(file: DataFile): SetName {
  const name = basename(setOf(file)).replace(/\.(h5|hdf5?)$/i, "");
  return {
    folder: dirname(setOf(file)),
    base: name.replace(/\.it(er)?_\d+$|(\.\d+)?\.xyz$/, ""),
    writer: name.endsWith(".xyz") ? "slice" : "whole",
    layout: file.piece ? "pieces" : "single",
  };
}

/** The pieces of one output, or a file that stands alone. Variables are named as `canonical` does. */
export class PieceSet {
  readonly files: readonly DataFile[];
  readonly name: SetName;
  /**
   * The pieces that say which variables and iterations there are: the first, and the largest in
   * case the first was cut off or had nothing to write. Asking all would cost their number.
   */
  readonly indexFiles: readonly DataFile[];
  readonly #spellings = once(() =>
    new Map(this.indexFiles.flatMap((file) => file.variables()).map((v) => [canonical(v), v]))
  );

  constructor(files: readonly DataFile[]) {
    const largest = minimumBy(files, ({ path }) => -statSync(path).size);
    this.files = files;
    this.name = nameOf(files[0]);
    this.indexFiles = [...new Set([files[0], largest])];
  }

  get dimensions(): number {
    return Math.max(...this.indexFiles.map(({ dimensions }) => dimensions));
  }

  get isCheckpoint(): boolean {
    return this.indexFiles.some(({ isCheckpoint }) => isCheckpoint);
  }

  get variables(): string[] {
    return [...this.#spellings().keys()];
  }

  iterationsOf(variable: string): number[] {
    const spelled = this.#spellings().get(variable);
    return spelled ? [...new Set(this.indexFiles.flatMap((f) => f.iterationsOf(spelled)))] : [];
  }

  /** The datasets of each variable. It goes through the files once, since not all can stay open. */
  entriesAt(variables: readonly string[], iteration: number, files = this.files): Dataset[][] {
    const spelled = variables.map((variable) => this.#spellings().get(variable));
    const byFile = files.map((file) => spelled.map((v) => v ? file.entriesAt(v, iteration) : []));
    return variables.map((_, v) => byFile.flatMap((lists) => lists[v]));
  }

  /** The datasets of a variable in the witnesses alone. */
  someEntriesAt(variable: string, iteration: number): Dataset[] {
    return this.entriesAt([variable], iteration, this.indexFiles)[0];
  }
}

export function pieceSetsOf(
  files: readonly DataFile[],
  unreadable: readonly Unreadable[],
): PieceSets {
  joinFoldersOfProcesses(files);
  const groups = [...groupBy(files, setOf).values()];
  const leftOver = new Map(groups.flatMap(leftOverPieces));
  return {
    sets: groups.map((own) => new PieceSet(own.filter((file) => !leftOver.has(file)))),
    broken: [...unreadable, ...[...leftOver].map(([{ path }, message]) => ({ path, message }))],
  };
}

/** With `out_dir = "proc%u"` each piece lies alone in a folder that has its number. */
function joinFoldersOfProcesses(files: readonly DataFile[]): void {
  const lone = [...groupBy(files, setOf).values()].filter((own) => own.length === 1)
    .flatMap(([{ piece }]) => piece && piece.count > 1 ? [piece] : []);
  const byPattern = groupBy(lone, ({ set, index }) => {
    const number = new RegExp(`(?<!\\d)0*${index}(?=\\D*$)`);
    return join(dirname(set).replace(number, "%u"), basename(set));
  });
  for (const [pattern, pieces] of byPattern) {
    if (pieces.length > 1) pieces.forEach((piece) => piece.set = pattern);
  }
}

function firstIteration(file: DataFile): number {
  return file.variables().flatMap((variable) => file.iterationsOf(variable))
    .reduce((least, iteration) => Math.min(least, iteration), Infinity);
}

/**
 * A new run on fewer processes overwrites only the first pieces in its folder. The others are told
 * from those of a run that recovered on more processes by beginning no later than piece 0.
 */
function leftOverPieces(pieces: readonly DataFile[]): [DataFile, string][] {
  const leader = pieces.find(({ piece }) => piece?.index === 0);
  const count = leader?.piece?.count ?? 0;
  return pieces.flatMap((file): [DataFile, string][] => {
    const { piece } = file;
    if (!leader || !piece || piece.index < count || piece.count === count) return [];
    if (leader.variables().length === 0 || firstIteration(file) > firstIteration(leader)) return [];
    return [[
      file,
      `Cannot use ${file.path}: it is left over from a run on ${piece.count} processes, and ` +
      `${leader.path} is from one on ${count}`,
    ]];
  });
}
