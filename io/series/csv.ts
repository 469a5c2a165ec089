import { join } from "node:path";
import { quantitiesOf } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { writeLines } from "../atomic_write.ts";
import type { SeriesFolder } from "./folder.ts";

const VECTORS = [
  "center",
  "spinVector",
  "coordinateSpinVector",
  "momentum",
  "momentumWithoutTrace",
] as const;

/** These columns come last, so that the others keep their places for programs that count them. */
const APPENDED = /^(momentum|stability|isolation\.shear|constraints)/;

/** Every cell of a horizon's row, by its column. A missing value is an empty cell. */
function cellsOf(horizon: HorizonResult): Map<string, number | string> {
  const cells = new Map<string, number | string>();
  for (const [path, quantity] of quantitiesOf(horizon)) {
    cells.set(path, quantity.value ?? "");
    cells.set(`${path}.error`, quantity.value === null ? "" : quantity.error ?? "");
  }
  for (const name of VECTORS) {
    for (let i = 0; i < 3; i++) cells.set(`${name}.${i}`, horizon[name]?.[i] ?? "");
    cells.set(`${name}.error`, horizon.vectorErrors?.[name] ?? "");
  }
  return cells.set("inner", Number(horizon.inner)).set(
    "warnings",
    horizon.warnings.map(({ code }) => code).join(" "),
  );
}

/** Quoted, and never the start of a formula in a spreadsheet. */
function textCell(text: string): string {
  return `"${text.replace(/^[=+\-@\t]/, "'$&").replaceAll('"', '""').replace(/\s*\n\s*/g, ". ")}"`;
}

/** The slices of one folder may come from several releases, and so have different quantities. */
function columnsOf(folder: SeriesFolder): string[] {
  const all = new Set<string>();
  for (const { horizons } of folder.steps()) {
    for (const { horizon } of horizons) {
      for (const column of cellsOf(horizon).keys()) all.add(column);
    }
  }
  return [...all].sort((a, b) => Number(APPENDED.test(a)) - Number(APPENDED.test(b)));
}

function* seriesRows(folder: SeriesFolder): Generator<string> {
  const columns = columnsOf(folder);
  yield ["iteration", "time", "horizon", ...columns].join(",");
  for (const { iteration, result, horizons } of folder.steps()) {
    for (const { number, horizon } of horizons) {
      const cells = cellsOf(horizon), row = columns.map((column) => cells.get(column));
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
