/** A result as a table for the terminal. Its rows come from the table of measures. */
import { isQuantity, nodeAt } from "../core/analysis/paths.ts";
import type { HorizonResult, Quantity, Result } from "../core/analysis/result.ts";
import type { Row } from "../core/measures/measure.ts";
import { rowsUnder } from "../core/measures/table.ts";
import { formatQuantity, formatVectorWithError } from "../report/format.ts";
import {
  checkRows,
  describeSource,
  ERROR_MEANING,
  headlineRows,
  spinRows,
} from "../report/result_rows.ts";
import { table } from "./text_table.ts";

/** Lists by l or by n, side by side. */
function listRows(horizon: HorizonResult, rows: readonly Row[], index: string): string[][] {
  const lists = rows.map((row) => ({
    row,
    list: nodeAt(horizon, row.path) as Record<string, Quantity> | undefined,
  }))
    .filter(({ list }) => list !== undefined && !isQuantity(list));
  if (lists.length === 0) return [];
  return [
    [index, ...lists.map(({ row }) => row.label)],
    ...Object.keys(lists[0].list ?? {}).filter((key) => index === "n" || Number(key) <= 8)
      .map((key) => [key, ...lists.map(({ list }) => formatQuantity(list?.[key]))]),
  ];
}

function horizonLines(horizon: HorizonResult, number: number): string[] {
  const { lmax, nTheta, nPhi, stencil } = horizon.resolution,
    [axisymmetric, moments] = ["multipoles.axisymmetric", "moments."];
  const otherMultipoles = rowsUnder("multipoles.").filter(({ path }) =>
    !path.startsWith(axisymmetric)
  );
  const vector = horizon.coordinateSpinVector;
  const sections: [string, string[][]][] = [
    [`Horizon ${number}${horizon.inner ? " (inside another)" : ""}`, headlineRows(horizon)],
    ["Spin by each method", [
      ["method", "J", "J/M²", ""],
      ...spinRows(horizon),
      ...vector
        ? [[
          "coordinate, vector",
          formatVectorWithError(vector, horizon.vectorErrors?.coordinateSpinVector),
        ]]
        : [],
    ]],
    [
      "Axisymmetric multipoles: dimensionless I_l and L_l, mass M_l and current J_l",
      listRows(horizon, rowsUnder(axisymmetric), "l"),
    ],
    [
      "Multipoles from the moment system, and the power of those that need no symmetry",
      listRows(horizon, otherMultipoles, "l"),
    ],
    ["Moments", listRows(horizon, rowsUnder(moments), "n")],
    ["Checks", [
      ...checkRows(horizon),
      [
        "resolution",
        `lmax ${lmax}, ${nTheta} × ${nPhi} points${stencil ? `, stencil of ${stencil}` : ""}`,
      ],
      ["warnings", horizon.warnings.map(({ code }) => code).join(", ") || "none"],
    ]],
  ];
  return sections.filter(([, rows]) => rows.length > 0).flatMap((
    [title, rows],
  ) => ["", title, ...table(rows)]);
}

export function resultTable(result: Result): string {
  return [
    describeSource(result),
    result.settings.quick
      ? "A quick analysis has no error bars, so not every digit is significant."
      : ERROR_MEANING,
    ...result.horizons.flatMap((horizon, index) => horizonLines(horizon, index + 1)),
    ...result.horizons.length === 0 ? ["", "No horizon was found."] : [],
  ].join("\n");
}
