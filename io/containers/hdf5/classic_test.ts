import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { InputError } from "../../../core/errors.ts";
import { tabulate } from "../../../core/math/arrays.ts";
import { inScratch, ROOT, SAMPLE } from "../../../tools/test_support.ts";
import { openSimulation } from "../../simulation.ts";
import { openClassic } from "./classic.ts";
import { libraryOpener, writeHdf5 } from "./library.ts";

const ATTRIBUTES = ["origin", "delta", "iorigin", "time", "active", "cctk_bbox", "name", "absent"];

async function assertSameAsLibrary(path: string) {
  const own = openClassic(path), library = (await libraryOpener())(path);
  assert.deepEqual(own.members("/"), library.members("/"));
  for (const name of own.members("/").filter((key) => !own.members(key))) {
    const { shape } = own.info(name);
    assert.deepEqual(own.info(name), library.info(name));
    for (const key of ATTRIBUTES) {
      assert.deepEqual(own.attribute(name, key), library.attribute(name, key), key);
    }
    const range = (n: number) =>
      fc.tuple(fc.nat(n - 1), fc.nat(n - 1), fc.integer({ min: 1, max: 4 })).map((
        [a, b, step],
      ) => [Math.min(a, b), Math.max(a, b) + 1, step]);
    for (
      const ranges of [
        shape.map((n) => [0, n, 1]),
        ...fc.sample(fc.tuple(...shape.map(range)), { seed: 1, numRuns: 6 }),
      ]
    ) {
      assert.deepEqual(own.read(name, ranges), library.read(name, ranges));
    }
  }
  own.close(), library.close();
}

Deno.test("openClassic() reads real Carpet output as the library does", async () => {
  await assertSameAsLibrary(join(SAMPLE, "admbase-curv.file_1.h5"));
});

Deno.test("and so for GRChombo's records, whole numbers and flat lists", async () => {
  const folder = join(ROOT, "io", "testdata", "grchombo-kerr");
  const path = join(folder, readdirSync(folder).find((name) => name.endsWith(".hdf5")));
  const contentOf = (file) => [
    file.members("/level_0"),
    file.attribute("/level_0", "prob_domain"),
    file.attribute("/level_0/data_attributes", "outputGhost"),
    file.numbers("/level_0/boxes"),
    file.numbers("/level_0/data:offsets=0"),
    file.read("/level_0/data:datatype=0", [[7, 1000, 3]]),
  ];
  const files = [openClassic(path), (await libraryOpener())(path)];
  assert.deepEqual(contentOf(files[0]), contentOf(files[1]));
  for (const file of files) file.close();
});

Deno.test("and so for contiguous, chunked and compressed data, and many datasets", () =>
  inScratch(async (folder) => {
    const path = join(folder, "mixed.h5");
    await writeHdf5(path, (file) => {
      for (let k = 0; k < 300; k++) {
        const shape = k < 6 ? [9, 11, 700] : [2, 3, 4],
          values = tabulate(shape[0] * shape[1] * shape[2], (i) => Math.sin(i + k));
        const storage =
          [{}, { chunks: [2, 3, 4] }, { chunks: [2, 2, 3], compression: "gzip" }][k % 3];
        file.create_dataset({
          name: `d ${k}`,
          data: k % 2 ? values : Float32Array.from(values),
          shape,
          ...storage,
        })
          .create_attribute("iorigin", Int32Array.of(-k, 0, k));
      }
    });
    await assertSameAsLibrary(path);
  }));

Deno.test("a damaged compressed chunk gives an error that names the file", () =>
  inScratch(async (folder) => {
    const paths = ["metric.file_0", "metric.file_1", "curv.file_0", "curv.file_1"].map((name) => {
      const bytes = readFileSync(join(SAMPLE, `admbase-${name}.h5`)),
        path = join(folder, `${name}.h5`);
      writeFileSync(path, name === "curv.file_0" ? bytes.fill(7, 100000, 100100) : bytes);
      return path;
    });
    const simulation = await openSimulation(paths);
    assert.throws(
      () => simulation.load(0).slice.sample(Float64Array.of(0, 0, -0.5), "values"),
      (error) =>
        error instanceof InputError &&
        /curv\.file_0\.h5: the HDF5 file is damaged/.test(error.message),
    );
    simulation.close();
  }));
