/** Tells the files of one simulation from those of another. */
import { basename, dirname } from "node:path";
import { InputError } from "../core/errors.ts";
import { cached } from "../core/math/memo.ts";
import { type DataFile, setOf } from "./data_file.ts";
import { isWithin, restartOf } from "./scan.ts";
import { SLICE_FORMAT } from "./slice_file.ts";
import { listOf } from "./text.ts";

/** Carpet names a file `<base>[.iter_N]` or, with its other writer, `<base>[.<map>].xyz`; pieces add `.file_N`. */
function nameOf(file: DataFile): { base: string; writer: string } {
  const name = basename(setOf(file)).replace(/\.(h5|hdf5?)$/i, "");
  const base = name.replace(/\.iter_\d+$|(\.\d+)?\.xyz$/, "");
  return {
    base: file.piece ? `${base}.file` : base,
    writer: name.endsWith(".xyz") ? "slice" : "whole",
  };
}

/** Whether two files that hold the same variable can be output of the same simulation. */
function areOneRun(a: DataFile, b: DataFile): boolean {
  const [first, second] = [restartOf(a.path), restartOf(b.path)];
  const [here, there] = [dirname(a.path), dirname(b.path)];
  if (first?.run !== second?.run) return false;
  if (first?.number !== second?.number) return true;
  if (a.format === SLICE_FORMAT || b.format === SLICE_FORMAT) return a === b;
  const [one, other] = [nameOf(a), nameOf(b)];
  // Each writer has a folder of its own, and its own way to group variables into files.
  return one.writer === other.writer
    ? here === there && one.base === other.base
    : first !== undefined || isWithin(here, there) || isWithin(there, here);
}

/** Throws unless the files, which hold one variable at one iteration, are of one simulation. */
export function requireOneRun(files: readonly DataFile[], iteration: number): void {
  const sets = [...new Map(files.map((file) => [setOf(file), file])).values()];
  if (sets.every((a) => sets.every((b) => areOneRun(a, b)))) return;
  throw severalRuns(`iteration ${iteration}`, sets);
}

function severalRuns(what: string, files: readonly DataFile[]): InputError {
  return new InputError(
    `Cannot choose among several simulations that hold ${what}: ${
      listOf(files.map(setOf))
    }. Name one of them`,
  );
}

/**
 * Files of different folders or names may follow one another in time, as restarts do. Where their
 * iterations interleave, they are two simulations.
 */
export function requireOneHistory(holders: Iterable<[number, DataFile]>): void {
  const spans = new Map<string, { file: DataFile; first: number; last: number }>();
  for (const [iteration, file] of holders) {
    const { base = "", writer = "" } = file.format === SLICE_FORMAT ? {} : nameOf(file);
    const span = cached(spans, [dirname(file.path), base, writer].join("\n"), () => ({
      file,
      first: iteration,
      last: iteration,
    }));
    span.first = Math.min(span.first, iteration), span.last = Math.max(span.last, iteration);
  }
  const all = [...spans.values()];
  for (const a of all) {
    const b = all.find(({ file, first, last }) =>
      first < a.last && a.first < last && !areOneRun(file, a.file)
    );
    if (!b) continue;
    const [from, to] = [Math.max(a.first, b.first), Math.min(a.last, b.last)];
    throw severalRuns(`the iterations ${from} to ${to}`, [a.file, b.file]);
  }
}
