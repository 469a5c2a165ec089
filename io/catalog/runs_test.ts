import assert from "node:assert/strict";
import { appendFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { writeCarpetFile } from "../../tools/writers/carpet.ts";
import { writeCarpetXFile } from "../../tools/writers/carpetx.ts";
import { fingerprintOf } from "../store/fingerprint.ts";
import { writeChomboFile } from "../../tools/writers/chombo.ts";
import { doubled, one, PATCH, using } from "../../tools/reader_test_support.ts";
import { assertRefused, HOLE, inScratch } from "../../tools/test_support.ts";
import { toEvolved } from "../../validate/evolved_fields.ts";
import { Runs } from "./runs.ts";

/** A step of GRChombo. Its values change with the step, and with `stretch`. */
function writeStep(path, iteration, { stretch = 1, ...rest } = {}) {
  const values = (points) => HOLE.slice.values(points.map((x) => stretch * x + iteration / 50));
  return writeChomboFile(`${path}_00000${iteration}.3d.hdf5`, {
    values: (points) => toEvolved(values(points), { traceWeights: [1] }, (f) => 1 / f),
    spacing: 0.5,
    cells: 8,
    levels: [[{ lo: [0, 0, 0], hi: [7, 7, 7] }]],
    iteration,
    ...rest,
  });
}

/** The iterations of a series, each of which must load. */
function seriesIn(folder) {
  return using(folder, (run) => {
    run.requireOneHistory();
    for (const iteration of run.iterations) assert.ok(run.load(iteration).patches.length > 0);
    return run.iterations;
  });
}

Deno.test("plot files and checkpoints in folders of their own are one run, if they agree", () =>
  inScratch(async (folder) => {
    for (const step of [0, 2, 4]) await writeStep(join(folder, "plt", "Kerrp"), step);
    const checkpoints = join(folder, "chk", "Kerr");
    for (const step of [0, 4]) await writeStep(checkpoints, step, { isCheckpoint: true });
    assert.deepEqual(await seriesIn(folder), [0, 2, 4]);
    await writeStep(checkpoints, 0, { isCheckpoint: true, stretch: 1.1 });
    await assertRefused(() => seriesIn(folder), /their iteration 0 is not the same/);
  }));

Deno.test("a job that resumes another in any folder repeats its step, and supplies the later ones", () =>
  inScratch(async (folder) => {
    const [first, second] = ["b", "a"].map((name) => join(folder, name, "Kerrp"));
    for (const step of [0, 2, 4]) await writeStep(first, step);
    await writeStep(second, 2);
    for (const step of [4, 6]) await writeStep(second, step, { stretch: 1.1 });
    assert.deepEqual(await seriesIn(folder), [0, 2, 4, 6]);
    const fingerprint = (path) =>
      using(path, (run) => fingerprintOf(run.load(4), { horizons: [], failures: [] }));
    assert.equal(await fingerprint(folder), await fingerprint(join(folder, "a")));
    assert.notEqual(await fingerprint(folder), await fingerprint(join(folder, "b")));
    await writeStep(second, 2, { stretch: 1.1 });
    await assertRefused(() => seriesIn(folder), /their iteration 2 is not the same/);
  }));

Deno.test("runs on different domains are refused, also as numbered restarts", () =>
  inScratch(async (folder) => {
    await writeStep(join(folder, "output-0000", "Kerrp"), 0);
    await writeStep(join(folder, "output-0001", "Kerrp"), 2, { cells: 16 });
    await assertRefused(() => seriesIn(folder), /the domain's size is 4 × 4 × 4 in one/);
    await writeStep(join(folder, "output-0001", "Kerrp"), 2, { cells: 10, spacing: 0.4 });
    await assertRefused(() => seriesIn(folder), /dx, .* is 1 in one, and 1.6 in the other/);
    // A file that keeps only its finer level is of the same run.
    await writeStep(join(folder, "output-0001", "Kerrp"), 2, { cells: 16, spacing: 0.25 });
    assert.deepEqual(await seriesIn(folder), [0, 2]);
  }));

Deno.test("other initial data are another run, in a numbered restart or a checkpoint too", async () => {
  for (const [name, isCheckpoint] of [["output-0001/Kerrp", false], ["output-0000/Kerr", true]]) {
    await inScratch(async (folder) => {
      for (const step of [0, 2]) await writeStep(join(folder, "output-0000", "Kerrp"), step);
      for (const step of [0, 4]) await writeStep(join(folder, name), step, { isCheckpoint });
      assert.deepEqual(await seriesIn(folder), [0, 2, 4]);
      await writeStep(join(folder, name), 0, { isCheckpoint, stretch: 1.1 });
      await assertRefused(() => seriesIn(folder), /their initial data are not the same/);
    });
  }
});

Deno.test("CarpetX's checkpoints serve beside the restart folders or the output, with that run's parameters", async () => {
  for (const [output, checkpoints] of [["output-0000/bbh", "checkpoints"], [".", "."]]) {
    await inScratch(async (folder) => {
      const write = (name, cells) =>
        writeCarpetXFile(join(folder, `${name}.it00000004.h5`), PATCH, {
          parameters: `CarpetX::ncells_x = ${cells}\n`,
        });
      await write(`${output}/bbh`, 16);
      await write(`${checkpoints}/checkpoint.chkpt`, 16);
      assert.deepEqual(await seriesIn(folder), [4]);
      await write(`${checkpoints}/checkpoint.chkpt`, 14);
      await assertRefused(() => seriesIn(folder), /ncells_x is 1\d in one, and 1\d in the other/);
    });
  }
});

Deno.test("Carpet's two writers in unrelated folders are one run only with the same data", () =>
  inScratch(async (folder) => {
    await writeCarpetFile(join(folder, "a", "adm.h5"), one());
    await writeCarpetFile(join(folder, "b", "adm.xyz.h5"), one());
    assert.equal((await seriesIn(folder)).length, 1);
    await writeCarpetFile(join(folder, "b", "adm.xyz.h5"), one({}, doubled));
    await assertRefused(() => using(folder, (run) => run.load(0)), /several simulations/);
  }));

Deno.test("a fingerprint follows the data wherever they lie, and a stamp follows the files", () =>
  inScratch(async (folder) => {
    const marks = () =>
      using(
        folder,
        (run) => ({
          data: fingerprintOf(run.load(2), { horizons: [], failures: [] }),
          files: run.filesOf(run.saved(2).versions[0])[0].stamp,
        }),
      );
    await writeStep(join(folder, "here", "Kerrp"), 2);
    const before = await marks();
    renameSync(join(folder, "here"), join(folder, "there"));
    const moved = await marks();
    assert.equal(moved.data, before.data);
    assert.deepEqual(await marks(), moved);
    appendFileSync(join(folder, "there", "Kerrp_000002.3d.hdf5"), "more");
    const grown = await marks();
    assert.equal(grown.data, before.data);
    assert.notEqual(grown.files, moved.files);
    await writeStep(join(folder, "there", "Kerrp"), 2, { stretch: 1.1 });
    assert.notEqual((await marks()).data, before.data);
  }));

Deno.test("a folder for each slice costs in proportion to the slices", () => {
  let looks = 0;
  const entries = Array.from({ length: 500 }, (_, iteration) => ({
    get code() {
      looks++;
      return { name: "any" };
    },
    iteration,
    path: `${iteration}/slice.h5`,
    stream: String(iteration),
    isCheckpoint: false,
    lacking: 0,
  }));
  new Runs(() => entries).requireOneHistory();
  assert.ok(looks < 10 * entries.length, `${looks} looks`);
});
