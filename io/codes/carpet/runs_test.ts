import assert from "node:assert/strict";
import { join } from "node:path";
import { computedPatch } from "../../../core/grid/patch.ts";
import { info } from "../../../run/info.ts";
import { altered, assertRefused, HOLE, inScratch } from "../../../tools/test_support.ts";
import { writeCarpetFile } from "../../../tools/writers/carpet.ts";
import { SCHEMES } from "../../cactus/variable_schemes.ts";
import { assertIsHole, doubled, one, PATCH, using } from "../../../tools/reader_test_support.ts";

Deno.test("two simulations that hold one iteration are refused", async () => {
  for (const names of [["a/adm.h5", "b/adm.h5"], ["a.h5", "b.h5"], ["a.h5", "a.file_0.h5"]]) {
    await inScratch(async (folder) => {
      for (const name of names) await writeCarpetFile(join(folder, name), one());
      await assertRefused(() => using(folder, (s) => s.load(0)), /several simulations/);
    });
  }
});

Deno.test("folders may follow one another in time, and may not interleave", () =>
  inScratch(async (folder) => {
    const write = (name: string, iterations: number[]) =>
      writeCarpetFile(
        join(folder, name, "adm.h5"),
        iterations.flatMap((iteration) => one({ iteration })),
      );
    await write("a", [0, 64]);
    await write("b", [96, 192]);
    await using(folder, (s) => s.requireOneHistory());
    await write("a", [0, 64, 128]);
    await assertRefused(() => using(folder, (s) => s.requireOneHistory()), /iterations 96 to 128/);
  }));

Deno.test("two kinds of variables may be saved at different intervals", () =>
  inScratch(async (folder) => {
    const at = (iterations: number[]) => iterations.flatMap((iteration) => one({ iteration }));
    const { variables } = SCHEMES.find((scheme) => scheme.variables[0].startsWith("ML_BSSN"));
    const wide = (part) => ({
      ...part,
      patch: altered(PATCH, (values) => new Float64Array(values.length / 12 * variables.length)),
    });
    await writeCarpetFile(join(folder, "adm.h5"), at([0, 128]));
    await writeCarpetFile(join(folder, "bssn.h5"), at([0, 64, 128, 192]).map(wide), { variables });
    await using(folder, (s) => {
      s.requireOneHistory();
      assert.deepEqual(s.iterations, [0, 64, 128, 192]);
    });
  }));

Deno.test("of two writers, the one that saved the finest level serves", () =>
  inScratch(async (folder) => {
    await writeCarpetFile(
      join(folder, "adm.h5"),
      [0, 1].flatMap((level) => one({}, { ...doubled, level })),
    );
    await writeCarpetFile(join(folder, "3D", "adm.xyz.h5"), one({}, { ...PATCH, level: 3 }));
    await using(folder, (s) => assertIsHole(s.load(0)));
  }));

Deno.test("a restart that was killed between levels yields to an earlier one with the same data", () =>
  inScratch(async (folder) => {
    const file = (restart: number) => join(folder, `output-000${restart}`, "adm.h5");
    await writeCarpetFile(file(0), [...one({}, doubled), ...one({}, { ...PATCH, level: 1 })]);
    await writeCarpetFile(file(1), one({}, doubled));
    await using(folder, (s) => {
      assertIsHole(s.load(0));
      assert.match(s.load(0).warnings[0], /latest restart lacks some levels/);
    });
    await writeCarpetFile(file(1), one());
    assert.equal(await using(folder, (s) => s.load(0).patches.length), 1);
  }));

Deno.test("a recovered job has the symmetries of the first, though its data reach no face", () =>
  inScratch(async (folder) => {
    const parameters = [
      "ReflectionSymmetry::reflection_upper_z = yes\nCoordBase::zmax = 0.01",
      "IO::recover = auto",
    ];
    for (const [job, own] of parameters.entries()) {
      await writeCarpetFile(join(folder, `output-000${job}`, "adm.h5"), one({ iteration: job }), {
        parameters: own,
      });
    }
    const [{ name, plane }] = await using(folder, (s) => s.load(1).symmetries);
    assert.deepEqual([name, plane], ["z", 0.01]);
  }));

Deno.test("a horizon beyond the Cartesian patch, and Cartoon2D's slab, are refused by info too", () =>
  inScratch(async (folder) => {
    const path = join(folder, "adm.h5");
    const core = computedPatch(HOLE.slice.values, {
      origin: [-1, -1.3, -1],
      spacing: [0.1, 0.1, 0.1],
      size: [23, 23, 23],
    });
    await writeCarpetFile(path, one({ map: 0 }, core));
    assert.match((await info([path])).analysis.reason, /beyond its Cartesian patch/);
    await writeCarpetFile(path, one(), { parameters: "Cartoon2D::cartoon_active = yes" });
    assert.match((await info([path])).analysis.reason, /axisymmetric slab/);
  }));
