/** The rows of a result that the terminal and the report both show. */
import { dimensionlessSpinOf } from "../core/analysis/derived_errors.ts";
import { quantityAt } from "../core/analysis/paths.ts";
import type { HorizonResult, Quantity, Result } from "../core/analysis/result.ts";
import type { Row } from "../core/measures/measure.ts";
import { rowsUnder } from "../core/measures/table.ts";
import type { MirrorPlanes } from "../core/grid/symmetry.ts";
import { formatQuantity, formatVectorWithError, plain } from "./format.ts";

export const ERROR_MEANING =
  "± is the error of this analysis, not of the simulation that made the data.";

const HEADLINE = /^(area|irreducibleMass|mass|dimensionlessSpin)$/;

function noteOf(row: Row, quantity: Quantity): string {
  return quantity.value === null ? quantity.reason : row.note ?? "";
}

/** Label, value and note of each single quantity among the rows. */
export function scalarRows(horizon: HorizonResult, rows: readonly Row[]): string[][] {
  return rows.flatMap((row) => {
    const quantity = quantityAt(horizon, row.path);
    return quantity ? [[row.label, formatQuantity(quantity), noteOf(row, quantity)]] : [];
  });
}

export function headlineRows(horizon: HorizonResult): string[][] {
  const { spinVector, momentum, center, vectorErrors } = horizon;
  return [
    ...scalarRows(horizon, rowsUnder("").filter(({ path }) => HEADLINE.test(path))),
    [
      "spin J",
      formatQuantity(horizon.spin.approximateKilling),
      "approximate Killing: the spin to quote",
    ],
    ...spinVector
      ? [["spin vector J", formatVectorWithError(spinVector, vectorErrors?.spinVector)]]
      : [],
    ...momentum
      ? [[
        "momentum P",
        formatVectorWithError(momentum, vectorErrors?.momentum),
        "depends on the coordinates",
      ]]
      : [],
    ["center", formatVectorWithError(center, vectorErrors?.center)],
  ];
}

/** The single quantities that have no table of their own. */
export function checkRows(horizon: HorizonResult): string[][] {
  const hasTable = (path: string): boolean =>
    HEADLINE.test(path) || /^(spin|moments|multipoles)\./.test(path);
  return scalarRows(horizon, rowsUnder("").filter(({ path }) => !hasTable(path)));
}

/** J and J/M² by each method. M is Christodoulou's for that J, which is also a Kerr formula's own. */
export function spinRows(horizon: HorizonResult): string[][] {
  return rowsUnder("spin.").flatMap((row) => {
    const spin = quantityAt(horizon, row.path);
    if (!spin) return [];
    const ratio = row.path === "spin.approximateKilling"
      ? horizon.dimensionlessSpin
      : dimensionlessSpinOf(horizon.area, spin);
    return [[row.label, formatQuantity(spin), formatQuantity(ratio), noteOf(row, spin)]];
  });
}

/** Symmetries as `--symmetry` takes them. */
export function symmetryList(names: readonly string[], planes: MirrorPlanes = {}): string {
  return names.flatMap((name) =>
    planes[name as keyof MirrorPlanes]?.map((plane) => `${name}=${plain(plane, 10)}`) ?? name
  ).join(",");
}

export function describeSource({ iteration, time, settings }: Result): string {
  const { order, variables, precision, symmetry, symmetrySource } = settings;
  return `Iteration ${iteration}, t = ${
    plain(time, 10)
  }; ${variables} variables in ${precision} precision; order ${order}; ` +
    (symmetry.length > 0
      ? `symmetry ${symmetryList(symmetry, settings.mirrorPlanes)} from ${symmetrySource}`
      : "no symmetry");
}
