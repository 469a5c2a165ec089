/** GRTeclyn's output among the listed folders, with what a killed or repeated job leaves there. */
import { basename, dirname, join } from "node:path";
import { InputError, orMistake } from "../../../core/errors.ts";
import { range } from "../../../core/math/arrays.ts";
import { parseFolderName } from "../../containers/amrex/folders.ts";
import { type Header, HEADER_FILE, readHeader, readLevels } from "../../containers/amrex/header.ts";
import { componentsOf } from "../../containers/amrex/level_data.ts";
import type { Listing } from "../../listing.ts";
import { STORED_ORDER } from "../chombo_variables.ts";
import type { Unreadable } from "../code.ts";

export interface Saved {
  header: Header;
  variables: string[];
  isReplaced: boolean;
}

/** The order in a checkpoint. Matter comes after these. */
const EVOLVED = [
  ...STORED_ORDER,
  ..."Theta Gamma1 Gamma2 Gamma3 lapse shift1 shift2 shift3 B1 B2 B3".split(" "),
];
const MOST_VARIABLES = 10_000;

/** The folder's path, without its step and marks. */
export function streamOf(folder: string): string {
  const name = parseFolderName(folder);
  return name ? join(folder, "..", `${name.prefix}*`) : folder;
}

function variablesOf(header: Header): string[] {
  if (!header.isCheckpoint) return header.variables;
  const count = Math.min(componentsOf(readLevels(header)[0]), MOST_VARIABLES);
  const names = count >= EVOLVED.length ? EVOLVED : [];
  return range(0, count - 1).map((k) => names[k] ?? `variable ${k}`);
}

function savedIn(folder: string): Saved {
  const { flaw, isReplaced = false } = parseFolderName(folder) ?? {};
  if (flaw) throw new InputError(`Cannot read ${folder}: ${flaw}`);
  const header = readHeader(folder);
  if (header) return { header, variables: variablesOf(header), isReplaced };
  throw new InputError(
    `Cannot read ${
      join(folder, HEADER_FILE)
    }: it does not begin as a plot file or a checkpoint does`,
  );
}

/** The folders with a `Header` and AMReX's other marks, and those named like them. */
function outputFolders({ files, folders, named }: Listing): string[] {
  const listed = new Set(folders.map((folder) => join(folder, ".")));
  const headed = files.filter((path) => basename(path) === HEADER_FILE).filter((path) => {
    const folder = dirname(path);
    // The particles of an output have a Header and levels too.
    if (/^(particles|punctures)$/.test(basename(folder))) return false;
    return named.has(path) || parseFolderName(folder) || listed.has(join(folder, "Level_0"));
  }).map((path) => join(dirname(path)));
  const begun = [...listed].filter((folder) =>
    parseFolderName(folder) && listed.has(join(folder, "Level_0"))
  );
  const streams = new Set([...headed, ...begun].map(streamOf));
  const alike = [...listed].filter((folder) => streams.has(streamOf(folder)));
  return [...new Set([...headed, ...alike.map((folder) => folder.replace(/(?<=.)[/\\]$/, ""))])];
}

/** `current` leaves out a replaced output beside its successor, even a broken one: it may be another run's. */
export function readFolders(
  listing: Listing,
): { all: Saved[]; current: Saved[]; unreadable: Unreadable[] } {
  const folders = outputFolders(listing);
  const nameOf = (folder: string): string => `${streamOf(folder)}${parseFolderName(folder)?.step}`;
  const isOld = (folder: string): boolean => parseFolderName(folder)?.isReplaced ?? false;
  const taken = new Set(folders.filter((folder) => !isOld(folder)).map(nameOf));
  const isCurrent = (folder: string): boolean => !isOld(folder) || !taken.has(nameOf(folder));
  const all: Saved[] = [];
  const unreadable: Unreadable[] = [];
  for (const path of folders) {
    const saved = orMistake(() => savedIn(path));
    if (!(saved instanceof InputError)) all.push(saved);
    else if (isCurrent(path)) unreadable.push({ path, message: saved.message });
  }
  return { all, current: all.filter(({ header }) => isCurrent(header.folder)), unreadable };
}
