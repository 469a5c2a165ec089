/** What may be deleted, and what a series keeps, where restarts and other runs have been at work. */
import assert from "node:assert/strict";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, join, relative } from "node:path";
import { arrayPatch, computedPatch, fieldsOf } from "../core/grid/patch.ts";
import { SCHEMES } from "../io/cactus/variable_schemes.ts";
import { withCatalog } from "../io/catalog/catalog.ts";
import { VARIABLES } from "../io/codes/chombo_variables.ts";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { plotName, QUICKLY, saveSteps, writePlot } from "../tools/writers/small_runs.ts";
import { writeCarpetFile } from "../tools/writers/carpet.ts";
import { altered, assertAllClose, inScratch, quasilocal } from "../tools/test_support.ts";
import { toEvolved } from "../validate/evolved_fields.ts";
import { deletable } from "./deletable.ts";
import { runSeries } from "./series/pass.ts";

function test(name, body) {
  Deno.test(name, () =>
    inScratch((folder) => {
      const root = Deno.realPathSync(folder);
      const [run, out] = ["run", "out"].map((part) => join(root, part));
      const pathOf = (step, prefix) => join(run, plotName(step, prefix));
      return body({
        run,
        out,
        pathOf,
        async save(masses, { prefix, ...more } = {}) {
          for (const [step, mass] of Object.entries(masses)) {
            await writePlot(pathOf(step, prefix), { step: Number(step), mass }, more);
          }
        },
        series: (more) =>
          runSeries({ paths: [run], out, options: QUICKLY, extract: true, strict: true, ...more }),
        command: (...flags) =>
          quasilocal("series", run, "--out", out, "--quick", "--lmax=4", ...flags),
        listed: async (options) =>
          (await deletable(out, options)).paths.map((path) =>
            relative(run, path).replace(/Plot_0*|\.3d\.hdf5/g, "")
          ),
        async free() {
          for (const path of (await deletable(out)).paths) {
            rmSync(path);
          }
        },
      });
    }));
}

function assertMasses(out, expected, tolerance = 0.01) {
  const masses = [...new SeriesFolder(out).steps()].map(({ result }) =>
    result.horizons[0].mass.value
  );
  assertAllClose(masses, expected, tolerance);
}

async function assertExtracts(paths, expected) {
  await inScratch(async (again) => {
    await runSeries({ paths, out: again, options: QUICKLY });
    assertMasses(again, expected);
  });
}

function supersededIn(out, ending = "") {
  const folder = join(out, "superseded");
  return (existsSync(folder) ? readdirSync(folder) : []).filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
}

test("the files of another branch stay and are named, also after those that were used have gone", async ({ run, out, save, series, listed, free }) => {
  await save({ 0: 1.4, 1: 1.4, 2: 1.4, 3: 1.4, 4: 1.4 });
  await save({ 1: 1.4, 2: 1.43, 3: 1.43 }, { prefix: "trial/BHPlot_" });
  for (const expected of [["BH", "BH1", "trial/BH1", "trial/BH2", "trial/BH3"], []]) {
    const { warnings, unsafe } = await series();
    for (const text of [warnings, unsafe]) {
      assert.match(String(text), /run.BHPlot_000002.*run.BHPlot_000003/);
    }
    assert.deepEqual(await listed(), expected);
    assertMasses(out, [1.4, 1.4, 1.43, 1.43, 1.4]);
    await free();
  }
  assert.equal(readdirSync(run).length, 4);
  assert.match(quasilocal("merge", out).stderr, /passed over/);
});

test("without extracts, a branch that is removed gives way to the other", async ({ run, out, save, series }) => {
  await save({ 0: 1.4, 1: 1.4, 2: 1.4, 3: 1.4 });
  await save({ 1: 1.4, 2: 1.43 }, { prefix: "trial/BHPlot_" });
  assert.deepEqual((await series({ extract: false })).unsafe, []);
  rmSync(join(run, "trial"), { recursive: true });
  assert.doesNotMatch(String((await series({ extract: false })).warnings), /passed over/);
  assertMasses(out, [1.4, 1.4, 1.4, 1.4]);
});

test("two jobs that agree stay one run when only their last step is left", async ({ save, series, free, listed }) => {
  await save({ 0: 1.4, 1: 1.4, 2: 1.4 });
  await save({ 1: 1.4, 2: 1.4 }, { prefix: "resumed/BHPlot_" });
  await series();
  await free();
  assert.deepEqual((await series()).unsafe, []);
  assert.deepEqual(await listed({ finished: true }), ["BH2", "resumed/BH2"]);
});

test("NaN, a truncated file and coarser data replace no result, and are never listed", async ({ out, pathOf, save, series, listed, free, command }) => {
  const levels = [[{ lo: [0, 0, 0], hi: [13, 13, 13] }], [{ lo: [2, 2, 2], hi: [25, 25, 25] }]];
  await save({ 0: 1.4, 1: 1.4, 2: 1.4 }, { levels });
  await series();
  await free();
  const stored = () =>
    ["slices/000000001.json", "data/000000001.h5"].map((name) => readFileSync(join(out, name)));
  const before = stored();
  for (
    const [spoil, state] of [
      [() => save({ 1: NaN }, { levels }), "broken"],
      [() => truncateSync(pathOf(1), 5000), "broken"],
      [() => save({ 1: 1.4 }), "pending"],
    ]
  ) {
    await spoil();
    const outcome = await series();
    assert.equal(outcome[state], 1);
    assert.match(
      String(outcome.warnings),
      /Iteration 1: the files have changed, but the earlier result stays/,
    );
    assert.equal(command(...state === "pending" ? ["--strict"] : []).status, 1);
    assert.deepEqual(stored(), before);
    assert.deepEqual(await listed(), []);
  }
  assert.deepEqual(supersededIn(out), []);
});

test("each version that is replaced is kept once, and is never read as input", async ({ out, save, series, free }) => {
  await save({ 0: 1.4, 1: 1.4, 2: 1.4 });
  await series();
  for (const mass of [1.43, 1.4, 1.43, 1.46]) {
    await free();
    await save({ 1: mass });
    assert.match(
      String((await series()).warnings),
      /Iteration 1 was written again.*iteration 2 is/,
    );
  }
  assert.equal(supersededIn(out, ".json").length, 2);
  const masses = [];
  for (const path of supersededIn(out, ".h5")) {
    masses.push(
      JSON.parse(quasilocal("analyze", path, "--quick", "--json").stdout).horizons[0].mass.value,
    );
  }
  assertAllClose(masses.sort(), [1.4, 1.43], 0.01);
  await assertExtracts([out], [1.4, 1.46, 1.4]);
  rmSync(join(out, "superseded"), { recursive: true });
  await save({ 2: 1.46 });
  assert.deepEqual((await series()).warnings, []);
});

test("a segment of SpECTRE may be removed, and none is listed", async ({ run, out, series }) => {
  const pathOf = (k) => join(run, `Segment_000${k}`, "Volume0.h5");
  await saveSteps("SpECTRE", pathOf(0), [{ step: 0, mass: 1.4 }, { step: 4, mass: 1.43 }]);
  await saveSteps("SpECTRE", pathOf(1), [{ step: 8, mass: 1.46 }]);
  await series({ extract: false });
  assert.deepEqual((await deletable(out, { finished: true, discard: ["all"] })).paths, []);
  rmSync(pathOf(0));
  await saveSteps("SpECTRE", pathOf(2), [{ step: 12, mass: 1.49 }]);
  assert.equal((await series({ extract: false })).analysed, 1);
  assertMasses(out, [1.4, 1.43, 1.46, 1.49]);
});

test("a damaged extract keeps its input, and is made again or fails --strict", async ({ out, save, series, listed, free }) => {
  await save({ 0: 1.4, 1: 1.4, 2: 1.4 });
  await series();
  const damage = () => {
    const path = join(out, "data", "000000001.h5");
    writeFileSync(path, readFileSync(path).fill(0, 20_000, 30_000));
  };
  damage();
  assert.deepEqual(await listed(), ["BH"]);
  assert.match(String((await series()).notes), /Iteration 1: the extract was missing or damaged/);
  assert.deepEqual(await listed(), ["BH", "BH1"]);
  await free();
  assert.deepEqual((await series()).unsafe, []);
  damage();
  assert.match(String((await series()).unsafe), /Iteration 1: the extract is missing or damaged/);
});

test("plot files that were never read stay beside their checkpoints, and fail --strict", async ({ save, series, listed }) => {
  await save({ 0: 1.4, 1: 1.4 }, { variables: ["chi", "Weyl4_Re"] });
  await save({ 0: 1.4, 1: 1.4 }, { prefix: "BHChk_", isCheckpoint: true });
  assert.match(String((await series()).unsafe), /BHPlot_000000.*passed over for a checkpoint/);
  assert.deepEqual(await listed({ finished: true, discard: ["all"] }), []);
});

test("other variables keep a file until they are discarded, and a change until series has seen it", async ({ out, pathOf, save, series, listed }) => {
  await save({ 0: 1.4, 1: 1.4, 2: 1.4 }, { variables: [...VARIABLES, "Gamma1", "phi", "Pi"] });
  await series();
  const { stdout, stderr, status } = quasilocal("deletable", out, "--discard", "pi");
  assert.deepEqual([stdout, status], ["", 0]);
  assert.match(stderr, /2 files stay \(variables[^]*--discard pi,phi\n/);
  assert.equal(
    quasilocal("deletable", out, "--discard=phi,Pi", "-0").stdout,
    `${pathOf(0)}\0${pathOf(1)}\0`,
  );
  appendFileSync(pathOf(1), "more");
  assert.deepEqual(await listed({ discard: ["all"] }), ["BH"]);
  assert.equal((await series()).analysed, 0);
  assert.deepEqual(await listed({ discard: ["all"], finished: true }), ["BH", "BH1", "BH2"]);
});

test("Carpet's evolved variables go with the ADM ones, once their job adds no more to them", async ({ run, series, listed }) => {
  await saveSteps("Carpet", join(run, "adm.h5"), [{ step: 0, mass: 1.4 }, { step: 1, mass: 1.4 }]);
  const [patch] = await withCatalog([run], (catalog) => {
    const [stored] = catalog.load(0).patches;
    return [arrayPatch(stored, fieldsOf(stored))];
  });
  const evolved = altered(
    patch,
    (values) => toEvolved(values, { traceWeights: [1] }, (f) => f ** -0.5),
  );
  await writeCarpetFile(join(run, "bssn.h5"), [{ patch: evolved, component: 0 }], {
    variables: SCHEMES[2].variables,
    parameters: "ML_BSSN::conformalMethod = 1",
  });
  assert.deepEqual((await series()).unsafe, []);
  assert.deepEqual(await listed(), []);
  assert.deepEqual(await listed({ finished: true }), ["adm.h5", "bssn.h5"]);
  rmSync(join(run, "adm.h5"));
  assert.equal((await series()).kept, 2);
});

test("the series' own extracts are never its input, nor listed", async ({ run, out, series, listed }) => {
  const lattice = { origin: [-1.5, -1.5, -1.5], spacing: [0.2, 0.2, 0.2], size: [16, 16, 16] };
  const patch = computedPatch(
    brillLindquist([{ mass: 1.4, position: [0.01, 0.02, 0.03] }]).slice.values,
    lattice,
  );
  for (const step of [0, 1]) {
    await writeSliceFile(join(run, `${step}.h5`), patch, { iteration: step, time: step });
  }
  await series();
  rmSync(join(run, "0.h5"));
  symlinkSync(join(out, "data"), join(run, "extracts"));
  await series({ paths: [run, out] });
  assert.deepEqual(await listed({ finished: true }), ["1.h5"]);
});

test("a box that is filled later is analysed, though the old horizons are as they were", async ({ run, out, series }) => {
  const holes = [-6, 0, 6].map((x) => ({ mass: 1.4, position: [x + 0.01, 0.02, 0.03] }));
  const { values } = brillLindquist(holes).slice;
  for (const count of [2, 3]) {
    await writeCarpetFile(
      join(run, "adm.h5"),
      [-6, 0, 6].map((x, component) => {
        const lattice = {
          origin: [x - 1.4, -1.4, -1.4],
          spacing: [0.2, 0.2, 0.2],
          size: [15, 15, 15],
        };
        const stored = (points) =>
          values(points).map((value) => x === 0 && count === 2 ? 0 : value);
        return { patch: computedPatch(stored, lattice), component };
      }),
    );
    await series();
    assert.equal(new SeriesFolder(out).readSlice(0).horizons.length, count);
  }
});

test("the file of a job that has resumed from before the newest slice stays", async ({ run, series, listed }) => {
  for (const [k, steps] of [[0], [1, 2, 3], [1, 2]].entries()) {
    await saveSteps(
      "Carpet",
      join(run, `output-000${k}`, "adm.h5"),
      steps.map((step) => ({ step, mass: 1.4 })),
    );
  }
  await series();
  assert.deepEqual(await listed(), [join("output-0000", "adm.h5")]);
});

test("a step of another time replaces no result", async ({ run, out, series }) => {
  const lattice = { origin: [-1.5, -1.5, -1.5], spacing: [0.2, 0.2, 0.2], size: [16, 16, 16] };
  const patch = computedPatch(
    brillLindquist([{ mass: 1.4, position: [0.01, 0.02, 0.03] }]).slice.values,
    lattice,
  );
  for (const time of [1, 4]) {
    await writeSliceFile(join(run, "1.h5"), patch, { iteration: 1, time });
    assert.equal((await series()).broken, time === 4 ? 1 : 0);
  }
  assert.equal(new SeriesFolder(out).readSlice(1).time, 1);
});

test("an earlier run is left out after its files are deleted or copied, and from any range", async ({ run, out, pathOf, save, series, free }) => {
  await save({ 2: 1.4, 3: 1.4, 4: 1.4 });
  for (const step of [2, 3, 4]) utimesSync(pathOf(step), 1e9, 1e9);
  await save({ 0: 1.3, 1: 1.3 });
  await series({ from: 1, out: `${out}-range` });
  assertMasses(`${out}-range`, [1.3]);
  await series({ from: 2 });
  await free();
  await series();
  assertMasses(out, [1.3, 1.3]);
  cpSync(run, `${run}-copy`, { recursive: true });
  utimesSync(join(`${run}-copy`, plotName(0)), 0, 0);
  assert.match(String((await series({ paths: [`${run}-copy`] })).warnings), /earlier run/);
  assertMasses(out, [1.3, 1.3]);
});

test("a slice that has lost a horizon stays, and fails --strict", async ({ run, series, listed }) => {
  const lattice = { origin: [-1.5, -1.5, -1.5], spacing: [0.15, 0.15, 0.15], size: [60, 21, 21] };
  const holes = [{ mass: 1.4, position: [0.01, 0.02, 0.03] }, {
    mass: 1.2,
    position: [5.9, 0.02, 0.03],
  }];
  for (const [step, count] of [2, 1, 2, 2].entries()) {
    const patch = computedPatch(brillLindquist(holes.slice(0, count)).slice.values, lattice);
    await writeSliceFile(join(run, `${step}.h5`), patch, { iteration: step, time: step });
  }
  assert.deepEqual((await series()).unsafe, ["Iteration 1: a horizon is lost"]);
  assert.deepEqual(await listed(), ["0.h5", "2.h5"]);
});

test("the steps of an earlier run are left out and named, and other file times change nothing", async ({ out, pathOf, save, series, listed, free }) => {
  const backdate = (step, days) =>
    utimesSync(pathOf(step), new Date(), new Date(Date.now() - days * 864e5));
  await save({ 0: 1.4, 1: 1.4, 2: 1.4, 3: 1.4, 4: 1.4 });
  for (const step of [1, 2, 3, 4]) backdate(step, 30 - step);
  assert.deepEqual((await series({ out: `${out}-copied` })).warnings, []);
  assertMasses(`${out}-copied`, Array(5).fill(1.4));

  await save({ 0: 1.3, 1: 1.3 });
  for (const expected of [2, 0]) {
    const { analysed, warnings } = await series();
    assert.equal(analysed, expected);
    assert.match(String(warnings), /earlier run.*000002.*000003.*000004/);
    assertMasses(out, [1.3, 1.3]);
  }
  assert.deepEqual(await listed(), ["BH"]);
  await free();
  await save({ 2: 1.3 });
  await series();
  assertMasses(out, [1.3, 1.3, 1.3]);
  await assertExtracts([join(out, "data")], [1.3, 1.3, 1.3]);
});

test("a result is read however its JSON is laid out, and the folder remembers the reference time", async ({ out, save, command }) => {
  await save({ 0: 1.4, 1: 1.4, 2: 1.4 });
  command("--reference-time", "0.25");
  const table = readFileSync(join(out, "series.csv"), "utf8");
  const path = join(out, "slices", "000000001.json");
  writeFileSync(path, JSON.stringify(JSON.parse(readFileSync(path, "utf8"))));
  const timeAfter = (
    { status },
  ) => [status, JSON.parse(readFileSync(join(out, "summary.json"), "utf8")).holes[0].time];
  assert.deepEqual(timeAfter(quasilocal("merge", out, "--export", "sxs")), [0, 0.25]);
  assert.deepEqual(timeAfter(command()), [0, 0.25]);
  assert.equal(readFileSync(join(out, "series.csv"), "utf8"), table);
});

test("a series with a truncated file exits 1", async ({ pathOf, save, command }) => {
  await save({ 0: 1.4, 1: 1.4, 2: 1.4 });
  truncateSync(pathOf(1), statSync(pathOf(1)).size >> 1);
  assert.equal(command().status, 1);
});

test("a folder of 0.2.0 keeps its rows, and its extracts get their checksums from the input", async ({ run, out, series, listed }) => {
  const stored = join(import.meta.dirname, "..", "io", "testdata", "extracts-0.2.0");
  cpSync(join(stored, "run"), run, { recursive: true });
  utimesSync(join(run, plotName(0)), 0, 0);
  mkdirSync(out);
  cpSync(join(stored, "series"), out, { recursive: true });
  const contents = () =>
    readdirSync(join(out, "slices")).flatMap((name) => [
      JSON.parse(readFileSync(join(out, "slices", name), "utf8")).horizons,
      readFileSync(join(out, "data", `${basename(name, ".json")}.h5`)),
    ]);
  const damaged = join(out, "data", "000000001.h5");
  const [horizons, extract] = contents();
  writeFileSync(damaged, readFileSync(damaged).fill(0, 20_000, 30_000));
  const { analysed, kept, unsafe } = await series();
  assert.deepEqual([analysed, kept, unsafe], [1, 1, []]);
  assert.deepEqual(contents().slice(0, 2), [horizons, extract]);
  assert.deepEqual(await listed({ finished: true }), ["BH", "BH1"]);
  await assertExtracts([join(out, "data")], [1.4, 1.43]);
});
