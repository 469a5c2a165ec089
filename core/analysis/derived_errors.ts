/**
 * In one comparison the changes of a formula's inputs may cancel. So a derived value also gets at least
 * the error that follows from those of its inputs, taken as independent.
 */
import { range } from "../math/arrays.ts";
import { christodoulouMass, irreducibleMass } from "../measures/area.ts";
import { currentMultipole, massMultipole } from "../measures/axisymmetric_multipoles.ts";
import type { Quantity } from "./result.ts";

const SPIN = "spin.approximateKilling";

interface Formula {
  inputs: string[];
  value(...inputs: number[]): number;
}

function formulaOf(path: string): Formula | undefined {
  if (path === "irreducibleMass") return { inputs: ["area"], value: irreducibleMass };
  if (path === "mass") return { inputs: ["area", SPIN], value: christodoulouMass };
  if (path === "dimensionlessSpin") {
    return { inputs: ["area", SPIN], value: (a, j) => j / christodoulouMass(a, j) ** 2 };
  }
  if (path.startsWith("kerrMass.")) {
    return { inputs: ["area", path.replace("kerrMass", "spin")], value: christodoulouMass };
  }
  const [, kind, degree] = /^multipoles\.general\.power([IL])\[(\d+)/.exec(path) ?? [];
  if (kind) {
    return {
      inputs: range(-degree, +degree).map((m) => `multipoles.general.${kind}[${degree}].${m}`),
      value: (...moments) => Math.hypot(...moments) ** 2,
    };
  }
  const [, name, l] = /^multipoles\.axisymmetric\.([MJ])\[(\d+)/.exec(path) ?? [];
  if (name === "M") {
    return {
      inputs: ["area", "mass", path.replace(".M[", ".I[")],
      value: (area, mass, i) => massMultipole(Number(l), area, mass, i),
    };
  }
  if (name !== "J") return undefined;
  return {
    inputs: ["area", path.replace(".J[", ".L[")],
    value: (area, moment) => currentMultipole(Number(l), area, moment),
  };
}

/** Widens the errors in place. */
export function propagateErrors(quantities: Map<string, Quantity>): void {
  for (const [path, quantity] of quantities) {
    const formula = formulaOf(path);
    if (!formula || quantity.value === null || quantity.error === null) continue;
    const inputs = formula.inputs.map((input) => quantities.get(input));
    const values = inputs.map((input) => input?.value ?? NaN);
    const changes = inputs.map((input, k) => {
      const error = input && input.value !== null ? input.error ?? 0 : 0;
      return formula.value(...values.with(k, values[k] + error)) - formula.value(...values);
    });
    quantity.error = Math.max(quantity.error, Math.hypot(...changes) || 0);
  }
}

/** J/M² for any method's J, with the mass that belongs to that J. */
export function dimensionlessSpinOf(area: Quantity, spin: Quantity): Quantity {
  if (area.value === null) return area;
  if (spin.value === null) return spin;
  const value = spin.value / christodoulouMass(area.value, spin.value) ** 2;
  const ratio = { value, error: spin.error === null ? null : 0 };
  propagateErrors(new Map([["area", area], [SPIN, spin], ["dimensionlessSpin", ratio]]));
  return ratio;
}
