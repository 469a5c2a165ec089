/** The lapse and the shift, from each kind of input to the horizon. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { sliceFromArrays } from "../core/grid/from_arrays.ts";
import { sliceFromFunction } from "../core/grid/from_function.ts";
import { computedPatch, fieldsOf } from "../core/grid/patch.ts";
import { mapFields } from "../core/slice/fields.ts";
import { SAMPLE } from "../core/slice/slice.ts";
import { SYM } from "../core/math/symmetric.ts";
import { ADM_VARIABLES, GAUGES, trueGauge } from "../io/cactus/variable_schemes.ts";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import { kerr } from "../synthetic/kerr.ts";
import { kerrDistorted } from "../synthetic/kerr_distorted.ts";
import { kerrIsotropic } from "../synthetic/kerr_isotropic.ts";
import { latticeAround } from "../synthetic/spacetime.ts";
import { tidal } from "../synthetic/tidal.ts";
import { assertHasGauge, one, using, withGauge } from "../tools/reader_test_support.ts";
import {
  assertAllClose,
  assertClose,
  assertRefused,
  HOLE,
  inScratch,
  patchOf,
} from "../tools/test_support.ts";
import { writeCarpetFile } from "../tools/writers/carpet.ts";
import { deletable } from "./deletable.ts";
import { info } from "./info.ts";
import { runSeries } from "./series/pass.ts";

const LATTICE = latticeAround(HOLE, 0.2);
const GAUGE = mapFields(HOLE.slice.fields, (field) => computedPatch(field, LATTICE));
const TILTED = { mass: 1.3, spin: 0.7, axis: [1, -2, 3], center: [0.1, 0.2, -0.3] };

Deno.test("the gauge of a stationary spacetime leaves γ_ij and the trace of K_ij as they are", () => {
  const point = [1.9, -1.1, 1.3];
  const moved = (i, by) => Float64Array.from(point, (x, k) => x + (k === i ? by : 0));
  const slope = (field, i) =>
    field(moved(i, 1e-5)).map((x, c) => (x - field(moved(i, -1e-5))[c]) / 2e-5);
  for (
    const { slice } of [
      kerr(TILTED),
      kerrIsotropic(TILTED),
      kerrDistorted(TILTED),
      tidal({ mass: 1.3 }),
    ]
  ) {
    const sample = slice.sample(moved(), "curvature");
    const [[lapse], shift] = [slice.fields.lapse(moved()), slice.fields.shift(moved())];
    // ∂_t γ_ij = −2α K_ij + β^k ∂_k γ_ij + γ_kj ∂_i β^k + γ_ik ∂_j β^k
    for (const [i, j] of [[0, 0], [0, 1], [1, 2], [2, 2]]) {
      let rate = -2 * lapse * sample[SAMPLE.k + SYM[3 * i + j]];
      for (const k of [0, 1, 2]) {
        rate += shift[k] * sample[SAMPLE.dMetric + 6 * k + SYM[3 * i + j]] +
          sample[SYM[3 * k + j]] * slope(slice.fields.shift, i)[k] +
          sample[SYM[3 * k + i]] * slope(slice.fields.shift, j)[k];
      }
      assertClose(rate, 0, 1e-8);
    }
  }
});

Deno.test("arrays and functions may have the lapse and the shift", () => {
  const all = withGauge(HOLE.slice.values, HOLE.slice);
  const arrays = fieldsOf(computedPatch(all, LATTICE));
  const data = { ...LATTICE, metric: arrays.slice(0, 6), extrinsicCurvature: arrays.slice(6, 12) };
  assert.deepEqual(sliceFromArrays(data).fields, {});
  assertHasGauge(
    sliceFromArrays({ ...data, lapse: arrays[12], shift: arrays.slice(13) }),
    HOLE,
    1e-4,
  );
  assertHasGauge(
    sliceFromFunction(all, { box: { lo: [-3, -3, -3], hi: [3, 3, 3] }, spacing: 0.2 }),
    HOLE,
    1e-4,
  );
});

Deno.test("the shift is a vector under a reflection and a quarter turn", () =>
  inScratch(async (folder) => {
    const hole = kerr({ mass: 0.8, spin: 0.7 });
    const lattice = { origin: [0.1, 0.1, 0.1], spacing: [0.2, 0.2, 0.2], size: [15, 15, 15] };
    const fields = mapFields(hole.slice.fields, (field) => computedPatch(field, lattice));
    await writeSliceFile(join(folder, "a.h5"), computedPatch(hole.slice.values, lattice), {
      fields,
    });
    await using(
      folder,
      (s) => assertHasGauge(s.load(0, { symmetry: ["z", "rot90"] }).slice, hole, 2e-4),
    );
  }));

Deno.test("Z4c's lapse is stored less 1, unless the data say otherwise", () => {
  const { lapse } = GAUGE;
  const box = { lo: [3, 3, 3], hi: [4, 4, 4] };
  const less = computedPatch(
    (points) => HOLE.slice.fields.lapse(points).map((x) => x - 1),
    LATTICE,
  );
  for (const patch of [lapse, less]) {
    assertAllClose(trueGauge(["Z4C::alphaG"], [patch])[0].read(box, 1), lapse.read(box, 1), 1e-15);
  }
});

Deno.test("Carpet's own files of the gauge serve, go into the extracts, and only then may be deleted", () =>
  inScratch(async (folder) => {
    const [run, out] = ["run", "out"].map((name) => join(folder, name));
    const write = (name, patch, variables, time = 0) =>
      writeCarpetFile(join(run, `${name}.h5`), one({ time }, patch), { variables });
    const follow = () =>
      runSeries({ paths: [run], out, extract: true, options: { quick: true, lmax: 8 } });
    await write("adm", patchOf(HOLE), ADM_VARIABLES);
    assert.deepEqual((await info([run])).analysis.fields, []);
    await follow();
    await write("lapse", GAUGE.lapse, GAUGES[0].lapse);
    await write("shift", GAUGE.shift, GAUGES[0].shift, 0.5);
    assert.deepEqual((await deletable(out, { finished: true })).paths, [join(run, "adm.h5")]);
    await using(
      run,
      (s) =>
        assertRefused(
          () => s.load(0).slice.fields.shift(Float64Array.of(1, 1, 1)),
          /at the time 0.5 in .*shift\.h5/,
        ),
    );
    assert.equal((await follow()).analysed, 1);
    assert.deepEqual(
      (await deletable(out, { finished: true })).paths,
      ["adm.h5", "lapse.h5"].map((name) => join(run, name)),
    );
    await write("shift", GAUGE.shift, GAUGES[0].shift);
    await follow();
    await using(
      new SeriesFolder(out).extractPath(0),
      (s) => assertHasGauge(s.load(0).slice, HOLE, 1e-4),
    );
    assert.equal((await deletable(out, { finished: true })).paths.length, 3);
  }));
