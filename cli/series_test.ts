import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { computedPatch } from "../core/grid/patch.ts";
import { writeCarpetFile } from "../tools/writers/carpet.ts";
import { libraryOpener } from "../io/containers/hdf5/library.ts";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { kerr } from "../synthetic/kerr.ts";
import {
  altered,
  assertClose,
  COMMAND,
  HOLE,
  inScratch,
  patchOf,
  quasilocal,
} from "../tools/test_support.ts";

function rowsOf(folder: string) {
  const [header, ...rows] = readFileSync(join(folder, "series.csv"), "utf8").trim().split("\n").map(
    (line) => line.split(","),
  );
  return rows.map((row) => Object.fromEntries(header.map((name, c) => [name, row[c]])));
}

function succeeds(...args: string[]) {
  const { status, stdout, stderr } = quasilocal(...args);
  assert.equal(status, 0, stderr);
  return stdout;
}

const movingHole = (step: number) =>
  kerr({
    mass: 0.8,
    spin: 0.6,
    axis: [0.3, -0.5, 0.8],
    center: [0.1 * step + (step > 1 ? 5 : 0), 0.2, 0],
  });
const writeStep = (folder: string, step: number, patch = patchOf(movingHole(step))) =>
  writeSliceFile(join(folder, "run", `${step}.h5`), patch, { iteration: 10 * step, time: step });

Deno.test("one job, two jobs, three shards and a killed run agree on a merger", () =>
  inScratch(async (folder) => {
    const run = join(folder, "run");
    const out = (name: string) => ["series", run, "--quick", "--out", join(folder, name)];
    for (const [step, x] of [1.5, 1.1, 0.85, 0.65, 0.55].entries()) {
      const pair = brillLindquist([{ mass: 1, position: [x, 0.03, 0] }, {
        mass: 0.9,
        position: [-x, 0, 0.02],
      }]);
      await writeStep(folder, step, patchOf(pair, 0.07));
    }
    succeeds(...out("one"), "--export", "sxs");
    succeeds(...out("two"), "--jobs", "2");
    for (const shard of [2, 0]) succeeds(...out("shards"), "--shard", `${shard}/3`);
    assert.equal(quasilocal("merge", join(folder, "shards")).status, 1);
    succeeds(...out("shards"), "--shard", "1/3");

    const child = spawn(Deno.execPath(), [...COMMAND, ...out("killed")], { stdio: "ignore" });
    const slices = join(folder, "killed", "slices");
    const ended = new Promise((done) => child.once("exit", done));
    const first = join(slices, "000000000.json");
    while (!existsSync(first) && child.exitCode === null) await setTimeout(5);
    child.kill("SIGKILL");
    await ended;
    const done = readdirSync(slices).filter((name) => !name.startsWith(".")).length;
    const { mtimeMs } = statSync(first);
    assert.match(
      succeeds(...out("killed")),
      new RegExp(`Analysed ${5 - done} slices; ${done} were`),
    );
    assert.equal(statSync(first).mtimeMs, mtimeMs);

    const rows = rowsOf(join(folder, "one"));
    assert.equal(rows.map((row) => row.horizon).join(""), "121212123123");
    for (const name of ["two", "shards", "killed"]) {
      assert.deepEqual(
        rowsOf(join(folder, name)).map((row) => row.horizon),
        rows.map((row) => row.horizon),
      );
      rowsOf(join(folder, name)).forEach((row, k) =>
        assertClose(row.area / rows[k].area, 1, 1e-8, `${name}, row ${k}`)
      );
    }
    const file = (await libraryOpener())(join(folder, "one", "Horizons.h5"));
    assert.deepEqual(
      ["A", "B", "C"].map((letter) => file.info(`Ah${letter}.dir/ArealMass.dat`).shape),
      [[5, 2], [5, 2], [2, 2]],
    );
    file.close();
  }));

Deno.test("a series records gaps, follows a jump, grows, and refuses to mix", () =>
  inScratch(async (folder) => {
    const out = join(folder, "out");
    const args = ["series", join(folder, "run"), "--out", out];
    for (const step of [0, 1]) await writeStep(folder, step);
    succeeds(...args);
    await writeStep(folder, 2);
    await writeStep(
      folder,
      3,
      altered(patchOf(HOLE), (values) => values.map((_, k) => Number([0, 3, 5].includes(k % 12)))),
    );
    await writeStep(folder, 4);
    assert.match(
      succeeds(...args, "--export", "all"),
      /Analysed 3 slices; 2 were already done[^]*too few cycles/,
    );

    const rows = rowsOf(out);
    assert.deepEqual(rows.map((row) => `${row.iteration} ${row.time} ${row.horizon}`), [
      "0 0 1",
      "10 1 1",
      "20 2 1",
      "40 4 1",
    ]);
    for (const row of rows) {
      assertClose(Number(row["spin.conformal"]), 0.6 * 0.64, Number(row["spin.conformal.error"]));
    }
    assert.match(readFileSync(join(out, "gaps.csv"), "utf8"), /^30,3,no-horizon,".*flat space/m);
    assert.equal(
      JSON.parse(readFileSync(join(out, "ringdown.json"), "utf8")).frequency.value,
      null,
    );

    const last = (name: string) =>
      readFileSync(join(out, name), "utf8").trim().split("\n").at(-1).split(/\s+/);
    const diagnostics = last("BH_diagnostics.ah1.gp");
    const scalars = last("quasilocalmeasures-qlm_scalars..asc");
    assert.deepEqual([diagnostics.length, diagnostics[25], diagnostics[20]], [
      40,
      rows[3].area,
      "nan",
    ]);
    assertClose(Number(diagnostics[5]), 0.8 * 1.8, 1e-3, "the polar radius r₊");
    assert.deepEqual([scalars[8], scalars[14], scalars[16], scalars[23]], [
      "4",
      "nan",
      rows[3].area,
      rows[3]["spin.approximateKilling"],
    ]);
    assert.match(
      readFileSync(join(out, "vtk", "ah1_000000040.vtk"), "utf8"),
      /POINTS 1986 double[^]*SCALARS R [^]*ImPsi2[^]*SCALARS chi/,
    );

    assert.match(quasilocal(...args, "--order", "6").stderr, /made with order = 4/);
    await writeStep(folder, 0, patchOf(HOLE));
    assert.match(quasilocal(...args).stderr, /made from other data/);
    writeFileSync(join(folder, "thesis.tex"), "");
    assert.match(quasilocal(...args.with(3, folder)).stderr, /contains other files/);
  }));

Deno.test("a series tells excised holes apart, and redoes a slice that was half written", () =>
  inScratch(async (folder) => {
    const file = join(folder, "run", "adm.h5");
    const out = join(folder, "out");
    const args = ["series", join(folder, "run"), "--quick", "--out", out];
    const level = (spin: number, iteration: number, level: number) => {
      const { values } = kerr({ mass: 0.8, spin, center: [0.01, 0.02, 0] }).slice;
      const h = 0.3 / 2 ** level;
      const excised = (x: Float64Array) =>
        values(x).map((v, k) =>
          Math.hypot(...[0, 1, 2].map((i) => x[3 * Math.floor(k / 12) + i])) < 0.7 ? NaN : v
        );
      const lattice = {
        origin: [-2.4, -2.4, -2.4],
        spacing: [h, h, h],
        size: Array(3).fill(16 * 2 ** level + 1),
      };
      return {
        patch: computedPatch(excised, lattice, level),
        component: 0,
        iteration,
        time: iteration,
      };
    };
    const whole = (spin: number) => [0, 1].flatMap((i) => [level(spin, i, 0), level(spin, i, 1)]);
    await writeCarpetFile(file, whole(0.6).slice(0, 3));
    succeeds(...args);
    await writeCarpetFile(file, whole(0.6));
    assert.match(succeeds(...args), /Analysed 1 slices; 1 were/);
    assertClose(Number(rowsOf(out)[1]["spin.approximateKilling"]), 0.6 * 0.64, 1e-4);
    await writeCarpetFile(file, whole(0.3));
    assert.match(quasilocal(...args).stderr, /made from other data/);

    const report = (...flags: string[]) =>
      quasilocal("report", out, "--out", join(folder, "r.html"), ...flags).stderr;
    assert.equal(report("--iteration", "1"), "");
    assert.match(report("--iteration", "5"), /Cannot find a result for iteration 5/);
    assert.match(report("--order", "6"), /Cannot use --order with/);
  }));

Deno.test("slurm prints a job array that passes every flag on", () =>
  inScratch((folder) => {
    const script = succeeds(
      "slurm",
      folder,
      "--shards",
      "3",
      "--jobs",
      "2",
      "--order",
      "6",
      "--quick",
      "--out",
      join(folder, "a b"),
      "--sbatch=--time=5",
    );
    assert.match(script, /--array=0-2\n#SBATCH --cpus-per-task=2\n#SBATCH --time=5\n/);
    assert.match(script, /a b' --jobs=2 --order=6 --quick --shard="\$SLURM_ARRAY_TASK_ID\/3"/);
    assert.equal(
      quasilocal("slurm", folder, "--shards", "3", "--out", "x", "--sbatch=-a\nrm x").status,
      2,
    );
  }));

Deno.test("slices without times are not exported, and a row with a NaN is left out for sxs", () =>
  inScratch(async (folder) => {
    const series = (
      out: string,
    ) => ["series", join(folder, "run"), "--quick", "--out", join(folder, out)];
    for (const step of [0, 1]) {
      const path = join(folder, "run", `${step}.h5`);
      await writeSliceFile(path, patchOf(movingHole(step)), { iteration: step, time: 0 });
    }
    const { status, stderr } = quasilocal(...series("a"), "--export", "sxs");
    assert.equal(status, 2);
    assert.match(stderr, /time does not increase.*attribute "time"/);
    assert.equal(rowsOf(join(folder, "a")).length, 2);

    for (const step of [0, 1]) await writeStep(folder, step);
    succeeds(...series("b"));
    const path = join(folder, "b", "slices", "000000000.json");
    const record = JSON.parse(readFileSync(path, "utf8"));
    record.horizons[0].dimensionlessSpin.value = null;
    writeFileSync(path, JSON.stringify(record, null, 1));
    succeeds("merge", join(folder, "b"), "--export", "sxs");
    const file = (await libraryOpener())(join(folder, "b", "Horizons.h5"));
    assert.deepEqual(file.info("/AhA.dir/ArealMass.dat").shape, [1, 2]);
    assert.equal(file.numbers("/AhA.dir/ArealMass.dat")[0], 1);
    file.close();
  }));

Deno.test("going on drops the warning of a mended file, and renews the exports", () =>
  inScratch(async (folder) => {
    const out = join(folder, "out");
    const series = ["series", join(folder, "run"), "--quick", "--out", out];
    const exported = () =>
      readFileSync(join(out, "BH_diagnostics.ah1.gp"), "utf8").match(/^\d/gm).length;
    for (const step of [0, 1]) await writeStep(folder, step);
    const broken = join(folder, "run", "1.h5");
    writeFileSync(broken, readFileSync(broken).subarray(0, 5000));
    assert.match(quasilocal(...series, "--export", "ahfinder").stderr, /1\.h5/);
    assert.equal(exported(), 1);
    await writeStep(folder, 1);
    assert.doesNotMatch(quasilocal(...series).stderr, /1\.h5/);
    assert.equal(exported(), 2);
    const { status, stderr } = quasilocal("report", out, broken, "--out", join(folder, "a.html"));
    assert.equal(status, 2);
    assert.match(stderr, /Cannot draw .*1\.h5 with /);
  }));
