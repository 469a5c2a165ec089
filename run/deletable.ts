/** Which input files a series no longer needs. It reads their headers, and changes nothing. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError, orMistake } from "../core/errors.ts";
import { groupBy, minimumBy } from "../core/math/arrays.ts";
import { cached, once } from "../core/math/memo.ts";
import type { FieldName } from "../core/slice/fields.ts";
import { type Catalog, withCatalog } from "../io/catalog/catalog.ts";
import { type Entry, restartNumberOf } from "../io/catalog/runs.ts";
import type { Output } from "../io/codes/code.ts";
import { type FileState, isWithin, restartOf } from "../io/listing.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import type { SeriesSlice } from "../io/store/plan.ts";
import { DOUBTS, uncertainSlices } from "./series/extract_report.ts";
import { survey } from "./series/input.ts";

export interface DeletableOptions {
  /** The run has ended, so the files of its newest slice may go too. */
  finished?: boolean;
  /** Variables that may be lost with the files. `all` stands for any. */
  discard?: readonly string[];
}

export interface Deletable {
  /** Absolute. Some codes write folders. */
  paths: string[];
  /** The other files of the simulation, by why they stay. */
  staying: { reason: string; paths: string[] }[];
  /** With these variables discarded too, every file that stays only for its variables could go. */
  toDiscard: string[];
}

const REASONS = {
  checkpoint: "a checkpoint",
  elements: "on spectral elements, which have no extracts",
  unreadable: "unreadable",
  noSlice: "no slice of the series",
  earlierRun: "of an earlier run",
  newest: "perhaps still being written; pass --finished if the run has ended",
  noResult: "a slice has no result",
  noHorizon: "a slice has no horizon, and so no extract",
  changed: "new or changed; run series again",
  other: "passed over for different data",
  unknown: "not used, and not comparable with the data that were",
  noExtract: "an extract is missing, damaged or unverified; run series --extract",
  extras: "variables that the extracts lack",
} as const;

/** Names are compared in any case, and with or without their thorn. */
function isAmong(variable: string, names: readonly string[]): boolean {
  const spellings = ["all", variable, variable.replace(/^.*::/, "")].map((name) =>
    name.toLowerCase()
  );
  return names.some((name) => spellings.includes(name.toLowerCase()));
}

function judge(
  folder: SeriesFolder,
  catalog: Catalog,
  { finished, discard = [] }: DeletableOptions,
): Deletable {
  const { slices, leftOut } = survey({ folder, catalog }, folder.readManifest().iterations);
  const byIteration = new Map(
    slices.flatMap((slice) => slice.present ? [[slice.present.iteration, slice]] : []),
  );
  const ofEarlierRun = new Set(leftOut.map(({ present }) => present?.iteration));
  const newest = finished || catalog.begun.length > 0
    ? undefined
    : slices.findLast(({ stored, present }) => stored ?? present);
  const jobOf = ({ path }: Entry): string => JSON.stringify(restartOf(path) ?? dirname(path));
  const lastOf = (rank: (entry: Entry) => number): Entry[] =>
    catalog.entries.length > 0 ? [minimumBy(catalog.entries, (entry) => -rank(entry))] : [];
  const latest = slices.findLast(({ stored, present }) => stored ?? present)?.present;
  // A job fails if a file goes that it will add to. It may have resumed from before the newest slice.
  const running = finished ? [] : [
    ...latest ? catalog.saved(latest.iteration).versions : [],
    ...lastOf(restartNumberOf).filter((entry) => restartNumberOf(entry) >= 0),
    ...lastOf((entry) => catalog.filesOf(entry)[0].written).filter((entry) =>
      restartNumberOf(entry) < 0
    ),
  ].map(jobOf);
  const doubts = once(() => uncertainSlices(folder));
  const seen = new Map<SeriesSlice, ReturnType<SeriesFolder["readSeen"]> | null>();
  const faults = new Map<SeriesSlice, string>();

  const whyNeeded = (version: Entry, { stamp }: FileState): string | undefined => {
    const { iteration, isBroken, isAppended } = version;
    const slice = byIteration.get(iteration);
    if (isBroken) return REASONS.unreadable;
    if (ofEarlierRun.has(iteration)) return REASONS.earlierRun;
    const { stored } = slice ?? {};
    if (!slice || !stored) return REASONS.noResult;
    if (!stored.hasHorizons) return REASONS.noHorizon;
    const verdict = cached(seen, slice, () => folder.readSeen(slice.number, stored) ?? null)
      ?.files[stamp];
    if (verdict !== "same") return REASONS[verdict ?? "changed"];
    if (slice === newest || (isAppended && running.includes(jobOf(version)))) {
      return REASONS.newest;
    }
    return cached(faults, slice, () => {
      const doubt = doubts().get(slice.number);
      if (doubt) return DOUBTS[doubt];
      return stored.source.extract?.checksum && folder.hasExtract(stored) ? "" : REASONS.noExtract;
    }) || undefined;
  };

  const outputs = new Map(catalog.contents.outputs.map(({ code, output }) => [code, output]));
  /** For each file of any version, the first reason to keep it. */
  const files = new Map<
    string,
    { reason?: string; extrasIn?: Output["extrasIn"]; kept?: FieldName[] }
  >();
  for (const version of catalog.entries) {
    const extrasIn = outputs.get(version.code)?.extrasIn;
    for (const file of catalog.filesOf(version)) {
      const { fields = [] } = byIteration.get(version.iteration)?.stored?.source.extract ?? {};
      const own = files.get(file.path) ?? { extrasIn, kept: fields };
      files.set(file.path, own);
      own.kept = own.kept?.filter((name) => fields.includes(name));
      own.reason ??= version.isCheckpoint
        ? REASONS.checkpoint
        : extrasIn
        ? whyNeeded(version, file)
        : REASONS.elements;
    }
  }
  const toDiscard = new Set<string>();
  for (const [path, file] of [...files].filter(([, { reason }]) => !reason)) {
    const extras = orMistake(() =>
      file.extrasIn?.(path, file.kept ?? []).filter((name) => !isAmong(name, discard)) ?? []
    );
    if (extras instanceof InputError) file.reason = REASONS.unreadable;
    else if (extras.length > 0) file.reason = REASONS.extras;
    for (const name of extras instanceof InputError ? [] : extras) toDiscard.add(name);
  }
  for (const { path } of catalog.unreadable) files.set(path, { reason: REASONS.unreadable });
  for (const path of [...outputs.values()].flatMap(({ paths }) => paths)) {
    cached(files, path, () => ({ reason: REASONS.noSlice }));
  }
  const own = realpathSync(folder.path);
  const groups = groupBy(
    [...files].filter(([path]) => !isWithin(own, path)),
    ([, { reason }]) => reason,
  );
  const pathsOf = (reason?: string): string[] =>
    groups.get(reason)?.map(([path]) => resolve(path)).sort() ?? [];
  return {
    paths: pathsOf(undefined),
    staying: [...groups.keys()].flatMap((reason) =>
      reason ? { reason, paths: pathsOf(reason) } : []
    ),
    toDiscard: [...toDiscard],
  };
}

export function deletable(path: string, options: DeletableOptions = {}): Promise<Deletable> {
  const folder = new SeriesFolder(path);
  const inputs = folder.readManifest().inputs.filter((input) => existsSync(input));
  return withCatalog(inputs, (catalog) => judge(folder, catalog, options), folder.ownData);
}
