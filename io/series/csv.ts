import { join } from "node:path";
import { quantitiesOf } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { writeLines } from "../atomic_write.ts";
import type { SeriesFolder } from "./folder.ts";

const VECTORS = ["center", "spinVector", "coordinateSpinVector"] as const;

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

function* seriesRows(folder: SeriesFolder): Generator<string> {
  let columns: string[] | undefined;
  for (const { iteration, result, horizons } of folder.steps()) {
    for (const { number, horizon } of horizons) {
      const cells = cellsOf(horizon);
      // The same settings give every horizon the same quantities.
      if (!columns) {
        yield ["iteration", "time", "horizon", ...columns = [...cells.keys()]].join(",");
      }
      yield [iteration, result?.time, number, ...columns.map((column) => cells.get(column))].join(
        ",",
      );
    }
  }
  if (!columns) yield "iteration,time,horizon";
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
