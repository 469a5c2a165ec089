/** Turns the slices of a series folder into its tables, its summary and its ring-down fits. */
import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { InputError } from "../core/errors.ts";
import { extent } from "../core/math/arrays.ts";
import { type BalanceRow, balanceRowsOf } from "../core/series/balance/balance.ts";
import { type Searched, searchedOf } from "../core/series/births.ts";
import { formatTime, type History, record } from "../core/series/history.ts";
import { orbitOf, type OrbitPoint, pairSamplesOf } from "../core/series/binary/orbit.ts";
import {
  type Ringdown,
  ringdownOf,
  type RingdownOptions,
} from "../core/series/ringdown/ringdown_summary.ts";
import type { SeriesWarning } from "../core/series/series_warnings.ts";
import { holesAmong, type Quoting, type Summary, summaryOf } from "../core/series/summary.ts";
import { isSameTime } from "../core/series/polynomials.ts";
import { describeSoftware, signed } from "../core/software.ts";
import { formatJson, writeLines, writeText } from "../io/atomic_write.ts";
import { ahFinderFile, exportAhFinder } from "../io/exports/ahfinder_export.ts";
import {
  balanceRows,
  type Gap,
  orbitRows,
  writeGapsCsv,
  writeSeriesCsv,
} from "../io/exports/csv.ts";
import type { SeriesFolder } from "../io/store/folder.ts";
import { exportQlm, QLM_SCALARS_FILE } from "../io/exports/qlm_export.ts";
import { type CatalogEntry, catalogEntryOf, objectsOf } from "../io/exports/catalog_entry.ts";
import { latexTableOf } from "../io/exports/latex_export.ts";
import { metadataOf } from "../io/exports/metadata_export.ts";
import { sealOf, writeSealed } from "../io/exports/seal.ts";
import { exportSxs, SXS_FILE } from "../io/exports/sxs_export.ts";
import { exportVtk, VTK_FOLDER } from "../io/exports/vtk_export.ts";
import { listOf } from "../io/text.ts";

interface Exporter {
  write(folder: SeriesFolder, merged: MergedSeries): void | Promise<void>;
  /** By this file an earlier export is known. */
  file: string;
  /** True for a file that users edit or write themselves, which is replaced only while it is sealed. */
  isSealed?: true;
}

function countOf({ histories }: MergedSeries): number {
  return histories.filter(({ unstable }) => !unstable).length;
}

function sealedExporter(file: string, textOf: (entry: CatalogEntry) => string): Exporter {
  const write: Exporter["write"] = ({ path }, { summary, histories }) => {
    const entry = catalogEntryOf(basename(resolve(path)), summary, histories);
    writeSealed(join(path, file), textOf(entry));
  };
  return { write, file, isSealed: true };
}

const EXPORTERS: Record<string, Exporter> = {
  ahfinder: {
    write: (folder, merged) => exportAhFinder(folder, countOf(merged)),
    file: ahFinderFile(1),
  },
  latex: sealedExporter("table.tex", latexTableOf),
  metadata: sealedExporter("metadata.json", metadataOf),
  qlm: { write: (folder, merged) => exportQlm(folder, countOf(merged)), file: QLM_SCALARS_FILE },
  sxs: {
    write: (folder, { summary }) =>
      exportSxs(folder, objectsOf(summary).map(({ horizon }) => horizon)),
    file: SXS_FILE,
  },
  vtk: { write: exportVtk, file: VTK_FOLDER },
};

/** Writes the exports that are asked for, and renews those that the folder holds. */
async function writeExports(
  folder: SeriesFolder,
  merged: MergedSeries,
  asked: readonly string[],
): Promise<void> {
  const refused: string[] = [];
  for (const [name, { write, file, isSealed }] of Object.entries(EXPORTERS)) {
    const path = join(folder.path, file);
    const seal = isSealed && sealOf(path);
    const isAsked = asked.includes(name);
    if (seal !== "edited" && seal !== "foreign") {
      if (isAsked || existsSync(path)) await write(folder, merged);
    } else if (isAsked) refused.push(path);
    else if (seal === "edited") {
      const message =
        `${path} was edited, so it was not rewritten, and its numbers may be outdated`;
      merged.summary.warnings.push({ code: "input", kind: "doubt", message });
    }
  }
  if (refused.length === 0) return;
  throw new InputError(
    `Cannot replace ${refused.join(" or ")}: quasilocal did not write what is there now. ` +
      "Move it away and export again. Everything else is written",
  );
}

/** What may be asked of finished slices. A folder remembers the last of each. */
export type SummaryOptions = Quoting & RingdownOptions;

export interface MergedSeries {
  histories: History[];
  gaps: Gap[];
  summary: Summary;
  /** Empty unless the series has two holes. */
  orbit: OrbitPoint[];
  balance: BalanceRow[];
  /** The one that was asked for. */
  referenceTime?: number;
  ringdown: Ringdown;
  /** Where the times fail to increase, in words. */
  disorder?: string;
  /** The versions that measured the slices. */
  measuredBy: string[];
}

const MAX_NOTES = 10;
const MAX_GAPS_SHOWN = 5;

/** The horizons of a folder, its gaps, and distinct notes on the input and failed searches. */
export function readHistories(
  folder: SeriesFolder,
): Pick<MergedSeries, "histories" | "gaps" | "disorder" | "measuredBy"> & {
  notes: string[];
  searched: Searched[];
} {
  const searched: Searched[] = [];
  const histories = new Map<number, History>();
  const gaps: Gap[] = [];
  const notes = new Set(folder.readManifest().warnings);
  let step = -1;
  const versions = new Set<string>();
  let lastTime = -Infinity;
  let disorder: string | undefined;
  for (const { iteration, result, horizons, gap } of folder.steps()) {
    step++;
    if (gap) gaps.push({ iteration, time: result?.time, ...gap });
    if (!result) continue;
    versions.add(describeSoftware(result.software));
    if (result.time <= lastTime) {
      disorder ??=
        `The time does not increase: it is ${result.time} at iteration ${iteration}, and ` +
        `${lastTime} before. Slice files need the attribute "time"`;
    }
    lastTime = result.time;
    searched.push(searchedOf(result));
    const failures = gap
      ? []
      : result.failures.map(({ message }) => `Iteration ${iteration}: ${message}`);
    for (const note of [...result.warnings.map(({ message }) => message), ...failures]) {
      if (notes.size < MAX_NOTES) notes.add(note);
    }
    record(histories, { step, time: result.time }, horizons, result);
  }
  const doubts = disorder ? [disorder] : [];
  const byNumber = [...histories.values()].sort((a, b) => a.number - b.number);
  return {
    histories: byNumber,
    gaps,
    notes: [...doubts, ...notes],
    searched,
    disorder,
    measuredBy: [...versions],
  };
}

/** Refuses a time that no slice of a finished series reaches. */
export function requireReferenceTime(folder: SeriesFolder, { referenceTime }: Quoting): void {
  if (referenceTime === undefined) return;
  const times: number[] = [];
  for (const { result, gap } of folder.steps()) {
    if (gap?.kind === "pending") return;
    if (result) times.push(result.time);
  }
  const [first, last] = extent(times);
  const nearest = Math.min(last, Math.max(first, referenceTime));
  if (times.length === 0 || isSameTime(nearest, referenceTime)) return;
  throw new InputError(
    `Cannot use --reference-time ${referenceTime}: the slices of ${folder.path} reach from ` +
      `t = ${formatTime(first)} to ${formatTime(last)}`,
  );
}

/** Options that are not given are those that the folder remembers. */
function optionsFor(folder: SeriesFolder, given: SummaryOptions): SummaryOptions {
  const stored: SummaryOptions = folder.readManifest().quoting ?? {};
  const {
    referenceTime = stored.referenceTime,
    ringdownWindow = stored.ringdownWindow,
    overtones = stored.overtones,
  } = given;
  return { referenceTime, ringdownWindow, overtones };
}

export function summarize(folder: SeriesFolder, given: SummaryOptions = {}): MergedSeries {
  const { referenceTime, ...ringdownOptions } = optionsFor(folder, given);
  const { histories, gaps, notes, searched, disorder, measuredBy } = readHistories(folder);
  const first = folder.firstResult();
  const summary = summaryOf(histories, gaps.flatMap(({ time }) => time ?? []), {
    referenceTime,
    first,
    searched,
  });
  // Before a collapse there is no horizon to miss.
  const formed = Math.min(...summary.formations.map(({ time }) => time.value ?? Infinity));
  const missed = gaps.filter(({ kind, time = Infinity }) =>
    kind !== "pending" && !(kind === "no-horizon" && time < formed && formed < Infinity)
  );
  const pending = gaps.filter(({ kind }) => kind === "pending");
  if (pending.length > 0) {
    const list = listOf(pending.map(({ iteration }) => iteration));
    const reasons = [...new Set(pending.map(({ reason }) => reason))].slice(0, MAX_GAPS_SHOWN);
    notes.push(`Iteration ${list}: ${reasons.join(". ")}`);
  }
  notes.push(
    ...missed.slice(0, MAX_GAPS_SHOWN).map((gap) => `Iteration ${gap.iteration}: ${gap.reason}`),
  );
  if (missed.length > MAX_GAPS_SHOWN) {
    notes.push(`${missed.length} iterations have no horizon; gaps.csv lists them`);
  }
  summary.warnings.unshift(
    // A broken file may be named as that, and again as the cause of a gap.
    ...notes.filter((note) => !notes.some((other) => other !== note && other.includes(note)))
      .map((message): SeriesWarning => ({ code: "input", kind: "doubt", message })),
  );
  const largest = histories.filter(({ last, unstable }) => !last.inner && !unstable).sort((a, b) =>
    b.times[b.times.length - 1] - a.times[a.times.length - 1] ||
    (b.last.area.value ?? 0) - (a.last.area.value ?? 0)
  ).at(0);
  const holes = holesAmong(histories);
  const orbit = holes.length === 2 ? orbitOf(pairSamplesOf(holes)) : [];
  return {
    histories,
    gaps,
    summary,
    orbit,
    balance: histories.flatMap(balanceRowsOf).sort((a, b) => a.time - b.time),
    referenceTime,
    ringdown: ringdownOf(largest, summary, ringdownOptions),
    disorder,
    measuredBy,
  };
}

export async function mergeSeries(
  folder: SeriesFolder,
  exports: readonly string[] = [],
  given: SummaryOptions = {},
): Promise<MergedSeries> {
  const quoting = optionsFor(folder, given);
  const merged = summarize(folder, quoting);
  if (Object.values(quoting).some((value) => value !== undefined)) {
    await folder.updateManifest(() => ({ quoting }));
  }
  writeSeriesCsv(folder);
  writeGapsCsv(folder, merged.gaps);
  writeLines(join(folder.path, "orbit.csv"), orbitRows(merged.orbit));
  writeLines(join(folder.path, "balance.csv"), balanceRows(merged.balance));
  writeText(join(folder.path, "summary.json"), formatJson(signed(merged.summary)));
  writeText(join(folder.path, "ringdown.json"), formatJson(signed(merged.ringdown)));
  // The programs that read the exports sort by time, and drop or refuse rows that repeat one.
  if (exports.length > 0 && merged.disorder) {
    throw new InputError(
      `Cannot export ${folder.path}, though its own tables are written. ${merged.disorder}`,
    );
  }
  if (!merged.disorder) await writeExports(folder, merged, exports);
  return merged;
}
