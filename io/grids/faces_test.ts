import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { computedPatch } from "../../core/grid/patch.ts";
import { analyzeIteration } from "../../run/slice/iteration.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { assertClose, assertRefused, inScratch } from "../../tools/test_support.ts";
import { writeCarpetFile } from "../../tools/writers/carpet.ts";
import { one, using } from "../../tools/reader_test_support.ts";

const LOW_Z = [false, false, false, false, true];

Deno.test("a hole cut by a face is completed by the turn that fits, and a wrong symmetry is refused", () =>
  inScratch(async (folder) => {
    const hole = kerr({ mass: 0.8, spin: 0.6 });
    const lattice = { origin: [-0.6, -3, -3], spacing: [0.2, 0.2, 0.2], size: [19, 31, 31] };
    const patch = {
      ...computedPatch(hole.slice.values, lattice),
      valid: [{ lo: [3, 0, 0], hi: [18, 30, 30] }],
    };
    await writeCarpetFile(join(folder, "adm.h5"), one({ boundary: [true] }, patch));
    const run = (options) =>
      using(folder, (s) => analyzeIteration(s, 0, { quick: true, ...options }));
    const { settings: shown } = await run({ shapes: [hole.horizon] });
    assert.deepEqual([shown.symmetry, shown.symmetrySource], [["rot180"], "the data"]);
    assert.equal((await run({ symmetry: [] })).horizons.length, 0);
    await assertRefused(
      () => run({ symmetry: ["x"] }),
      /symmetry x \(from --symmetry\) does not match/,
    );
    const { settings, horizons } = await run({ symmetry: ["rot180"] });
    assert.deepEqual([settings.symmetry, settings.symmetrySource], [["rot180"], "--symmetry"]);
    assertClose(horizons[0].area.value, hole.exact.area, 1e-2);
  }));

Deno.test("half of a common horizon's interior is not passed off as the horizon", () =>
  inScratch(async (folder) => {
    const { slice } = brillLindquist([0.62, -0.62].map((x) => ({ mass: 1, position: [x, 0, 0] })));
    const half = computedPatch(slice.values, {
      origin: [0.02, -1.3, -1.3],
      spacing: [0.04, 0.04, 0.04],
      size: [45, 66, 66],
    });
    await writeCarpetFile(join(folder, "adm.h5"), one({ boundary: [true] }, half));
    const run = (options) =>
      using(folder, (s) => analyzeIteration(s, 0, { quick: true, ...options }));
    assertClose((await run({})).horizons[0].center[0], 0, 1e-4);
    assertClose((await run({ symmetry: ["x"] })).horizons[0].center[0], 0, 1e-4);
  }));

Deno.test("a moving box is not taken for a cut domain when its face passes a coordinate plane", () =>
  inScratch(async (folder) => {
    const hole = kerr({ mass: 0.8, spin: 0.6, center: [9.01, 2.52, 0.1] });
    const lattice = { origin: [6.4, 0, -2.6], spacing: [0.2, 0.2, 0.2], size: [27, 27, 27] };
    await writeCarpetFile(
      join(folder, "adm.h5"),
      one({}, computedPatch(hole.slice.values, lattice)),
    );
    const { horizons, warnings } = await using(
      folder,
      (s) => analyzeIteration(s, 0, { quick: true }),
    );
    assertClose(horizons[0].area.value, hole.exact.area, 1e-2);
    assert.deepEqual(warnings, []);
  }));

Deno.test("a parameter file above the named folder counts only if it names that folder", () =>
  inScratch(async (folder) => {
    await writeCarpetFile(join(folder, "3D", "adm.h5"), one());
    for (const [out, symmetry] of [["$parfile/3D", ["z"]], ["elsewhere", []]]) {
      const text = `ReflectionSymmetry::reflection_z = yes\nIOHDF5::out3D_dir = "${out}"\n`;
      writeFileSync(join(folder, "run.par"), text);
      assert.deepEqual(
        await using(join(folder, "3D"), (s) => s.load(0).symmetries.map(({ name }) => name)),
        symmetry,
      );
    }
  }));

Deno.test("half of a tilted hole is completed by parity, and by no mirror", () =>
  inScratch(async (folder) => {
    const hole = kerr({ mass: 0.8, spin: 0.6, axis: [0.3, -0.5, 0.8] });
    const lattice = { origin: [-3, -3, 0], spacing: [0.15, 0.15, 0.15], size: [41, 41, 21] };
    const half = one({}, computedPatch(hole.slice.values, lattice));
    const run = (options) =>
      using(folder, (s) => analyzeIteration(s, 0, { quick: true, ...options }));
    await writeCarpetFile(join(folder, "adm.h5"), half.map((c) => ({ ...c, boundary: LOW_Z })));
    assert.deepEqual((await run({})).settings.symmetry, ["parity"]);
    await assertRefused(() => run({ symmetry: ["z"] }), /symmetry z .* does not match/);
    const byFlag = await run({ symmetry: ["parity"] });
    writeFileSync(join(folder, "run.par"), 'ActiveThorns = "Carpet ParitySymmetry"\n');
    for (const { horizons } of [byFlag, await run({})]) {
      assertClose(horizons[0].spin.approximateKilling.value, 0.6 * 0.8 ** 2, 1e-3);
    }
  }));

Deno.test("a line of a parameter file that cannot be read costs that line, with a warning", () =>
  inScratch(async (folder) => {
    await writeCarpetFile(join(folder, "adm.h5"), one());
    const text = "ReflectionSymmetry::reflection_x yes\nReflectionSymmetry::reflection_z = yes\n";
    writeFileSync(join(folder, "run.par"), text);
    const { symmetries, warnings } = await using(folder, (s) => s.load(0));
    assert.deepEqual(symmetries.map(({ name }) => name), ["z"]);
    assert.match(warnings[0], /run\.par, line 1: .*pass --symmetry/);
  }));

Deno.test("stated symmetries settle a hole near another face at 0", () =>
  inScratch(async (folder) => {
    const hole = kerr({ mass: 0.8, spin: 0.6, center: [2.33, 0.04, 0] });
    const lattice = { origin: [0, -2.4, 0], spacing: [0.15, 0.15, 0.15], size: [32, 33, 17] };
    const boundary = [true, false, false, false, true];
    await writeCarpetFile(
      join(folder, "adm.h5"),
      one({ boundary }, computedPatch(hole.slice.values, lattice)),
    );
    const run = (options) =>
      using(folder, (s) => analyzeIteration(s, 0, { quick: true, ...options }));
    const byFlag = await run({ symmetry: ["z"] });
    writeFileSync(join(folder, "run.par"), "ReflectionSymmetry::reflection_z = yes\n");
    for (const { horizons, warnings } of [byFlag, await run({})]) {
      assertClose(horizons[0].area.value / hole.exact.area, 1, 1e-4);
      assert.deepEqual(warnings, []);
    }
  }));
