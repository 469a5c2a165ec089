/** Tells the files of one simulation from those of another. */
import { InputError } from "../../core/errors.ts";
import { cached } from "../../core/math/memo.ts";
import { restartOf } from "../listing.ts";
import { listOf } from "../text.ts";

/** How a code names its files. */
export interface Naming<File> {
  /** The path of a file, or the one that its pieces share. */
  pathOf(file: File): string;
  /** What is common to the files that one output writes, iteration after iteration. */
  streamOf(file: File): string;
  /** Whether one job can have written both files, which hold the same variable. */
  areOneJob(a: File, b: File): boolean;
}

function areOneRun<File>(a: File, b: File, naming: Naming<File>): boolean {
  const [first, second] = [a, b].map((file) => restartOf(naming.pathOf(file)));
  if (first?.run !== second?.run) return false;
  return first?.number !== second?.number || naming.areOneJob(a, b);
}

export function severalRuns(what: string, paths: readonly string[]): InputError {
  return new InputError(
    `Cannot choose among several simulations that hold ${what}: ${listOf(paths)}. Name one of them`,
  );
}

/** Throws unless the files, which hold one variable at one iteration, are of one simulation. */
export function requireOneRun<File>(
  files: readonly File[],
  iteration: number,
  naming: Naming<File>,
): void {
  const sets = [...new Map(files.map((file) => [naming.pathOf(file), file])).values()];
  if (sets.every((a) => sets.every((b) => areOneRun(a, b, naming)))) return;
  throw severalRuns(`iteration ${iteration}`, sets.map(naming.pathOf));
}

/**
 * Files of different folders or names may follow one another in time, as restarts do. Where their
 * iterations interleave, they are two simulations.
 */
export function requireOneHistory<File>(
  holders: Iterable<[iteration: number, file: File]>,
  naming: Naming<File>,
): void {
  const spans = new Map<string, { file: File; first: number; last: number }>();
  for (const [iteration, file] of holders) {
    const span = cached(spans, naming.streamOf(file), () => ({
      file,
      first: iteration,
      last: iteration,
    }));
    span.first = Math.min(span.first, iteration), span.last = Math.max(span.last, iteration);
  }
  const all = [...spans.values()];
  for (const a of all) {
    const b = all.find(({ file, first, last }) =>
      first < a.last && a.first < last && !areOneRun(file, a.file, naming)
    );
    if (!b) continue;
    const [from, to] = [Math.max(a.first, b.first), Math.min(a.last, b.last)];
    throw severalRuns(`the iterations ${from} to ${to}`, [a.file, b.file].map(naming.pathOf));
  }
}
