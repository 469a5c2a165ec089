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

Deno.test("each column stands once, and each subject in one block", () => {
  const [header] = tableOf(measured);
  const subjects = header.map((column) => column.split(".")[0]);
  const blocks = subjects.filter((subject, k) => subject !== subjects[k - 1]);
  assert.deepEqual([new Set(header).size, new Set(blocks).size], [header.length, blocks.length]);
  assert.deepEqual(header.slice(0, 5), ["iteration", "time", "horizon", "area", "area.error"]);
});

Deno.test("a new vector and a new scalar reach the CSV, the scalar beside its kin", () => {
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
  const cells = header.map((column, k) => `${column}=${row[k]}`).join();
  assert.match(cells, /,kick.0=1,kick.1=2,kick.2=3,kick.error=0.5$/);
  assert.match(cells, /,diagnostics[^,]*,diagnostics.novel=7,diagnostics.novel.error=0.25,/);
});
