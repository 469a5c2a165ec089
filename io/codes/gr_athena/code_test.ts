import assert from "node:assert/strict";
import { readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { distance } from "../../../core/math/vector.ts";
import { analyzeIteration } from "../../../run/slice/iteration.ts";
import { kerr } from "../../../synthetic/kerr.ts";
import { assertHasGauge, using, withGauge } from "../../../tools/reader_test_support.ts";
import {
  assertClose,
  assertRefused,
  HOLE,
  inScratch,
  quasilocal,
} from "../../../tools/test_support.ts";
import { leavesOf } from "../../../tools/writers/athenak.ts";
import { writeAthdf } from "../../../tools/writers/gr_athena.ts";
import { toEvolved } from "../../../validate/evolved_fields.ts";
import { GAUGES, VARIABLES } from "./snapshot.ts";

const ADM = [...VARIABLES.adm, ...Object.values(GAUGES[0]).flat()].map((name) => `geom.${name}`);
const BOX = { lo: [-2.3, -2.5, -2.2], hi: [2.5, 2.3, 2.6] };
const content = (hole, more) => ({
  values: withGauge(hole.slice.values, hole.slice),
  names: ADM,
  box: BOX,
  roots: [2, 2, 2],
  cells: 16,
  leaves: leavesOf([2, 2, 2], () => false),
  centring: "vertex",
  ...more,
});
const analyzed = (path, options) =>
  using(path, (s) => analyzeIteration(s, s.firstIteration, { quick: true, ...options }));

function assertIs(hole, { horizons: [horizon, other] }) {
  assert.equal(other, undefined);
  assertClose(horizon.area.value / hole.exact.area, 1, 2e-4);
  assert.ok(distance(horizon.center, hole.horizon.center) < 1e-3);
}

Deno.test("two levels tell the centring, at their upper or their lower faces, with or without ghosts", () =>
  inScratch(async (folder) => {
    for (
      const [centring, corner, ghosts] of [["vertex", 0, 0], ["vertex", 3, 3], ["cell", 0, 2], [
        "cell",
        3,
        0,
      ]]
    ) {
      const leaves = leavesOf(
        [2, 2, 2],
        ({ level, place: [i, j, k] }) => level === 0 && i + j + k === corner,
      );
      await writeAthdf(
        join(folder, "run.out1.00000.athdf"),
        content(HOLE, { leaves, centring, ghosts }),
      );
      const result = await analyzed(folder);
      assertIs(HOLE, result);
      assert.deepEqual([result.settings.variables, result.warnings], [
        `GR-Athena++ adm (${centring}-centred)`,
        [],
      ]);
      await using(folder, (s) => assertHasGauge(s.load(0).slice, HOLE, 1e-4));
    }
  }));

Deno.test("with one level a reflection tells it; else it is assumed aloud, and the flag decides", () =>
  inScratch(async (folder) => {
    const path = join(folder, "run.adm.00000.athdf");
    const hole = kerr({ mass: 0.8, spin: -0.5, center: [0.137, -0.213, -2.2] });
    for (const centring of ["vertex", "cell"]) {
      await writeAthdf(path, content(hole, { centring }));
      assertIs(hole, await analyzed(folder));
      await using(folder, (s) => assertHasGauge(s.load(0).slice, hole, 1e-4));
    }
    await writeAthdf(path, content(HOLE, { centring: "cell" }));
    assert.match(
      (await analyzed(folder)).warnings[0].message,
      /vertices are assumed.*--centring cell/,
    );
    assertIs(HOLE, await analyzed(folder, { centring: "cell" }));
  }));

Deno.test("z4c takes its power from a restart file or the input, and a wrong one is refused", () =>
  inScratch(async (folder) => {
    const values = (points) =>
      toEvolved(HOLE.slice.values(points), { traceWeights: [1, 2] }, (f) => f ** -0.5);
    await writeAthdf(
      join(folder, "run.z4c.00000.athdf"),
      content(HOLE, { values, names: VARIABLES.z4c }),
    );
    await assertRefused(() => analyzed(folder), /satisfied on a horizon with --conformal-factor W/);
    assertIs(HOLE, await analyzed(folder, { conformalFactor: "W" }));
    const faces = [0, 1, 2].map((i) => `x${i + 1}min = ${BOX.lo[i]}\nx${i + 1}max = ${BOX.hi[i]}\n`)
      .join("");
    const input = (power) =>
      `<job>\nproblem_id = run\n<mesh>\n${faces}<z4c>\nchi_psi_power = ${power} # p\n`;
    writeFileSync(join(folder, "q1.inp"), input(-2));
    assertIs(HOLE, await analyzed(folder));
    writeFileSync(join(folder, "q1.inp"), input(-4));
    writeFileSync(
      join(folder, "run.final.rst"),
      `#-- PAR_DUMP --\n${input(-2)}<par_end>\n${"\0".repeat(1e6)}`,
    );
    assertIs(HOLE, await analyzed(folder));
  }));

Deno.test("restarts are matched by time, and a truncated file is refused and leaves a gap", () =>
  inScratch(async (folder) => {
    const steps = [[0, 0, 0, 0], [0, 1, 10, 1], [0, 2, 20, 2], [0, 3, 25, 2.45], [1, 2, 20, 2], [
      1,
      3,
      25,
      2.5,
    ]];
    const pathOf = (job, count) =>
      join(folder, "run", `output-000${job}`, `q1.5.adm.0000${count}.athdf`);
    for (const [job, count, cycle, time] of steps) {
      await writeAthdf(pathOf(job, count), content(HOLE, { cells: 12, cycle, time }));
    }
    truncateSync(pathOf(0, 1), statSync(pathOf(0, 1)).size >> 1);
    await assertRefused(() => analyzed(pathOf(0, 1)), /00001\.athdf: the file is truncated/);
    const out = join(folder, "out");
    assert.equal(quasilocal("series", join(folder, "run"), "--quick", "--out", out).status, 1);
    const rows = readFileSync(join(out, "series.csv"), "utf8").trim().split("\n").slice(1);
    assert.deepEqual(rows.map((row) => row.split(",", 2).join()), [
      "0,0",
      "20,2",
      "25,2.45",
      "26,2.5",
    ]);
    assert.match(readFileSync(join(out, "gaps.csv"), "utf8"), /^10,.*00001\.athdf.*truncated/m);
  }));
