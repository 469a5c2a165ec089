/** Takes one slice of a series from its files into the folder. */
import { existsSync, rmSync, statSync } from "node:fs";
import { type HorizonResult, RESULT_FORMAT } from "../../core/analysis/result.ts";
import { InputError } from "../../core/errors.ts";
import { distance } from "../../core/math/vector.ts";
import { SOFTWARE } from "../../core/software.ts";
import { temporaryFor } from "../../io/atomic_write.ts";
import type { Catalog, LoadedSlice } from "../../io/catalog/catalog.ts";
import type { Snapshot } from "../../io/codes/code.ts";
import { checksumOf } from "../../io/digest.ts";
import { finestSpacingOf, gaugeOf } from "../../io/grids/stored_grids.ts";
import { candidateSpheres, requireOwn, withExtract } from "../../io/store/extracts.ts";
import { fingerprintOf } from "../../io/store/fingerprint.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { isCoarser, objectionTo, type Present } from "../../io/store/plan.ts";
import type { FinishedSlice, Seen, SliceRecord } from "../../io/store/records.ts";
import { fileError } from "../../io/text.ts";
import type { IterationOptions } from "../slice/iteration.ts";
import { keepExtract } from "./extract.ts";
import { SeriesAnalyst } from "./analyst.ts";
import { seenOf } from "./input.ts";

export interface Job {
  number: number;
  present: Present;
  /** See `SeriesSlice`. */
  next?: string;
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

/** Not the same evolution again, to round-off, nor the completion of a slice that was half written. */
function isAnotherBranch(record: FinishedSlice, old: FinishedSlice): boolean {
  const differ = ({ area, center }: HorizonResult, k: number): boolean => {
    const size = area.value ?? NaN;
    const other = old.horizons[k];
    return Math.abs((other.area.value ?? NaN) / size - 1) +
        distance(center, other.center) / Math.sqrt(size) > 1e-6;
  };
  return record.source.fingerprint !== old.source.fingerprint &&
    !isCoarser(old.source, record.source) &&
    record.horizons.length === old.horizons.length && record.horizons.some(differ);
}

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
        candidates: result.horizons.every(({ resolution }) => resolution.steps)
          ? candidateSpheres(loaded).map(({ center }) => center)
          : undefined,
      };
      return {
        record: {
          ...result,
          source: {
            restart,
            isCheckpoint,
            isCounted,
            gauge: gaugeOf(loaded),
            ...marks,
          },
        },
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
      const fields = await keepExtract(trial, { loaded, result, options });
      return { bytes: statSync(trial).size, checksum: checksumOf(trial), fields };
    } catch (error) {
      // Another job that has finished the slice clears this one's file away.
      const failure = (error as NodeJS.ErrnoException).syscall
        ? fileError("write", path, error)
        : error;
      if (!(failure instanceof InputError)) throw error;
      return { error: failure.message.replaceAll(trial, path) };
    }
  };

  return async (job) => {
    const { number } = job;
    const { record, loaded } = analyse(job);
    const old = folder.readResult(number);
    const objection = old && objectionTo(record, old);
    if (objection) return { number, ...objection };
    if ("error" in record || !loaded) return void folder.writeSlice(record);
    const { source } = record;
    source.cutsOff = old && isAnotherBranch(record, old) ? job.next : old?.source.cutsOff;
    const earlier = old ? undefined : folder.readSeen(number, record);
    const trial = temporaryFor(folder.extractPath(number));
    try {
      if (extract && record.horizons.length > 0) {
        source.extract = await extractTo(trial, record, loaded, old);
      }
      const made = source.extract?.bytes && existsSync(trial) ? trial : undefined;
      const see = (extract?: Snapshot): Seen =>
        seenOf({ folder, catalog, options }, { loaded, source, verdict: "same", extract });
      const seen = loaded.passedOver?.length ? await withExtract(made, see) : see();
      // The steps of an earlier run stay that when they are copied, and lose their times.
      folder.writeSeen(number, { ...seen, isLeftOut: earlier?.isLeftOut });
      folder.writeSlice(record, made);
    } finally {
      if (existsSync(trial)) rmSync(trial, { force: true });
    }
  };
}
