import assert from "node:assert/strict";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe } from "../../../run/info.ts";
import { runSeries } from "../../../run/series/pass.ts";
import { kerrIsotropic } from "../../../synthetic/kerr_isotropic.ts";
import { boundariesOf, DIALECT } from "./parameters.ts";
import { writeGrteclynFolder } from "../../../tools/writers/grteclyn.ts";
import { using } from "../../../tools/reader_test_support.ts";
import { assertAllClose, assertRefused, HOLE, inScratch } from "../../../tools/test_support.ts";
import { writeText } from "../../atomic_write.ts";
import { SeriesFolder } from "../../store/folder.ts";
import { STORED_ORDER } from "../chombo_variables.ts";

const SIDE = 0.48;
/** A smooth corner of a spacetime, in a domain of 12³ cells with two finer boxes. */
const GRID = {
  spacing: SIDE / 12,
  cells: 12,
  levels: [[{ lo: [0, 0, 0], hi: [11, 11, 11] }], [
    { lo: [12, 4, 0], hi: [17, 13, 9] },
    { lo: [18, 4, 0], hi: [23, 13, 9] },
  ]],
};

/** Its reflections are z = 0, and the upper face in x. */
const reflected = (mass: number) => kerrIsotropic({ mass, spin: 0, center: [SIDE, -1.1, 0] }).slice;
const moved = (points: Float64Array) => points.map((x) => x + 1);
const TILTED = {
  values: (points) => HOLE.slice.values(moved(points)),
  sample: (points, what) => HOLE.slice.sample(moved(points), what),
};

function write(path: string, extra = {}, { values } = TILTED): void {
  writeGrteclynFolder(path, { ...GRID, values, ...extra });
}

function assertHolds({ slice }, exact, point: number[]): void {
  const [found, expected] = [slice, exact].map((one) =>
    one.sample(Float64Array.from(point), "curvature")
  );
  assertAllClose(found.slice(0, 12), expected.slice(0, 12), 1e-5);
}

Deno.test("plot files and checkpoints give the spacetime, across boxes and under a finer level", () =>
  inScratch(async (folder) => {
    const layouts = {
      plt00006: { variables: ["lapse", ...STORED_ORDER.toReversed()], version: 2 },
      single00006: { bytes: 4, isBigEndian: true },
      chk00006: { isCheckpoint: true },
      renamed: { version: 4 },
    };
    for (const [name, layout] of Object.entries(layouts)) {
      write(join(folder, name), { step: 6, ...layout });
      for (const path of [name, `${name}/`, `${name}/Header`]) {
        await using(join(folder, path), (catalog) => {
          const loaded = catalog.load(6);
          assert.deepEqual(
            catalog.contents.outputs.flatMap(({ output }) => output.paths).length,
            1,
          );
          assert.deepEqual([loaded.time, loaded.warnings], [1.5, []]);
          assert.equal(loaded.precision, layout.bytes ? "single" : "double");
          // Between the two boxes, where stale ghosts would show, and beside the covered cells.
          assertHolds(loaded, TILTED, [0.361, 0.183, 0.104]);
          assertHolds(loaded, TILTED, [0.221, 0.183, 0.154]);
        });
      }
    }
  }));

Deno.test("mirrors come from the parameter file, and the run's own record comes first", () =>
  inScratch(async (folder) => {
    const path = join(folder, "plots", "plt00000");
    write(path, {}, reflected(1.3));
    const beyond = () =>
      using(path, (catalog) => assertHolds(catalog.load(0), reflected(1.3), [0.53, 0.18, -0.07]));
    writeText(
      join(folder, "inputs.test"),
      "lo_boundary = 1 1 2\nhi_boundary = 2 1 1\nisPeriodic = 0 0 0",
    );
    await beyond();
    writeText(join(folder, "other.txt"), "lo_boundary = 2 2 2\namr.plot_file = Other");
    await beyond();
    writeText(join(folder, "inputs.test"), "FILE = gone\nlo_boundary = 1 1 1");
    assert.match(await using(path, (catalog) => catalog.load(0).warnings[0]), /includes gone/);
    writeText(
      join(folder, "parameters_and_version.txt"),
      'Using GRTeclyn version (x)\n\namr.plot_file = "./plots/plt"\n' +
        "boundary.lo_condition = 1 1 REFLECTIVE_BC\nboundary.hi_condition = REFLECTIVE_BC 1 1",
    );
    await beyond();
  }));

Deno.test("a replaced folder serves only alone, and a broken one is a gap with its cause", () =>
  inScratch(async (folder) => {
    const [run, out] = ["run", "out"].map((name) => join(folder, name));
    const path = (name: string) => join(run, `plt0000${name}`);
    for (const step of [0, 1, 2, 3]) write(path(`${step}`), { step }, reflected(1.1));
    for (const step of [0, 4]) write(path(`${step}.old.4208385`), { step }, reflected(0.9));
    rmSync(join(path("1"), "Level_1", "Cell_D_00001"));
    rmSync(join(path("2"), "Header"));
    writeFileSync(join(path("3"), "Header"), "garbage");
    mkdirSync(path("4.temp"));
    write(join(path("0"), "particles"));
    const point = [0.361, 0.183, 0.104];
    await using(run, (catalog) => assertHolds(catalog.load(0), reflected(1.1), point));
    await using(path("0.old.4208385"), (catalog) => {
      assertHolds(catalog.load(0), reflected(0.9), point);
      assert.match(catalog.load(0).warnings[0], /was replaced/);
    });
    await runSeries({ paths: [run], out, options: { quick: true } });
    const steps = [...new SeriesFolder(out).steps()];
    const causes = [
      /Cell_D_00001: there is no such file/,
      /Header: there is no such file/,
      /Header: it does not begin/,
      /4\.temp: it is unfinished/,
    ];
    for (const [k, cause] of causes.entries()) {
      assert.equal(steps[k + 1].gap.kind, "broken");
      assert.match(steps[k + 1].gap.reason, cause);
      await assertRefused(() => using(run, (catalog) => catalog.load(k + 1)), cause);
    }
  }));

Deno.test("info gives the line to add, a checkpoint fills in, and another code's is refused", () =>
  inScratch(async (folder) => {
    write(join(folder, "plots", "plt00000"), { variables: ["chi", "Ham"] });
    const { code, levels, analysis } = await using(folder, describe);
    assert.deepEqual([code, levels[1].pieces, analysis.possible], ["GRTeclyn", 2, false]);
    assert.match(
      analysis.whatToSave.join(),
      /amr\.plot_vars = chi h11 .* K A11 .* A33 lapse .* shift3,/,
    );
    const checkpoint = join(folder, "checkpoints", "chk00000");
    write(checkpoint, { isCheckpoint: true });
    assert.equal((await using(folder, describe)).analysis.possible, true);
    write(checkpoint, {
      isCheckpoint: true,
      variables: [...Array(11).fill("rho"), ...STORED_ORDER],
    });
    await assertRefused(() => using(folder, (catalog) => catalog.load(0)), /unit determinant/);
    write(checkpoint, { isCheckpoint: true, variables: ["phi", "Pi"] });
    await assertRefused(
      () => using(checkpoint, (catalog) => catalog.load(0)),
      /Cannot find the metric/,
    );
  }));

Deno.test("a periodic axis of the parameter file is read, and not used for data that do not repeat", () =>
  inScratch(async (folder) => {
    write(join(folder, "plt00000"));
    writeText(join(folder, "inputs"), "geometry.is_periodic = 0 1 0");
    await using(folder, (catalog) => {
      const { domain, slice, warnings } = catalog.load(0);
      assert.deepEqual([domain.cell.map(({ axis }) => axis), slice.cell], [[1], []]);
      assert.match(warnings[0], /periodic-y .* do not repeat/);
    });
  }));

Deno.test("AMReX's tables, arrays and UNSET are read", () => {
  const sides = (text) => boundariesOf(DIALECT.read("inputs", text));
  const plain = sides("geometry.is_periodic = 1 0 0\nboundary.lo_condition = 1 1 2");
  assert.deepEqual([plain.periodic, plain.reflects[0]], [[true, false, false], [
    false,
    false,
    true,
  ]]);
  for (
    const text of [
      "[geometry] # a table\nis_periodic = 1 0 0\n[boundary]\nlo_condition = 1 1 REFLECTIVE_BC",
      'geometry.is_periodic = [1,0, 0]\n[ boundary ]\nlo_condition =\n  [\n"SOMMERFELD_BC", 1,\n 2]',
      "geometry.is_periodic = 1 0 0\nboundary.hi_condition = 2 2 2\nUNSET = boundary.hi_condition\nboundary.lo_condition = 1 1 2",
    ]
  ) assert.deepEqual(sides(text), plain, text);
});
