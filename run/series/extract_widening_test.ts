import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { boxOfSize, countOf } from "../../core/slice/box.ts";
import { computedPatch } from "../../core/grid/patch.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { gridSnapshot } from "../../io/grids/grid_snapshot.ts";
import { statedBy } from "../../io/catalog/domain.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { assertClose, inScratch } from "../../tools/test_support.ts";
import { analyzeIteration, analyzeLoaded } from "../slice/iteration.ts";
import { keepExtract } from "./extract.ts";

const MASS = 2.2;
const NO_FILES = { name: "the test", warnings: [], contents: { listing: { files: [] } } };
const { values } = brillLindquist([{ mass: MASS, position: [0.013, -0.021, 0] }]).slice;
/** Two levels above a reflection. The horizon's radius is 11 cells of the finer. */
const PATCHES = [0.2, 0.1].map((dx, level) =>
  computedPatch(values, {
    origin: [-23.5 * dx, -23.5 * dx, dx / 2],
    spacing: [dx, dx, dx],
    size: [48, 48, 24],
  }, level)
);

function pointsIn(patches) {
  return patches.reduce((sum, { size }) => sum + countOf(boxOfSize(size)), 0);
}

/** Extracts for a result whose horizon was changed, and gives the number of points that are kept. */
function pointsKept(change) {
  return inScratch(async (folder) => {
    const snapshot = gridSnapshot({
      time: 0.3,
      description: "made up",
      precision: "double",
      warnings: [],
      domain: statedBy(["z"], "the parameters"),
      patches: PATCHES,
    });
    const loaded = { ...snapshot, ...snapshot.assemble({ name: "the test" }), iteration: 96 };
    const result = analyzeLoaded(NO_FILES, loaded, { quick: true });
    const { area } = structuredClone(result.horizons[0]);
    change(result.horizons[0]);
    const path = join(folder, "extract.h5");
    await keepExtract(path, { loaded, result, options: {} });
    assert.deepEqual(readdirSync(folder), ["extract.h5"]);
    return await withCatalog([path], (catalog) => {
      const { horizons } = analyzeIteration(catalog, 96, { quick: true });
      assert.equal(horizons.length, 1);
      assertClose(horizons[0].area.value / (16 * Math.PI * MASS ** 2), 1, 1e-4);
      assertClose(horizons[0].area.value / area.value, 1, 1e-9);
      return pointsIn(catalog.load(96).patches);
    });
  });
}

/** The region around so small a surface cuts through the true horizon. */
function shrunk(factor: number) {
  return ({ surface }) => surface.radius = surface.radius.map((part) => factor * part);
}

/** Half a cube, about a sphere of this radius in cells and 8 cells more. */
function pointsAround(radius: number) {
  return 4 * (radius + 8) ** 3;
}

Deno.test("keepExtract() widens an extract that lacks the horizon, and no further than it must", async () => {
  for (const [factor, widening] of [[1, 1], [0.27, 2], [0.11, 5]]) {
    const kept = await pointsKept(shrunk(factor));
    // The box ends on whole cells, which changes its volume by up to 12%.
    assertClose(kept / pointsAround(11 * factor * widening), 1, 0.12, `at ${factor}`);
  }
});

Deno.test("keepExtract() keeps the whole slice where no region gives the same horizon", async () => {
  const changes = [
    shrunk(0.02),
    ({ area }) => area.value *= 1.01,
    (horizon) => horizon.inner = true,
  ];
  for (const change of changes) assert.equal(await pointsKept(change), pointsIn(PATCHES));
});
