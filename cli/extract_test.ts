import assert from "node:assert/strict";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { computedPatch } from "../core/grid/patch.ts";
import { temporaryFor } from "../io/atomic_write.ts";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import { runSeries } from "../run/series/pass.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { assertClose, assertRefused, inScratch, quasilocal } from "../tools/test_support.ts";

const LATTICE = { origin: [-1.25, -1.25, -1.25], spacing: [0.1, 0.1, 0.1], size: [26, 26, 26] };
const options = { quick: true };

/** A hole of this mass, or flat space. */
function save(run, iteration, mass) {
  const flat = (points) =>
    new Float64Array(4 * points.length).map((_, k) => +[0, 3, 5].includes(k % 12));
  const values = mass
    ? brillLindquist([{ mass, position: [0.013, -0.021, 0.037] }]).slice.values
    : flat;
  const patch = computedPatch(values, LATTICE);
  return writeSliceFile(join(run, `${iteration}.h5`), patch, { iteration, time: iteration / 2 });
}

function extractsIn(out) {
  return readdirSync(join(out, "data")).sort().map((name) => parseInt(name));
}

function countsOf({ analysed, kept, broken, pending }) {
  return [analysed, kept, broken, pending];
}

/** The masses that a series of the extracts gives. */
async function assertMasses(out, expected) {
  await inScratch(async (again) => {
    await runSeries({ paths: [join(out, "data")], out: again, options });
    const steps = [...new SeriesFolder(again).steps()];
    assert.equal(steps.length, expected.length);
    steps.forEach(({ result }, k) => assertClose(result.horizons[0].mass.value, expected[k], 1e-3));
  });
}

Deno.test("--extract reaches the slices that were done before, by threads and shards", () =>
  inScratch(async (run) => {
    // Within the run's folder, the extracts must not pass for its output.
    const out = join(run, "horizons");
    for (const [k, mass] of [0.9, 0.92, 0, 0.94, 0.96].entries()) await save(run, k, mass);
    await runSeries({ paths: [run], out, options });
    rmSync(join(run, "1.h5"));
    const series = (...flags) => quasilocal("series", run, "--out", out, "--quick", ...flags);
    assert.match(series("--extract", "--shard", "0/2").stdout, /Analysed 1 slices; 1 were/);
    const merged = quasilocal("merge", out);
    assert.equal(merged.status, 1);
    assert.match(merged.stderr, /Iteration 1, 3, 4 has a result, but its extract is missing/);

    const { status, stdout, stderr } = series("--jobs", "2", "--strict");
    assert.equal(status, 1, stderr);
    assert.match(stdout, /Analysed 2 slices; 3 were.*\n.*contains 3 extracts/);
    assert.match(stdout, /Nothing is kept of iteration 2, where no horizon/);
    assert.match(stderr, /--strict: Iteration 1: the extract is missing/);
    assert.deepEqual(extractsIn(out), [0, 3, 4]);
    await assertMasses(out, [0.9, 0.94, 0.96]);
  }));

Deno.test("an extract follows its slice when that is rewritten, and is missed when damaged", () =>
  inScratch(async (folder) => {
    const [run, out] = ["run", "out"].map((name) => join(folder, name));
    const request = { paths: [run], out, options, extract: true };
    for (const k of [0, 1, 2, 3]) await save(run, k, 0.9);
    await runSeries(request);
    await save(run, 1, 1.1);
    await save(run, 2, 0);
    const damaged = join(out, "data", "000000003.h5");
    truncateSync(damaged, 5000);
    assert.deepEqual(countsOf(await runSeries(request)), [2, 1, 1, 0]);
    rmSync(damaged);
    assert.deepEqual(countsOf(await runSeries(request)), [1, 2, 1, 0]);
    assert.deepEqual(extractsIn(out), [0, 1, 2, 3]);
    await assertMasses(out, [0.9, 1.1, 0.9, 0.9]);
    await assertRefused(
      () => runSeries({ ...request, paths: [join(out, "data")] }),
      /that is the input/,
    );
  }));

Deno.test("a slice whose extract cannot be written keeps its result, and counts as broken", () =>
  inScratch(async (folder) => {
    const [run, out] = ["run", "out"].map((name) => join(folder, name));
    const mine = join(out, "data", "000000000.h5");
    await save(run, 0, 0.9);
    await runSeries({ paths: [run], out, options });
    mkdirSync(join(out, "data"));
    writeFileSync(mine, "mine");
    const refused = quasilocal("series", run, "--out", out, "--quick", "--extract", "--strict");
    assert.equal(refused.status, 1);
    assert.match(refused.stdout, /1 broken/);
    assert.match(refused.stderr, /damaged\. Cannot write .*: it exists and is no extract/);
    assert.equal(readFileSync(mine, "utf8"), "mine");
    assert.equal(new SeriesFolder(out).readSlice(0).horizons.length, 1);
    rmSync(mine);
    assert.deepEqual(countsOf(await runSeries({ paths: [run], out, options })), [1, 0, 0, 0]);
    assert.ok(existsSync(mine));
  }));

Deno.test("the next run clears what a killed one left among the extracts, and nothing else", () =>
  inScratch(async (folder) => {
    const [run, out] = ["run", "out"].map((name) => join(folder, name));
    const request = { paths: [run], out, options, extract: true };
    for (const k of [0, 1, 2]) await save(run, k, 0.9);
    await runSeries({ ...request, to: 0 });
    const [done, redone, busy, gone] = [0, 1, 2, 7].map((k) =>
      temporaryFor(join(out, "data", `00000000${k}.h5`))
    );
    const mine = [join(out, "data", ".mine.tmp"), temporaryFor(join(out, "data", "notes.txt"))];
    const all = [done, redone, temporaryFor(redone), busy, gone, ...mine];
    for (const path of all) writeFileSync(path, "half");
    const yesterday = Date.now() / 1000 - 86_400;
    for (const path of [gone, ...mine]) utimesSync(path, yesterday, yesterday);
    await runSeries({ ...request, to: 1 });
    // Another job may be at work on slice 2.
    assert.deepEqual(all.filter(existsSync), [busy, ...mine]);
    assert.deepEqual(countsOf(await runSeries(request)), [1, 2, 0, 0]);
    assert.deepEqual(all.filter(existsSync), mine);
  }));
