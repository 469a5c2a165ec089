import { assertClose } from "../../tools/test_support.ts";
import { dimensionlessSpinOf, propagateErrors } from "./derived_errors.ts";

// With M_irr = 2 and J = 6, M = 2.5; ∂ln(J/M²)/∂ln J = 0.28, and ∂ln(J/M²)/∂ln A = −0.28.
const AREA = 64 * Math.PI;

Deno.test("a derived value's error is at least what those of its inputs give", () => {
  const quantities = new Map([
    ["area", { value: AREA, error: 3e-4 * AREA }],
    ["spin.approximateKilling", { value: 6, error: 4e-4 * 6 }],
    ["dimensionlessSpin", { value: 0.96, error: 1e-9 }],
    ["irreducibleMass", { value: 2, error: 0.1 }],
  ]);
  propagateErrors(quantities);
  assertClose(quantities.get("dimensionlessSpin").error, 0.96 * 0.28 * 5e-4, 2e-7);
  assertClose(quantities.get("irreducibleMass").error, 0.1, 0);
});

Deno.test("a method's J/M² takes the mass that belongs to its own J", () => {
  const ratio = dimensionlessSpinOf({ value: AREA, error: null }, { value: 6, error: null });
  assertClose(ratio.value, 0.96, 1e-14);
});

Deno.test("the power of a degree has at least the error of its multipoles", () => {
  const quantities = new Map([
    ["multipoles.general.L.1.-1", { value: 3, error: 1e-6 }],
    ["multipoles.general.L.1.0", { value: 0, error: 1e-6 }],
    ["multipoles.general.L.1.1", { value: -4, error: 1e-6 }],
    ["multipoles.general.powerL.1", { value: 25, error: 0 }],
  ]);
  propagateErrors(quantities);
  assertClose(quantities.get("multipoles.general.powerL.1").error, 1e-5, 1e-11);
});
