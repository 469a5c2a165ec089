/** GRChombo's parameter file, which alone records the mirrors. It may have any name. */
import { statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, orMistake } from "../../../core/errors.ts";
import { cached } from "../../../core/math/memo.ts";
import { filesIn, foldersOfRestarts, isWithin, type Listing } from "../../listing.ts";
import { listOf, parseNumber, readText } from "../../text.ts";

export interface ParameterFile {
  path: string;
  values: Map<string, string[]>;
}

/** The code of a reflective boundary. */
const MIRROR = 2;
const BOUNDARIES = ["lo_boundary", "hi_boundary"];
const PREFIXES = ["plot_prefix", "chk_prefix"];
const LARGEST_FILE = 2 ** 18;

/** `name = value value …`, over any number of lines. `#` begins a comment, and the last definition wins. */
export function parseParameters(text: string): Map<string, string[]> {
  const tokens = [...text.matchAll(/"[^"\n]*"|#.*|=|[^\s="#]+/g)].map(([token]) => token)
    .filter((token) => !token.startsWith("#"));
  const values = new Map<string, string[]>();
  let list: string[] = [];
  tokens.forEach((token, k) => {
    if (tokens[k + 1] === "=") values.set(token, list = []);
    else if (token !== "=") list.push(token.replace(/^"|"$/g, ""));
  });
  return values;
}

/** For the lower and the upper side, whether the face of each axis reflects. */
export function reflectingFaces({ path, values }: ParameterFile): boolean[][] {
  return BOUNDARIES.map((name) => {
    const words = values.get(name) ?? ["0", "0", "0"], codes = words.slice(0, 3).map(parseNumber);
    if (codes.length === 3 && codes.every(Number.isInteger)) {
      return codes.map((code) => code === MIRROR);
    }
    throw new InputError(
      `Cannot read ${path}: expected three whole numbers for ${name}, found "${words.join(" ")}"`,
    );
  });
}

function readIfParameters(path: string): ParameterFile[] {
  const stats = /\.(hdf5|h5)$/i.test(path) ? undefined : statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size > LARGEST_FILE) return [];
  const text = orMistake(() => readText(path)), keys = [...PREFIXES, ...BOUNDARIES].join("|");
  const isOwn = typeof text === "string" && new RegExp(`^[ \\t]*(${keys})\\s*=`, "m").test(text);
  return isOwn ? [{ path, values: parseParameters(text) }] : [];
}

/** Gives the parameter file of a data file, if there is one. A doubt goes into `warnings`. */
export type ParameterSearch = (path: string, warnings: string[]) => ParameterFile | undefined;

/**
 * A file that the user named serves. Else one in the nearest folder at or above the data, and of
 * several, one with the data's prefix. Outside the named paths only such a one counts. A restart without
 * one has that of the other restarts, since its mirrors cannot have changed.
 */
export function parameterSearch(listing: Listing): ParameterSearch {
  const read = new Map<string, ParameterFile[]>();
  const inFolder = (folder: string): ParameterFile[] =>
    cached(read, resolve(folder), () => filesIn(folder).flatMap(readIfParameters));
  const candidatesFor = (path: string): ParameterFile[] => {
    const named = cached(read, "", () => [...listing.named].flatMap(readIfParameters));
    if (named.length > 0) return named;
    const prefix = prefixOf(path);
    const hasPrefix = ({ values }: ParameterFile): boolean =>
      PREFIXES.some((name) => values.get(name)?.[0]?.split("/").at(-1) === prefix);
    // The data lie up to two folders below: in output_path, and there in hdf5_subpath.
    for (let folder = dirname(path), height = 0;; folder = join(folder, ".."), height++) {
      const isListed = height === 0 || listing.folders.some((outer) => isWithin(folder, outer));
      if (!isListed && height > 2) return [];
      const all = inFolder(folder), matching = all.filter(hasPrefix);
      if (matching.length > 0) return matching;
      if (isListed && all.length > 0) return all;
      if (resolve(folder) === resolve(folder, "..")) return [];
    }
  };
  const ofRestarts = (path: string): ParameterFile[] =>
    foldersOfRestarts(path, listing).flatMap(inFolder);
  return (path, warnings): ParameterFile | undefined => {
    const own = candidatesFor(path), candidates = own.length > 0 ? own : ofRestarts(path);
    if (new Set(candidates.map((file) => String(reflectingFaces(file)))).size <= 1) {
      return candidates[0];
    }
    const paths = listOf(candidates.map((file) => file.path));
    warnings.push(
      `The parameter files ${paths} disagree, and none is used; name the right one as a PATH`,
    );
    return undefined;
  };
}

/** A file's name is a prefix of the user's choice, the step, and `.3d.hdf5`. */
export const FILE_NAME = /(\d{6})\.3d\.hdf5$/;

export function prefixOf(path: string): string {
  return basename(path).replace(/\d{1,6}\.[23]d\.hdf5$/, "");
}
