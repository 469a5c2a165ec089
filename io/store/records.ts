/** What a series folder stores. `docs/outputs.md` describes it. */
import type { Result } from "../../core/analysis/result.ts";
import type { Vec3 } from "../../core/math/vector.ts";
import type { RingdownOptions } from "../../core/series/ringdown/ringdown_summary.ts";
import type { Quoting } from "../../core/series/summary.ts";
import type { FieldName } from "../../core/slice/fields.ts";
import type { Software } from "../../core/software.ts";
import type { RunRecord } from "../codes/code.ts";

export const SERIES_FORMAT = 1;

export interface Manifest {
  format: number;
  /** What last wrote it. Each slice names its own. */
  software?: Software;
  /** The options that affect the numbers. */
  settings: Record<string, unknown>;
  /** The options that affect only the summary, as they were last given. */
  quoting?: Quoting & RingdownOptions;
  inputs: string[];
  /** Where the run lay, whichever of its restarts or slices were named. */
  places?: string[];
  /** What its files have recorded of the run. */
  record?: RunRecord;
  /** The number of every slice that was asked for so far, in the order of the tables. */
  iterations: number[];
  /** Set once `--extract` was given. Every later run then keeps extracts too. */
  extract?: true;
  /** On the input as a whole, as the latest run found it. */
  warnings?: string[];
}

/** Which copy of a slice this is. One of an earlier restart, a checkpoint or an estimate ranks lower. */
export interface Rank {
  /** −1 outside restart folders. */
  restart: number;
  isCheckpoint?: boolean;
  /** True where the code gives no iteration, so that the series has numbered the slice. */
  isCounted?: boolean;
}

/** The data from which a result was made. */
export interface Source extends Rank {
  /** What the slice is known by, where that is not its time. */
  key?: string;
  fingerprint: string;
  /** The finest of its grids. */
  spacing?: number;
  /** The places at which the search began. */
  candidates?: Vec3[];
  /** Where it has replaced another branch's result: the fingerprint of the slice that followed that one. */
  cutsOff?: string;
  /** Which of the lapse and the shift were saved with it. */
  gauge?: FieldName[];
  /** Its extract, or why none could be made. */
  extract?: { bytes?: number; checksum?: string; fields?: FieldName[]; error?: string };
}

export interface BrokenSlice {
  format: number;
  software?: Software;
  iteration: number;
  error: string;
}

export type FinishedSlice = Result & { source: Source };
export type SliceRecord = FinishedSlice | BrokenSlice;

/** How some data compare with those of a result. They are `unknown` where that cannot be told. */
export type Verdict = "same" | "other" | "unknown";

/** What `series` last saw of a slice's files. It spares the next run from reading them again. */
export interface Seen {
  /** Of the result with which they were compared. */
  fingerprint: string;
  /** By the stamp of each file. */
  files: Record<string, Verdict>;
  /** When the files with the result's data, or new ones in their place, were written, in milliseconds. */
  written: number;
  /** The stamp of the extract when its checksum last held. */
  extract?: string;
  /** Set where the files belong to an earlier run. */
  isLeftOut?: true;
}
