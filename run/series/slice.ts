/** Takes one slice of a series from its files into the folder. */
import { rmSync, statSync } from "node:fs";
import { RESULT_FORMAT } from "../../core/analysis/result.ts";
import { InputError } from "../../core/errors.ts";
import { SOFTWARE } from "../../core/software.ts";
import { temporaryFor } from "../../io/atomic_write.ts";
import type { Catalog, LoadedSlice } from "../../io/catalog/catalog.ts";
import type { Snapshot } from "../../io/codes/code.ts";
import { withLibraryAtNeed } from "../../io/containers/hdf5/reader.ts";
import { checksumOf } from "../../io/digest.ts";
import { finestSpacingOf } from "../../io/grids/stored_grids.ts";
import { requireOwn, withExtract } from "../../io/store/extracts.ts";
import { fingerprintOf } from "../../io/store/fingerprint.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { objectionTo, type Present } from "../../io/store/plan.ts";
import type { FinishedSlice, Seen, SliceRecord } from "../../io/store/records.ts";
import type { IterationOptions } from "../slice/iteration.ts";
import { keepExtract } from "./extract.ts";
import { SeriesAnalyst } from "./analyst.ts";
import { seenOf } from "./input.ts";

export interface Job {
  number: number;
  present: Present;
}

export interface Assignment {
  paths: readonly string[];
  out: string;
  options: IterationOptions;
  jobs: readonly Job[];
  /** The number of the first slice of the whole series, which gets the totals. */
  first?: number;
  extract?: boolean;
}

/** Why a slice's earlier result has stayed. */
export type Objection = { number: number } & NonNullable<ReturnType<typeof objectionTo>>;

export function sliceWorker(
  catalog: Catalog,
  { out, options, first, extract }: Assignment,
): (job: Job) => Promise<Objection | undefined> {
  const analyst = new SeriesAnalyst(catalog, options);
  const folder = new SeriesFolder(out);

  const analyse = (
    { number, present: { iteration, time } }: Job,
  ): { record: SliceRecord; loaded?: LoadedSlice } => {
    try {
      // This thread may have counted other files than the one that made the plan.
      const own = time === undefined || catalog.timeOf(iteration) === time
        ? iteration
        : catalog.iterationAt(time);
      const loaded = { ...catalog.load(own, options), iteration: number };
      const result = analyst.analyze(loaded, { totals: number === first });
      const { restart, isCounted, key } = catalog.saved(own);
      const isCheckpoint = loaded.version?.isCheckpoint;
      const marks = {
        key,
        fingerprint: fingerprintOf(loaded, result),
        spacing: finestSpacingOf(loaded),
      };
      return {
        record: { ...result, source: { restart, isCheckpoint, isCounted, ...marks } },
        loaded,
      };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return {
        record: {
          format: RESULT_FORMAT,
          software: SOFTWARE,
          iteration: number,
          error: error.message,
        },
      };
    }
  };

  /** A slice whose extract cannot be made keeps its result, with the reason. */
  const extractTo = async (
    trial: string,
    result: FinishedSlice,
    loaded: LoadedSlice,
    old?: FinishedSlice,
  ): Promise<FinishedSlice["source"]["extract"]> => {
    const path = folder.extractPath(result.iteration);
    try {
      if (!old?.source.extract?.bytes) await requireOwn(path);
      await withLibraryAtNeed(() => keepExtract(trial, { loaded, result, options }));
      return { bytes: statSync(trial).size, checksum: checksumOf(trial) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { error: error.message.replaceAll(trial, path) };
    }
  };

  return async (job) => {
    const { number } = job;
    const { record, loaded } = await withLibraryAtNeed(() => analyse(job));
    const old = folder.readResult(number);
    const objection = old && objectionTo(record, old);
    if (objection) return { number, ...objection };
    if ("error" in record || !loaded) return void folder.writeSlice(record);
    const { source } = record;
    if (old?.source.isRewritten || (old && old.source.fingerprint !== source.fingerprint)) {
      source.isRewritten = true;
    }
    const trial = temporaryFor(folder.extractPath(number));
    try {
      if (extract && record.horizons.length > 0) {
        source.extract = await extractTo(trial, record, loaded, old);
      }
      const made = source.extract?.bytes ? trial : undefined;
      const see = (extract?: Snapshot): Seen =>
        seenOf({ folder, catalog, options }, { loaded, source, verdict: "same", extract });
      const seen = loaded.passedOver?.length ? await withExtract(made, see) : see();
      folder.writeSeen(number, seen);
      folder.writeSlice(record, made);
    } finally {
      rmSync(trial, { force: true });
    }
  };
}
