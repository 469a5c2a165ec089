import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { inScratch, patchOf, quasilocal } from "../tools/test_support.ts";

Deno.test("a folder remembers --ringdown-window and --overtones, which are checked", () =>
  inScratch(async (folder) => {
    const [run, out, page] = ["run", "out", "page.html"].map((name) => join(folder, name));
    const patch = patchOf(brillLindquist([{ mass: 1.3, position: [0.01, 0.02, 0.03] }]), 0.1);
    for (const time of [0, 2]) {
      await writeSliceFile(join(run, `${time}.h5`), patch, { iteration: time, time });
    }
    quasilocal("series", run, "--out", out, "--ringdown-window", "0.5,30");
    assert.match(quasilocal("merge", out, "--overtones", "1").stdout, /amplitudes at t = 0.5/);
    quasilocal("merge", out);
    const { amplitudeTime, shearModes } = JSON.parse(
      readFileSync(join(out, "ringdown.json"), "utf8"),
    );
    assert.equal(amplitudeTime, 0.5);
    assert.deepEqual(shearModes[2].overtones.map(({ n }) => n), [0, 1]);
    assert.match(shearModes[2].overtones[1].amplitude.reason, /needs 8 slices/);
    quasilocal("report", out, "--out", page, "--ringdown-window", "1.5,30");
    assert.match(readFileSync(page, "utf8"), /amplitudes at t = 1.5/);
    assert.match(quasilocal("merge", out, "--ringdown-window", "3,1").stderr, /t0 before t1/);
    assert.match(quasilocal("merge", out, "--overtones", "8").stderr, /from 0 to 7/);
    assert.match(
      quasilocal("report", out, "--out", page, "--time", "2", "--overtones", "1").stderr,
      /--overtones in the report of one slice/,
    );
  }));
