import assert from "node:assert/strict";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { computedPatch } from "../../core/grid/patch.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { writeCarpetFile } from "../../tools/writers/carpet.ts";
import { assertClose, inScratch } from "../../tools/test_support.ts";
import { summarize } from "../merge.ts";
import { runSeries } from "./pass.ts";

const MASS = 0.8;
const { slice } = kerr({
  mass: MASS,
  spin: 0.4,
  axis: [0.36, -0.48, 0.8],
  center: [0.137, -0.213, 0],
});
const options = { quick: true, lmax: 6 };

/** Three levels, of which the coarsest reaches 15 masses. */
async function writeRun(run, iterations) {
  mkdirSync(run);
  for (const iteration of iterations) {
    const components = [1, 0.5, 0.25].map((step, level) => {
      const lattice = {
        origin: [-12 * step, -12 * step, -12 * step],
        spacing: [step, step, step],
        size: [25, 25, 25],
      };
      const patch = { ...computedPatch(slice.values, lattice), level };
      return { patch, component: 0, iteration, time: iteration / 8 };
    });
    await writeCarpetFile(join(run, `admbase.it_${iteration}.h5`), components);
  }
}

const summaryIn = (out) => summarize(new SeriesFolder(out)).summary;

Deno.test("a series has the same totals in shards, in an old folder and without its input", () =>
  inScratch(async (scratch) => {
    const [run, whole, parts] = ["run", "whole", "parts"].map((name) => join(scratch, name));
    const paths = [run];
    await writeRun(run, [0, 8]);
    await runSeries({ paths, out: whole, options, extract: true });
    const { totals, radiated, warnings } = summaryIn(whole);
    assertClose(totals.energy.value, MASS, totals.energy.error);
    assertClose(radiated.energy.value, 0, 0.02 * MASS);
    assert.ok(!warnings.some(({ message }) => /beginning/.test(message)));

    await runSeries({ paths, out: parts, options, shard: { index: 1, count: 2 } });
    assert.equal(summaryIn(parts).totals, null);
    await runSeries({ paths, out: parts, options, shard: { index: 0, count: 2 } });
    assert.deepEqual(summaryIn(parts).totals, totals);

    const folder = new SeriesFolder(parts);
    assert.equal(folder.readSlice(8).totals, undefined);
    folder.writeSlice({ ...folder.readSlice(0), totals: undefined });
    assert.match(summaryIn(parts).whyNoTotals, /stored without them/);
    assert.equal((await runSeries({ paths, out: parts, options })).kept, 2);
    assert.deepEqual(summaryIn(parts).totals, totals);

    rmSync(join(run, "admbase.it_0.h5"));
    await runSeries({ paths, out: parts, options });
    assert.deepEqual(summaryIn(parts).totals, totals);

    const again = join(scratch, "again");
    await runSeries({ paths: [join(whole, "data")], out: again, options });
    assert.match(summaryIn(again).whyNoTotals, /an extract keeps only/);
  }));

Deno.test("a series whose first slice is broken takes the next, and says so", () =>
  inScratch(async (scratch) => {
    const [run, out] = ["run", "out"].map((name) => join(scratch, name));
    await writeRun(run, [0, 8]);
    await runSeries({ paths: [run], out, options, shard: { index: 1, count: 2 } });
    new SeriesFolder(out).writeSlice({ format: 1, iteration: 0, error: "It was cut short" });
    rmSync(join(run, "admbase.it_0.h5"));
    await runSeries({ paths: [run], out, options });
    const { totals, warnings } = summaryIn(out);
    assert.equal(totals.iteration, 8);
    assertClose(totals.energy.value, MASS, totals.energy.error);
    assert.ok(warnings.some(({ message }) => /not the run's beginning/.test(message)));
  }));
