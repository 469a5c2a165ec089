import { testCheck } from "../../tools/test_support.ts";
import { admQuantitiesOf, type Totals } from "./adm_quantities.ts";
import { asData } from "../plain/plain_slice.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { kerrDistorted } from "../../synthetic/kerr_distorted.ts";
import { BOOST, HOLE } from "../../validate/cases.ts";
import { ALL_HOLD, violations } from "../../validate/check.ts";
import { boostedKerr, onLevels, SPIN } from "../../validate/adm_cases.ts";

function reasonOf({ energy }: Totals): string {
  return energy.value === null ? energy.reason : "";
}

testCheck({
  name: "totals: a reason, and no number, where the data end early or do not become flat",
  ...ALL_HOLD,
  why: "the limit of large spheres cannot be seen there",
  measure() {
    const { hole } = boostedKerr(BOOST);
    const { slice } = kerr({ ...HOLE, spin: SPIN });
    const near = onLevels(slice.values, { reach: 9.5 * hole.mass, cells: 32, isSingle: false });
    const wavy = asData(kerrDistorted({ ...HOLE, spin: SPIN }).slice);
    return violations({
      "data to 9.5 M": reasonOf(admQuantitiesOf(near, [hole])).includes(
        "within ten total masses",
      ),
      "coordinates that wave for ever": reasonOf(admQuantitiesOf(wavy, [hole])).includes(
        "not settle",
      ),
    });
  },
});
