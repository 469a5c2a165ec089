import assert from "node:assert/strict";
import { parseParameterFile } from "./parameters.ts";
import { periodicCell } from "./symmetry_records.ts";

Deno.test("periodicCell() gives the length of the interior points, wherever the faces lie among them", () => {
  const cellFor = (...lines: string[]) => {
    const text = ["CoordBase::ymin = -2", "CoordBase::ymax = 2", "CoordBase::dy = 0.25", ...lines];
    return periodicCell([parseParameterFile(text.join("\n"), "run.par")]);
  };
  const both = (name: string, value: string) =>
    ["lower", "upper"].map((side) => `CoordBase::boundary_${name}_y_${side} = ${value}`);
  const [lower, upper] = both("shiftout", "1");
  const cell = [{ axis: 1, lo: -2, hi: 2 }];
  assert.deepEqual(cellFor(lower), []);
  assert.deepEqual(cellFor(lower, "Periodic::periodic_y = yes"), cell);
  assert.deepEqual(cellFor(...both("staggered", "yes"), "PeriodicCarpet::periodic = yes"), cell);
  assert.deepEqual(cellFor(lower, upper, "Periodic::periodic = yes"), [{
    axis: 1,
    lo: -2,
    hi: 2.25,
  }]);
});
