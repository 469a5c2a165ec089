import assert from "node:assert/strict";
import { parseParameterFile } from "./parameters.ts";
import { carpetDomain } from "./domain.ts";

Deno.test("carpetDomain() gives the length of the interior points, wherever the faces lie among them", () => {
  const cellFor = (...lines: string[]) => {
    const text = ["CoordBase::ymin = -2", "CoordBase::ymax = 2", "CoordBase::dy = 0.25", ...lines];
    return carpetDomain([parseParameterFile(text.join("\n"), "run.par")]).cell.filter(({ axis }) =>
      axis === 1
    );
  };
  const both = (name: string, value: string) =>
    ["lower", "upper"].map((side) => `CoordBase::boundary_${name}_y_${side} = ${value}`);
  const [lower, upper] = both("shiftout", "1");
  const cell = [{ axis: 1, lo: -2, hi: 2 }];
  assert.deepEqual(cellFor(lower), []);
  const extent = [
    lower,
    "Periodic::periodic = yes",
    "CoordBase::domainsize = extent",
    "CoordBase::yextent = 3",
  ];
  assert.deepEqual(cellFor(...extent), [{ axis: 1, lo: -1.5, hi: 1.5 }]);
  assert.deepEqual(cellFor(...extent, "CoordBase::zero_origin_y = yes"), [{
    axis: 1,
    lo: -2,
    hi: 1,
  }]);
  assert.deepEqual(cellFor(lower, "Periodic::periodic_y = yes"), cell);
  assert.deepEqual(cellFor(...both("staggered", "yes"), "PeriodicCarpet::periodic = yes"), cell);
  assert.deepEqual(cellFor(lower, upper, "Periodic::periodic = yes"), [{
    axis: 1,
    lo: -2,
    hi: 2.25,
  }]);
});
