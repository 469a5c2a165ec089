import { join } from "node:path";
import { quantitiesOf, vectorOf } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import type { Declarations } from "../../core/measures/declaration.ts";
import { DECLARED } from "../../core/measures/table.ts";
import type { OrbitPoint } from "../../core/series/binary/orbit.ts";
import { writeLines } from "../atomic_write.ts";
import type { SeriesFolder } from "../store/folder.ts";

/** A cell, and the release that brought its column. A missing value is an empty cell. */
interface Cell {
  column: string;
  value: number | string;
  release?: number;
}

function cellsOf(horizon: HorizonResult, declared: Declarations): Cell[] {
  const cells: Cell[] = [];
  for (const [path, quantity] of quantitiesOf(horizon)) {
    const release = declared.get(path)?.release;
    const error = quantity.value === null ? null : quantity.error;
    cells.push(
      { column: path, value: quantity.value ?? "", release },
      { column: `${path}.error`, value: error ?? "", release },
    );
  }
  for (const { path, kind, release } of declared.values()) {
    if (kind !== "vector") continue;
    const { vector, error } = vectorOf(horizon, path);
    cells.push(
      ...[0, 1, 2].map((i) => ({ column: `${path}.${i}`, value: vector?.[i] ?? "", release })),
      { column: `${path}.error`, value: error ?? "", release },
    );
  }
  return [
    ...cells,
    { column: "inner", value: Number(horizon.inner), release: 1 },
    { column: "warnings", value: horizon.warnings.map(({ code }) => code).join(" "), release: 1 },
    ...axisCells("symmetryAxis", horizon.symmetryAxis),
    ...[0, 1, 2].flatMap((k) =>
      axisCells(`multipoles.general.frame.${k}`, horizon.multipoles.general?.frame?.[k])
    ),
    { column: "unstable", value: Number(horizon.unstable ?? false) },
  ];
}

function axisCells(path: string, axis: readonly number[] = []): Cell[] {
  return axis.map((value, i) => ({ column: `${path}.${i}`, value }));
}

/** Quoted, and never the start of a formula in a spreadsheet. */
function textCell(text: string): string {
  return `"${text.replace(/^[=+\-@\t]/, "'$&").replaceAll('"', '""').replace(/\s*\n\s*/g, ". ")}"`;
}

type Steps = Pick<SeriesFolder, "steps">;

/**
 * The slices of one folder may come from several releases, and so have different quantities. Later
 * columns come last, so that the others keep their places for programs that count them.
 */
function columnsOf(series: Steps, declared: Declarations): string[] {
  const releases = new Map<string, number>();
  for (const { horizons } of series.steps()) {
    for (const { horizon } of horizons) {
      for (const { column, release = Number.MAX_VALUE } of cellsOf(horizon, declared)) {
        releases.set(column, release);
      }
    }
  }
  return [...releases].sort(([, a], [, b]) => a - b).map(([column]) => column);
}

/** The header, and the lines under it. */
export function* seriesRows(series: Steps, declared: Declarations = DECLARED): Generator<string> {
  const columns = columnsOf(series, declared);
  yield ["iteration", "time", "horizon", ...columns].join(",");
  for (const { iteration, result, horizons } of series.steps()) {
    for (const { number, horizon } of horizons) {
      const cells = new Map(cellsOf(horizon, declared).map(({ column, value }) => [column, value]));
      const row = columns.map((column) => cells.get(column));
      yield [iteration, result?.time, number, ...row].join(",");
    }
  }
}

/** `series.csv`: one row for each time and horizon. */
export function writeSeriesCsv(folder: SeriesFolder): void {
  writeLines(join(folder.path, "series.csv"), seriesRows(folder));
}

export interface Gap {
  iteration: number;
  time?: number;
  kind: string;
  reason: string;
}

/** `gaps.csv`: one row for each iteration without a horizon. */
export function writeGapsCsv(folder: SeriesFolder, gaps: readonly Gap[]): void {
  const rows = gaps.map(({ iteration, time, kind, reason }) =>
    [iteration, time, kind, textCell(reason)].join(",")
  );
  writeLines(join(folder.path, "gaps.csv"), ["iteration,time,kind,reason", ...rows]);
}

/** The header, and the lines under it. */
export function orbitRows(orbit: readonly OrbitPoint[]): string[] {
  const columns = ["time", "separation", "phase", "frequency"] as const;
  const rows = orbit.map((point) => columns.map((column) => point[column]).join(","));
  return [columns.join(","), ...rows];
}

/** `orbit.csv`: one row for each slice with both holes of a binary. */
export function writeOrbitCsv(folder: SeriesFolder, orbit: readonly OrbitPoint[]): void {
  writeLines(join(folder.path, "orbit.csv"), orbitRows(orbit));
}
