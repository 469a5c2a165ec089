/** Everything under the paths that the user names. */
import { readdirSync, realpathSync, statSync } from "node:fs";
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

/** Searches folders to any depth and through links, and skips hidden files. */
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
        for (const entry of readdirSync(path).sort()) {
          if (!entry.startsWith(".")) visit(join(path, entry), false);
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
