/** The rows of a result that the terminal and the report both show. */
import { dimensionlessSpinOf } from "../../core/analysis/derived_errors.ts";
import { quantityAt, vectorOf } from "../../core/analysis/paths.ts";
import type { HorizonResult, Quantity, Result } from "../../core/analysis/result.ts";
import type { Caption, Declaration } from "../../core/measures/declaration.ts";
import { DECLARED, declaredIn } from "../../core/measures/table.ts";
import type { MirrorPlanes } from "../../core/grid/symmetry.ts";
import { formatQuantity, formatVectorWithError, plain } from "./format.ts";

export const ERROR_MEANING =
  "± is the error of this analysis, not of the simulation that made the data.";

function noteOf({ note = "" }: Caption, quantity: Quantity): string {
  return quantity.value === null ? quantity.reason : note;
}

/** Label, value and note of each of these quantities that the horizon has. */
export function rowsOf(horizon: HorizonResult, declarations: readonly Declaration[]): string[][] {
  return declarations.flatMap((row) => {
    if (row.kind === "vector") {
      const { vector, error } = vectorOf(horizon, row.path);
      const notes = row.note ? [row.note] : [];
      return vector ? [[row.label, formatVectorWithError(vector, error), ...notes]] : [];
    }
    const quantity = quantityAt(horizon, row.path);
    return quantity ? [[row.label, formatQuantity(quantity), noteOf(row, quantity)]] : [];
  });
}

/** The heading of one horizon of a slice. */
export function titleOf({ inner, unstable }: HorizonResult, number: number | string): string {
  if (unstable) return `Unstable surface ${number} (no apparent horizon)`;
  return `Horizon ${number}${inner ? " (inside another)" : ""}`;
}

/** A `short` list leaves out the momentum, which the coordinates set. */
export function headlineRows(
  horizon: HorizonResult,
  { short = false }: { short?: boolean } = {},
): string[][] {
  const headline = [...DECLARED.values()]
    .filter(({ section, headline }) => section === "headline" || headline)
    .filter(({ path }) => !short || path !== "momentum")
    .map((declaration) => ({ ...declaration, ...declaration.headline }));
  return rowsOf(horizon, [...headline, ...declaredIn("position")]);
}

export function checkRows(horizon: HorizonResult): string[][] {
  return rowsOf(horizon, declaredIn("checks"));
}

/** J and J/M² by each method. M is Christodoulou's for that J, which is also a Kerr formula's own. */
export function spinRows(horizon: HorizonResult): string[][] {
  return declaredIn("spin", "scalar").flatMap((row) => {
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

/** The order is that of a grid's stencil: horizons on elements and formulas have none. */
export function describeSource({ iteration, time, settings, horizons }: Result): string {
  const hasStencil = horizons.every(({ resolution }) => resolution.stencil);
  const { order, variables, precision, symmetry, symmetrySource } = settings;
  return `Iteration ${iteration}, t = ${
    plain(time, 10)
  }; ${variables} variables in ${precision} precision; ${hasStencil ? `order ${order}; ` : ""}` +
    (symmetry.length > 0
      ? `symmetry ${symmetryList(symmetry, settings.mirrorPlanes)} from ${symmetrySource}`
      : "no symmetry");
}
