/** A simulation's output as a whole, from whichever code: its iterations, and a slice for each. */
import { InputError, orMistake } from "../core/errors.ts";
import { groupBy, minimumBy } from "../core/math/arrays.ts";
import { type GridSlice, gridSlice } from "../core/slice/grid_slice.ts";
import { withImages } from "../core/slice/symmetry.ts";
import type {
  Code,
  CodeOptions,
  Output,
  SavedIteration,
  Snapshot,
  Unreadable,
} from "./codes/code.ts";
import { type Naming, requireOneHistory, severalRuns } from "./codes/runs.ts";
import { CODES } from "./codes/table.ts";
import { withLibraryAtNeed } from "./containers/hdf5/reader.ts";
import { type ForeignFile, foreignFiles } from "./foreign_formats.ts";
import { type Listing, listPaths } from "./listing.ts";
import { whyNoData } from "./no_data.ts";
import { settleSymmetries, type SymmetryWord } from "./symmetries.ts";
import { listOf } from "./text.ts";

export interface ReadOptions extends CodeOptions {
  /** Symmetries to add to the recorded ones. An empty list switches all of them off. */
  symmetry?: readonly SymmetryWord[];
}

/** A snapshot with its symmetries settled, and the slice that it gives. */
export interface LoadedSlice extends Snapshot {
  slice: GridSlice;
  iteration: number;
}

/** What the codes made of the listed files. */
export interface Contents {
  listing: Listing;
  outputs: { code: Code; output: Output }[];
  unreadable: Unreadable[];
  foreign: ForeignFile[];
}

const MAX_WARNINGS = 5;

/** Lists the files under some paths. Data are read only when a slice is sampled. */
export async function openSimulation(paths: readonly string[]): Promise<Simulation> {
  const listing = listPaths(paths);
  const outputs: Contents["outputs"] = [];
  for (const code of CODES) {
    outputs.push({ code, output: await withLibraryAtNeed(() => code.open(listing)) });
  }
  const read = new Set(outputs.flatMap(({ output }) => output.paths));
  const failures = outputs.flatMap(({ output }) => output.unreadable);
  const unreadable = [...groupBy(failures, ({ path }) => path).values()].map(([first]) => first)
    .filter(({ path }) => !read.has(path));
  const foreign = await foreignFiles(listing, new Set([...read, ...unreadable.map((f) => f.path)]));
  return new Simulation(listOf(paths, 3), { listing, outputs, unreadable, foreign });
}

/** Opens a simulation for one piece of work, which is done again if a file turns out to need h5wasm. */
export async function withSimulation<T>(
  paths: readonly string[],
  work: (simulation: Simulation) => T | Promise<T>,
): Promise<T> {
  const simulation = await openSimulation(paths);
  try {
    return await withLibraryAtNeed(() => work(simulation));
  } finally {
    simulation.close();
  }
}

/** Two codes are never one simulation, but their iterations may follow one another. */
const BY_CODE: Naming<{ code: Code; path: string }> = {
  pathOf: ({ path }) => path,
  streamOf: ({ code }) => code.name,
  areOneJob: (a, b) => a.code === b.code,
};

export class Simulation {
  readonly name: string;
  readonly contents: Contents;
  /** Those at which at least half of a set of variables was saved in 3D, in ascending order. */
  readonly iterations: readonly number[];
  readonly #passedOver: string[];
  readonly #index: Map<number, (SavedIteration & { code: Code })[]>;

  constructor(name: string, contents: Contents) {
    this.name = name;
    this.contents = contents;
    const saved = contents.outputs.flatMap(({ code, output }) =>
      output.iterations().map((iteration) => ({ ...iteration, code }))
    );
    const leader = saved.find(({ code, lacking }) => code.hasPrecedence && lacking === 0);
    const all = saved.filter(({ code }) => !leader || code.hasPrecedence);
    const other = saved.find(({ code, lacking }) => !code.hasPrecedence && lacking === 0);
    this.#passedOver = leader && other
      ? [`${other.code.name}'s ${other.path} is passed over for ${leader.path}; name it to use it`]
      : [];
    this.#index = groupBy(all, ({ iteration }) => iteration);
    const mostly = all.filter(({ lacking }) => lacking <= 0.5);
    const usable = mostly.length > 0 ? mostly : all.filter(({ lacking }) => lacking < 1);
    this.iterations = [...new Set(usable.map(({ iteration }) => iteration))].sort((a, b) => a - b);
  }

  /** Files that could not be read; they matter only if a request needs them. */
  get warnings(): string[] {
    const { listing, unreadable } = this.contents;
    const all = [
      ...this.#passedOver,
      ...listing.warnings,
      ...unreadable.map(({ message }) => message),
    ];
    const rest = `${all.length - MAX_WARNINGS} more files cannot be used; info lists them`;
    return all.length > MAX_WARNINGS + 1 ? [...all.slice(0, MAX_WARNINGS), rest] : all;
  }

  /** The first iteration that has every variable. */
  get firstIteration(): number {
    this.requireData();
    return this.iterations.find((i) => this.saved(i).lacking === 0) ?? this.iterations[0];
  }

  /** What is known of an iteration before it is read. */
  saved(iteration: number): SavedIteration & { code: Code } {
    this.requireData();
    const found = this.#index.get(iteration);
    if (found) return minimumBy(found, ({ lacking }) => lacking);
    const nearest = this.iterations.toSorted((a, b) =>
      Math.abs(a - iteration) - Math.abs(b - iteration)
    );
    const list = nearest.slice(0, 3).sort((a, b) => a - b).join(", ");
    const message = `Cannot find iteration ${iteration} in ${this.name}: the nearest are ${list}`;
    throw new InputError([message, ...this.warnings].join("\n"));
  }

  /** The time of the finest level. */
  timeOf(iteration: number): number {
    return this.saved(iteration).time();
  }

  /** Throws when the iterations come from more than one simulation. */
  requireOneHistory(): void {
    for (const { output } of this.contents.outputs) output.requireOneHistory();
    const complete = [...this.#index.values()].flat().filter(({ lacking }) => lacking === 0);
    requireOneHistory(complete.map((saved) => [saved.iteration, saved]), BY_CODE);
  }

  /** The iteration at a time, which may be rounded to a hundredth of the interval between slices. */
  iterationAt(time: number): number {
    this.requireData();
    const timed = this.iterations.flatMap((iteration) => {
      const at = orMistake(() => this.timeOf(iteration));
      return at instanceof InputError ? [] : [{ iteration, at }];
    });
    if (timed.length === 0) throw new InputError(this.warnings.join("\n"));
    const near = timed.sort((a, b) => Math.abs(a.at - time) - Math.abs(b.at - time)).slice(0, 3);
    const tolerance = near.length > 1
      ? 0.01 * Math.abs(near[1].at - near[0].at)
      : 1e-5 * Math.abs(time);
    if (Math.abs(near[0].at - time) <= tolerance) return near[0].iteration;
    const list = near.sort((a, b) => a.at - b.at).map(({ iteration, at }) =>
      `${at} (iteration ${iteration})`
    );
    throw new InputError(
      `Cannot find time ${time} in ${this.name}: the nearest are ${list.join(", ")}`,
    );
  }

  /** The slice of one iteration, with the images that its symmetries give. */
  load(iteration: number, options: ReadOptions = {}): LoadedSlice {
    const saved = this.saved(iteration);
    const rivals = this.#index.get(iteration)?.filter(({ lacking }) => lacking === 0) ?? [];
    if (rivals.length > 1) throw severalRuns(`iteration ${iteration}`, rivals.map((r) => r.path));
    const snapshot = saved.read(options);
    const loaded = orMistake(() => this.#assemble(snapshot, iteration, options));
    if (!(loaded instanceof InputError)) return loaded;
    throw new InputError([loaded.message, ...snapshot.warnings].join("\n"));
  }

  close(): void {
    for (const { output } of this.contents.outputs) output.close();
  }

  /** Throws the true reason when there is nothing to analyse. */
  requireData(): void {
    if (this.iterations.length > 0) return;
    const { outputs, listing, ...rest } = this.contents;
    const files = outputs.flatMap(({ output }) => output.files());
    throw new InputError(whyNoData(this.name, { files, named: listing.named, ...rest }));
  }

  #assemble(snapshot: Snapshot, iteration: number, options: ReadOptions): LoadedSlice {
    const { patches, variables, precision, rebuildsCovered } = snapshot;
    const symmetries = settleSymmetries(snapshot, options.symmetry);
    const settings = { variables, precision, rebuildsCovered, name: this.name };
    const slice = gridSlice(withImages(patches, symmetries), settings);
    return { ...snapshot, symmetries, iteration, slice };
  }
}
