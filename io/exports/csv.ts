import { join } from "node:path";
import { quantitiesOf, quantityAt, vectorOf } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { groupBy } from "../../core/math/arrays.ts";
import type { Declarations } from "../../core/measures/declaration.ts";
import { DECLARED } from "../../core/measures/table.ts";
import type { Quantity } from "../../core/quantity.ts";
import { BALANCED, type BalanceRow } from "../../core/series/balance/balance.ts";
import type { OrbitPoint } from "../../core/series/binary/orbit.ts";
import { writeLines } from "../atomic_write.ts";
import type { SeriesFolder } from "../store/folder.ts";

/** A missing value is an empty cell. */
type Cell = [column: string, value: number | string];

function quantityCells(path: string, quantity: Quantity): Cell[] {
  return [[path, quantity.value ?? ""], [
    `${path}.error`,
    quantity.value === null ? "" : quantity.error ?? "",
  ]];
}

function cellsOf(horizon: HorizonResult, declared: Declarations): Cell[] {
  const components = (path: string, vector: readonly number[] = []): Cell[] =>
    vector.map((value, i) => [`${path}.${i}`, value]);
  const frame = horizon.multipoles.general?.frame ?? [];
  return [
    ["inner", Number(horizon.inner)],
    ["unstable", Number(horizon.unstable ?? false)],
    ["signature", horizon.signature ?? ""],
    ["warnings", horizon.warnings.map(({ code }) => code).join(" ")],
    ...quantitiesOf(horizon).flatMap(([path, quantity]) => quantityCells(path, quantity)),
    ...[...declared.values()].filter(({ kind }) => kind === "vector").flatMap(
      ({ path }): Cell[] => {
        const { vector, error = "" } = vectorOf(horizon, path);
        return [...[0, 1, 2].map((i): Cell => [`${path}.${i}`, vector?.[i] ?? ""]), [
          `${path}.error`,
          error,
        ]];
      },
    ),
    ...components("symmetryAxis", horizon.symmetryAxis),
    ...frame.flatMap((axis, k) => components(`multipoles.general.frame.${k}`, axis)),
  ];
}

/** Quoted, and never the start of a formula in a spreadsheet. */
function textCell(text: string): string {
  return `"${text.replace(/^[=+\-@\t]/, "'$&").replaceAll('"', '""').replace(/\s*\n\s*/g, ". ")}"`;
}

type Steps = Pick<SeriesFolder, "steps">;

/** The columns of one subject form a block. Any other subject comes after these. */
const SUBJECTS =
  `area irreducibleMass mass dimensionlessSpin spinVector center inner unstable warnings
  spin coordinateSpinVector kerrMass momentum momentumWithoutTrace symmetryAxis multipoles moments
  isolation stability constraints diagnostics velocity vacuumRates signature shearModes`.split(
    /\s+/,
  );

function columnsOf(series: Steps, declared: Declarations): string[] {
  // The slices of one folder may come from several releases, and so have different quantities.
  const columns = new Set<string>();
  for (const { horizons } of series.steps()) {
    for (const { horizon } of horizons) {
      for (const [column] of cellsOf(horizon, declared)) columns.add(column);
    }
  }
  const blocks = groupBy([...columns], (column) => column.split(".")[0]);
  return [...new Set([...SUBJECTS, ...blocks.keys()])].flatMap((name) => blocks.get(name) ?? []);
}

/** The header, and the lines under it. */
export function* seriesRows(series: Steps, declared: Declarations = DECLARED): Generator<string> {
  const columns = columnsOf(series, declared);
  yield ["iteration", "time", "horizon", ...columns].join(",");
  for (const { iteration, result, horizons } of series.steps()) {
    for (const { number, horizon } of horizons) {
      const cells = new Map(cellsOf(horizon, declared));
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

/** `orbit.csv`: one row for each slice with both holes of a binary. */
export function orbitRows(orbit: readonly OrbitPoint[]): string[] {
  const columns = ["time", "separation", "phase", "frequency"] as const;
  const measured = ["separation", "phase", "frequency"] as const;
  const rows = orbit.map((point) =>
    [
      ...columns.map((column) => point[column]),
      ...measured.map((column) => point.errors[column] >= 0 ? point.errors[column] : ""),
    ].join(",")
  );
  return [[...columns, ...measured.map((column) => `${column}.error`)].join(","), ...rows];
}

/** `balance.csv`: the rates between slices beside the vacuum rates, for each time and horizon. */
export function balanceRows(balance: readonly BalanceRow[]): string[] {
  const paths = Object.keys(BALANCED).flatMap((name) => [`${name}.rate`, `${name}.vacuumRate`]);
  const rows = balance.map((row) => {
    const cells = paths.flatMap((path) => quantityCells(path, quantityAt(row, path) as Quantity));
    return [row.time, row.horizon, ...cells.map(([, value]) => value)].join(",");
  });
  return [
    ["time", "horizon", ...paths.flatMap((path) => [path, `${path}.error`])].join(","),
    ...rows,
  ];
}
