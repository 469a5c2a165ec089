import assert from "node:assert/strict";
import { join } from "node:path";
import { analyze } from "../../core/analysis/analyze.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { inScratch, recordOf } from "../../tools/test_support.ts";
import { libraryOpener } from "../containers/hdf5/library.ts";
import { SeriesFolder } from "../store/folder.ts";
import { exportSxs, SXS_FILE } from "./sxs_export.ts";

function measured(mass: number, x: number): HorizonResult {
  const hole = kerr({ mass, spin: 0.6, axis: [0.3, -0.5, 0.8], center: [x, -0.213, 0.071] });
  return analyze(hole.slice, { shapes: [hole.horizon], lmax: 8, quick: true }).horizons[0];
}

/** The times of every table, by group. */
async function exportedTimes(path: string, slices: HorizonResult[][]): Promise<unknown> {
  const folder = new SeriesFolder(path);
  const iterations = slices.map((_, k) => k);
  folder.writeManifest({ format: 1, settings: {}, inputs: [], iterations });
  slices.forEach((horizons, k) => folder.writeSlice(recordOf(k, horizons)));
  await exportSxs(folder);
  const file = (await libraryOpener())(join(path, SXS_FILE));
  const timesIn = (table: string): string =>
    file.numbers(table).filter((_, k) => k % file.info(table).shape[1] === 0).join();
  const groups = file.members("/")?.map((group) => [
    group,
    ...new Set(file.members(`/${group}`)?.map((name) => timesIn(`/${group}/${name}`))),
  ]);
  file.close();
  return groups;
}

Deno.test("exportSxs() gives AhA and AhB the times that they share", async () => {
  const a = measured(0.8, 5.1);
  const b = measured(0.6, -4.9);
  await inScratch(async (path) =>
    assert.deepEqual(await exportedTimes(path, [[a, b], [a], [a, b], [b], [a, b], [a]]), [
      ["AhA.dir", "0,2,4"],
      ["AhB.dir", "0,2,4"],
    ])
  );
  await inScratch(async (path) =>
    assert.deepEqual(await exportedTimes(path, [[a], [a], [a]]), [["AhA.dir", "0,1,2"]])
  );
});
