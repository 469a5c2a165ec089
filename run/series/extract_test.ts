import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { computedPatch } from "../../core/grid/patch.ts";
import { sumOver, tabulate } from "../../core/math/arrays.ts";
import { distance, vectorAt } from "../../core/math/vector.ts";
import { boxOfSize, countOf, grown } from "../../core/slice/box.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { gridSnapshot } from "../../io/grids/grid_snapshot.ts";
import { statedBy } from "../../io/catalog/domain.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { kerrIsotropic } from "../../synthetic/kerr_isotropic.ts";
import { assertClose, assertRefused, inScratch } from "../../tools/test_support.ts";
import { analyzeIteration, analyzeLoaded } from "../slice/iteration.ts";
import { keepExtract } from "./extract.ts";

const CENTER = [0.013, -0.021, 0.037];
const SPINNING = kerrIsotropic({ mass: 0.9, spin: 0.4, axis: [0.3, -0.5, 0.8], center: CENTER });
const NO_FILES = { name: "the test", warnings: [], contents: { listing: { files: [] } } };

/** The cells of one spacing between two corners. */
function cells(values, spacing, lo, hi, level = 0) {
  return computedPatch(values, {
    origin: lo.map((x) => x + spacing / 2),
    spacing: [spacing, spacing, spacing],
    size: lo.map((x, i) => Math.round((hi[i] - x) / spacing)),
  }, level);
}

function cube(values, spacing, half, level = 0) {
  return cells(values, spacing, [-half, -half, -half], [half, half, half], level);
}

function holesAt(...holes) {
  return brillLindquist(holes.map(([mass, ...position]) => ({ mass, position }))).slice.values;
}

function loadedFrom(grids) {
  const about = { time: 0.1 + 0.2, description: "made up", precision: "double", warnings: [] };
  const snapshot = gridSnapshot({ ...about, domain: { symmetries: [], cell: [] }, ...grids });
  return { ...snapshot, ...snapshot.assemble({ name: "the test" }), iteration: 96 };
}

function pointsIn(patches) {
  return sumOver(patches.length, (k) => countOf(boxOfSize(patches[k].size)));
}

function codesOf({ warnings }) {
  return warnings.map(({ code }) => code);
}

/** Extracts at the usual order, and compares with the whole data under other options. */
function assertKept(grids, options, { horizons = 1, share = 1, bars = 1e-3 } = {}) {
  return inScratch(async (folder) => {
    const path = join(folder, "extract.h5");
    const loaded = loadedFrom(grids);
    const result = analyzeLoaded(NO_FILES, loaded, { keep: "all", quick: true });
    await keepExtract(path, { loaded, result, options: {} });
    assert.deepEqual(readdirSync(folder), ["extract.h5"]);
    const whole = analyzeLoaded(NO_FILES, loaded, { keep: "all", ...options });
    return await withCatalog([path], (catalog) => {
      const part = analyzeIteration(catalog, 96, { keep: "all", ...options });
      assert.equal(whole.horizons.length, horizons);
      assert.deepEqual(part.horizons.map(codesOf), whole.horizons.map(codesOf));
      assert.deepEqual([part.time, part.failures, part.warnings], [whole.time, [], whole.warnings]);
      const source = { symmetrySource: null };
      assert.deepEqual({ ...part.settings, ...source }, { ...whole.settings, ...source });
      whole.horizons.forEach(({ area, center, resolution }, k) => {
        const kept = part.horizons[k];
        assertClose(kept.area.value, area.value, bars * area.error, "the area");
        assertClose(kept.area.error / area.error, 1, 10 * bars, "the ratio of the bars");
        assertClose(distance(kept.center, center), 0, 1e-6, "the shift");
        assert.deepEqual(kept.resolution.levels, resolution.levels);
      });
      const kept = pointsIn(catalog.load(96).patches) / pointsIn(grids.patches);
      assert.ok(kept <= share, `a share of ${kept} is kept`);
      return { whole, part };
    });
  });
}

Deno.test("keepExtract() keeps enough for order 8, and the warnings, and no more", async () => {
  const { values } = SPINNING.slice;
  const patches = [cube(values, 0.16, 4.8), cube(values, 0.08, 2.4, 1)];
  await assertKept({ patches, warnings: ["Level 2 is at a time t ≠ 0.3"] }, { order: 8 }, {
    share: 0.06,
  });
});

Deno.test("keepExtract() keeps the fine cells from which covered ones are rebuilt", async () => {
  const { values } = SPINNING.slice;
  // As in a code that averages, the coarse cells under the fine box are wrong.
  const spoiled = (points) =>
    values(points).map((x, k) => points[3 * Math.floor(k / 12)] < 0.2 ? 1.01 * x : x);
  const patches = [cube(spoiled, 0.1, 2), cells(values, 0.05, [-2, -2, -2], [0.2, 2, 2], 1)];
  const grids = { patches, restricts: true };
  const { part } = await assertKept(grids, { order: 6 }, { share: 0.7 });
  assert.deepEqual(part.horizons[0].resolution.levels, [0, 1]);
  assertClose(part.horizons[0].area.value / SPINNING.exact.area, 1, 1e-3);
});

Deno.test("keepExtract() folds a horizon by mirrors off the origin, and by turns", async () => {
  const values = holesAt([0.9, 0.013, 3.2, 1.6]);
  const reflections = statedBy(["y=0", "y=3.2", "z=1.6"], "the parameters");
  const patches = [cells(values, 0.08, [-1.6, 0, 1.6], [1.6, 3.2, 3.2])];
  // Only the reflections through the hole are true, so they are taken on trust.
  await assertKept({ patches, domain: reflections, isExtract: true }, {}, { share: 0.2 });
  const quarter = [cells(holesAt([0.9, 0, 0, 0.037]), 0.08, [0, 0, -2], [2, 2, 2])];
  const domain = statedBy(["rot90"], "the parameters");
  await assertKept({ patches: quarter, domain }, {}, { share: 0.25 });
});

Deno.test("keepExtract() keeps both parts of a horizon that a periodic face cuts", async () => {
  const wrapped = (points) => points.map((x, k) => k % 3 === 1 && x > 2 ? x - 4 : x);
  const values = (points) => SPINNING.slice.values(wrapped(points));
  const patches = [cells(values, 0.08, [-2, 0, -2], [2, 4, 2])];
  await assertKept({ patches, domain: { symmetries: [], cell: [{ axis: 1, lo: 0, hi: 4 }] } }, {
    order: 6,
  }, { share: 0.2 });
});

Deno.test("keepExtract() keeps buffer points as such, where no others serve", async () => {
  const patch = cube(SPINNING.slice.values, 0.08, 0.8);
  const whole = boxOfSize(patch.size);
  const patches = [{ ...patch, valid: [grown(whole, -5)], fallback: whole }];
  const { part } = await assertKept({ patches }, {});
  assert.match(JSON.stringify(part.horizons[0].warnings), /ghost or buffer points/);
});

Deno.test("keepExtract() keeps room for stencils that avoid an excised interior", async () => {
  const values = (points) =>
    SPINNING.slice.values(points)
      .map((x, k) => distance(vectorAt(points, Math.floor(k / 12)), CENTER) < 0.25 ? NaN : x);
  await assertKept({ patches: [cube(values, 0.05, 1.5)] }, { order: 8 }, { share: 0.45 });
});

Deno.test("keepExtract() keeps what dates a merger, and the surfaces under a common horizon", async () => {
  const pair = (x) => [cube(holesAt([0.55, x, 0.011, 0.02], [0.45, -x, 0, 0.013]), 0.05, 2)];
  const { whole, part } = await assertKept({ patches: pair(0.42) }, {}, {
    horizons: 2,
    share: 0.45,
  });
  assertClose(part.groups[0].leastExpansion, whole.groups[0].leastExpansion, 2e-3);
  await assertKept({ patches: pair(0.36) }, { unstable: true }, { horizons: 4, share: 0.45 });
});

Deno.test("keepExtract() keeps two islands for a wide pair, and they raise no doubt", async () => {
  const values = holesAt([0.9, 3.013, 0.011, 0.02], [0.5, -2.1, 0.3, 0.013]);
  const patches = [cells(values, 0.06, [-4.8, -2.4, -2.4], [4.8, 2.4, 2.4])];
  await assertKept({ patches }, {}, { horizons: 2, share: 0.06 });
});

Deno.test("keepExtract() turns evolved variables into γ_ij and K_ij of their precision", async () => {
  const adm = holesAt([0.9, ...CENTER]);
  const values = (points) => {
    const metric = adm(points);
    const fields = (p) => [1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, Math.fround(1 / metric[12 * p]), 0];
    return tabulate(14 * points.length / 3, (k) => fields(Math.floor(k / 14))[k % 14]);
  };
  const variables = { factor: (chi) => 1 / chi, traceWeights: [1] };
  const grids = { patches: [cube(values, 0.1, 1.5)], variables, precision: "single" };
  await assertKept(grids, {}, { bars: 0.02 });
});

Deno.test("keepExtract() keeps the data around a companion that is too small to be found", () =>
  inScratch(async (folder) => {
    const path = join(folder, "extract.h5");
    const companion = [3.013, 0.521, -0.337];
    const values = holesAt([0.9, ...CENTER], [0.1, ...companion]);
    const loaded = loadedFrom({ patches: [cells(values, 0.1, [-2, -2, -2], [5, 2, 2])] });
    const result = { ...analyzeLoaded(NO_FILES, loaded, { quick: true }), failures: [] };
    assert.equal(result.horizons.length, 1);
    await keepExtract(path, { loaded, result, options: {} });
    const near = Float64Array.from(companion, (x) => x + 0.3);
    await withCatalog(
      [path],
      (catalog) =>
        assert.deepEqual(
          catalog.load(96).slice.sample(near, "values"),
          loaded.slice.sample(near, "values"),
        ),
    );
  }));

Deno.test("keepExtract() refuses where the data change under it", () =>
  inScratch(async (folder) => {
    let drift = 0;
    const values = (points) => SPINNING.slice.values(points).map((x) => x * (1 + (drift += 1e-18)));
    const loaded = loadedFrom({ patches: [cube(values, 0.1, 1)] });
    const result = analyzeLoaded(NO_FILES, loaded, { quick: true });
    const slice = { loaded, result, options: {} };
    await assertRefused(() => keepExtract(join(folder, "a.h5"), slice), /does not read back/);
  }));
