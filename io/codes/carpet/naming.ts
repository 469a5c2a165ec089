import { basename, dirname } from "node:path";
import { isWithin, restartOf } from "../../listing.ts";
import type { Naming } from "../runs.ts";
import { type DataFile, setOf } from "./data_file.ts";

/** Carpet names a file `<base>[.iter_N]` or, with its other writer, `<base>[.<map>].xyz`; pieces add `.file_N`. */
function nameOf(file: DataFile): { folder: string; base: string; writer: string } {
  const name = basename(setOf(file)).replace(/\.(h5|hdf5?)$/i, "");
  const base = name.replace(/\.iter_\d+$|(\.\d+)?\.xyz$/, "");
  return {
    folder: dirname(setOf(file)),
    base: file.piece ? `${base}.file` : base,
    writer: name.endsWith(".xyz") ? "slice" : "whole",
  };
}

export const NAMING: Naming<DataFile> = {
  pathOf: setOf,
  streamOf: (file) => Object.values(nameOf(file)).join("\n"),
  areOneJob(a, b) {
    const one = nameOf(a), other = nameOf(b);
    if (one.writer === other.writer) return one.folder === other.folder && one.base === other.base;
    // Each writer has a folder of its own, and its own way to group variables into files.
    return restartOf(a.path) !== undefined || isWithin(one.folder, other.folder) ||
      isWithin(other.folder, one.folder);
  },
};
