import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { analyze } from "../core/analysis/analyze.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import { seriesPage } from "../report/pages/series.ts";
import { kerr } from "../synthetic/kerr.ts";
import { inScratch, recordOf } from "../tools/test_support.ts";
import { mergeSeries } from "./merge.ts";

function measured(mass: number) {
  const hole = kerr({ mass, spin: 0.6, axis: [0.3, -0.5, 0.8], center: [0.137, -0.213, 0.071] });
  return analyze(hole.slice, { shapes: [hole.horizon], lmax: 8, quick: true }).horizons[0];
}

Deno.test("an unstable surface is in the CSV and the report, and in no export of holes", () =>
  inScratch(async (path) => {
    const folder = new SeriesFolder(path);
    const horizons = [measured(0.8), { ...measured(0.75), inner: true, unstable: true }];
    folder.writeManifest({ format: 1, settings: {}, inputs: [], iterations: [0, 1] });
    for (const iteration of [0, 1]) {
      folder.writeSlice(recordOf(iteration, horizons));
    }
    const { summary } = await mergeSeries(folder, ["ahfinder", "qlm", "sxs", "vtk"]);
    const text = (name: string) => readFileSync(join(path, name), "latin1");
    assert.deepEqual([summary.holes.length, summary.remnant.horizon], [1, 1]);
    assert.deepEqual(
      text("series.csv").trim().split("\n").map((line) => line.split(",")).map((row, _, [header]) =>
        `${row[2]} ${row[header.indexOf("unstable")]}`
      ),
      ["horizon unstable", "1 0", "1001 1", "1 0", "1001 1"],
    );
    assert.deepEqual(readdirSync(path).filter((name) => name.endsWith(".gp")), [
      "BH_diagnostics.ah1.gp",
    ]);
    assert.deepEqual([...new Set(text("Horizons.h5").match(/Ah.\.dir/g))], ["AhA.dir"]);
    assert.deepEqual(text("quasilocalmeasures-qlm_scalars..asc").match(/qlm_area\[\d\]/g), [
      "qlm_area[0]",
    ]);
    assert.deepEqual(
      readdirSync(join(path, "vtk")).filter((name) => name.endsWith(".series")).sort(),
      ["ah1.vtk.series", "unstable1001.vtk.series"],
    );
    assert.match(
      seriesPage(folder).map(({ markup }) => markup).join(""),
      /<summary>Unstable surface 1001 /,
    );
  }));

Deno.test("a hole that appears after an unstable surface shifts no number", () =>
  inScratch((path) => {
    const folder = new SeriesFolder(path);
    const first = [measured(0.8), { ...measured(0.75), inner: true, unstable: true }];
    const small = measured(0.2);
    const late = { ...small, center: [9, 0, 0], surface: { ...small.surface, center: [9, 0, 0] } };
    folder.writeManifest({ format: 1, settings: {}, inputs: [], iterations: [0, 1] });
    [first, [...first, late]].forEach((horizons, iteration) =>
      folder.writeSlice(recordOf(iteration, horizons))
    );
    assert.deepEqual(
      [...folder.steps()].map(({ horizons }) =>
        horizons.map(({ number, horizon }) => `${number}${horizon.unstable ? "u" : ""}`).join()
      ),
      ["1,1001u", "1,2,1001u"],
    );
  }));

Deno.test("a VTK export removes its outdated surfaces, and no other file", () =>
  inScratch(async (path) => {
    const folder = new SeriesFolder(path);
    folder.writeManifest({ format: 1, settings: {}, inputs: [], iterations: [0] });
    folder.writeSlice(recordOf(0, [measured(0.8)]));
    mkdirSync(join(path, "vtk"));
    for (const name of ["ah2_000000000.vtk", "ah2.vtk.series", "mine.vtk"]) {
      writeFileSync(join(path, "vtk", name), "");
    }
    await mergeSeries(folder, ["vtk"]);
    assert.deepEqual(readdirSync(join(path, "vtk")).sort(), [
      "ah1.vtk.series",
      "ah1_000000000.vtk",
      "mine.vtk",
    ]);
  }));
