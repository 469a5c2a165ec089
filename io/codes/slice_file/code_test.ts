import assert from "node:assert/strict";
import { join } from "node:path";
import { fieldsOf } from "../../../core/slice/patch.ts";
import { assertRefused, inScratch } from "../../../tools/test_support.ts";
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
        const [nx, ny, nz] = PATCH.size, group = file.create_group("fine");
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
