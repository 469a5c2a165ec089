import assert from "node:assert/strict";
import { statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeText } from "../../atomic_write.ts";
import { withCatalog } from "../../catalog/catalog.ts";
import { combine, range } from "../../../core/math/arrays.ts";
import { fromAngles, scale, unit } from "../../../core/math/vector.ts";
import { analyzeIteration } from "../../../run/slice/iteration.ts";
import { describe } from "../../../run/info.ts";
import { runSeries } from "../../../run/series/pass.ts";
import { brillLindquist } from "../../../synthetic/brill_lindquist.ts";
import { kerrIsotropic } from "../../../synthetic/kerr_isotropic.ts";
import { writeChomboFile } from "../../../tools/writers/chombo.ts";
import { PATCH, using } from "../../../tools/reader_test_support.ts";
import {
  assertAllClose,
  assertClose,
  assertRefused,
  inScratch,
  ROOT,
} from "../../../tools/test_support.ts";
import { toEvolved } from "../../../validate/evolved_fields.ts";
import { SeriesFolder } from "../../store/folder.ts";
import { writeSliceFile } from "../slice_file/writer.ts";
import { VARIABLES } from "../chombo_variables.ts";

const NAME = "Plot_000000.3d.hdf5";
const box = (lo, hi) => ({ lo, hi });
const cube = (lo, hi) => box([lo, lo, lo], [hi, hi, hi]);
const evolved = ({ slice }) => (points) =>
  toEvolved(slice.values(points), { traceWeights: [1] }, (f) => 1 / f);
const holeAt = (center, axis = [0, 0, -1]) => kerrIsotropic({ mass: 1.3, spin: 0.5, axis, center });
const analyzed = (path, options = {}) =>
  using(path, (s) => analyzeIteration(s, s.firstIteration, { quick: true, ...options }));

/** A domain of side 2.4, with a hole of radius 0.56 near its middle or on a face. */
function content(hole, extra = {}) {
  const boxes = [
    box([0, 0, 0], [3, 23, 23]),
    box([4, 0, 0], [23, 10, 23]),
    box([4, 11, 0], [23, 23, 23]),
  ];
  return { values: evolved(hole), spacing: 0.1, cells: 24, levels: [boxes], ...extra };
}

const TILTED = holeAt([1.213, 1.179, 1.237], fromAngles(0.7, 2));

function assertIs(hole, { horizons, failures }) {
  assert.deepEqual([horizons.length, failures.length], [1, 0]);
  assertClose(horizons[0].area.value / hole.exact.area, 1, 1e-4);
  assertClose(horizons[0].spin.approximateKilling.value, 0.845, 3e-4);
}

Deno.test("GRChombo's own file gives the Kerr hole that was asked for, in grid coordinates", async () => {
  const { horizons: [horizon], warnings } = await analyzed(
    join(ROOT, "io", "testdata", "grchombo-kerr"),
  );
  assertClose(horizon.area.value / (8 * Math.PI * 1.69 * 1.8), 1, 3e-5);
  assertAllClose(horizon.spinVector, scale(unit([1, -2, 3]), 1.014), 1e-4);
  assertAllClose(horizon.center, [4.463, 4.319, 4.437], 1e-5);
  assert.deepEqual(warnings, []);
});

Deno.test("ghosts, further variables and their order change nothing", () =>
  inScratch(async (folder) => {
    const variables = ["lapse", ...VARIABLES.toReversed(), "Ham"];
    await writeChomboFile(join(folder, "a", NAME), content(TILTED));
    await writeChomboFile(join(folder, "b", NAME), content(TILTED, { variables, ghosts: 3 }));
    const plain = await analyzed(join(folder, "a"));
    assertIs(TILTED, plain);
    const other = await analyzed(join(folder, "b"));
    const numbers = ({ horizons: [h] }) => [h.area.value, ...h.spinVector, ...h.center];
    assert.deepEqual([plain.warnings, other.warnings], [[], []]);
    assertAllClose(numbers(other), numbers(plain), 1e-11);
  }));

Deno.test("a mirror on either face comes from a parameter file of any name, or from the flag", async () => {
  for (const [z, line] of [[0, "lo_boundary = 1 1\n # z:\n 2"], [2.4, "hi_boundary=1 1 2"]]) {
    await inScratch(async (folder) => {
      const hole = holeAt([1.213, 1.179, z]);
      const data = join(folder, "hdf5");
      await writeChomboFile(join(data, NAME), content(hole));
      assertIs(hole, await analyzed(data));
      assertIs(hole, await analyzed(data, { symmetry: ["z"] }));
      writeFileSync(
        join(folder, "my run.in"),
        `plot_prefix = "Plot_"\n${line}\n# hi_boundary = 2 2 2`,
      );
      for (const path of [data, folder]) assertIs(hole, await analyzed(path));
      writeFileSync(join(folder, "my run.in"), "lo_boundary = 2 1 1");
      const corrected = await analyzed(folder);
      assertIs(hole, corrected);
      assert.match(
        corrected.warnings[0].message,
        /symmetry x \(from .*my run\.in\) does not match/,
      );
    });
  }
});

Deno.test("between two mirrors a hole is reported once", () =>
  inScratch(async (folder) => {
    const row = range(-20, 20).map((k) => ({ mass: 1, position: [1.213, 1.179, 4.8 * k] }));
    await writeChomboFile(join(folder, NAME), content(brillLindquist(row)));
    writeFileSync(join(folder, "params.txt"), "lo_boundary = 1 1 2\nhi_boundary = 1 1 2");
    const { horizons, failures, settings } = await analyzed(folder);
    assert.deepEqual([horizons.length, failures.length, settings.mirrorPlanes.z.length], [1, 0, 2]);
    assertAllClose(horizons[0].center, [1.213, 1.179, 0], 1e-3);
  }));

Deno.test("means in covered cells do not enter a horizon that crosses levels", () =>
  inScratch(async (folder) => {
    const exact = evolved(TILTED);
    const fine = box([8, 8, 8], [27, 39, 39]);
    const values = (points, level) => {
      if (level === 1) return exact(points);
      const children = range(0, 7).map((k) =>
        exact(points.map((x, n) => x + (k >> n % 3 & 1 ? 0.025 : -0.025)))
      );
      const means = combine(children, Array(8).fill(1 / 8));
      const isCovered = (p) =>
        [0, 1, 2].every((i) =>
          points[3 * p + i] > 0.4 && points[3 * p + i] < 0.05 * (fine.hi[i] + 1)
        );
      return exact(points).map((value, n) => isCovered(Math.floor(n / 14)) ? means[n] : value);
    };
    await writeChomboFile(
      join(folder, NAME),
      content(TILTED, { values, levels: [[cube(0, 23)], [fine]] }),
    );
    const result = await analyzed(folder, { quick: false });
    const [{ area, resolution }] = result.horizons;
    assertIs(TILTED, result);
    assertClose(area.value, TILTED.exact.area, area.error);
    assert.deepEqual(resolution.levels, [0, 1]);
  }));

Deno.test("a common horizon that leaves the saved level is named, and the holes inside are marked", () =>
  inScratch(async (folder) => {
    const pair = brillLindquist(
      [[0.6, 1.03], [0.5, 1.59]].map(([mass, x]) => ({ mass, position: [x, 1.21, 1.19] })),
    );
    const levels = [[box([16, 15, 15], [53, 44, 44])]];
    await writeChomboFile(join(folder, NAME), content(pair, { spacing: 0.04, cells: 60, levels }));
    const { horizons, failures } = await analyzed(folder);
    assert.deepEqual(horizons.map(({ warnings }) => warnings[0].code), [
      "maybe-inner",
      "maybe-inner",
    ]);
    assert.match(failures[0].message, /left the data.*next coarser/);
  }));

Deno.test("a broken file is refused with its cause, is a gap in a series, and yields to a checkpoint", () =>
  inScratch(async (folder) => {
    const run = join(folder, "run");
    const out = join(folder, "out");
    const path = (step) => join(run, `Plot_00000${step}.3d.hdf5`);
    const faults = [
      [{}],
      [{}, /000001\.3d\.hdf5: the file is truncated/],
      [
        { alterOffsets: (list) => list.with(1, list[1] + 14) },
        /000002\.3d\.hdf5: .*offsets do not fit the boxes/,
      ],
      [{ variables: VARIABLES.toSpliced(7, 1) }, /Cannot find A12 in .*000003\.3d\.hdf5/],
    ];
    for (const [iteration, [fault]] of faults.entries()) {
      await writeChomboFile(path(iteration), content(TILTED, { iteration, ...fault }));
    }
    truncateSync(path(1), statSync(path(1)).size - 1000);
    await runSeries({ paths: [run], out, options: { quick: true } });
    const steps = [...new SeriesFolder(out).steps()];
    assert.deepEqual(steps.map(({ gap }) => gap?.kind), [undefined, "broken", "broken", "broken"]);
    for (const step of [1, 2, 3]) {
      assert.match(steps[step].gap.reason, faults[step][1]);
      await assertRefused(() => analyzed(path(step)), faults[step][1]);
    }
    await writeChomboFile(
      join(run, "Chk_000001.3d.hdf5"),
      content(TILTED, { iteration: 1, isCheckpoint: true }),
    );
    assert.match(
      await using(run, (s) => s.load(1).warnings[0]),
      /truncated.*taken from .*Chk_000001/,
    );
    await writeChomboFile(join(run, "Other_000000.3d.hdf5"), content(TILTED));
    await assertRefused(() => analyzed(run), /several simulations/);
  }));

Deno.test("for the default plot file, info names the code and the lines to add", () =>
  inScratch(async (folder) => {
    await writeChomboFile(join(folder, NAME), content(TILTED, { variables: ["chi", "Weyl4_Re"] }));
    const { code, levels, analysis } = await using(folder, describe);
    assert.deepEqual([code, levels[0].pieces, analysis.possible], ["GRChombo", 3, false]);
    assert.match(
      analysis.whatToSave.join(),
      /num_plot_vars = 18, {2}plot_vars = chi h11 .* A33 lapse shift1 shift2 shift3$/,
    );
  }));

Deno.test("a user's slice file beside the code's own output serves, with a warning", () =>
  inScratch(async (folder) => {
    await writeChomboFile(join(folder, NAME), content(TILTED));
    await writeSliceFile(join(folder, "converted.h5"), PATCH);
    await using(folder, (s) => {
      assert.equal(s.load(0).description, "ADM");
      assert.match(s.warnings[0], /passed over/);
    });
  }));

Deno.test("a restart takes another's parameter file, and a named one counts inside a named folder", () =>
  inScratch(async (folder) => {
    const hole = holeAt([1.213, 1.179, 0]);
    await writeChomboFile(join(folder, "output-0001", NAME), content(hole));
    const [right, wrong] = [0, 2].map((k) => join(folder, `output-000${k}`, "params.txt"));
    writeText(right, "lo_boundary = 1 1 2");
    assertIs(hole, await analyzed(folder));
    writeText(wrong, "lo_boundary = 2 1 1");
    const named = await withCatalog(
      [folder, right],
      (s) => analyzeIteration(s, s.firstIteration),
    );
    assertIs(hole, named);
  }));

Deno.test("GRTresna's parameter file codes a mirror as 1, and GRChombo's does not", () =>
  inScratch(async (folder) => {
    const hole = holeAt([1.213, 1.179, 0]);
    const data = join(folder, "Outputs", "InitialDataFinal.3d.hdf5");
    await writeChomboFile(data, content(hole));
    const lines = "output_filename = InitialDataFinal.3d.hdf5\nlo_boundary = 0 0 1\n";
    writeText(join(folder, "params.txt"), `${lines}is_periodic = 0 0 0`);
    const sourceIn = (path) => using(path, (s) => s.load(0).symmetries[0].source);
    for (const path of [folder, data]) assert.match(await sourceIn(path), /params.txt$/);
    writeText(join(folder, "params.txt"), `${lines}isPeriodic = 0 0 0`);
    assert.equal(await sourceIn(folder), "the data");
  }));

Deno.test("a periodic axis is continued, unless the symmetries are switched off", () =>
  inScratch(async (folder) => {
    const wrapped = (points) => points.map((x, k) => k % 3 === 1 ? (x + 1.1) % 2.4 : x);
    const values = (points) => evolved(TILTED)(wrapped(points));
    await writeChomboFile(join(folder, NAME), content(TILTED, { values, periodic: [1] }));
    const result = await analyzed(folder);
    assertIs(TILTED, result);
    assertAllClose(result.horizons[0].center, [1.213, 0.079, 1.237], 1e-4);
    assertAllClose(result.settings.periodicCell.flatMap(Object.values), [1, 0, 2.4], 1e-12);
    assert.deepEqual(result.warnings, []);
    const { horizons, settings } = await analyzed(folder, { symmetry: [] });
    assert.deepEqual([horizons, "periodicCell" in settings], [[], false]);
  }));
