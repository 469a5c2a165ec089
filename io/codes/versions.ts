/** Chooses among the versions of one iteration that restarts, outputs and checkpoints have left. */
import { InputError, orMistake } from "../../core/errors.ts";
import { fieldCount } from "../../core/grid/conformal.ts";
import { buildLevels } from "../../core/grid/hierarchy.ts";
import { finestLevel } from "../../core/grid/patch.ts";
import { groupBy, minimumBy } from "../../core/math/arrays.ts";
import { sizeOf } from "../../core/slice/box.ts";
import { isOnGrids } from "../grids/stored_grids.ts";
import { restartOf } from "../listing.ts";
import type { CodeOptions, SavedIteration, Snapshot, Unreadable } from "./code.ts";

/** What one job wrote of an iteration, either as output or as a checkpoint. */
export interface Version extends Omit<SavedIteration, "iteration"> {
  isCheckpoint: boolean;
  /** For a code whose job may be killed between the levels of one iteration. */
  finestLevel?(): number;
}

/**
 * The latest restart serves, and output before a checkpoint. Where that is broken, or stops short of
 * the finest level, another serves, with a warning. `requireOneRun` runs before anything is read.
 */
export function bestOf(
  iteration: number,
  versions: readonly Version[],
  requireOneRun: () => void,
): SavedIteration {
  const ranked = versions.toSorted((a, b) =>
    b.restart - a.restart || Number(a.isCheckpoint) - Number(b.isCheckpoint)
  );
  const fullest = minimumBy(ranked, ({ lacking }) => lacking);
  const candidates = ranked.filter((version) => version === fullest || version.lacking === 0);
  return {
    iteration,
    path: fullest.path,
    lacking: fullest.lacking,
    restart: (fullest.lacking === 0 ? fullest : ranked[0]).restart,
    size: () => versions.reduce((sum, { size }) => sum + (size?.() ?? 0), 0),
    time: () =>
      ranked.map(({ time }) => orMistake(time)).find((t) => typeof t === "number") ??
        ranked[0].time(),
    read(options) {
      requireOneRun();
      return readBest(candidates, { iteration, latest: ranked[0].restart }, options);
    },
  };
}

/** A version that knows its iteration. */
export type Step = Version & { iteration: number };

export function bestOfEach(
  steps: readonly Step[],
  requireOneRun: (iteration: number) => void,
): SavedIteration[] {
  return [...groupBy(steps, ({ iteration }) => iteration)].map(([iteration, own]) =>
    bestOf(iteration, own, () => requireOneRun(iteration))
  );
}

/** Stands for a file that cannot be used, so that its iteration is a gap and not absent. */
export function brokenVersion({ path, message }: Unreadable, iteration: number): Step {
  const fail = (): never => {
    throw new InputError(message);
  };
  const restart = restartOf(path)?.number ?? -1;
  return {
    path,
    iteration,
    restart,
    isCheckpoint: false,
    lacking: 0,
    time: fail,
    read: fail,
  };
}

function readBest(
  candidates: readonly Version[],
  { iteration, latest }: { iteration: number; latest: number },
  options: CodeOptions,
): Snapshot {
  let chosen: Snapshot | undefined, firstError: InputError | undefined;
  for (const version of candidates) {
    const hasMoreThan = (snapshot: Snapshot): boolean =>
      !version.isCheckpoint && isOnGrids(snapshot) &&
      (version.finestLevel?.() ?? -1) > finestLevel(snapshot.patches);
    if (chosen && !hasMoreThan(chosen)) continue;
    const snapshot = orMistake(() => version.read(options));
    if (snapshot instanceof InputError) {
      firstError ??= snapshot;
      continue;
    }
    if (chosen && !agreeOnFinestLevel(chosen, snapshot)) continue;
    if (chosen || version.restart < latest || firstError) {
      const cause = firstError?.message ??
        `The latest restart lacks some ${chosen ? "levels" : "variables"}`;
      snapshot.warnings.push(
        `${cause}. Iteration ${iteration} is taken from ${version.path} instead`,
      );
    }
    chosen = snapshot;
  }
  if (chosen) return chosen;
  throw firstError;
}

/** Whether `full` repeats the finest level of `cut`, as it does when a job was killed between levels. */
function agreeOnFinestLevel(cut: Snapshot, full: Snapshot): boolean {
  if (!isOnGrids(cut) || !isOnGrids(full)) return false;
  const [[level], levels] = [cut, full].map(({ patches, variables }) =>
    buildLevels(patches, fieldCount(variables))
  );
  const other = levels.find(({ number }) => number === level.number);
  if (!other) return false;
  const box = level.regions.evolved[0] ?? level.bounds;
  const step = Math.ceil(Math.max(...sizeOf(box)) / 5), expected = other.read(box, step);
  return level.read(box, step).every((value, k) =>
    Object.is(value, expected[k]) || Math.abs(value - expected[k]) <= 1e-6 * (1 + Math.abs(value))
  );
}

/** Times that differ by round-off are one time. A time step is of the order of the spacing. */
export function sameTime(a: number, b: number, spacing: number): boolean {
  return Math.abs(a - b) <= 1e-5 * spacing + 1e-12 * Math.abs(a);
}
