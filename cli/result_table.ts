/** A result as a table for the terminal. Its rows come from the table of measures. */
import { nodeAt } from "../core/analysis/paths.ts";
import type { HorizonResult, Quantity, Result } from "../core/analysis/result.ts";
import { groupBy } from "../core/math/arrays.ts";
import type { TableName } from "../core/measures/declaration.ts";
import { declaredIn } from "../core/measures/table.ts";
import { formatQuantity } from "../report/tables/format.ts";
import {
  checkRows,
  describeSource,
  ERROR_MEANING,
  headlineRows,
  rowsOf,
  spinRows,
  titleOf,
} from "../report/tables/result.ts";
import type { Section as Block } from "../report/tables/series.ts";
import { TOTALS_TITLE, totalsTable } from "../report/tables/adm_quantities.ts";
import { fittedLines, sectionLines, table, wrap } from "./text_table.ts";

/** Lists by l or by n, side by side. */
function listRows(horizon: HorizonResult, section: TableName, index: string): string[][] {
  const families = new Set(declaredIn(section).flatMap(({ family }) => family ?? []));
  const lists = [...families].flatMap(({ path, label }) => {
    const list = nodeAt(horizon, path) as Record<string, Quantity> | undefined;
    return list ? [{ label, list }] : [];
  });
  if (lists.length === 0) return [];
  return [
    [index, ...lists.map(({ label }) => label)],
    ...Object.keys(lists[0].list).filter((key) => index === "n" || Number(key) <= 8)
      .map((key) => [key, ...lists.map(({ list }) => formatQuantity(list[key]))]),
  ];
}

function warningCodes({ warnings }: HorizonResult): string {
  return warnings.map(({ code }) => code).join(", ") || "none";
}

function totalsBlocks({ totals }: Result): Block[] {
  return totals ? [{ title: TOTALS_TITLE, ...totalsTable(totals) }] : [];
}

function horizonLines(horizon: HorizonResult, number: number): string[] {
  const { lmax, nTheta, nPhi, stencil } = horizon.resolution;
  const sections: [string, string[][]][] = [
    [titleOf(horizon, number), headlineRows(horizon)],
    ["Spin by each method", [
      ["method", "J", "J/M²", ""],
      ...spinRows(horizon),
      ...rowsOf(horizon, declaredIn("spin", "vector")),
    ]],
    [
      "Axisymmetric multipoles: dimensionless I_l and L_l, mass M_l and current J_l",
      listRows(horizon, "axisymmetric", "l"),
    ],
    [
      "Multipoles from the moment system, and the power of those that need no symmetry",
      listRows(horizon, "multipoles", "l"),
    ],
    ["Moments", listRows(horizon, "moments", "n")],
    ["Checks", [
      ...checkRows(horizon),
      [
        "resolution",
        `lmax ${lmax}, ${nTheta} × ${nPhi} points${stencil ? `, stencil of ${stencil}` : ""}`,
      ],
      ["warnings", warningCodes(horizon)],
    ]],
  ];
  return sections.filter(([, rows]) => rows.length > 0).flatMap((
    [title, rows],
  ) => ["", title, ...table(rows)]);
}

export function errorMeaning({ settings }: Result): string {
  return settings.quick
    ? "A quick analysis has no error bars, so not every digit is significant."
    : ERROR_MEANING;
}

export function resultTable(result: Result): string {
  return [
    describeSource(result),
    errorMeaning(result),
    ...result.horizons.flatMap((horizon, index) => horizonLines(horizon, index + 1)),
    ...result.horizons.length === 0 ? ["", "No horizon was found."] : [],
    ...sectionLines(totalsBlocks(result)),
  ].join("\n");
}

/** The methods that have no number for one reason share a sentence. */
function spinBlocks(horizon: HorizonResult): Block[] {
  const spins = spinRows(horizon).map(([label, , ratio, note]) => [label, ratio, note]);
  if (spins.length < 2) return [];
  const byReason = groupBy(spins, ([, ratio, note]) => !/\d/.test(ratio) && note);
  const lines = [...byReason].flatMap(([reason, group]) =>
    reason ? `No number for ${group.map(([label]) => label).join("; ")}: ${reason}.` : []
  );
  return [{ title: "J/M² by each method", rows: byReason.get(false) ?? [], lines }];
}

/** The codes of the warnings stand here too, since standard error may go elsewhere. */
function shortBlocks(horizon: HorizonResult, number: number): Block[] {
  const headline = [...headlineRows(horizon, { short: true }), ["warnings", warningCodes(horizon)]];
  return [{ title: titleOf(horizon, number), rows: headline, lines: [] }, ...spinBlocks(horizon)];
}

/** What a terminal shows without `--all`. */
export function shortResultTable(result: Result): string {
  const blocks = result.horizons.flatMap((horizon, index) => shortBlocks(horizon, index + 1));
  const last = blocks.length > 0
    ? "--all adds the momentum, the multipoles, the moments and the checks."
    : "No horizon was found.";
  return [
    ...wrap(describeSource(result), ""),
    errorMeaning(result),
    ...fittedLines([...blocks, ...totalsBlocks(result)]),
    "",
    last,
  ].join("\n");
}
