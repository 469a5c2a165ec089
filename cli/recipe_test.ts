/** Runs the commands of `docs/production.md`, as they stand there, beside a run that grows. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { SeriesFolder } from "../io/store/folder.ts";
import { kerrIsotropic } from "../synthetic/kerr_isotropic.ts";
import { writeChomboFile } from "../tools/writers/chombo.ts";
import { assertClose, COMMAND, inScratch, ROOT } from "../tools/test_support.ts";
import { toEvolved } from "../validate/evolved_fields.ts";
import { shellWord } from "./slurm.ts";

const PAGE = readFileSync(join(ROOT, "docs", "production.md"), "utf8");
const BLOCKS = [...PAGE.matchAll(/^```sh\n([^]*?)^```/gm)].map(([, text]) => text);
const HOLE = kerrIsotropic({
  mass: 1.3,
  spin: 0.5,
  axis: [0.3, -0.5, 0.8],
  center: [1.213, 1.179, 1.237],
});

Deno.test("the manual's job deletes only what is safe, and the rest is measured again", () =>
  inScratch(async (folder) => {
    assert.equal(BLOCKS.length, 3);
    const [pass, atTheEnd, measureAgain] = BLOCKS;
    const run = join(folder, "run");
    mkdirSync(run);
    const command = [Deno.execPath(), ...COMMAND].map(shellWord).join(" ");
    writeFileSync(join(folder, "quasilocal"), `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o755 });
    const env = { ...process.env, PATH: folder + delimiter + process.env.PATH };
    const assertExits = (text, status) => {
      const done = spawnSync("sh", ["-ec", text], { cwd: folder, env, encoding: "utf8" });
      assert.equal(done.status, status, done.stdout + done.stderr);
    };
    const pathOf = (step) => join(run, `KerrPlot_${String(step).padStart(6, "0")}.3d.hdf5`);
    const save = (iteration) =>
      writeChomboFile(pathOf(iteration), {
        values: (points) =>
          toEvolved(HOLE.slice.values(points), { traceWeights: [1] }, (f) => 1 / f),
        spacing: 0.1,
        cells: 24,
        levels: [[{ lo: [0, 0, 0], hi: [23, 23, 23] }]],
        iteration,
      });
    const stepsLeft = () => readdirSync(run).sort().map((name) => Number(name.slice(9, 15)));

    for (const step of [0, 8, 10]) await save(step);
    truncateSync(pathOf(10), statSync(pathOf(10)).size >> 1);
    assertExits(pass, 1);
    assert.deepEqual(stepsLeft(), [0, 8, 10]);
    for (const step of [10, 20]) await save(step);
    assertExits(pass, 0);
    assert.deepEqual(stepsLeft(), [20]);
    assertExits(atTheEnd, 0);
    assert.deepEqual(stepsLeft(), []);

    assertExits(measureAgain, 0);
    assert.ok(existsSync(join(folder, "again.html")));
    const results = [...new SeriesFolder(join(folder, "again")).steps()].map(({ result }) =>
      result
    );
    assert.deepEqual(results.map(({ time }) => time), [0, 2, 2.5, 5]);
    for (const { horizons: [{ area, spin, resolution }] } of results) {
      assert.equal(resolution.stencil, 8);
      assertClose(area.value / HOLE.exact.area, 1, 2e-5);
      assertClose(spin.approximateKilling.value, 0.5 * 1.3 ** 2, 1e-4);
    }
  }));
