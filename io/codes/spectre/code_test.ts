import assert from "node:assert/strict";
import { existsSync, truncateSync } from "node:fs";
import { join } from "node:path";
import type { Vec3 } from "../../../core/math/vector.ts";
import { describe } from "../../../run/info.ts";
import { kerr, kerrHole } from "../../../synthetic/kerr.ts";
import { assertHasGauge, using } from "../../../tools/reader_test_support.ts";
import {
  admVariables,
  harmonicVariables,
  type SavedObservation,
  writeVolumeFile,
} from "../../../tools/writers/spectre.ts";
import {
  assertAllClose,
  assertClose,
  assertRefused,
  HOLE,
  inScratch,
  quasilocal,
} from "../../../tools/test_support.ts";
import { type Block, elementsOf, wedges } from "../../../validate/element_meshes.ts";
import type { LoadedSlice } from "../../catalog/catalog.ts";

const CENTER: Vec3 = [0.137, -0.213, 0.071];
const POINT = Float64Array.of(1.1, 0.7, -0.6);

function shell(extra: Partial<Block> = {}): SavedObservation["elements"] {
  return elementsOf(
    wedges(CENTER, () => 1.35, () => 2).map((map) => ({ map, extents: [10, 9, 8], ...extra })),
  );
}

const RIGHT: SavedObservation = { elements: shell(), ...admVariables(HOLE.slice.values) };
const WRONG: SavedObservation = {
  ...RIGHT,
  values: (points) => HOLE.slice.values(points).map((x) => 2 * x),
};

function assertIsHole({ slice }: LoadedSlice, hole = HOLE): void {
  assertAllClose(slice.sample(POINT, "curvature"), hole.slice.sample(POINT, "curvature"), 5e-3);
}

function test(name: string, run: (folder: string) => Promise<void>): void {
  Deno.test(name, () => inScratch(run));
}

function refused(folder: string, message: RegExp): Promise<void> {
  return assertRefused(() => using(folder, (run) => run.load(run.firstIteration)), message);
}

/** Deals the elements out to the nodes' files. */
async function writeNodes(
  folder: string,
  { elements }: SavedObservation,
  nodes: number[],
  of: number,
) {
  for (const node of nodes) {
    const own = elements.filter((_, e) => e % of === node);
    await writeVolumeFile(join(folder, `Volume${node}.h5`), [{ ...RIGHT, elements: own }]);
  }
}

test("--extract refuses elements by name, before it writes anything", async (folder) => {
  await writeNodes(folder, RIGHT, [0], 1);
  const { status, stderr } = quasilocal(
    "series",
    folder,
    "--out",
    join(folder, "out"),
    "--extract",
  );
  assert.equal(status, 2);
  assert.match(stderr, /Cannot use --extract: .* spectral elements, as SpECTRE's/);
  assert.ok(!existsSync(join(folder, "out")));
});

test("the command finds the hole in the files of two nodes, and shows nothing of their header", async (folder) => {
  await writeNodes(folder, RIGHT, [0, 1], 2);
  const { status, stdout, stderr } = quasilocal("analyze", folder, "--json", "--order=6");
  assert.equal(status, 0, stderr);
  const [{ area, spin, warnings }] = JSON.parse(stdout).horizons;
  assertClose(area.value, HOLE.exact.area, 1e-4);
  assertClose(spin.approximateKilling.value, 0.6 * 0.8 ** 2, 1e-5);
  assert.match(warnings[0].message, /order .* has no effect/);
  assert.doesNotMatch(stdout + stderr + quasilocal("info", folder, "--json").stdout, /SECRET/);
});

test("each kind of point is read, under the old codes and the new", async (folder) => {
  for (const hasOldCodes of [false, true]) {
    const elements = shell({
      nodes: ["gauss", "chebyshev-lobatto", "cells"],
      extents: [10, 10, 15],
    });
    await writeVolumeFile(join(folder, "Volume0.h5"), [{ ...RIGHT, elements, hasOldCodes }]);
    await using(folder, (run) => assertIsHole(run.load(0)));
  }
});

test("the generalized harmonic variables of a moving hole give its K_ij", async (folder) => {
  const hole = kerrHole({ mass: 0.8, spin: 0.5, axis: [1, 2, 2], boost: [0.2, -0.1, 0.1] });
  const observation = { ...RIGHT, ...harmonicVariables(hole), isSingle: true };
  await writeVolumeFile(join(folder, "Volume0.h5"), [observation]);
  await using(folder, (run) => {
    assertIsHole(run.load(0), kerr(hole));
    assert.equal(run.load(0).precision, "single");
  });
});

test("times are counted in order, and the later segment serves", async (folder) => {
  const at = (time: number, observation = RIGHT): SavedObservation => ({ ...observation, time });
  await writeVolumeFile(join(folder, "Segment_0000", "V0.h5"), [at(0.5), at(2, WRONG)]);
  await writeVolumeFile(join(folder, "Segment_0001", "V0.h5"), [at(2), at(10)]);
  await using(folder, (run) => {
    run.requireOneHistory();
    assert.deepEqual(run.iterations.map((i) => [i, run.timeOf(i)]), [[0, 0.5], [1, 2], [2, 10]]);
    for (const iteration of run.iterations) assertIsHole(run.load(iteration));
  });
  await writeVolumeFile(join(folder, "other", "V0.h5"), [at(0.5)]);
  await refused(folder, /several simulations/);
});

test("of several subfiles, the complete one with the most points serves", async (folder) => {
  await writeVolumeFile(join(folder, "V0.h5"), [
    { ...WRONG, subfile: "A", elements: shell({ extents: [5, 5, 5] }) },
    { ...RIGHT, subfile: "B" },
    { ...WRONG, subfile: "C", names: RIGHT.names.slice(0, 6), time: -1 },
  ]);
  await using(folder, (run) => {
    assert.deepEqual(run.iterations, [0]);
    assertIsHole(run.load(0));
  });
});

test("of initial data, only the solver's last iteration is a slice", async (folder) => {
  const iterations = [{ ...WRONG, time: 0 }, { ...RIGHT, time: 4 }];
  await writeVolumeFile(join(folder, "V0.h5"), iterations, "Executable: SolveXcts");
  await using(folder, (run) => {
    assert.deepEqual([run.iterations, run.timeOf(0)], [[0], 0]);
    assertIsHole(run.load(0));
  });
});

test("info gives the lines to add where an inspiral saved only the 4-metric", async (folder) => {
  const { names, values } = harmonicVariables(kerrHole({}));
  await writeVolumeFile(join(folder, "V0.h5"), [{ ...RIGHT, names: names.slice(0, 10), values }]);
  const { code, analysis } = await using(folder, describe);
  assert.equal(code, "SpECTRE");
  assert.ok(!analysis.possible);
  assert.match(analysis.reason, /V0.h5.*Pi, Phi/);
  assert.match(analysis.whatToSave.join(), /\[SpatialMetric, ExtrinsicCurvature, Lapse, Shift\]/);
});

test("a missing node is refused, whether it held whole blocks or parts", async (folder) => {
  await writeNodes(folder, RIGHT, [0, 1], 3);
  await refused(folder, /Volume0.h5.*leave a gap.*file of a node is missing/);
  await writeNodes(folder, { ...RIGHT, elements: shell({ levels: [0, 0, 1] }) }, [0, 1], 3);
  await refused(folder, /only 50% of block \d is there/);
});

test("a truncated node is refused by name", async (folder) => {
  await writeNodes(folder, RIGHT, [0, 1], 2);
  truncateSync(join(folder, "Volume1.h5"), 20000);
  await refused(folder, /Volume1.h5: the file is truncated/);
});

test("extents that do not fit, an unknown basis and a symmetry are refused", async (folder) => {
  const faults: [SavedObservation["alter"], RegExp][] = [
    [(lists) => lists.total_extents[0]++, /V0.h5: the extents give 4392 points.* has 4320/],
    [(lists) => lists.total_extents.pop(), /total_extents has 17 entries for 6 elements/],
    [(lists) => lists.total_extents[4] = 0, /has the extents 10 × 0 × 8/],
    [(lists) => lists.bases[3] = 5, /V0.h5: element \[B1.* has the basis Fourier/],
    [(lists) => lists.bases[3] = 77, /the basis number 77/],
  ];
  for (const [alter, message] of faults) {
    await writeVolumeFile(join(folder, "V0.h5"), [{ ...RIGHT, alter }]);
    await refused(folder, message);
  }
  await writeVolumeFile(join(folder, "V0.h5"), [RIGHT]);
  await assertRefused(
    () => using(folder, (run) => run.load(0, { symmetry: ["z"] })),
    /SpECTRE saves its whole domain/,
  );
});

test("the gauge follows from the 4-metric, and times without K_ij are named", async (folder) => {
  const path = join(folder, "0013_Ringdown", "BbhVolume0.h5");
  const whole = {
    elements: shell(),
    ...harmonicVariables(
      kerrHole({ mass: 0.8, spin: 0.6, axis: [0.3, -0.5, 0.8], center: CENTER }),
    ),
  };
  const names = whole.names.map((name) => name.replace(/^(Pi|Phi)_/, "Other$1_"));
  await writeVolumeFile(path, [{ ...whole, time: 3, subfile: "Checkpoints" }, {
    ...whole,
    names,
    time: 2,
    subfile: "VolumeData",
  }]);
  await using(folder, (catalog) => {
    assertHasGauge(catalog.load(0).slice, HOLE, 1e-4);
    assert.match(catalog.warnings[0], /times 2 are left out.*Pi and Phi/);
  });
});
