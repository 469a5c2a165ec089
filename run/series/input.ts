/** Sets the input as it is today beside what a series folder holds. Data are read only where files have changed. */
import { InputError, orMistake } from "../../core/errors.ts";
import { distance } from "../../core/math/vector.ts";
import { meanRadius, type Shape } from "../../core/surface/shape.ts";
import type { Catalog, LoadedSlice, ReadOptions } from "../../io/catalog/catalog.ts";
import type { Entry } from "../../io/catalog/runs.ts";
import { holdSameData } from "../../io/catalog/same_data.ts";
import type { Snapshot } from "../../io/codes/code.ts";
import { finestSpacingOf, gaugeOf } from "../../io/grids/stored_grids.ts";
import { type FileState, stateOf } from "../../io/listing.ts";
import { candidateSpheres, withExtract } from "../../io/store/extracts.ts";
import { fingerprintOf } from "../../io/store/fingerprint.ts";
import type { SeriesFolder } from "../../io/store/folder.ts";
import {
  isCoarser,
  type Present,
  type SeriesSlice,
  slicesOf,
  type Stored,
} from "../../io/store/plan.ts";
import type { FinishedSlice, Seen, Source, Verdict } from "../../io/store/records.ts";

export interface Context {
  folder: SeriesFolder;
  catalog: Catalog;
  options?: ReadOptions;
}

function presentAt(catalog: Catalog, iteration: number): Present {
  const { restart, isCheckpoint, isCounted, key, lacking, time } = catalog.saved(iteration);
  return {
    iteration,
    restart,
    isCheckpoint,
    isCounted,
    key,
    isComplete: lacking === 0,
    ...isCounted && { time: time() },
  };
}

/** Those of every version. */
export function filesOf(catalog: Catalog, { present }: SeriesSlice): FileState[] {
  return present
    ? catalog.saved(present.iteration).versions.flatMap((one) => catalog.filesOf(one))
    : [];
}

/** The slices of the series, and those of an earlier run in the same place. */
export function survey(
  { folder, catalog }: Context,
  listed: readonly number[],
): Record<"slices" | "leftOut", SeriesSlice[]> {
  const stored = listed.flatMap((number): Stored[] => {
    const result = folder.readResult(number);
    return result
      ? [{
        iteration: number,
        time: result.time,
        source: result.source,
        hasHorizons: result.horizons.length > 0,
      }]
      : [];
  });
  const all = slicesOf(listed, stored, catalog.iterations.map((one) => presentAt(catalog, one)));
  const leftOut = new Set(all.filter((slice) => {
    const seen = slice.stored ? undefined : folder.readSeen(slice.number);
    return seen?.isLeftOut && filesOf(catalog, slice).every(({ stamp }) => seen.files[stamp]);
  }));
  return { slices: all.filter((slice) => !leftOut.has(slice)), leftOut: [...leftOut] };
}

function verdictOf(isSame?: boolean): Verdict {
  return isSame === undefined ? "unknown" : isSame ? "same" : "other";
}

/** What was noted of a version's files, if none of them has changed. */
function recall(files: readonly FileState[], seen?: Seen): Verdict | undefined {
  const verdicts = files.map(({ stamp }) => seen?.files[stamp]);
  if (verdicts.includes(undefined)) return undefined;
  return (["other", "same"] as const).find((verdict) => verdicts.includes(verdict)) ?? "unknown";
}

/** The verdict on each file of a slice. `verdict` is that on the version that was loaded. */
export function seenOf(
  { catalog, options = {} }: Context,
  { loaded, source, verdict, extract, earlier }: {
    loaded: LoadedSlice;
    source: Source;
    verdict: Verdict;
    extract?: Snapshot;
    earlier?: Seen;
  },
): Seen {
  const reference = extract ?? (verdict === "same" ? loaded : undefined);
  const compare = (version: Entry): Verdict => {
    if (!reference || version.isCheckpoint || version.lacking > 0) return "unknown";
    const snapshot = version.read(options);
    const isSame = holdSameData(reference, snapshot, { everywhere: reference === extract });
    const hasMore = isCoarser(source, { spacing: finestSpacingOf(snapshot) }) ||
      snapshot.unusedFiles?.length;
    return isSame && hasMore ? "unknown" : verdictOf(isSame);
  };
  const files: Seen["files"] = {};
  for (const version of loaded.passedOver ?? []) {
    const own = recall(catalog.filesOf(version), earlier) ?? orMistake(() => compare(version));
    for (const { stamp } of catalog.filesOf(version)) {
      if (files[stamp] !== "other") {
        files[stamp] = earlier?.files[stamp] ?? (own instanceof InputError ? "unknown" : own);
      }
    }
  }
  const used = catalog.filesOf(loaded.version as Entry);
  for (const { path, stamp } of used) {
    files[stamp] = loaded.unusedFiles?.includes(path) ? "unknown" : verdict;
  }
  const written = verdict === "same"
    ? used.reduce((latest, file) => Math.max(latest, file.written), 0)
    : earlier?.written ?? 0;
  return { fingerprint: source.fingerprint, files, written };
}

/** Another output of the same slice has another fingerprint, so only the extract can vouch for it. */
function compareWith(result: FinishedSlice, loaded: LoadedSlice, extract?: Snapshot): Verdict {
  const isAlike = loaded.description === result.settings.variables;
  if (isAlike && fingerprintOf(loaded, result) !== result.source.fingerprint) return "other";
  const isSame = extract && holdSameData(extract, loaded, { everywhere: true });
  // A box that was still empty may hold another black hole by now.
  const { candidates } = result.source;
  const isNew = (shape: Shape): boolean =>
    !candidates?.some((known) => distance(known, shape.center) < 2 * meanRadius(shape));
  // The lapse may be written after the metric.
  const hasMore = gaugeOf(loaded).some((name) => result.source.gauge?.includes(name) === false);
  if (isSame !== false && (hasMore || (candidates && candidateSpheres(loaded).some(isNew)))) {
    return "unknown";
  }
  return verdictOf(isSame ?? (isAlike || undefined));
}

/** Fills in how a stored slice stands. It gives what is to be noted in the folder. */
export async function examine(
  context: Context,
  slice: SeriesSlice,
  keepsExtracts: boolean,
): Promise<(isKept: boolean) => void> {
  const { folder, catalog, options } = context;
  const { number, stored, present } = slice as SeriesSlice & { stored: Stored };
  const earlier = folder.readSeen(number, stored);
  const { path, stamp } = stateOf(folder.extractPath(number));
  // The checksum is taken anew for as long as the input could still be deleted on the strength of it.
  const isIntact = folder.hasExtract(stored, present ? undefined : earlier);
  slice.lacksExtract = keepsExtracts && stored.hasHorizons && !isIntact;
  const note = (seen?: Seen): void =>
    seen && folder.writeSeen(number, { ...seen, extract: isIntact ? stamp : undefined });
  const verdicts = present
    ? catalog.saved(present.iteration).versions.map((one) => recall(catalog.filesOf(one), earlier))
    : [];
  const known = ([undefined, "same", "other", "unknown"] as const).find((one) =>
    verdicts.includes(one)
  );
  slice.data = present && { verdict: known ?? "unknown", isNew: !known };
  if (!present || known) {
    return () => note(earlier ?? { fingerprint: stored.source.fingerprint, files: {}, written: 0 });
  }
  const save = await withExtract(isIntact ? path : undefined, (extract) =>
    orMistake(() => {
      const loaded = catalog.load(present.iteration, options);
      const old = folder.readResult(number);
      const result = folder.readResult(number, {
        loaded,
        extract: extract && { path, snapshot: extract },
      });
      if (!old || !result) return undefined;
      const recalled = recall(catalog.filesOf(loaded.version as Entry), earlier);
      const verdict = recalled ?? compareWith(result, loaded, extract);
      const { source } = result;
      const seen = seenOf(context, { loaded, source, verdict, extract, earlier });
      slice.data = { verdict, isNew: !recalled };
      slice.lacksExtract ||= isIntact && !source.extract;
      return (isKept: boolean) => {
        // Until their analysis has succeeded, new files count as new. Their date outlasts them.
        if (!isKept && !recalled) {
          for (const { stamp, written } of catalog.filesOf(loaded.version as Entry)) {
            delete seen.files[stamp];
            seen.written = Math.max(seen.written, written);
          }
        }
        if (JSON.stringify(source) !== JSON.stringify(old.source)) folder.amend(old, { source });
        note(seen);
      };
    }));
  return typeof save === "function" ? save : () => {};
}
