/** Brings the slices of earlier releases into today's form. No other code knows of those. */
import type { LoadedSlice } from "../catalog/catalog.ts";
import { holdSameData } from "../catalog/same_data.ts";
import type { Snapshot } from "../codes/code.ts";
import { checksumOf, digestOf } from "../digest.ts";
import { holdsCandidates } from "./extracts.ts";
import { fingerprintOf } from "./fingerprint.ts";
import type { FinishedSlice, Manifest, Source } from "./records.ts";

/** Version 0.1.0 has only `restart` and `digest`. In 0.2.0 `fingerprint` and `fields` are two halves of ours. */
type OldSource = Partial<Source> & {
  digest?: string;
  fields?: string;
  inferred?: { time: number; isGuessed: boolean };
};

/** What can be set beside a stored slice. */
export interface Evidence {
  loaded: LoadedSlice;
  extract?: { path: string; snapshot: Snapshot };
}

/** Version 0.1.0 gave a dump of AthenaK that it could not place its own time, with this warning. */
const UNPLACED = /is taken to be 0, and its time is one step early/;
const MISREAD = /seems to be misread/;

/**
 * Without evidence, a slice of 0.1.0 keeps a fingerprint that no data have, and an extract of 0.2.0 has
 * no checksum. Both get theirs once the input shows that it is still the same.
 */
export function upgrade(record: FinishedSlice, evidence?: Evidence): FinishedSlice {
  const old: OldSource = record.source ?? {};
  if (old.digest === undefined && old.fingerprint !== undefined) return record;
  const { time, settings, warnings = [] } = record;
  const { restart = -1, isCheckpoint, digest = "", fields, inferred } = old;
  const isUnplaced = !fields && warnings.some(({ message }) => UNPLACED.test(message));
  const dump = isUnplaced ? { time, isGuessed: true } : inferred;
  const spacings = record.horizons.flatMap(({ resolution }) => resolution?.spacing ?? []);
  const source: Source = {
    restart,
    isCheckpoint,
    ...dump && { key: `dump ${dump.time}`, isCounted: dump.isGuessed },
    fingerprint: fields ? digestOf([digest, fields]) : digest,
    spacing: spacings.length > 0 ? Math.min(...spacings) : undefined,
    extract: old.extract,
  };
  if (evidence) {
    const { loaded, extract } = evidence;
    const fingerprint = fingerprintOf(loaded, record);
    const hasOldDigest = [settings.symmetry, loaded.symmetries.map(({ name }) => name)].some((
      names,
    ) => digestOf([loaded.time, names, settings.variables, ...loaded.excerpt()]) === digest);
    if (hasOldDigest) source.fingerprint = fingerprint;
    if (source.fingerprint === fingerprint) {
      source.isCounted = loaded.version?.isCounted;
      const isVerified = extract &&
        holdSameData(extract.snapshot, loaded, { everywhere: true }) &&
        holdsCandidates(extract.snapshot, loaded);
      source.extract = isVerified
        ? { ...old.extract, checksum: checksumOf(extract.path) }
        : undefined;
    }
  }
  for (const warning of record.horizons.flatMap(({ warnings = [] }) => warnings)) {
    if (MISREAD.test(warning.message)) warning.misread = true;
  }
  return { ...record, source };
}

/** Version 0.1.0 had no choice of frame. */
export function upgradeManifest(manifest: Manifest): Manifest {
  return {
    ...manifest,
    settings: { ...manifest.settings, frame: manifest.settings.frame ?? "spin" },
  };
}
