/** Has conda-forge's `sxs` read the exports of a planted binary, and of any series folders given. */
import { cpSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { range } from "../../core/math/arrays.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { mergeSeries } from "../../run/merge.ts";
import { inScratch, run } from "../shell.ts";
import { binaryAt, MASSES, plantBinary } from "./planted_binary_test_support.ts";

await inScratch(async (scratch) => {
  const python = process.env.SXS_PYTHON ?? join(scratch, "sxs", "bin", "python");
  if (!process.env.SXS_PYTHON) {
    run(["micromamba", "create", "-y", "-p", join(scratch, "sxs"), "-c", "conda-forge", "sxs"]);
  }
  const planted = plantBinary(join(scratch, "planted"), range(0, 270, 10), (time) => time ? 2 : 1);
  await mergeSeries(planted, ["metadata", "sxs"], { referenceTime: 70 });
  const exact = { mass_ratio: MASSES[0] / MASSES[1], chi_eff: binaryAt(70).chiEff };
  const cases: [string, object][] = [[planted.path, exact]];
  for (const source of Deno.args) {
    const folder = new SeriesFolder(join(scratch, `series${cases.length}`));
    cpSync(source, folder.path, { recursive: true });
    // At t = 0 punctures are at rest. The third slice has an orbit, and a row in Horizons.h5.
    const referenceTime = [...folder.steps()][2].result?.time;
    await mergeSeries(folder, ["metadata", "sxs"], { referenceTime });
    cases.push([folder.path, {}]);
  }
  // Optimising its compiled code would take most of the time. It writes into the home folder.
  const env = { HOME: scratch, NUMBA_OPT: "0" };
  console.log(run([python, "tools/checks/sxs_check.py", JSON.stringify(cases)], { env }).trim());
});
