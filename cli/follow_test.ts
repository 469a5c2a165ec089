import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { SOFTWARE } from "../core/software.ts";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { kerr } from "../synthetic/kerr.ts";
import { COMMAND, inScratch, patchOf, quasilocal } from "../tools/test_support.ts";

const TABLES = ["series.csv", "gaps.csv", "summary.json", "ringdown.json"];

Deno.test("a series that adds, analyses, deletes and is killed once has the tables of one pass", () =>
  inScratch(async (folder) => {
    const [whole, run, once, out] = ["whole", "run", "once", "out"].map((name) =>
      join(folder, name)
    );
    for (let step = 0; step < 8; step++) {
      const center = [0.137 + 0.1 * step, -0.213, 0.071];
      const hole = kerr({ mass: 0.8 + step / 100, spin: 0.6, axis: [0.3, -0.5, 0.8], center });
      await writeSliceFile(join(whole, `${step}.h5`), patchOf(hole), {
        iteration: step,
        time: step,
      });
    }
    const onePass = quasilocal("series", whole, "--out", once, "--lmax=8", "--jobs=2");
    assert.equal(onePass.status, 0);

    const args = ["series", run, "--out", out, "--lmax=8", "--strict"];
    const add = (...steps) => {
      for (const step of steps) cpSync(join(whole, `${step}.h5`), join(run, `${step}.h5`));
    };
    const pass = (status, counts) => {
      const { stdout, stderr, ...end } = quasilocal(...args);
      assert.equal(end.status, status, stderr);
      assert.match(stdout, counts);
      if (status === 0) { for (const name of readdirSync(run)) rmSync(join(run, name)); }
      return stderr;
    };
    add(0, 1);
    writeFileSync(join(run, "2.h5"), readFileSync(join(whole, "2.h5")).subarray(0, 50_000));
    pass(1, /^Analysed 2 slices; 0 were already done and kept; 1 broken, 0 pending\n/);
    add(2);
    pass(0, /^Analysed 1 slices; 2 were already done and kept; 0 broken, 0 pending\n/);

    add(3, 4, 5, 6);
    const child = spawn(Deno.execPath(), [...COMMAND, ...args], { stdio: "ignore" });
    const ended = new Promise((done) => child.once("exit", done));
    while (!existsSync(join(out, "slices", "000000003.json")) && child.exitCode === null) {
      await setTimeout(2);
    }
    child.kill("SIGKILL");
    await ended;
    pass(0, /0 broken, 0 pending/);
    add(7);
    assert.equal(pass(0, /^Analysed 1 slices; 7 were/), onePass.stderr);

    for (const name of TABLES) {
      assert.equal(readFileSync(join(out, name), "utf8"), readFileSync(join(once, name), "utf8"));
    }
    for (const name of ["series.json", "summary.json", join("slices", "000000007.json")]) {
      assert.deepEqual(JSON.parse(readFileSync(join(out, name), "utf8")).software, SOFTWARE);
    }
    const page = join(folder, "report.html");
    quasilocal("report", out, "--out", page);
    assert.ok(readFileSync(page, "utf8").includes(`made with quasilocal ${SOFTWARE.version}`));
  }));
