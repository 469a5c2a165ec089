import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import {
  assertAllClose,
  assertClose,
  inScratch,
  patchOf,
  quasilocal,
} from "../tools/test_support.ts";

const RATE = 0.1;

/** Two holes, 4 apart, that are turned about a tilted axis from slice to slice. */
function pairAt(time: number) {
  const [cos, sin] = [Math.cos(RATE * time), Math.sin(RATE * time)];
  const at = (r: number) => [0.013 + r * cos, -0.021 + 0.8 * r * sin, 0.017 + 0.6 * r * sin];
  return brillLindquist([{ mass: 1.3, position: at(1.7) }, { mass: 0.9, position: at(-2.3) }]);
}

Deno.test("series, merge and report quote the binary at --reference-time", () =>
  inScratch(async (folder) => {
    const [run, out, page] = ["run", "out", "page.html"].map((name) => join(folder, name));
    const read = (name: string) => readFileSync(join(out, name), "utf8");
    for (const time of [0, 2, 5]) {
      const patch = patchOf(pairAt(time), 0.1);
      await writeSliceFile(join(run, `${time}.h5`), patch, { iteration: time, time });
    }
    const series = quasilocal("series", run, "--out", out, "--quick", "--reference-time", "3");
    assert.match(
      series.stdout,
      /The black holes at t = 3 [^]*The binary at t = 3 [^]*on the coordinates/,
    );
    const { binary, holes } = JSON.parse(read("summary.json"));
    assert.deepEqual([binary.time, holes[0].time], [3, 3]);
    // Each horizon's center lies a little off its puncture.
    assertClose(binary.separation.value, 4, 0.05);
    assertClose(binary.orbitalFrequency.value, RATE, 1e-4);
    const [header, ...rows] = read("orbit.csv").trim().split("\n");
    assert.equal(
      header,
      "time,separation,phase,frequency,separation.error,phase.error,frequency.error",
    );
    assertAllClose(rows.map((row) => Number(row.split(",")[2])), [0, 2 * RATE, 5 * RATE], 1e-4);

    assert.match(quasilocal("merge", out, "--reference-time=1").stdout, /The binary at t = 1 /);
    quasilocal("report", out, "--out", page, "--reference-time", "4.5");
    assert.match(readFileSync(page, "utf8"), /The binary at t = 4.5\b/);

    const late = quasilocal("merge", out, "--reference-time", "6");
    assert.deepEqual([late.status, JSON.parse(read("summary.json")).binary.time], [2, 1]);
    assert.match(late.stderr, /reach from t = 0 to 5/);
    const single = quasilocal("report", out, "--out", page, "--time=2", "--reference-time=2");
    assert.match(single.stderr, /it needs a series/);
  }));
