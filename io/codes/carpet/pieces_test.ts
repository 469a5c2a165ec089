import assert from "node:assert/strict";
import { join } from "node:path";
import { range } from "../../../core/math/arrays.ts";
import { computedPatch } from "../../../core/grid/patch.ts";
import { RawFile } from "../../containers/bytes.ts";
import { run } from "../../../tools/shell.ts";
import {
  altered,
  assertClose,
  assertRefused,
  COMMAND,
  HOLE,
  inScratch,
} from "../../../tools/test_support.ts";
import { cutInto, writeCarpetFile } from "../../../tools/writers/carpet.ts";
import { assertIsHole, PATCH, using } from "../../../tools/reader_test_support.ts";

/** Slab number `component` of `count` across z. */
function slab(component: number, count: number, iteration = 0) {
  const patch = computedPatch(HOLE.slice.values, cutInto([1, 1, count], PATCH)[component]);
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
      const old = slab(p, 4);
      const patch = altered(old.patch, (values) => values.map((x) => 2 * x));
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

Deno.test("an unchunked level is used whole, though it has the attributes of its first component", () =>
  inScratch(async (folder) => {
    const patch = { ...PATCH, valid: [{ lo: [0, 0, 0], hi: [13, 14, 3] }] };
    const parameters = "IO::out_unchunked = yes\n";
    await writeCarpetFile(join(folder, "adm.h5"), [{ patch, component: 0 }], { parameters });
    await using(folder, (s) => {
      assertIsHole(s.load(0));
      assert.deepEqual(s.load(0).patches[0].valid, [{ lo: [0, 0, 0], hi: [13, 14, 15] }]);
    });
  }));

Deno.test("each process may have a folder of its own", () =>
  inScratch(async (folder) => {
    for (const p of [0, 1]) {
      await writeCarpetFile(piece(join(folder, `proc${p}`), p), [slab(p, 2)], { processes: 2 });
    }
    await using(folder, (s) => assertIsHole(s.load(0)));
  }));

Deno.test("one iteration of a long run is found by a few reads of the file's own index", () =>
  inScratch(async (folder) => {
    const readsOf = async (count: number) => {
      const path = join(folder, `${count}.h5`);
      await writeCarpetFile(path, [slab(0, 1)], { repeats: range(1, count) });
      const { at } = RawFile.prototype;
      let reads = 0;
      RawFile.prototype.at = function (...args) {
        reads++;
        return at.apply(this, args);
      };
      await using(path, (s) => assertIsHole(s.load(7))).finally(() => RawFile.prototype.at = at);
      return reads;
    };
    const [short, long] = [await readsOf(10), await readsOf(2000)];
    assert.ok(long < 3 * short, `${long} reads, against ${short} in a short run`);
  }));

Deno.test("a hole in more pieces than can be open at once is measured as in one", () =>
  inScratch(async (folder) => {
    const lattice = { origin: [-2.5, -2.9, -2.6], spacing: [0.15, 0.15, 0.15], size: [36, 36, 36] };
    const boxes = cutInto([6, 6, 6], lattice);
    for (const [component, box] of boxes.entries()) {
      const parts = [{ patch: computedPatch(HOLE.slice.values, box), component }];
      await writeCarpetFile(piece(folder, component), parts, { processes: boxes.length });
    }
    const command = [Deno.execPath(), ...COMMAND, "analyze", folder, "--quick", "--json"];
    const { horizons } = JSON.parse(
      run(["sh", "-c", 'ulimit -n 128; exec "$@"', "sh", ...command]),
    );
    assertClose(horizons[0].area.value, HOLE.exact.area, 2e-3);
  }));
