/**
 * In one comparison the changes of a formula's inputs may cancel. So a derived value also gets at least
 * the error that follows from those of its inputs, taken as independent.
 */
import { dimensionlessSpin } from "../measures/area.ts";
import type { Declarations, Formula } from "../measures/declaration.ts";
import { DECLARED } from "../measures/table.ts";
import type { Quantity } from "../quantity.ts";

function errorOf(formula: Formula["value"], inputs: readonly (Quantity | undefined)[]): number {
  const values = inputs.map((input) => input?.value ?? NaN);
  const changes = inputs.map((input, k) => {
    const error = input && input.value !== null ? input.error ?? 0 : 0;
    return formula(...values.with(k, values[k] + error)) - formula(...values);
  });
  return Math.hypot(...changes) || 0;
}

/** Widens the errors in place. */
export function propagateErrors(
  quantities: Map<string, Quantity>,
  declared: Declarations = DECLARED,
): void {
  for (const [path, quantity] of quantities) {
    const formula = declared.get(path)?.formula;
    if (!formula || quantity.value === null || quantity.error === null) continue;
    const inputs = formula.inputs.map((input) => quantities.get(input));
    quantity.error = Math.max(quantity.error, errorOf(formula.value, inputs));
  }
}

/** J/M² for any method's J, with the mass that belongs to that J. */
export function dimensionlessSpinOf(area: Quantity, spin: Quantity): Quantity {
  if (area.value === null) return area;
  if (spin.value === null) return spin;
  return {
    value: dimensionlessSpin(area.value, spin.value),
    error: spin.error === null ? null : errorOf(dimensionlessSpin, [area, spin]),
  };
}
