import assert from "node:assert/strict";
import { readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { analyzeIteration } from "../../../run/slice/iteration.ts";
import { assertHasGauge, using, withGauge } from "../../../tools/reader_test_support.ts";
import { assertClose, assertRefused, HOLE, inScratch } from "../../../tools/test_support.ts";
import { leavesOf } from "../../../tools/writers/athenak.ts";
import { writeDendroStep } from "../../../tools/writers/dendro.ts";
import { toEvolved } from "../../../validate/evolved_fields.ts";
import { MEANING } from "../chombo_variables.ts";
import { GAUGE, VARIABLES } from "./snapshot.ts";

const evolved = (points) => toEvolved(HOLE.slice.values(points), MEANING, (f) => 1 / f);
const CONTENT = {
  values: withGauge(evolved, HOLE.slice),
  names: [...VARIABLES, ...Object.values(GAUGE).flat()],
  box: { lo: [-2.3, -2.5, -2.1], hi: [2.5, 2.3, 2.4] },
  order: 6,
  leaves: leavesOf(
    [1, 1, 1],
    ({ level, place: [i, j] }) => level < 2 || (level === 2 && i === 0 && j === 1),
  ),
};
const SMALL = { ...CONTENT, order: 2 };
const load = (path) => using(path, (s) => s.load(s.firstIteration));

Deno.test("plain and packed pieces of any order give the hole across two levels, with its gauge", () =>
  inScratch(async (folder) => {
    for (const [order, isPacked, ranks] of [[6, false, 3], [8, true, 1]]) {
      writeDendroStep(join(folder, "bssn_2_10"), {
        ...CONTENT,
        order,
        isPacked,
        ranks,
        time: 1.25,
      });
      await using(folder, (catalog) => {
        const { iteration, time, horizons: [horizon] } = analyzeIteration(catalog, 10);
        assert.deepEqual([iteration, time, horizon.resolution.levels], [10, 1.25, [2, 3]]);
        assertClose(horizon.area.value, HOLE.exact.area, Math.min(horizon.area.error, 0.02));
        assertHasGauge(catalog.load(10).slice, HOLE, 1e-3);
      });
    }
  }));

Deno.test("a full set of pieces is enough, and a missing, unfinished or damaged one is named", () =>
  inScratch(async (folder) => {
    const stem = join(folder, "bssn_0");
    const [first, second] = writeDendroStep(stem, SMALL);
    const whole = readFileSync(second, "latin1");
    writeFileSync(second, whole.replace(/(Name="U_K".*\n)..../, "$1AAAA"));
    await assertRefused(() => load(folder), /0_1_2\.vtu: the length of U_K does not fit/);
    writeFileSync(second, whole.replaceAll('format="binary"', 'format="ascii"'));
    await assertRefused(() => load(folder), /are text.*DENDRO_VTK_BINARY=ON/);
    writeFileSync(second, whole);
    truncateSync(second, statSync(second).size - 8);
    await assertRefused(() => load(folder), /0_1_2\.vtu: the file is truncated/);
    rmSync(second);
    await assertRefused(() => load(folder), /0_1_2\.vtu/);
    rmSync(`${stem}.pvtu`);
    await assertRefused(() => load(folder), /do not fill the domain/);
    writeFileSync(second, whole);
    assert.equal((await load(first)).description, "Dendro-GR");
  }));

Deno.test("a z-slice and a checkpoint are refused with the lines to set", () =>
  inScratch(async (folder) => {
    writeFileSync(join(folder, "bssn_cp_step_0.cp"), "{}");
    await assertRefused(() => load(folder), /checkpoint of Dendro-GR[^]*Z_SLICE_ONLY = false/);
    const leaves = CONTENT.leaves.filter(({ level, place }) => place[2] === 2 ** (level - 1));
    writeDendroStep(join(folder, "bssn_0"), { ...SMALL, leaves });
    await assertRefused(() => load(folder), /is a z-slice.*Z_SLICE_ONLY = false/);
  }));
