import assert from "node:assert/strict";
import { analyze } from "../../core/analysis/analyze.ts";
import { declareCheck, NO_FLOOR } from "../../core/measures/declaration.ts";
import { DECLARED } from "../../core/measures/table.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { seriesRows } from "./csv.ts";

const hole = kerr({ mass: 0.8, spin: 0.6, axis: [0.3, -0.5, 0.8], center: [0.137, -0.213, 0.07] });
const [measured] = analyze(hole.slice, { shapes: [hole.horizon], lmax: 8 }).horizons;

function tableOf(horizon, declared = DECLARED): string[][] {
  const steps = () => [{ iteration: 8, result: { time: 2 }, horizons: [{ number: 1, horizon }] }];
  return [...seriesRows({ steps }, declared)].map((line) => line.split(","));
}

Deno.test("the released columns keep their places", () => {
  const [header] = tableOf(measured);
  const places = {
    "area": 3,
    "spin.approximateKilling": 29,
    "multipoles.general.I.0.0": 203,
    "isolation.psi2": 577,
    "center.0": 579,
    "warnings": 592,
    "stability": 593,
    "constraints.energy": 597,
    "momentumWithoutTrace.error": 610,
  };
  for (const [column, place] of Object.entries(places)) assert.equal(header[place], column);
});

Deno.test("a new vector and a new scalar reach the CSV, after the released columns", () => {
  const about = { label: "new", typicalChange: NO_FLOOR };
  const declared = new Map([
    ["kick", { ...declareCheck("kick", about), kind: "vector" }],
    ["diagnostics.novel", declareCheck("diagnostics.novel", about)],
    ...DECLARED,
  ]);
  const [header, row] = tableOf({
    ...measured,
    kick: [1, 2, 3],
    vectorErrors: { ...measured.vectorErrors, kick: 0.5 },
    diagnostics: { ...measured.diagnostics, novel: { value: 7, error: 0.25 } },
  }, declared);
  const released = header.indexOf("momentumWithoutTrace.error") + 1;
  assert.deepEqual(header.slice(0, released), tableOf(measured)[0].slice(0, released));
  assert.deepEqual(
    header.map((column, k) => `${column}=${row[k]}`).slice(released, released + 6),
    [
      "diagnostics.novel=7",
      "diagnostics.novel.error=0.25",
      "kick.0=1",
      "kick.1=2",
      "kick.2=3",
      "kick.error=0.5",
    ],
  );
});
