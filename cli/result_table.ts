/** A result as a table for the terminal. Its rows come from the table of measures. */
import { isQuantity, nodeAt, quantityAt } from "../core/analysis/paths.ts";
import type { HorizonResult, Quantity, Result } from "../core/analysis/result.ts";
import type { Row } from "../core/measures/measure.ts";
import { rowsUnder } from "../core/measures/table.ts";
import { formatQuantity, formatVectorWithError, plain } from "./format.ts";
import { table } from "../io/text_table.ts";

export const ERROR_MEANING =
  "± is the error of this analysis, not of the simulation that made the data.";

function noteOf(row: Row, quantity: Quantity): string {
  return quantity.value === null ? quantity.reason : row.note ?? "";
}

/** Label, value and note of each single quantity among the rows. */
function scalarRows(horizon: HorizonResult, rows: readonly Row[]): string[][] {
  return rows.flatMap((row) => {
    const quantity = quantityAt(horizon, row.path);
    return quantity ? [[row.label, formatQuantity(quantity), noteOf(row, quantity)]] : [];
  });
}

export function headlineRows(horizon: HorizonResult): string[][] {
  const { spinVector, center, vectorErrors } = horizon;
  return [
    ...scalarRows(horizon, rowsUnder("").filter(({ path }) => !path.includes("."))),
    [
      "spin J",
      formatQuantity(horizon.spin.approximateKilling),
      "approximate Killing: the spin to quote",
    ],
    ...spinVector
      ? [["spin vector J", formatVectorWithError(spinVector, vectorErrors?.spinVector)]]
      : [],
    ["center", formatVectorWithError(center, vectorErrors?.center)],
  ];
}

/** J and J/M² by each method, all with the headline mass. */
export function spinRows(horizon: HorizonResult): string[][] {
  const mass = horizon.mass.value;
  return rowsUnder("spin.").flatMap((row) => {
    const spin = quantityAt(horizon, row.path);
    if (!spin) return [];
    const ratio = row.path === "spin.approximateKilling"
      ? formatQuantity(horizon.dimensionlessSpin)
      : formatQuantity(mass ? spin : undefined, (mass ?? 1) ** -2);
    return [[row.label, formatQuantity(spin), ratio, noteOf(row, spin)]];
  });
}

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
  const others = rowsUnder("").filter(({ path }) =>
    /^(?!spin\.|moments\.|multipoles\.).*\./.test(path)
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
      ...scalarRows(horizon, others),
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

export function describeSource({ iteration, time, settings }: Result): string {
  const { order, variables, precision, symmetry, symmetrySource } = settings;
  return `Iteration ${iteration}, t = ${
    plain(time, 10)
  }; ${variables} variables in ${precision} precision; order ${order}; ` +
    (symmetry.length > 0 ? `symmetry ${symmetry.join(",")} from ${symmetrySource}` : "no symmetry");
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
