import assert from "node:assert/strict";
import { rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { analyzeIteration } from "../../../run/slice/iteration.ts";
import { describe } from "../../../run/info.ts";
import { runSeries } from "../../../run/series/pass.ts";
import { kerrIsotropic } from "../../../synthetic/kerr_isotropic.ts";
import {
  leavesOf,
  writeBinFile,
  writeCartFile,
  writeDump,
} from "../../../tools/writers/athenak.ts";
import { using } from "../../../tools/reader_test_support.ts";
import {
  assertAllClose,
  assertClose,
  assertRefused,
  inScratch,
} from "../../../tools/test_support.ts";
import { toEvolved } from "../../../validate/evolved_fields.ts";
import { SeriesFolder } from "../../store/folder.ts";
import { VARIABLES } from "./variables.ts";

const CENTER = [0.137, -0.113, 0.071];
const TILTED = kerrIsotropic({ mass: 1.3, spin: 0.5, axis: [0.36, -0.48, 0.8], center: CENTER });
const UPRIGHT = kerrIsotropic({
  mass: 1.3,
  spin: 0.5,
  axis: [0, 0, -1],
  center: [0.137, -0.113, 0.5],
});

/** Two levels meet on the plane x = 0.4, which cuts the horizon. */
const MESH = {
  values: TILTED.slice.values,
  corner: [-1.2, -1.2, -1],
  spacing: 0.1,
  cells: [8, 12, 10],
  roots: [3, 2, 2],
  leaves: leavesOf([3, 2, 2], ({ level, place }) => level === 0 && place[0] < 2),
};
const CUBE = { values: TILTED.slice.values, center: [0.1, -0.1, 0.05], reach: 0.9, points: 31 };

const analyzed = (path, options = {}) =>
  using(path, (s) => analyzeIteration(s, s.firstIteration, { quick: true, ...options }));

function assertFinds(
  { horizons: [horizon] },
  { exact, horizon: shape } = TILTED,
  axis = [0.36, -0.48, 0.8],
) {
  assertClose(horizon.area.value, exact.area, 2e-5 * exact.area);
  assertAllClose(horizon.spinVector, axis.map((x) => x * exact["spin.approximateKilling"]), 2e-4);
  assertAllClose(horizon.center, shape.center, 1e-4);
}

Deno.test("a horizon across two levels is found at every order, with or without ghosts", () =>
  inScratch(async (folder) => {
    for (const [order, hasGhosts] of [[4, false], [6, true], [8, false]]) {
      writeBinFile(join(folder, "bin", "run.adm.00000.bin"), { ...MESH, hasGhosts });
      const result = await analyzed(folder, { order });
      assertFinds(result);
      assert.deepEqual(result.horizons[0].resolution.levels, [0, 1]);
      assert.equal(result.horizons[0].resolution.stencil, order + 2);
    }
  }));

Deno.test("z4c in a file for each variable takes its power, Theta and mirror from the parameters", () =>
  inScratch(async (folder) => {
    // A reflection below z = 0.5, and χ = ψ⁻², with K = K̂ + 2Θ split by hand.
    const evolved = (points) =>
      toEvolved(UPRIGHT.slice.values(points), { traceWeights: [1, 2] }, (f) => f ** -0.5)
        .map((x, k) => x + ([0.2, -0.1][k % 15 - 13] ?? 0));
    VARIABLES.z4c.forEach((name, field) =>
      writeBinFile(join(folder, "bin", `run.${name}.00000.bin`), {
        ...MESH,
        corner: [-1.2, -1.2, 0.5],
        roots: [3, 2, 1],
        leaves: leavesOf([3, 2, 1], ({ level, place }) => level === 0 && place[0] === 1),
        variables: [name],
        values: (points) => evolved(points).filter((_, k) => k % 15 === field),
        parameters: "ix3_bc = reflect\n<z4c>\nchi_psi_power = -2.0",
      })
    );
    const result = await analyzed(folder);
    assertFinds(result, UPRIGHT, [0, 0, -1]);
    assert.deepEqual(result.settings.mirrorPlanes, { z: [0.5] });
    const { code, symmetry } = await using(folder, describe);
    assert.deepEqual([code, symmetry[0].names], ["AthenaK", ["z"]]);
  }));

Deno.test("a missing rank, a missing block and a truncated file are refused, and leave a gap", () =>
  inScratch(async (folder) => {
    const path = (rank, count) =>
      join(folder, "run", "bin", `rank_0000000${rank}`, `run.adm.0000${count}.bin`);
    const run = join(folder, "run");
    const refused = (message) => assertRefused(() => using(run, (s) => s.load(8)), message);
    for (const [count, cycle] of [0, 8, 8].entries()) {
      [MESH.leaves.slice(0, 30), MESH.leaves.slice(30)].forEach((leaves, rank) =>
        writeBinFile(path(rank, count), { ...MESH, leaves, cycle })
      );
    }
    assertFinds(await using(run, (s) => analyzeIteration(s, 8, { quick: true })));
    writeBinFile(path(1, 1), { ...MESH, leaves: MESH.leaves.slice(31), cycle: 8 });
    await refused(/00001\.bin: blocks are missing/);
    truncateSync(path(1, 1), statSync(path(1, 1)).size - 100);
    await refused(/rank_00000001.run\.adm\.00001\.bin: the file is truncated/);
    rmSync(path(1, 1));
    await refused(/The file of a rank is missing/);
    await runSeries({ paths: [run], out: join(folder, "out"), options: { quick: true } });
    const gaps = [...new SeriesFolder(join(folder, "out")).steps()].map(({ gap }) => gap?.kind);
    assert.deepEqual(gaps, [undefined, "broken"]);
  }));

Deno.test("a cart file serves alone and yields to the mesh; a Chebyshev one says what to change", () =>
  inScratch(async (folder) => {
    const [uniform, chebyshev] = ["uniform", "cheb"].map((id) =>
      join(folder, "cart", `run.${id}.00000.bin`)
    );
    writeCartFile(uniform, CUBE);
    writeCartFile(chebyshev, CUBE, true);
    assertFinds(await analyzed(folder));
    await assertRefused(() => analyzed(chebyshev), /Set chebyshev = false/);
    writeBinFile(join(folder, "bin", "run.adm.00000.bin"), MESH);
    assert.equal((await analyzed(folder)).settings.variables, "AthenaK adm (bin)");
  }));

Deno.test("a dump has its tracker's center and the time after the step, and its zeros are mirrored over", () =>
  inScratch(async (folder) => {
    const values = (points) =>
      UPRIGHT.slice.values(points).map((x, k) => points[3 * Math.floor(k / 12) + 2] < 0.5 ? 0 : x);
    const dump = writeDump(folder, { values, center: [0.1, -0.1, 0.5], reach: 0.9, points: 30 });
    const faces = [1, 2, 3].map((n) => `x${n}min = ${n < 3 ? -9 : 0.5}\nx${n}max = 9`).join("\n");
    writeFileSync(join(folder, "run.athinput"), `<mesh>\n${faces}\nix3_bc = reflect # the orbit\n`);
    const result = await analyzed(dump);
    assertFinds(result, UPRIGHT, [0, 0, -1]);
    assert.deepEqual([result.iteration, result.time, result.warnings], [8, 1, []]);
    writeDump(folder, CUBE);
    rmSync(join(folder, "run.athinput"));
    assertFinds(await analyzed(folder));
    rmSync(join(folder, "run.co_0.txt"));
    assert.match((await analyzed(folder)).warnings[0].message, /center .* is taken to be 0/);
  }));

Deno.test("a horizon crosses a periodic face at which two levels meet", () =>
  inScratch(async (folder) => {
    // The data are moved along x, so that the hole lies 0.137 above the lower face.
    const values = (points) =>
      TILTED.slice.values(points.map((x, k) => k % 3 === 0 ? (x + 2.4) % 2.4 - 1.2 : x));
    const parameters = "ix1_bc = periodic\nox1_bc = periodic";
    writeBinFile(join(folder, "bin", "run.adm.00000.bin"), { ...MESH, values, parameters });
    const result = await analyzed(folder);
    assertFinds(result, { ...TILTED, horizon: { center: [-1.063, -0.113, 0.071] } });
    assert.deepEqual([result.horizons.length, result.horizons[0].resolution.levels], [1, [0, 1]]);
  }));
