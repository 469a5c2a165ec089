import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { tabulate } from "../../../core/math/arrays.ts";
import { assertRefused, inScratch, ROOT, SAMPLE } from "../../../tools/test_support.ts";
import { withCatalog } from "../../catalog/catalog.ts";
import { openClassic } from "./classic.ts";
import { countOf } from "./classic_values.ts";
import { fixedString, libraryOpener, writeHdf5 } from "./library.ts";

const ATTRIBUTES = ["origin", "delta", "iorigin", "time", "active", "cctk_bbox", "name", "absent"];

async function assertSameAsLibrary(path: string) {
  const own = openClassic(path);
  const library = (await libraryOpener())(path);
  const datasetsIn = (group: string): string[] => {
    assert.deepEqual(own.members(group), library.members(group));
    return own.members(group).map((key) => group + key)
      .flatMap((name) => own.members(name) ? datasetsIn(`${name}/`) : [name]);
  };
  for (const name of datasetsIn("/").filter((key) => own.info(key).floatBytes)) {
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

const extent = fc.integer({ min: 1, max: 9 });
const dataset = fc.record({
  groups: fc.array(fc.constantFrom("a", "level 1", "data.0"), { maxLength: 4 }),
  shape: fc.oneof(fc.array(extent, { minLength: 1, maxLength: 3 }), fc.constant([3, 5, 2100])),
  chunk: fc.option(fc.tuple(extent, extent, extent)),
  compression: fc.constantFrom(undefined, "gzip"),
  Values: fc.constantFrom(Float32Array, Float64Array),
  text: fc.stringMatching(/^[a-zé ]{0,20}[a-z]$/),
  isFixed: fc.boolean(),
  Numbers: fc.constantFrom(Int8Array, Uint16Array, Int32Array, Float32Array, Float64Array),
});

function writeVaried(file, datasets) {
  datasets.forEach(({ groups, shape, chunk, compression, Values, text, isFixed, Numbers }, k) => {
    const group = groups.reduce((at, name) => at.get(name) ?? at.create_group(name), file);
    const chunks = chunk && shape.map((n, i) => Math.min(n, n > 9 ? 500 : chunk[i]));
    const data = Values.from(tabulate(countOf(shape), (i) => Math.sin(i + k)));
    const storage = chunks ? { chunks, compression } : {};
    const created = group.create_dataset({ name: `d ${k}`, data, shape, ...storage });
    created.create_attribute("iorigin", Numbers.of(-k, 0, k));
    created.create_attribute("name", text, [], isFixed ? fixedString(text) : undefined);
  });
}

Deno.test("and so for files of any depth, storage, precision and kind of string", () =>
  inScratch(async (folder) => {
    const path = join(folder, "varied.h5");
    const files = fc.array(dataset, { minLength: 1, maxLength: 120, size: "max" });
    await fc.assert(
      fc.asyncProperty(files, async (datasets) => {
        await writeHdf5(path, (file) => writeVaried(file, datasets));
        await assertSameAsLibrary(path);
      }),
      { seed: 1, numRuns: 8 },
    );
  }));

Deno.test("a damaged compressed chunk gives an error that names the file", () =>
  inScratch(async (folder) => {
    const paths = ["metric.file_0", "metric.file_1", "curv.file_0", "curv.file_1"].map((name) => {
      const bytes = readFileSync(join(SAMPLE, `admbase-${name}.h5`));
      const path = join(folder, `${name}.h5`);
      writeFileSync(path, name === "curv.file_0" ? bytes.fill(7, 100000, 100100) : bytes);
      return path;
    });
    await assertRefused(
      () =>
        withCatalog(paths, (s) => s.load(0).slice.sample(Float64Array.of(0, 0, -0.5), "values")),
      /curv\.file_0\.h5: the file is damaged/,
    );
  }));

Deno.test("openClassic() does not look for a dataset where it lay before the file was rewritten", () =>
  inScratch(async (folder) => {
    const path = join(folder, "rewritten.h5");
    for (const names of [["a", "b"], ["b", "a"]]) {
      await writeHdf5(path, (file) => {
        for (const name of names) {
          file.create_dataset({ name, data: Float64Array.of(name.charCodeAt(0)) });
        }
      });
      const file = openClassic(path);
      assert.deepEqual(file.numbers("a"), [97]);
      assert.deepEqual(file.members("/"), ["a", "b"]);
      assert.deepEqual(file.numbers("b"), [98]);
      file.close();
    }
  }));
