import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Vec3 } from "../core/math/vector.ts";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import manifest from "../package.json" with { type: "json" };
import { kerr } from "../synthetic/kerr.ts";
import { gridPoints, HEADER, writeSpectreHorizons } from "../tools/writers/spectre_surface.ts";
import { assertClose, inScratch, patchOf, quasilocal } from "../tools/test_support.ts";

const MASS = 0.8;
const AREA = 16 * Math.PI * MASS ** 2;

const centerAt = (time: number): Vec3 => [0.13 + 0.3 * time, -0.21, 0.07];

/** Slices at the times 0, 1 and 2, and horizons at 1, 1.5 and 2. */
async function writeRun(folder: string) {
  for (const time of [0, 1, 2]) {
    const patch = patchOf(kerr({ mass: MASS, center: centerAt(time) }));
    await writeSliceFile(join(folder, "run", `${time}.h5`), patch, { iteration: 10 * time, time });
  }
  const observations = [2, 1, 1.5].map((time) => ({
    time,
    points: gridPoints(centerAt(time), () => 2 * MASS, 6),
  }));
  await writeSpectreHorizons(join(folder, "Surfaces.h5"), { "AhA.vol": { lmax: 6, observations } });
  return [join(folder, "run"), "--quick", "--shape", join(folder, "Surfaces.h5")];
}

Deno.test("analyze takes SpECTRE's horizon of the slice's time", () =>
  inScratch(async (folder) => {
    const words = ["analyze", ...await writeRun(folder), "--json"];
    for (const [time, ...flags] of [["1"], ["2", "--time", "2", "--refine"]]) {
      const { status, stdout, stderr } = quasilocal(...words, ...flags);
      assert.equal(status, 0, stderr);
      assert.ok(!(stdout + stderr).includes(HEADER));
      const result = JSON.parse(stdout);
      assert.equal(result.time, Number(time));
      assertClose(result.horizons[0].area.value, AREA, 1e-2);
      assertClose(result.horizons[0].center[0], centerAt(result.time)[0], 1e-3);
    }
    const { status, stderr } = quasilocal(...words, "--time", "0");
    assert.equal(status, 2);
    assert.match(stderr, /slice's time 0 in .*Surfaces\.h5: its 3 times run from 1 to 2/);
  }));

Deno.test("series gives each slice its own surface, and a gap where there is none", () =>
  inScratch(async (folder) => {
    const out = join(folder, "out");
    quasilocal("series", ...await writeRun(folder), "--out", out, "--jobs", "2");
    const series = new SeriesFolder(out);
    assert.match(series.readSlice(0).error, /Cannot find a surface at the slice's time 0/);
    for (const time of [1, 2]) {
      assertClose(series.readSlice(10 * time).horizons[0].center[0], centerAt(time)[0], 1e-12);
    }
    for (const name of readdirSync(out).filter((name) => /\w\./.test(name))) {
      assert.ok(!readFileSync(join(out, name), "utf8").includes(HEADER));
    }
  }));

Deno.test("a result names its software, and its JSON serves as a shape on its own iteration", () =>
  inScratch(async (folder) => {
    const [run] = await writeRun(folder);
    const path = join(folder, "result.json");
    const found = JSON.parse(quasilocal("analyze", run, "--time=2", "--quick", "--json").stdout);
    assert.deepEqual(found.software, { name: manifest.name, version: manifest.version });
    const measure = (result) => {
      writeFileSync(path, JSON.stringify(result));
      return quasilocal("analyze", run, "--shape", path, "--order=6", "--json");
    };
    const { iteration, horizons: [horizon] } = JSON.parse(measure(found).stdout);
    assert.equal(iteration, 20);
    assert.deepEqual(horizon.surface.radius, found.horizons[0].surface.radius);
    assertClose(horizon.area.value / AREA, 1, 1e-4);
    assert.match(measure({ ...found, horizons: [] }).stderr, /result\.json .* contains no horizon/);
    found.horizons[0].surface.radius.pop();
    assert.match(measure(found).stderr, /Cannot read horizons\[0\]\.surface in .*result\.json/);
  }));
