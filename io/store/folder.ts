/** A series folder. Every file appears whole or not at all, and no result or extract is ever destroyed. */
import {
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { type Result, RESULT_FORMAT } from "../../core/analysis/result.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import { type NumberedHorizon, Tracker } from "../../core/series/tracking/tracking.ts";
import { formatJson, syncFolder, writeText } from "../atomic_write.ts";
import { checksumOf, digestOf } from "../digest.ts";
import { EXTRACTS, stateOf, SUPERSEDED } from "../listing.ts";
import { fileError, readText } from "../text.ts";
import { readVersioned, requireFormat } from "../versioned_json.ts";
import { flawsOf, MANIFEST, RESULT } from "./schemas.ts";
import { withLock } from "./lock.ts";
import {
  type FinishedSlice,
  type Manifest,
  type Seen,
  SERIES_FORMAT,
  type SliceRecord,
} from "./records.ts";
import { type Evidence, upgrade, upgradeManifest } from "./upgrade.ts";

const MANIFEST_FILE = "series.json";

/** One iteration of a series: its numbered horizons, and what went wrong if there are none. */
export interface SeriesStep {
  iteration: number;
  result?: Result;
  horizons: NumberedHorizon[];
  gap?: { kind: "pending" | "broken" | "no-horizon"; reason: string };
}

function nameOf(iteration: number): string {
  return String(iteration).padStart(9, "0");
}

/** Undefined for a file that is missing, or that a failing disk has left unreadable. */
function readJson(path: string): unknown {
  const text = existsSync(path) ? orMistake(() => readText(path)) : "";
  // Another job may just have removed it.
  if (text instanceof InputError && existsSync(path)) throw text;
  try {
    return JSON.parse(String(text));
  } catch {
    return undefined;
  }
}

/** Tells one version of a result from another. The totals and the extract may be added to either. */
function versionOf({ source, totals: _, ...result }: FinishedSlice): string {
  return digestOf([source?.fingerprint, JSON.stringify(result)]).slice(0, 8);
}

function move(from: string, to: string): void {
  try {
    mkdirSync(dirname(to), { recursive: true });
    renameSync(from, to);
    syncFolder(dirname(to));
  } catch (error) {
    throw fileError("write", to, error);
  }
}

export class SeriesFolder {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  get exists(): boolean {
    return existsSync(join(this.path, MANIFEST_FILE));
  }

  readManifest(): Manifest {
    if (!this.exists) {
      throw new InputError(
        `Cannot read ${this.path}: it is no series folder, as it has no ${MANIFEST_FILE}`,
      );
    }
    const path = join(this.path, MANIFEST_FILE);
    return upgradeManifest(
      readVersioned(path, SERIES_FORMAT, "iterations", (json) => flawsOf(json, MANIFEST)),
    );
  }

  writeManifest(manifest: Manifest): void {
    writeText(join(this.path, MANIFEST_FILE), formatJson(manifest));
  }

  /** Changes some entries, and keeps what other jobs have written meanwhile. */
  async updateManifest(change: (manifest: Manifest) => Partial<Manifest>): Promise<void> {
    const changed = (manifest: Manifest): Manifest => ({ ...manifest, ...change(manifest) });
    const before = this.readManifest();
    if (JSON.stringify(changed(before)) === JSON.stringify(before)) return;
    await withLock(this.path, () => this.writeManifest(changed(this.readManifest())));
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
        `Cannot begin a series in ${this.path}: it contains other files, such as ${other}`,
      );
    }
  }

  /** The real paths of the folders that are never its input, however that is named. */
  get ownData(): string[] {
    return [EXTRACTS, SUPERSEDED].map((name) => join(this.path, name)).filter((path) =>
      existsSync(path)
    )
      .map((path) => realpathSync(path));
  }

  slicePath(iteration: number): string {
    return join(this.path, "slices", `${nameOf(iteration)}.json`);
  }

  extractPath(iteration: number): string {
    return join(this.path, EXTRACTS, `${nameOf(iteration)}.h5`);
  }

  readSlice(iteration: number, evidence?: Evidence): SliceRecord | undefined {
    const path = this.slicePath(iteration);
    const parsed = readJson(path);
    if (parsed === undefined) return undefined;
    const record = requireFormat<SliceRecord>(parsed, path, RESULT_FORMAT, "iteration");
    if ("error" in record) return record;
    return flawsOf(record, RESULT) ? undefined : upgrade(record, evidence);
  }

  readResult(iteration: number, evidence?: Evidence): FinishedSlice | undefined {
    const record = this.readSlice(iteration, evidence);
    return record && "error" in record ? undefined : record;
  }

  /**
   * Stores a slice. `extract` is a temporary file, which becomes its extract. The result comes last,
   * since it marks the slice as done. A failure never replaces a result.
   */
  writeSlice(record: SliceRecord, extract?: string): void {
    const { iteration } = record;
    const old = this.readResult(iteration);
    const next = "error" in record ? undefined : record;
    if (old && (!next || this.#hasAlready(old, next))) return;
    this.#supersede(iteration, { next, hasNewExtract: extract !== undefined });
    if (extract) move(extract, this.extractPath(iteration));
    writeText(this.slicePath(iteration), formatJson(record));
  }

  /** As when another job has been quicker. */
  #hasAlready(old: FinishedSlice, next: FinishedSlice): boolean {
    const [bytes, nextBytes = bytes] = [old, next].map(({ source }) => source?.extract?.bytes);
    return bytes === nextBytes && this.hasExtract(old) && versionOf(old) === versionOf(next);
  }

  /** Adds to a result, unless another job has replaced it meanwhile. */
  amend({ iteration, source }: FinishedSlice, more: Partial<FinishedSlice>): void {
    const latest = this.readResult(iteration);
    if (latest?.source.fingerprint !== source.fingerprint) return;
    writeText(this.slicePath(iteration), formatJson({ ...latest, ...more }));
  }

  /** Takes slices out of the series. */
  async retire(iterations: readonly number[]): Promise<void> {
    for (const iteration of iterations) {
      this.#supersede(iteration);
      rmSync(this.slicePath(iteration), { force: true });
    }
    await this.updateManifest((manifest) => (
      { iterations: manifest.iterations.filter((iteration) => !iterations.includes(iteration)) }
    ));
  }

  /** Puts aside whatever of a slice differs from `next`. The names follow the content, so each version is there once. */
  #supersede(
    iteration: number,
    { next, hasNewExtract }: { next?: FinishedSlice; hasNewExtract?: boolean } = {},
  ): void {
    const aside = (...marks: unknown[]): string =>
      join(this.path, SUPERSEDED, [nameOf(iteration), ...marks].join("."));
    const [result, extract] = [this.slicePath(iteration), this.extractPath(iteration)];
    const old = this.readSlice(iteration);
    if (!old && existsSync(result)) move(result, aside(checksumOf(result).slice(0, 8), "json"));
    const finished = old && "horizons" in old ? old : undefined;
    const version = finished && versionOf(finished);
    const isReplaced = finished && version !== (next && versionOf(next));
    // The row stays in the tables until its successor is written.
    if (isReplaced) writeText(aside(version, "json"), readText(result));
    if (!existsSync(extract) || !(hasNewExtract || finished?.source.extract?.bytes)) return;
    const isIntact = finished && this.hasExtract(finished);
    move(
      extract,
      aside(
        ...isIntact ? [version, finished.source.extract?.bytes] : [checksumOf(extract).slice(0, 8)],
        "h5",
      ),
    );
  }

  /** Whether the extract that a result records is there, and whole. `seen` may vouch for it. */
  hasExtract(
    { iteration, source: { extract } }: Pick<FinishedSlice, "iteration" | "source">,
    seen?: Seen,
  ): boolean {
    const path = this.extractPath(iteration);
    if (!extract?.bytes || !existsSync(path) || statSync(path).size !== extract.bytes) return false;
    if (!extract.checksum || seen?.extract === stateOf(path).stamp) return true;
    return orMistake(() => checksumOf(path)) === extract.checksum;
  }

  /** It holds only for the result with which the files were compared. */
  readSeen(iteration: number, result?: Pick<FinishedSlice, "source">): Seen | undefined {
    const seen = readJson(this.#seenPath(iteration)) as Seen | undefined;
    return seen?.files && (!result || seen.fingerprint === result.source.fingerprint)
      ? seen
      : undefined;
  }

  writeSeen(iteration: number, seen: Seen): void {
    if (JSON.stringify(readJson(this.#seenPath(iteration))) === JSON.stringify(seen)) return;
    writeText(this.#seenPath(iteration), JSON.stringify(seen));
  }

  #seenPath(iteration: number): string {
    return join(this.path, ".seen", `${nameOf(iteration)}.json`);
  }

  /** Every iteration in order, one at a time, with its horizons numbered. */
  *steps(): Generator<SeriesStep> {
    const tracker = new Tracker();
    const { iterations, settings } = this.readManifest();
    for (const iteration of iterations) {
      const record = this.readSlice(iteration);
      if (!record) {
        const path = this.slicePath(iteration);
        const reason = existsSync(path) ? `${path} is damaged` : "It is not analysed yet";
        yield { iteration, horizons: [], gap: { kind: "pending", reason } };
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

  /** The first result. Undefined while that slice is pending, or if all are broken. */
  firstResult(): FinishedSlice | undefined {
    for (const iteration of this.readManifest().iterations) {
      const record = this.readSlice(iteration);
      if (!record || !("error" in record)) return record;
    }
    return undefined;
  }
}
