import assert from "node:assert/strict";
import { assertClose } from "../../tools/test_support.ts";
import { energyBalanceOf, lateStartWarnings } from "./radiated.ts";

const REMNANT = { mass: { value: 1.3, error: 4e-4 }, spin: { value: 0.5, error: 12e-4 } };
const TOTALS = {
  energy: { value: 1.35, error: 3e-4 },
  momentum: [0, 0, 0],
  angularMomentum: [0.2, -0.4, 0.4],
  vectorErrors: { momentum: 1e-6, angularMomentum: 5e-4 },
  spheres: [],
};
const balanceWith = (totals, remnant = REMNANT) =>
  energyBalanceOf({ iteration: 0, time: 0, totals: { ...TOTALS, ...totals } }, remnant);

Deno.test("budgetOf() subtracts the remnant, and joins both errors", () => {
  const { energy, angularMomentum } = balanceWith({}).radiated;
  assertClose(energy.value, 0.05, 1e-14);
  assertClose(energy.error, 5e-4, 1e-14);
  assertClose(angularMomentum.value, 0.1, 1e-14);
  assertClose(angularMomentum.error, 13e-4, 1e-14);
});

Deno.test("budgetOf() does not take a hole's motion for radiation", () => {
  // γ = 1.25, and the spin at rest is (0.3, 0.4, 0).
  const { energy, angularMomentum } = balanceWith({
    energy: { value: 1.25 * 1.3, error: 1e-6 },
    momentum: [0.75 * 1.3, 0, 0],
    angularMomentum: [0.3, 1.25 * 0.4, 0],
  }).radiated;
  assertClose(energy.value, 0, 1e-14);
  assertClose(angularMomentum.value, 0, 1e-14);
});

Deno.test("budgetOf() says what is unknown", () => {
  assert.match(balanceWith({}, null).whyNoRadiated, /no remnant/);
  const quick = balanceWith({}, { ...REMNANT, mass: { value: 1.3, error: null } });
  assert.equal(quick.radiated.energy.error, null);
  const unsettled = balanceWith({
    angularMomentum: null,
    vectorReasons: { angularMomentum: "why" },
  });
  assert.deepEqual(unsettled.radiated.angularMomentum, { value: null, reason: "why" });
  const none = balanceWith({ energy: { value: null, reason: "why" } });
  assert.deepEqual([none.radiated, none.whyNoTotals], [null, "why"]);
});

Deno.test("lateStartWarnings() tells of a first slice that is not the beginning", () => {
  assert.deepEqual(lateStartWarnings(balanceWith({})), []);
  const late = energyBalanceOf({ iteration: 0, time: 12, totals: TOTALS }, REMNANT);
  assert.match(lateStartWarnings(late)[0].message, /t = 12, which is not the run's beginning/);
});
