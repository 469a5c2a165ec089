/** Everything under the paths that the user names. */
import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { orNone } from "../core/errors.ts";
import { digestOf } from "./digest.ts";
import { fileError } from "./text.ts";

export interface Listing {
  files: string[];
  folders: string[];
  /** The files that were named one by one. */
  named: Set<string>;
  warnings: string[];
  /** For each file, and for all the files within each folder: what changes whenever they do. */
  states: Map<string, { text: string; written: number }[]>;
}

/** A file or a folder at one moment. */
export interface FileState {
  path: string;
  /** A digest of its place, its size and its times. While that stays, the data need not be read again. */
  stamp: string;
  /** When it was last written, in milliseconds. */
  written: number;
}

/** The time of the inode's change shows a write whose own time was put back. Deno gives it in seconds. */
function textOf(real: string, { size, mtimeMs, ctimeMs }: Stats): string {
  return [real, size, Math.floor(mtimeMs), Math.floor(ctimeMs / 1000)].join(" ");
}

/** As it was listed; or as it is now, since a file that was named may have others beside it. */
export function stateOf(path: string, listing?: Listing): FileState {
  const listed = (own?: Listing): ReturnType<Listing["states"]["get"]> =>
    own?.states.get(resolve(path));
  const parts = listed(listing) ?? orNone(() => listed(listPaths([path])) ?? []);
  const written = parts.reduce((latest, part) => Math.max(latest, part.written), 0);
  return { path, stamp: digestOf(parts.map(({ text }) => text)), written };
}

/** The number of the restart folder, such as `output-0003`, in which a file lies, and the path above it. */
export function restartOf(path: string): { run: string; number: number } | undefined {
  const match = /^(|.*[/\\])output-(\d+)[^/\\]*[/\\]/.exec(path);
  return match ? { run: match[1], number: Number(match[2]) } : undefined;
}

export function isWithin(folder: string, outer: string): boolean {
  return (resolve(folder) + sep).startsWith(resolve(outer) + sep);
}

/** The folder of a series that holds its extracts. */
export const EXTRACTS = "data";
/** The folder of a series that holds the results and extracts which others have replaced. */
export const SUPERSEDED = "superseded";

function isSeriesFolder(path: string, entries: readonly string[]): boolean {
  if (!entries.includes("series.json")) return false;
  const text = readFileSync(join(path, "series.json"), "utf8");
  return ["settings", "inputs", "iterations"].every((key) => text.includes(`"${key}"`));
}

/**
 * Searches folders to any depth and through links, and skips hidden files. It skips the extracts of a
 * series that lies within a run's folder too, since they would pass for the run's own output, and
 * whatever a series has superseded. `without` has the real paths of more folders to skip.
 */
export function listPaths(paths: readonly string[], without: readonly string[] = []): Listing {
  const listing: Listing = {
    files: [],
    folders: [],
    named: new Set(),
    warnings: [],
    states: new Map(),
  };
  // For each real path, the first spelling of it.
  const seen = new Map<string, string>();
  const visit = (path: string, named: boolean): void => {
    try {
      const real = realpathSync(path);
      const stats = statSync(path);
      if (named && stats.isFile()) listing.named.add(seen.get(real) ?? path);
      if (seen.has(real) || without.some((folder) => isWithin(real, folder))) return;
      seen.set(real, path);
      if (stats.isDirectory()) {
        listing.folders.push(path);
        const entries = readdirSync(path).sort();
        const skipped = isSeriesFolder(path, entries) ? [SUPERSEDED, named ? "" : EXTRACTS] : [];
        const within = entries.filter((entry) => !entry.startsWith(".") && !skipped.includes(entry))
          .map((entry) => join(path, entry));
        for (const part of within) visit(part, false);
        const states = within.flatMap((part) => listing.states.get(resolve(part)) ?? []);
        listing.states.set(resolve(path), states);
      } else if (stats.isFile()) {
        listing.files.push(path);
        listing.states.set(resolve(path), [{ text: textOf(real, stats), written: stats.mtimeMs }]);
      }
    } catch (error) {
      const failure = fileError("read", path, error);
      if (named) throw failure;
      listing.warnings.push(failure.message);
    }
  };
  for (const path of paths) visit(path, true);
  return listing;
}

/** The files directly in a folder, which may lie outside the listing; none if it cannot be listed. */
export function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => !name.startsWith(".")).sort()
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** The listed folders within the restarts of the run that a file belongs to. */
export function foldersOfRestarts(path: string, { folders }: Listing): string[] {
  const run = restartOf(path)?.run;
  return run === undefined ? [] : folders.filter((folder) => restartOf(folder + sep)?.run === run);
}
