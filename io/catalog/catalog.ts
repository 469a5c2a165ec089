/** Which files make up a run, from whichever code: its iterations, and a slice for each. */
import { InputError, orMistake } from "../../core/errors.ts";
import { groupBy } from "../../core/math/arrays.ts";
import { cached } from "../../core/math/memo.ts";
import { forgetTiles } from "../codes/box_reader.ts";
import type {
  Assembly,
  AssemblyRequest,
  Code,
  CodeOptions,
  Output,
  RunRecord,
  Unreadable,
} from "../codes/code.ts";
import { CODES } from "../codes/table.ts";
import { type ForeignFile, foreignFiles } from "./foreign_formats.ts";
import { type FileState, type Listing, listPaths, stateOf } from "../listing.ts";
import { whyNoData } from "./no_data.ts";
import { listOf } from "../text.ts";
import { bestOf, brokenEntries, type Chosen, type SavedIteration } from "./choice.ts";
import { type Entry, Runs, streamOf } from "./runs.ts";

export interface ReadOptions extends CodeOptions, Pick<AssemblyRequest, "symmetry"> {}

/** A snapshot with the slice that it gives. */
export interface LoadedSlice extends Chosen, Assembly {
  iteration: number;
}

/** What the codes made of the listed files. */
export interface Contents {
  listing: Listing;
  outputs: { code: Code; output: Output }[];
  foreign: ForeignFile[];
}

const MAX_WARNINGS = 5;

/** Lists the files under some paths. Data are read only when a slice is sampled. */
export async function openCatalog(
  paths: readonly string[],
  without?: readonly string[],
): Promise<Catalog> {
  const listing = listPaths(paths, without);
  const outputs: Contents["outputs"] = [];
  for (const code of CODES) {
    outputs.push({ code, output: await code.open(listing) });
  }
  const known = outputs.flatMap((
    { output },
  ) => [...output.paths, ...output.unreadable.map((f) => f.path)]);
  const foreign = await foreignFiles(listing, new Set(known));
  return new Catalog(listOf(paths, 3), { listing, outputs, foreign });
}

/** Opens a simulation for one piece of work. */
export async function withCatalog<T>(
  paths: readonly string[],
  work: (catalog: Catalog) => T | Promise<T>,
  without?: readonly string[],
): Promise<T> {
  const catalog = await openCatalog(paths, without);
  try {
    return await work(catalog);
  } finally {
    catalog.close();
  }
}

interface Inventory {
  index: Map<number, Entry[]>;
  iterations: number[];
  /** Warnings of a code whose files are not used. */
  passedOver: string[];
}

export class Catalog {
  readonly name: string;
  readonly contents: Contents;
  /** Listing every iteration takes a while in a long run, so it waits until one is not enough. */
  #listed?: Inventory;
  readonly #states = new Map<string, FileState>();
  readonly #runs = new Runs(() => this.entries);

  constructor(name: string, contents: Contents) {
    this.name = name;
    this.contents = contents;
  }

  get #list(): Inventory {
    if (this.#listed) return this.#listed;
    const saved = this.contents.outputs.flatMap(({ code, output }) => {
      const own = output.versions().map((version): Entry => ({ ...version, code }));
      return [...own, ...brokenEntries(code, output, own)];
    });
    const leader = saved.find(({ code, lacking }) => code.hasPrecedence && lacking === 0);
    const all = saved.filter(({ code }) => !leader || code.hasPrecedence);
    const other = saved.find(({ code, lacking }) => !code.hasPrecedence && lacking === 0);
    const mostly = all.filter(({ lacking }) => lacking <= 0.5);
    const usable = mostly.length > 0 ? mostly : all.filter(({ lacking }) => lacking < 1);
    return this.#listed = {
      index: groupBy(all, ({ iteration }) => iteration),
      iterations: [...new Set(usable.map(({ iteration }) => iteration))].sort((a, b) => a - b),
      passedOver: leader && other
        ? [
          `${other.code.name}'s ${other.path} is passed over for ${leader.path}; name it to use it`,
        ]
        : [],
    };
  }

  /** Every version of every iteration, usable or not. */
  get entries(): Entry[] {
    return [...this.#list.index.values()].flat();
  }

  /** The files of a version, as they were before any was opened. What is written later shows as a change. */
  filesOf({ files, path }: Entry): FileState[] {
    return (files?.() ?? [path]).map((file) =>
      cached(this.#states, file, () => stateOf(file, this.contents.listing))
    );
  }

  /** The iterations after the last usable one, of which an output that serves has written only a part. */
  get begun(): number[] {
    const entries = this.entries;
    const serving = new Set(entries.filter(({ lacking }) => lacking === 0).map(streamOf));
    const last = this.iterations.at(-1) ?? Infinity;
    const parts = entries.filter((entry) =>
      entry.iteration > last && entry.lacking < 1 && serving.has(streamOf(entry))
    );
    return [...new Set(parts.map(({ iteration }) => iteration))];
  }

  /** Those at which at least half of a set of variables was saved in 3D, in ascending order. */
  get iterations(): readonly number[] {
    return this.#list.iterations;
  }

  /** What the codes saved of an iteration. */
  #entriesAt(iteration: number): Entry[] {
    const [first, second] = this.contents.outputs.filter(({ output }) => output.paths.length > 0);
    const direct = this.#listed || second ? undefined : first?.output.versionsAt?.(iteration);
    if (direct?.some(({ lacking }) => lacking === 0)) {
      return direct.map((version) => ({ ...version, code: first.code }));
    }
    this.requireData();
    return this.#list.index.get(iteration) ?? [];
  }

  /** The files that one code failed on, and no other reads. */
  get unreadable(): Unreadable[] {
    const outputs = this.contents.outputs.map(({ output }) => output);
    const failures = outputs.flatMap((own) => {
      const read = new Set(outputs.flatMap((other) => other === own ? [] : other.paths));
      return own.unreadable.filter(({ path }) => !read.has(path));
    });
    return [...groupBy(failures, ({ path }) => path).values()].map(([first]) => first);
  }

  /** Files that could not be read; they matter only if a request needs them. */
  get warnings(): string[] {
    const all = [
      ...this.#listed?.passedOver ?? [],
      ...this.contents.outputs.flatMap(({ output }) => output.warnings ?? []),
      ...this.contents.listing.warnings,
      ...this.unreadable.map(({ message }) => message),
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
  saved(iteration: number): SavedIteration {
    const found = this.#entriesAt(iteration);
    if (found.length > 0) return bestOf(found, this.#runs);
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
    this.#runs.requireOneHistory();
  }

  /** What the files record of their run. `differenceOf` tells by it whether another is the same. */
  get record(): RunRecord {
    return this.#runs.record();
  }

  /** The iteration at a time, which may be rounded to a hundredth of the interval between slices. */
  iterationAt(time: number): number {
    this.requireData();
    const timed = this.iterations.flatMap((iteration) => {
      const at = orMistake(() => this.timeOf(iteration));
      return at instanceof InputError ? [] : [{ iteration, at }];
    });
    if (timed.length === 0) throw new InputError(this.warnings.join("\n"));
    return iterationNear(timed, time, this.name);
  }

  /** The slice of one iteration, with the images that its symmetries give. */
  load(iteration: number, options: ReadOptions = {}): LoadedSlice {
    const saved = this.saved(iteration);
    // Most likely the slice before is done with. If not, it reads its tiles again.
    forgetTiles();
    const snapshot = saved.read(options);
    const loaded = orMistake(() =>
      snapshot.assemble({ name: this.name, symmetry: options.symmetry })
    );
    if (!(loaded instanceof InputError)) return { ...snapshot, ...loaded, iteration };
    throw new InputError([loaded.message, ...snapshot.warnings].join("\n"));
  }

  close(): void {
    forgetTiles();
    for (const { output } of this.contents.outputs) output.close();
  }

  /** Throws the true reason when there is nothing to analyse. */
  requireData(): void {
    if (this.iterations.length > 0) return;
    const { contents: { outputs, listing, foreign }, unreadable } = this;
    const files = outputs.flatMap(({ output }) => output.files());
    throw new InputError(
      whyNoData(this.name, { files, named: listing.named, unreadable, foreign }),
    );
  }
}

/** The iteration at a time, to a hundredth of the interval. */
export function iterationNear(
  timed: { iteration: number; at: number }[],
  time: number,
  name: string,
): number {
  const near = timed.sort((a, b) => Math.abs(a.at - time) - Math.abs(b.at - time)).slice(0, 3);
  const tolerance = near.length > 1
    ? 0.01 * Math.abs(near[1].at - near[0].at)
    : 1e-5 * Math.abs(time);
  if (Math.abs(near[0].at - time) <= tolerance) return near[0].iteration;
  const list = near.sort((a, b) => a.at - b.at).map(({ iteration, at }) =>
    `${at} (iteration ${iteration})`
  );
  throw new InputError(
    `Cannot find time ${time} in ${name}: the nearest are ${list.join(", ")}`,
  );
}
