import assert from "node:assert/strict";
import { join } from "node:path";
import { range } from "../../../core/math/arrays.ts";
import { computedPatch } from "../../../core/slice/patch.ts";
import { altered, assertRefused, HOLE, inScratch } from "../../../tools/test_support.ts";
import { writeCarpetFile } from "../../../tools/carpet_writer.ts";
import { assertIsHole, PATCH, using } from "../../../tools/reader_test_support.ts";

/** Slab number `component` of `count` across z. */
function slab(component: number, count: number, iteration = 0) {
  const thickness = PATCH.size[2] / count;
  const patch = computedPatch(HOLE.slice.values, {
    origin: PATCH.origin.with(2, PATCH.origin[2] + component * thickness * PATCH.spacing[2]),
    spacing: PATCH.spacing,
    size: PATCH.size.with(2, thickness),
  });
  return { patch, component, iteration, time: iteration };
}

const piece = (folder: string, index: number) => join(folder, `adm.file_${index}.h5`);

Deno.test("a run may go on in its folder with more or with fewer processes", async () => {
  for (const counts of [[2, 4], [4, 2]]) {
    await inScratch(async (folder) => {
      for (const p of range(0, 3)) {
        const parts = counts.flatMap((count, iteration) =>
          p < count ? [slab(p, count, iteration)] : []
        );
        await writeCarpetFile(piece(folder, p), parts, { processes: counts.find((n) => p < n) });
      }
      await using(folder, (s) => s.iterations.forEach((i) => assertIsHole(s.load(i))));
    });
  }
});

Deno.test("a piece that stops early is refused from there on", () =>
  inScratch(async (folder) => {
    await writeCarpetFile(piece(folder, 0), [slab(0, 2, 0), slab(0, 2, 1)], { processes: 2 });
    await writeCarpetFile(piece(folder, 1), [slab(1, 2, 0)], { processes: 2 });
    await using(folder, (s) => assertIsHole(s.load(0)));
    await assertRefused(
      () => using(folder, (s) => s.load(1)),
      /file_1\.h5: it lacks gxx on level 0/,
    );
  }));

Deno.test("pieces left over from a run on more processes are not used", () =>
  inScratch(async (folder) => {
    for (const p of [0, 1]) await writeCarpetFile(piece(folder, p), [slab(p, 2)], { processes: 2 });
    for (const p of [2, 3]) {
      const old = slab(p, 4), patch = altered(old.patch, (values) => values.map((x) => 2 * x));
      await writeCarpetFile(piece(folder, p), [{ ...old, patch }], { processes: 4 });
    }
    await using(folder, (s) => {
      assert.equal(s.load(0).patches.length, 2);
      assert.match(s.warnings[0], /file_2\.h5: it is left over from a run on 4 processes/);
    });
  }));

Deno.test("the record of the grid shows a missing last component, and allows joined ones", () =>
  inScratch(async (folder) => {
    const region = "region_t(extent=([0,0,0]:[13,14,7]:[1,1,1]/[0,0,0]:[13,14,7]/[14,15,8]/1680)," +
      "outer_boundaries=[[0,0,0],[0,0,0]],map=0,processor=0)";
    const gridStructure = `grid_structure:[[[${region},${region}]]],grid_times:[[[0]]]`;
    await writeCarpetFile(join(folder, "adm.h5"), [slab(0, 1)], { gridStructure });
    await using(folder, (s) => assertIsHole(s.load(0)));
    await writeCarpetFile(join(folder, "adm.h5"), [slab(0, 2)], { gridStructure });
    await assertRefused(() => using(folder, (s) => s.load(0)), /component 1 of gxx on level 0/);
  }));
