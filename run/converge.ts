/** Finished results and series folders, read back as runs to compare. */
import { statSync } from "node:fs";
import { type Result, RESULT_FORMAT } from "../core/analysis/result.ts";
import { InputError } from "../core/errors.ts";
import {
  converge,
  type Convergence,
  type ConvergenceOptions,
  type Run,
} from "../core/series/convergence/convergence.ts";
import { type History, record } from "../core/series/history.ts";
import { type SeriesWarning, warningsOf } from "../core/series/series_warnings.ts";
import { summaryOf } from "../core/series/summary.ts";
import { Tracker } from "../core/series/tracking/tracking.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import { listOf } from "../io/text.ts";
import { readVersioned } from "../io/versioned_json.ts";
import { inputWarning } from "../core/warnings.ts";
import { readHistories } from "./merge.ts";
import { flawsOf, RESULT } from "../io/store/schemas.ts";

export function readStoredResult(path: string): Result {
  return readVersioned(path, RESULT_FORMAT, "horizons", (json) => flawsOf(json, RESULT));
}

function cautionsAmong(warnings: readonly SeriesWarning[]): SeriesWarning[] {
  return warnings.filter(({ kind }) => kind === "doubt");
}

function readResult(name: string): Run {
  const { time, horizons, warnings, failures } = readStoredResult(name);
  const byNumber = new Map<number, History>();
  record(byNumber, { step: 0, time }, new Tracker().next(time, horizons, { adoptInner: true }));
  const histories = [...byNumber.values()];
  const doubts = [
    ...warnings,
    ...failures.map(({ message }) => inputWarning(message)),
    ...cautionsAmong(warningsOf(histories)),
  ];
  return { name, histories, doubts };
}

function readRun(name: string, notes: string[]): Run {
  if (!statSync(name, { throwIfNoEntry: false })?.isDirectory()) return readResult(name);
  const { histories, gaps, notes: ownNotes } = readHistories(new SeriesFolder(name));
  const pending = gaps.filter(({ kind }) => kind === "pending").map(({ iteration }) => iteration);
  if (pending.length > 0) {
    notes.push(`${name} is unfinished, so its iterations ${listOf(pending)} are left out`);
  }
  const { warnings } = summaryOf(histories, gaps.flatMap(({ time }) => time ?? []));
  return { name, histories, doubts: [...ownNotes.map(inputWarning), ...cautionsAmong(warnings)] };
}

/** `spacing` has one number for each path. */
export function convergePaths(
  paths: readonly string[],
  { spacing, ...options }: ConvergenceOptions & { spacing?: readonly number[] } = {},
): Convergence {
  if (spacing && (spacing.length !== paths.length || !spacing.every((h) => h > 0))) {
    throw new InputError(
      `Cannot use --spacing: expected ${paths.length} positive numbers, one for each PATH`,
    );
  }
  const notes: string[] = [];
  const runs = paths.map((path, k) => ({ ...readRun(path, notes), spacing: spacing?.[k] }));
  if (runs.length > 3) notes.push("The order and the errors come from the three finest runs");
  const study = converge(runs, options);
  return { ...study, warnings: [...notes.map(inputWarning), ...study.warnings] };
}
