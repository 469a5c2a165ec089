import assert from "node:assert/strict";
import { assertClose } from "../../../tools/test_support.ts";
import { plantedSeries } from "../../../validate/planted_series.ts";
import { range } from "../../math/arrays.ts";
import { balanceOf, balanceRowsOf } from "./balance.ts";

const AGE = 0.03;

/** Born at t = −AGE. Radiation adds 2√(t + AGE) to its area, and matter `inflow` · t. */
function newborn(inflow, hasLapse = true) {
  return plantedSeries(range(0, 12).map((k) => k / 4), (t) => {
    const root = Math.sqrt(t + AGE);
    const rates = { "vacuumRates.area": 1 / root, "vacuumRates.spin": 0.01 };
    const others = { stability: 0.2 * root, ...hasLapse && rates };
    return [{
      area: 31 + 2 * root + inflow * t,
      spin: 0.3 + 0.01 * t,
      center: [0.1, 0.2, 0.3],
      others,
    }];
  })[0];
}

Deno.test("the remainder is what matter adds, also just after a birth", () => {
  for (const inflow of [0, 0.07]) {
    const [{ area, spin }] = balanceOf(newborn(inflow));
    assertClose(area.vacuum.value, 2 * (Math.sqrt(3 + AGE) - Math.sqrt(AGE)), 1e-7);
    assertClose(area.remainder.value, 3 * inflow, 1e-7);
    assertClose(spin.remainder.value, 0, 1e-7);
  }
});

Deno.test("without the lapse the measured rates are still given", () => {
  const history = newborn(0.07, false);
  for (const { time, area } of balanceRowsOf(history)) {
    assertClose(area.rate.value, 1 / Math.sqrt(time + AGE) + 0.07, 1e-6);
    assert.equal(area.vacuumRate.value, null);
  }
  assert.match(balanceOf(history)[0].area.remainder.reason, /lapse/);
});
