/** The datasets that make up each version of an iteration. */
import { dirname } from "node:path";
import { InputError, orMistake } from "../../../core/errors.ts";
import { groupBy, minimumBy } from "../../../core/math/arrays.ts";
import { cached } from "../../../core/math/memo.ts";
import { GAUGES, type Scheme, SCHEMES, STATIC_FACTOR } from "../../cactus/variable_schemes.ts";
import { listOf } from "../../text.ts";
import type { Unreadable } from "../code.ts";
import { combinationsOf, type Holder } from "../versions.ts";
import type { PieceSet, PieceSets } from "./piece_sets.ts";
import type { Dataset } from "./data_file.ts";
import { requireAllComponents, requireEveryFile } from "./pieces.ts";

export const GAUGE_VARIABLES: readonly string[] = GAUGES.flatMap((gauge) =>
  Object.values(gauge).flat()
);
const GEOMETRY = new Set([...SCHEMES.flatMap(({ variables }) => variables), STATIC_FACTOR]);
const WANTED = new Set([...GEOMETRY, ...GAUGE_VARIABLES]);

/** The first scheme that is complete, or else the one that lacks least. */
function schemeAmong(present: { has(variable: string): boolean }): Scheme {
  return minimumBy(SCHEMES, ({ variables }) => variables.filter((v) => !present.has(v)).length);
}

/** What one job wrote at one iteration, either as output or as a checkpoint. */
export class Generation {
  readonly iteration: number;
  /** For each variable, the set of pieces that has it. */
  readonly holders: ReadonlyMap<string, PieceSet>;
  readonly scheme: Scheme;
  /** The first of the scheme's variables that is there, and its set. */
  readonly leader: { variable: string; set: PieceSet };

  constructor(iteration: number, holders: ReadonlyMap<string, PieceSet>, scheme: Scheme) {
    this.iteration = iteration;
    this.holders = holders;
    this.scheme = scheme;
    const present = [...this.scheme.variables, ...holders.keys()];
    const variable = present.find((name) => holders.has(name)) as string;
    this.leader = { variable, set: holders.get(variable) as PieceSet };
  }

  missing({ variables }: Pick<Scheme, "variables">): string[] {
    return variables.filter((variable) => !this.holders.has(variable));
  }

  setsOf(variables: readonly string[]): PieceSet[] {
    return [...new Set(variables.flatMap((name) => this.holders.get(name) ?? []))];
  }

  /** The datasets of each variable. */
  datasets(variables: readonly string[]): Dataset[][] {
    const found = new Map<PieceSet, Dataset[][]>();
    return variables.map((variable, v) => {
      const set = this.holders.get(variable);
      return set ? cached(found, set, () => set.entriesAt(variables, this.iteration))[v] : [];
    });
  }
}

/**
 * The generations of each iteration with 3D data, or only of the one given. A set whose index turns
 * out to be damaged joins the broken files.
 */
export function generationsOf(pieces: PieceSets, only?: number): Generation[] {
  const index = new Map<number, Map<PieceSet, string[]>>();
  for (const set of pieces.sets.filter(({ dimensions }) => dimensions === 3)) {
    const contents = orMistake(() => contentsOf(set, only));
    if (contents instanceof InputError) {
      pieces.broken.push({ path: set.files[0].path, message: contents.message });
      continue;
    }
    for (const [variable, iterations] of contents) {
      for (const iteration of iterations) {
        cached(cached(index, iteration, () => new Map()), set, (): string[] => []).push(variable);
      }
    }
  }
  return [...index].flatMap(([iteration, held]) => {
    const holders = [...held].map(([set, variables]): Holder & { set: PieceSet } => {
      const { folder, writer, layout } = set.name;
      return { set, variables, path: set.files[0].path, traits: [folder, writer, layout] };
    });
    return [...groupBy(holders, ({ set }) => set.isCheckpoint).values()]
      .flatMap((own) => combinationsOf(own, (present) => schemeAmong(present).variables))
      .filter((chosen) => [...chosen.keys()].some((variable) => GEOMETRY.has(variable)))
      .flatMap((chosen) => {
        const sets = new Map([...chosen].map(([variable, { set }]) => [variable, set]));
        const best = schemeAmong(sets);
        return SCHEMES.filter((scheme) =>
          scheme === best || scheme.variables.every((v) => sets.has(v))
        )
          .map((scheme) => new Generation(iteration, sets, scheme));
      });
  });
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
  scheme: Pick<Scheme, "variables">,
  broken: readonly Unreadable[],
): Dataset[][] {
  const { iteration } = generation;
  const missing = generation.missing(scheme);
  if (missing.length > 0) {
    const sets = new Set(generation.holders.values());
    const present = [...sets].flatMap(({ files }) => files.map(({ path }) => path));
    const folders = new Set(present.map(dirname));
    throw new InputError([
      `Cannot find ${listOf(missing, 12)} at iteration ${iteration} in ${listOf(present, 3)}`,
      ...broken.filter(({ path }) => folders.has(dirname(path))).map(({ message }) => message),
    ].join("\n"));
  }
  return generation.datasets(scheme.variables).map((entries, v) => {
    const set = generation.holders.get(scheme.variables[v]) as PieceSet;
    requireEveryFile(set.files, broken);
    requireAllComponents(entries, set.files);
    return entries;
  });
}
