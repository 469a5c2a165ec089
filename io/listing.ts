/** Everything under the paths that the user names. */
import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { fileError } from "./text.ts";

export interface Listing {
  files: string[];
  folders: string[];
  /** The files that were named one by one. */
  named: Set<string>;
  warnings: string[];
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

function isSeriesFolder(path: string, entries: readonly string[]): boolean {
  return entries.includes("series.json") &&
    /"settings":[^]*"inputs":[^]*"iterations":/.test(
      readFileSync(join(path, "series.json"), "utf8"),
    );
}

/**
 * Searches folders to any depth and through links, and skips hidden files. It skips the extracts of a
 * series that lies within a run's folder too, since they would pass for the run's own output.
 */
export function listPaths(paths: readonly string[]): Listing {
  const listing: Listing = { files: [], folders: [], named: new Set(), warnings: [] };
  // For each real path, the first spelling of it.
  const seen = new Map<string, string>();
  const visit = (path: string, named: boolean): void => {
    try {
      const real = realpathSync(path), stats = statSync(path);
      if (named && stats.isFile()) listing.named.add(seen.get(real) ?? path);
      if (seen.has(real)) return;
      seen.set(real, path);
      if (stats.isDirectory()) {
        listing.folders.push(path);
        const entries = readdirSync(path).sort();
        const skipped = !named && isSeriesFolder(path, entries) ? EXTRACTS : undefined;
        for (const entry of entries) {
          if (!entry.startsWith(".") && entry !== skipped) visit(join(path, entry), false);
        }
      } else if (stats.isFile()) {
        listing.files.push(path);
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
