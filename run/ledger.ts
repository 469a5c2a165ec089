/** What a series folder holds, set against the input as it is today. */
import { cached } from "../core/math/memo.ts";
import type { Catalog, ReadOptions } from "../io/catalog/catalog.ts";
import type { Inference } from "../io/codes/code.ts";
import { removeExtract } from "../io/store/extracts.ts";
import type { FinishedSlice, SeriesFolder } from "../io/store/folder.ts";
import { Confirmations, type Source } from "../io/store/source.ts";
import { type Fate, fateOf } from "./slice_source.ts";

/** As much of a finished slice as the bookkeeping needs, so that a long series is never held whole. */
export interface Finished {
  iteration: number;
  time: number;
  source: Source;
  /** True when it has horizons, and no search failed. */
  isSound: boolean;
}

/** Version 0.1.0 gave a dump that it could not place its count and its own time, with this warning. */
const UNPLACED = /is taken to be 0, and its time is one step early/;

function inferenceOf({ iteration, time, source, warnings }: FinishedSlice): Inference | undefined {
  const isUnplaced = !source.fingerprint && warnings.some(({ message }) => UNPLACED.test(message));
  return isUnplaced ? { count: iteration, time, isGuessed: true } : source.inferred;
}

function keyOf({ count, time }: Inference): string {
  return `${count} ${time}`;
}

export class Ledger {
  readonly #folder: SeriesFolder;
  readonly #catalog: Catalog;
  readonly #options: ReadOptions;
  readonly #confirmed: Confirmations;
  readonly #fates = new Map<number, Fate>();
  #present?: Set<number>;
  /** By iteration. */
  readonly finished = new Map<number, Finished>();
  readonly broken = new Set<number>();

  constructor(
    folder: SeriesFolder,
    catalog: Catalog,
    { options, iterations }: { options: ReadOptions; iterations: readonly number[] },
  ) {
    this.#folder = folder;
    this.#catalog = catalog;
    this.#options = options;
    this.#confirmed = new Confirmations(folder.path);
    for (const iteration of iterations) {
      const record = folder.readSlice(iteration);
      if (!record) continue;
      if ("error" in record) {
        this.broken.add(iteration);
        continue;
      }
      this.finished.set(iteration, {
        iteration,
        time: record.time,
        source: { ...record.source, inferred: inferenceOf(record) },
        isSound: record.horizons.length > 0 && record.failures.length === 0,
      });
    }
  }

  isPresent(iteration: number): boolean {
    return (this.#present ??= new Set(this.#catalog.iterations)).has(iteration);
  }

  /** What has become of the data of a finished slice. */
  fateOf(iteration: number): Fate {
    if (!this.isPresent(iteration)) return "deleted";
    return cached(this.#fates, iteration, () => {
      const record = this.#folder.readSlice(iteration);
      // Another job has found it outdated.
      if (!record || "error" in record) return "renewed";
      return fateOf(record, this.#catalog, { options: this.#options, confirmed: this.#confirmed });
    });
  }

  /** Takes a slice out of the folder, so that no table shows it even if this job is killed. */
  discard(iteration: number): void {
    const record = this.#folder.readSlice(iteration);
    if (record && !("error" in record)) removeExtract(this.#folder.path, iteration, record.source);
    this.#folder.removeSlice(iteration);
    this.finished.delete(iteration);
    this.broken.delete(iteration);
  }

  /**
   * A slice whose iteration is inferred may come back under another, and must count once. A result
   * that was placed by a guess is `stale`. Otherwise the input's new iteration is a `repeat`.
   */
  doubles(): { stale: number[]; repeats: number[] } {
    const doubles = { stale: [] as number[], repeats: [] as number[] };
    const stored = new Map(
      [...this.finished.values()].flatMap((slice): [string, Finished][] =>
        slice.source.inferred ? [[keyOf(slice.source.inferred), slice]] : []
      ),
    );
    for (const iteration of stored.size > 0 ? this.#catalog.iterations : []) {
      const { inferred } = this.#catalog.saved(iteration);
      const slice = inferred && stored.get(keyOf(inferred));
      if (!slice || slice.iteration === iteration) continue;
      if (slice.source.inferred?.isGuessed) doubles.stale.push(slice.iteration);
      else doubles.repeats.push(iteration);
    }
    return doubles;
  }

  saveConfirmations(scope: { sawAll: boolean }): void {
    this.#confirmed.save(scope);
  }
}
