import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range, tabulate } from "../../../core/math/arrays.ts";
import { indicesOf, sizeOf } from "../../../core/slice/box.ts";
import { computedPatch, fieldsOf } from "../../../core/grid/patch.ts";
import { analyzeIteration } from "../../../run/slice/iteration.ts";
import { describe } from "../../../run/info.ts";
import { kerrIsotropic } from "../../../synthetic/kerr_isotropic.ts";
import { assertClose, assertRefused, inScratch, ROOT } from "../../../tools/test_support.ts";
import { writeHdf5 } from "../../containers/hdf5/library.ts";
import { writeSliceFile } from "./writer.ts";
import { assertIsHole, PATCH, using } from "../../../tools/reader_test_support.ts";
import { ADM_VARIABLES } from "../../cactus/variable_schemes.ts";

Deno.test("slice files are read in either order of the axes, and from groups", () =>
  inScratch(async (folder) => {
    await writeSliceFile(join(folder, "zyx.h5"), PATCH, { time: 3.5, iteration: 7 });
    await using(join(folder, "zyx.h5"), (simulation) => {
      assertIsHole(simulation.load(7));
      assert.equal(simulation.timeOf(7), 3.5);
    });
    const write = (version: number, axes: string) =>
      writeHdf5(join(folder, "xyz.h5"), (file) => {
        const [nx, ny, nz] = PATCH.size;
        const group = file.create_group("fine");
        for (
          const [key, value] of Object.entries({ format: "quasilocal-slice", version, axes })
        ) file.create_attribute(key, value);
        for (
          const [key, value] of Object.entries({
            origin: Float64Array.from(PATCH.origin),
            spacing: 0.02,
            level: 3,
          })
        ) group.create_attribute(key, value);
        fieldsOf(PATCH).forEach((field, f) => {
          const data = field.map((_, n) =>
            field[Math.floor(n / (ny * nz)) + nx * (Math.floor(n / nz) % ny + ny * (n % nz))]
          );
          group.create_dataset({ name: ADM_VARIABLES[f].slice(9), data, shape: [nx, ny, nz] });
        });
      });
    await write(1, "xyz");
    await using(join(folder, "xyz.h5"), (simulation) => assertIsHole(simulation.load(0)));
    await write(1, "ijk");
    await assertRefused(() => using(join(folder, "xyz.h5"), (s) => s.load(0)), /"axes" must be/);
    await write(2, "xyz");
    await assertRefused(() => using(join(folder, "xyz.h5"), (s) => s.load(0)), /"version" is 2/);
  }));

const H5PY = join(ROOT, "io", "testdata", "h5py");

Deno.test("h5py's checksums, LZF, byte orders, fill values and Fortran's names are read", async () => {
  const expected = range(0, 11).map((field) =>
    tabulate(120, (n) => field < 11 ? field + Math.floor(n / 7) : n < 60 ? 11 : 0.25)
  );
  for (const name of ["earliest.h5", "latest.h5"]) {
    await using(join(H5PY, name), (simulation) => {
      assert.deepEqual(fieldsOf(simulation.load(0).patches[0]), expected);
    });
  }
});

Deno.test("a changed value under a checksum alone is refused", () =>
  inScratch(async (folder) => {
    const bytes = readFileSync(join(H5PY, "earliest.h5"));
    const path = join(folder, "changed.h5");
    const gxx = Buffer.from(tabulate(120, (n) => Math.floor(n / 7)).buffer);
    assert.ok(bytes.includes(gxx));
    bytes[bytes.indexOf(gxx) + 500] ^= 1;
    writeFileSync(path, bytes);
    await assertRefused(
      () => using(path, (s) => fieldsOf(s.load(0).patches[0])),
      /changed.h5.*damaged/,
    );
  }));

Deno.test("a hole in a hundred boxes is the hole in one", () =>
  inScratch(async (folder) => {
    const path = join(folder, "boxes.h5");
    await writeHdf5(path, (file) => {
      const header = { format: "quasilocal-slice", version: 1, axes: "zyx" };
      for (const [key, value] of Object.entries(header)) file.create_attribute(key, value);
      const [nx, ny, nz] = PATCH.size;
      for (const [k, lo] of indicesOf({ lo: [0, 0, 0], hi: [4, 4, 3] }).entries()) {
        const cut = (shift: number) =>
          [nx / 5, ny / 5, nz / 4].map((n, i) => Math.floor(n * (lo[i] + shift)));
        const box = { lo: cut(0), hi: cut(1).map((end) => end - 1) };
        const values = PATCH.read(box, 1);
        const group = file.create_group(`box ${k}`);
        group.create_attribute(
          "origin",
          tabulate(3, (i) => PATCH.origin[i] + box.lo[i] * PATCH.spacing[i]),
        );
        group.create_attribute("spacing", PATCH.spacing[0]);
        ADM_VARIABLES.forEach((name, f) => {
          const data = values.filter((_, n) => n % 12 === f);
          group.create_dataset({ name: name.slice(9), data, shape: sizeOf(box).toReversed() });
        });
      }
    });
    await using(path, (simulation) => assertIsHole(simulation.load(0)));
  }));

/** One group for each patch. The arrays from `written` on are only made. */
function groupsOf(patches, written = 12) {
  return ((file) => {
    const header = { format: "quasilocal-slice", version: 1, axes: "zyx" };
    for (const [key, value] of Object.entries(header)) file.create_attribute(key, value);
    patches.forEach((patch, k) => {
      const group = file.create_group(`box${k}`);
      const shape = patch.size.toReversed();
      group.create_attribute("origin", Float64Array.from(patch.origin));
      group.create_attribute("spacing", Float64Array.from(patch.spacing));
      group.create_attribute("level", patch.level);
      fieldsOf(patch).forEach((data, f) => {
        const name = ADM_VARIABLES[f].slice(9);
        if (f < written) return group.create_dataset({ name, data, shape });
        const empty = {
          data: new Float64Array(),
          shape: [0, 0, 0],
          maxshape: shape,
          chunks: shape,
        };
        group.create_dataset({ name, ...empty }).resize(shape);
      });
    });
  });
}

const SPINNING = kerrIsotropic({
  mass: 1.3,
  spin: 0.5,
  axis: [1, -2, 3],
  center: [0.013, -0.021, 0.007],
});

function block(origin: number[], step: number, size: number[], level = 0) {
  return computedPatch(SPINNING.slice.values, { origin, spacing: [step, step, step], size }, level);
}

Deno.test("a horizon crosses the levels of a cell-centred tree that has only its leaves", () =>
  inScratch(async (folder) => {
    const leaves = indicesOf({ lo: [-1, -1, -1], hi: [0, 0, 0] }).map((place) => {
      const level = Number(place[0] < 0 && place[1] < 0);
      const cells = 14 << level;
      return block(place.map((k) => k + 0.5 / cells), 1 / cells, [cells, cells, cells], level);
    });
    await writeHdf5(join(folder, "tree.h5"), groupsOf(leaves));
    const { horizons: [{ area, resolution }] } = await using(
      folder,
      (s) => analyzeIteration(s, 0, { quick: true }),
    );
    assertClose(area.value / SPINNING.exact.area, 1, 1e-5);
    assert.deepEqual(resolution.levels, [0, 1]);
  }));

Deno.test("an array with one point along an axis is a plane, and a stack of such is not", () =>
  inScratch(async (folder) => {
    const planes = [0, 0.1].map((y) => block([1, y, 1], 0.1, [30, 1, 60]));
    await writeHdf5(join(folder, "plane.h5"), groupsOf(planes.slice(0, 1)));
    assert.equal((await using(folder, describe)).analysis.possible, false);
    await assertRefused(() => using(folder, (s) => s.load(0)), /plane\.h5: the data are 2D/);
    await writeHdf5(join(folder, "plane.h5"), groupsOf(planes));
    assert.equal((await using(folder, describe)).analysis.possible, true);
  }));

Deno.test("arrays that were made and never written are named", () =>
  inScratch(async (folder) => {
    for (const [written, count] of [[12, 0], [10, 1]]) {
      await writeHdf5(
        join(folder, "early.h5"),
        groupsOf([block([1, 1, 1], 0.1, [8, 8, 8])], written),
      );
      const warnings = await using(folder, (s) => s.load(0).warnings);
      assert.equal(warnings.length, count);
      if (count) {
        assert.match(warnings[0], /early\.h5, nothing was ever written to box0.kyz.*box0.kzz,/);
      }
    }
  }));

Deno.test("in HDF5's latest layout, unwritten arrays show in the size of the file", () =>
  inScratch(async (folder) => {
    const path = join(folder, "swmr.h5");
    const { File, ready } = await import("h5wasm/node");
    await ready;
    const write = (fill) => {
      const file = new File(path, "w", { libver: "latest" });
      fill(file);
      file.close();
    };
    for (const [written, count] of [[12, 0], [10, 1]]) {
      write(groupsOf([block([1, 1, 1], 0.1, [20, 20, 20])], written));
      const warnings = await using(folder, (s) => s.load(0).warnings);
      assert.equal(warnings.length, count);
      if (count) assert.match(warnings[0], /some or all of box0.kyz, box0.kzz,/);
    }
  }));
