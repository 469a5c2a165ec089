/** The parameter files of Chombo and AMReX: their common syntax, and how to find one that may have any name. */
import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { orMistake } from "../../core/errors.ts";
import { cached } from "../../core/math/memo.ts";
import { withFile } from "../containers/bytes.ts";
import { filesIn, foldersOfRestarts, isWithin, type Listing } from "../listing.ts";
import { listOf, readText } from "../text.ts";

export interface ParameterFile {
  path: string;
  values: Map<string, string[]>;
}

/** What the search must know of a code. */
export interface Dialect<File extends { path: string }> {
  /** The names of binary files that begin with parameters. */
  heads?: RegExp;
  /** Undefined for a text that is no parameter file of this code. */
  read(path: string, text: string): File | undefined;
  /** Whether its run would have given that name to a file or folder of data. */
  names(file: File, data: string): boolean;
  /** Drops those that the others make needless. */
  narrow?(files: File[]): File[];
  /** Files that differ in this cannot stand for each other. */
  boundaries(file: File): unknown;
}

/** Gives the parameter file of some data, if there is one. A doubt goes into `warnings`. */
export type ParameterSearch<File = ParameterFile> = (
  data: string,
  warnings: string[],
) => File | undefined;

const LARGEST_FILE = 2 ** 18;

/**
 * Each `name = value value …` in turn, over any number of lines. `#` begins a comment. Since 2026 AMReX
 * also reads TOML's `[value, value]`, and a line `[table]` that prefixes the names after it.
 */
export function definitionsIn(text: string): [string, string[]][] {
  const pattern =
    /"[^"\n]*"|#.*|(?<=^[ \t]*)(?<!=\s*)\[[ \t]*[a-z_][\w.]*[ \t]*\](?=[ \t]*(#|$))|=|[^\s="#,[\]]+/gim;
  const tokens = [...text.matchAll(pattern)].map(([token]) => token).filter((token) =>
    !token.startsWith("#")
  );
  const definitions: [string, string[]][] = [];
  let prefix = "";
  tokens.forEach((token, k) => {
    if (token.startsWith("[")) prefix = `${token.slice(1, -1).trim()}.`;
    else if (tokens[k + 1] === "=") {
      definitions.push([/^(FILE|UNSET)$/.test(token) ? token : prefix + token, []]);
    } else if (token !== "=") definitions.at(-1)?.[1].push(token.replace(/^"|"$/g, ""));
  });
  return definitions;
}

/**
 * A file that the user named serves. Else one in the nearest folder at or above the data, and of
 * several, one with the data's prefix. Outside the named paths only such a one counts. A restart without
 * one has that of the other restarts, since its reflections cannot have changed.
 */
export function parameterSearch<File extends { path: string }>(
  listing: Listing,
  dialect: Dialect<File>,
): ParameterSearch<File> {
  const readIfOwn = (path: string): File[] => {
    const stats = /\.(hdf5|h5|athdf)$/i.test(path) || statSync(path, { throwIfNoEntry: false });
    const isHead = dialect.heads?.test(path);
    if (stats === true || !stats?.isFile() || (stats.size > LARGEST_FILE && !isHead)) return [];
    const text = orMistake(() =>
      isHead
        ? withFile(path, (file) => file.read(0, Math.min(file.size, LARGEST_FILE)).text())
        : readText(path)
    );
    const file = typeof text === "string" && dialect.read(path, text);
    return file ? [file] : [];
  };
  const read = new Map<string, File[]>();
  const inFolder = (folder: string): File[] =>
    cached(read, resolve(folder), () => filesIn(folder).flatMap(readIfOwn));
  const candidatesFor = (data: string): File[] => {
    const named = cached(read, "", () => [...listing.named].flatMap(readIfOwn));
    if (named.length > 0) return named;
    // The data lie up to two folders below: in the output's path, and there in one for their kind.
    for (let folder = join(data, ".."), height = 0;; folder = join(folder, ".."), height++) {
      const isListed = height === 0 || listing.folders.some((outer) => isWithin(folder, outer));
      if (!isListed && height > 2) return [];
      const all = inFolder(folder);
      const matching = all.filter((file) => dialect.names(file, data));
      if (matching.length > 0) return matching;
      if (isListed && all.length > 0) return all;
      if (resolve(folder) === resolve(folder, "..")) return [];
    }
  };
  return (data, warnings) => {
    const own = candidatesFor(data);
    const all = own.length > 0 ? own : foldersOfRestarts(data, listing).flatMap(inFolder);
    const candidates = dialect.narrow?.(all) ?? all;
    const statements = new Set(candidates.map((file) => JSON.stringify(dialect.boundaries(file))));
    if (statements.size <= 1) return candidates[0];
    const paths = listOf(candidates.map((file) => file.path));
    warnings.push(
      `The parameter files ${paths} disagree, and none is used; name the right one as a PATH`,
    );
    return undefined;
  };
}
