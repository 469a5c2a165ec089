import assert from "node:assert/strict";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../../core/math/arrays.ts";
import { vectorAt } from "../../../core/math/vector.ts";
import { analyzeIteration } from "../../../run/slice/iteration.ts";
import { kerrIsotropic } from "../../../synthetic/kerr_isotropic.ts";
import {
  leavesOf,
  writeBinFile,
  writeCartFile,
  writeDump,
} from "../../../tools/writers/athenak.ts";
import { using } from "../../../tools/reader_test_support.ts";
import { assertAllClose, assertRefused, inScratch } from "../../../tools/test_support.ts";
import { toEvolved } from "../../../validate/evolved_fields.ts";
import { VARIABLES } from "./variables.ts";
import { placeOn } from "./tracker.ts";

const { values } = kerrIsotropic({
  mass: 1.3,
  spin: 0.5,
  axis: [0.36, -0.48, 0.8],
  center: [0.137, -0.113, 0.071],
}).slice;
const MESH = {
  values,
  corner: [-1.2, -1.2, -1.2],
  spacing: 0.1,
  cells: [12, 12, 12],
  roots: [2, 2, 2],
  leaves: leavesOf([2, 2, 2], () => false),
  parameters: "<mesh_refinement>\nrefinement = adaptive",
};
const CUBE = { values, center: [0.1, -0.1, 0.05], reach: 0.9, points: 31 };

const loaded = (folder) => using(folder, (run) => run.load(run.firstIteration));
const analyzed = (folder) => using(folder, (run) => analyzeIteration(run, run.firstIteration));

/** The values, changed by a function of the point. */
const scaled = (factorAt) => (points) =>
  values(points).map((x, k) => x * factorAt(points.subarray(3 * Math.floor(k / 12))));

/** The last block holds the values of the first. */
const misplaced = (points) =>
  values(points.map((x, k) => Math.min(...vectorAt(points, Math.floor(k / 3))) > 0 ? x - 1.2 : x));

Deno.test("adm that holds another mesh's blocks yields to z4c, and is refused alone", () =>
  inScratch(async (folder) => {
    const [adm, z4c] = ["adm", "z4c"].map((id) => join(folder, "bin", `run.${id}.00000.bin`));
    writeBinFile(z4c, {
      ...MESH,
      variables: VARIABLES.z4c,
      values: (points) => toEvolved(values(points), { traceWeights: [1, 2] }, (f) => 1 / f),
    });
    writeBinFile(adm, MESH);
    const sound = await loaded(folder);
    assert.deepEqual([sound.description, sound.warnings], ["AthenaK adm (bin)", []]);
    writeBinFile(adm, { ...MESH, values: misplaced });
    const { description, warnings } = await loaded(folder);
    assert.equal(description, "AthenaK z4c (bin)");
    assert.match(warnings[0], /1 of its 8 blocks contradict z4c.*regrids in its last cycle/);
    rmSync(z4c);
    await assertRefused(() => analyzed(folder), /jumps by .*regrids in its last cycle/);
    writeBinFile(adm, { ...MESH, values: scaled(([x, y, z]) => Number(Math.min(x, y, z) < 0)) });
    await assertRefused(() => loaded(folder), /1 of its 8 blocks contain no metric.*regrids/);
  }));

Deno.test("a plane of a cart file that two ranks counted is refused, with that cause", () =>
  inScratch(async (folder) => {
    const twice = scaled(([, , z]) => Math.abs(z - 0.17) < 1e-9 ? 2 : 1);
    writeCartFile(join(folder, "cart", "run.adm.00000.bin"), { ...CUBE, values: twice });
    await assertRefused(() => analyzed(folder), /jumps by .*face between two ranks/);
  }));

Deno.test("a rank that a plane misses is no part of the 3D data", () =>
  inScratch(async (folder) => {
    const path = (rank, name) => join(folder, "bin", `rank_0000000${rank}`, `run.${name}.bin`);
    for (const rank of [0, 1]) {
      const leaves = MESH.leaves.slice(4 * rank, 4 * rank + 4);
      writeBinFile(path(rank, "adm_3d.00000"), { ...MESH, leaves });
      for (const cycle of [0, 1]) {
        const plane = { ...MESH, cells: [12, 12, 1], leaves: rank ? leaves : [], cycle };
        writeBinFile(path(rank, `adm.0000${cycle}`), plane);
      }
    }
    assert.deepEqual(await using(folder, (run) => run.iterations), [0]);
    assert.equal((await loaded(folder)).patches.length, 8);
  }));

Deno.test("basenames that differ after a dot are two runs, whatever their cycles", async () => {
  for (const cycle of [0, 8]) {
    await inScratch(async (folder) => {
      writeBinFile(join(folder, "bin", "bbh_q1.0.adm.00000.bin"), MESH);
      writeBinFile(join(folder, "bin", "bbh_q1.5.adm.00000.bin"), { ...MESH, cycle });
      await assertRefused(
        () => using(folder, (run) => run.requireOneHistory()),
        /several simulations.* bbh_q1\.0 in one, and bbh_q1\.5 in the other/,
      );
    });
  }
});

Deno.test("momentOn() places a dump between sparse rows, and warns beyond them", () => {
  const positionAt = (time) => [3 + 0.2 * time, -0.1 * time, 0.5];
  const rows = range(40, 80, 4).map((cycle) => (
    { cycle, time: cycle / 8, position: positionAt(cycle / 8), velocity: [0.2, -0.1, 0] }
  ));
  const at = (cycle, own = rows) =>
    placeOn({ source: "track", rows: own }, { path: "dump", time: cycle / 8, count: 3 });
  for (const cycle of range(0, 100)) {
    const moment = at(cycle);
    const nearest = Math.min(80, Math.max(40, cycle));
    assert.deepEqual([moment.cycle, moment.time], [cycle + 1, (cycle + 1) / 8]);
    assertAllClose(moment.center, positionAt(nearest / 8), 1e-14);
    assert.equal(moment.warnings.length, Number(nearest !== cycle));
  }
  const turning = rows.map((row, k) => ({ ...row, velocity: [Math.cos(k), Math.sin(k), 0] }));
  assert.match(at(50, turning).warnings[0], /is rough/);
});

Deno.test("dumps without a row keep their holes apart, or say which is left out", () =>
  inScratch(async (folder) => {
    writeDump(folder, { ...CUBE, points: 8 });
    cpSync(join(folder, "horizon_0"), join(folder, "horizon_1"), { recursive: true });
    const tracks = [0, 1].map((n) => join(folder, `run.co_${n}.txt`));
    for (const [n, x] of [3, -4.5].entries()) {
      writeFileSync(tracks[n], `16 2 ${x} 0 0 0 0 0\n17 2.125 ${x} 0 0 0 0 0\n`);
    }
    const { patches, iteration } = await loaded(folder);
    assertAllClose(patches.map(({ origin }) => origin[0]), [2.1, -5.4], 1e-12);
    assert.equal(iteration, 8);
    for (const track of tracks) rmSync(track);
    assert.match((await loaded(folder)).warnings.at(-1), /horizon_1.* is left out/);
  }));
