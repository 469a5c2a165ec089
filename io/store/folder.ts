/** A series folder: a manifest, and one file for each finished slice. Every file appears whole or not at all. */
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Result, RESULT_FORMAT } from "../../core/analysis/result.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import { type NumberedHorizon, Tracker } from "../../core/series/tracking.ts";
import type { Software } from "../../core/software.ts";
import { formatJson, writeText } from "../atomic_write.ts";
import type { RunRecord } from "../codes/code.ts";
import { fileError, readText } from "../text.ts";
import { parseVersioned, readVersioned } from "../versioned_json.ts";
import type { Source } from "./source.ts";

export const SERIES_FORMAT = 1;
const MANIFEST = "series.json";

export interface Manifest {
  format: number;
  /** What last wrote it. Each slice names its own. */
  software?: Software;
  /** The options that affect the numbers. */
  settings: Record<string, unknown>;
  inputs: string[];
  /** Where the run lay, whichever of its restarts or slices were named. */
  places?: string[];
  /** What its files have recorded of the run. */
  record?: RunRecord;
  /** A late slice, by which the run is known before any is finished. */
  mark?: { iteration: number; fingerprint: string };
  /** Every iteration that was asked for so far. */
  iterations: number[];
  /** For slices whose files give no iteration: the time of each number. */
  countedTimes?: number[];
  /** Set once `--extract` was given. Every later run then keeps extracts too. */
  extract?: true;
  /** On the input as a whole, as the latest run found it. */
  warnings?: string[];
}

export interface BrokenSlice {
  format: number;
  software?: Software;
  iteration: number;
  error: string;
}

export type FinishedSlice = Result & { source: Source };
export type SliceRecord = FinishedSlice | BrokenSlice;

/** One iteration of a series: its numbered horizons, and what went wrong if there are none. */
export interface SeriesStep {
  iteration: number;
  result?: Result;
  horizons: NumberedHorizon[];
  gap?: { kind: "pending" | "broken" | "no-horizon"; reason: string };
}

export class SeriesFolder {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  get exists(): boolean {
    return existsSync(join(this.path, MANIFEST));
  }

  readManifest(): Manifest {
    if (!this.exists) {
      throw new InputError(
        `Cannot read ${this.path}: it is no series folder, as it has no ${MANIFEST}`,
      );
    }
    const path = join(this.path, MANIFEST);
    const manifest = readVersioned<Manifest>(path, SERIES_FORMAT, "iterations");
    if (manifest.settings && [manifest.inputs, manifest.iterations].every(Array.isArray)) {
      return manifest;
    }
    throw new InputError(`Cannot read ${path}: its settings, inputs or iterations are missing`);
  }

  writeManifest(manifest: Manifest): void {
    writeText(join(this.path, MANIFEST), formatJson(manifest));
  }

  /** A series begins only where its files can replace none of the user's. */
  requireUnused(): void {
    let names: string[];
    try {
      names = existsSync(this.path) ? readdirSync(this.path) : [];
    } catch (error) {
      throw fileError("write", this.path, error);
    }
    const other = names.find((name) => !/^\.|\.(sh|sbatch|out|err|log)$/.test(name));
    if (other && !this.exists) {
      throw new InputError(
        `Cannot begin a series in ${this.path}: it holds other files, such as ${other}`,
      );
    }
  }

  /** Undefined for a slice that is missing, or that a failing disk has left unreadable. */
  readSlice(iteration: number): SliceRecord | undefined {
    const path = this.#slicePath(iteration);
    const text = existsSync(path) ? orMistake(() => readText(path)) : "";
    // Another job may just have removed it.
    if (text instanceof InputError && existsSync(path)) throw text;
    if (text instanceof InputError || !text.trimEnd().endsWith("\n}")) return undefined;
    return parseVersioned(text, path, RESULT_FORMAT, "iteration");
  }

  /** A failure never replaces a result: another job may have made it before the input was deleted. */
  writeSlice(record: SliceRecord): void {
    if ("error" in record && "horizons" in (this.readSlice(record.iteration) ?? {})) return;
    writeText(this.#slicePath(record.iteration), formatJson(record));
  }

  removeSlice(iteration: number): void {
    try {
      rmSync(this.#slicePath(iteration), { force: true });
    } catch (error) {
      throw fileError("write", this.#slicePath(iteration), error);
    }
  }

  /** Every iteration in order, one at a time, with its horizons numbered. */
  *steps(): Generator<SeriesStep> {
    const tracker = new Tracker();
    const { iterations, settings } = this.readManifest();
    for (const iteration of iterations) {
      const record = this.readSlice(iteration);
      if (!record) {
        yield {
          iteration,
          horizons: [],
          gap: { kind: "pending", reason: "It is not analysed yet" },
        };
      } else if ("error" in record) {
        yield { iteration, horizons: [], gap: { kind: "broken", reason: record.error } };
      } else {
        const horizons = tracker.next(record.time, record.horizons, {
          adoptInner: Boolean(settings.guesses) && iteration === iterations[0],
          cell: record.settings?.periodicCell,
        });
        const reason = record.failures.map(({ message }) => message).join(". ") ||
          "No horizon was found";
        yield {
          iteration,
          result: record,
          horizons,
          gap: horizons.length > 0 ? undefined : { kind: "no-horizon", reason },
        };
      }
    }
  }

  /** The same without the unstable surfaces, for formats whose readers take every entry for a hole. */
  *stepsOfHoles(): Generator<SeriesStep> {
    for (const step of this.steps()) {
      yield { ...step, horizons: step.horizons.filter(({ horizon }) => !horizon.unstable) };
    }
  }

  #slicePath(iteration: number): string {
    return join(this.path, "slices", `${String(iteration).padStart(9, "0")}.json`);
  }
}
