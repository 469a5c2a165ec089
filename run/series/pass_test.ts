import assert from "node:assert/strict";
import {
  cpSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { computedPatch } from "../../core/grid/patch.ts";
import { writeSliceFile } from "../../io/codes/slice_file/writer.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { kerrIsotropic } from "../../synthetic/kerr_isotropic.ts";
import { writeDump } from "../../tools/writers/athenak.ts";
import { writeCarpetFile } from "../../tools/writers/carpet.ts";
import { writeChomboFile } from "../../tools/writers/chombo.ts";
import { using } from "../../tools/reader_test_support.ts";
import { assertClose, assertRefused, inScratch, patchOf } from "../../tools/test_support.ts";
import { toEvolved } from "../../validate/evolved_fields.ts";
import { runSeries } from "./pass.ts";

const AXIS = [0.36, -0.48, 0.8];
const holeOf = (mass) => kerr({ mass, spin: 0.4, axis: AXIS, center: [0.137, -0.213, 0.071] });

function writeStep(run, step, mass = 0.8, labels = { iteration: 10 * step }) {
  const path = join(run, `s${10 * step}.h5`);
  return writeSliceFile(path, patchOf(holeOf(mass), 0.25), { ...labels, time: step });
}

/** The counts of the analysed, kept, broken and pending slices. */
async function follow(paths, out, more = {}) {
  const options = { quick: true, lmax: 6 };
  const outcome = await runSeries({ paths: [paths].flat(), out, options, ...more });
  if (outcome.pending + outcome.broken === 0 && !more.warns) assert.deepEqual(outcome.warnings, []);
  return [outcome.analysed, outcome.kept, outcome.broken, outcome.pending];
}

/** By iteration. A gap gives its kind. */
function assertMasses(out, expected) {
  const steps = [...new SeriesFolder(out).steps()];
  assert.deepEqual(steps.map(({ iteration }) => String(iteration)), Object.keys(expected));
  for (const { iteration, result, gap } of steps) {
    if (gap) assert.equal(gap.kind, expected[iteration]);
    else assertClose(result.horizons[0].mass.value, expected[iteration], 5e-3);
  }
}

function inRun(test) {
  return () => inScratch((folder) => test(join(folder, "run"), join(folder, "out"), folder));
}

Deno.test(
  "steps that a restart rewrites in its own folder are done again, and no others",
  inRun(async (run, out) => {
    const write = (iteration, mass, { cells = 24, isCheckpoint = false } = {}) =>
      writeChomboFile(join(run, `Kerr${isCheckpoint ? "" : "p"}_00000${iteration}.3d.hdf5`), {
        values: (points) =>
          toEvolved(
            holeOf(mass).slice.values(points.map((x) => x - 3)),
            { traceWeights: [1] },
            (f) => 1 / f,
          ),
        spacing: 0.25,
        cells,
        isCheckpoint,
        levels: [[{ lo: [0, 0, 0], hi: [23, 23, 23] }]],
        iteration,
      });
    for (const step of [0, 1, 2]) await write(step, 0.8);
    assert.deepEqual(await follow(run, out), [3, 0, 0, 0]);
    await write(1, 0.85);
    await write(2, 0.8);
    assert.deepEqual(await follow(run, out), [1, 2, 0, 0]);
    assertMasses(out, { 0: 0.8, 1: 0.85, 2: 0.8 });

    // A checkpoint that outlives the plot file is no new data, though it does not hold the same digits.
    await write(0, 0.8000001, { isCheckpoint: true });
    rmSync(join(run, "Kerrp_000000.3d.hdf5"));
    assert.deepEqual(await follow(run, out), [0, 3, 0, 0]);

    // No slice is left to vouch for the run. One outside the range is not left as it was.
    rmSync(join(run, "Kerr_000000.3d.hdf5"));
    for (const step of [1, 2]) await write(step, 0.9);
    assert.deepEqual(await follow(run, out, { to: 1 }), [2, 1, 0, 0]);
    assertMasses(out, { 0: 0.8, 1: 0.9, 2: 0.9 });

    rmSync(run, { recursive: true });
    await write(3, 0.8, { cells: 32 });
    await assertRefused(() => follow(run, out), /other data.*the domain's size/);
  }),
);

Deno.test(
  "a change under the horizon is seen, though the fingerprint's samples miss it",
  inRun(async (run, out) => {
    const lattice = { origin: [-4.5, -4.5, -4.5], spacing: [0.25, 0.25, 0.25], size: [40, 40, 40] };
    const write = (mass) => {
      // Only the planes that the fingerprint skips, nine of every ten, have the new mass.
      const values = (points) => {
        const [old, renewed] = [0.8, mass].map((m) => holeOf(m).slice.values(points));
        const isSampled = (k) => Math.round((points[3 * Math.floor(k / 12)] + 4.5) * 4) % 10 === 0;
        return old.map((value, k) => isSampled(k) ? value : renewed[k]);
      };
      return writeSliceFile(join(run, "s.h5"), computedPatch(values, lattice), { iteration: 0 });
    };
    const excerpt = () => using(run, (catalog) => catalog.load(0).excerpt());
    await write(0.8);
    await follow(run, out);
    const before = await excerpt();
    await write(0.8001);
    assert.deepEqual(await follow(run, out), [1, 0, 0, 0]);
    assert.deepEqual(await excerpt(), before);
  }),
);

Deno.test(
  "a last slice that lacks its finest level is pending, and is done again when it is complete",
  inRun(async (run, out) => {
    const level = (iteration, level) => ({
      patch: { ...patchOf(holeOf(0.8), 0.4 / 2 ** level), level },
      component: 0,
      iteration,
      time: iteration,
    });
    const whole = [0, 1].flatMap((iteration) => [level(iteration, 0), level(iteration, 1)]);
    await writeCarpetFile(join(run, "adm.h5"), whole.slice(0, 3));
    assert.deepEqual(await follow(run, out), [1, 0, 0, 1]);
    assert.deepEqual(await follow(run, out, { to: 1 }), [0, 2, 0, 0]);
    await writeCarpetFile(join(run, "adm.h5"), whole);
    assert.deepEqual(await follow(run, out), [1, 1, 0, 0]);
    assert.ok(new SeriesFolder(out).readSlice(1).horizons[0].resolution.levels.includes(1));
  }),
);

Deno.test(
  "deleted input is normal, also where it is all gone or its files are named one by one",
  inRun(async (run, out) => {
    const files = () => readdirSync(run).map((name) => join(run, name));
    for (const step of [0, 1]) {
      await writeStep(run, step, 0.8 + step / 10);
      assert.deepEqual(await follow(files(), out), [1, step, 0, 0]);
      assert.deepEqual(await follow(run, out), [0, step + 1, 0, 0]);
      assert.deepEqual(await follow(files(), out), [0, step + 1, 0, 0]);
      rmSync(files()[0]);
    }
    assert.deepEqual(await follow(run, out), [0, 2, 0, 0]);
    await writeStep(run, 2);
    truncateSync(files()[0], 5000);
    assert.deepEqual(await follow(run, out), [0, 2, 1, 0]);
    assertMasses(out, { 0: 0.8, 10: 0.9 });
  }),
);

Deno.test(
  "a run may move, but another is refused, even with the same initial data",
  inRun(async (run, out, folder) => {
    const [moved, other] = ["moved", "other"].map((name) => join(folder, name));
    for (const step of [0, 1]) await writeStep(run, step);
    await follow(run, out);
    const { mtimeMs } = statSync(join(out, "slices", "000000010.json"));
    cpSync(run, other, { recursive: true });
    await writeStep(other, 1, 0.9);
    await assertRefused(() => follow(other, out), /other data.*iteration 10 is not the same/);
    rmSync(other, { recursive: true });
    await writeStep(other, 2);
    await assertRefused(() => follow(other, out), /other data.*no slice in common/);
    renameSync(run, moved);
    for (const _ of [1, 2]) assert.deepEqual(await follow(moved, out), [0, 2, 0, 0]);
    assert.equal(statSync(join(out, "slices", "000000010.json")).mtimeMs, mtimeMs);
    await writeStep(moved, 0, 0.9);
    await assertRefused(() => follow(moved, out), /other data.*with which the run began/);
  }),
);

Deno.test(
  "of two runs that start at once on one folder, one is refused",
  inRun(async (_, out, folder) => {
    const masses = [0.8, 0.9];
    const runs = masses.map((mass) => join(folder, `run-${mass}`));
    for (const [k, run] of runs.entries()) {
      await writeStep(run, 0);
      await writeStep(run, 1, masses[k]);
    }
    const ends = await Promise.allSettled(runs.map((run) => follow(run, out)));
    const winner = ends.findIndex(({ status }) => status === "fulfilled");
    assert.match(ends[1 - winner].reason.message, /made from other data/);
    assertMasses(out, { 0: 0.8, 10: masses[winner] });
  }),
);

Deno.test(
  "slices without an iteration keep their numbers when earlier ones are deleted",
  inRun(async (run, out) => {
    const write = async (step) => {
      await writeStep(run, step, 0.8 + step / 50, { iteration: 0 });
      // The writer always gives an iteration, so the attribute is removed.
      const path = join(run, `s${10 * step}.h5`);
      const { default: h5wasm } = await import("h5wasm/node");
      await h5wasm.ready;
      const file = new h5wasm.File(path, "a");
      file.delete_attribute("iteration");
      file.close();
    };
    for (const step of [0, 2]) await write(step);
    await follow(run, out);
    for (const name of ["s0.h5", "s20.h5"]) rmSync(join(run, name));
    await write(3);
    assert.deepEqual(await follow(run, out), [1, 2, 0, 0]);
    assertMasses(out, { 0: 0.8, 1: 0.84, 2: 0.86 });
    await write(1);
    assert.deepEqual(await follow(run, out, { extract: true }), [2, 2, 0, 0]);
    const timesIn = (path) =>
      [...new SeriesFolder(path).steps()].map(({ iteration, result }) => [iteration, result.time]);
    assert.deepEqual(timesIn(out), [[0, 0], [3, 1], [1, 2], [2, 3]]);
    await follow(join(out, "data"), `${out}-again`);
    assert.deepEqual(timesIn(`${out}-again`).map(([, time]) => time), [1, 3]);
  }),
);

Deno.test(
  "a dump of AthenaK counts once, whatever its tracker's file makes of its iteration",
  inRun(async (run, out, folder) => {
    const hole = kerrIsotropic({
      mass: 1.3,
      spin: 0.5,
      axis: AXIS,
      center: [0.137, -0.113, 0.071],
    });
    writeDump(run, {
      values: hole.slice.values,
      center: [0.1, -0.1, 0.05],
      reach: 0.9,
      points: 24,
    });
    const track = join(run, "run.co_0.txt");
    const rows = readFileSync(track);
    rmSync(track);
    await follow(run, out);
    assertMasses(out, { 3: 1.3 });

    // Version 0.1.0 stored only a digest, and numbered a dump without a row by its count too.
    const old = new SeriesFolder(join(folder, "old"));
    cpSync(out, old.path, { recursive: true });
    old.writeSlice({ ...old.readSlice(3), source: { restart: -1, digest: "0123456789abcdef" } });
    writeFileSync(track, "16 2 0.1 -0.1 0.05 0 0 0\n17 2.125 0.1 -0.1 0.05 0 0 0\n");
    assert.deepEqual(await follow(run, old.path), [1, 0, 0, 0]);
    assertMasses(old.path, { 3: 1.3 });

    writeFileSync(track, rows);
    assert.deepEqual(await follow(run, out), [1, 0, 0, 0]);
    rmSync(track);
    assert.deepEqual(await follow(run, out), [0, 1, 0, 0]);
    assertMasses(out, { 8: 1.3 });
  }),
);
