import { orMistake } from "../../core/errors.ts";
import { altered, assertRefused, HOLE, inScratch, patchOf } from "../../tools/test_support.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { fieldsOf } from "../../core/grid/patch.ts";
import { writeSliceFile } from "../../io/codes/slice_file/writer.ts";
import { sphereShape } from "../../core/surface/shape.ts";
import { FIELDS } from "../../io/codes/slice_file/file.ts";
import { writeHdf5 } from "../../io/containers/hdf5/library.ts";
import { bowenYork } from "../../synthetic/bowen_york.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { kerrIsotropic } from "../../synthetic/kerr_isotropic.ts";
import { using } from "../../tools/reader_test_support.ts";
import { analyzeIteration } from "./iteration.ts";

/** The messages about the constraints, for a file whose arrays are indexed z, y, x. */
function messagesOf(spacetime, axes: string) {
  return inScratch(async (folder) => {
    const patch = patchOf(spacetime, 0.08);
    const path = join(folder, "slice.h5");
    await writeHdf5(path, (file) => {
      const origin = Float64Array.from(patch.origin);
      const attributes = { format: "quasilocal-slice", version: 1, axes, origin, spacing: 0.08 };
      for (const [key, value] of Object.entries(attributes)) file.create_attribute(key, value);
      fieldsOf(patch).forEach((data, f) =>
        file.create_dataset({ name: FIELDS[f], data, shape: patch.size.toReversed() })
      );
    });
    const { horizons } = await using(path, (s) => analyzeIteration(s, 0, { quick: true }));
    return horizons[0].warnings.filter(({ code }) => code === "constraints").map((w) => w.message);
  });
}

Deno.test("a slice file with the wrong axes is refused, and no other is", async () => {
  const hole = kerrIsotropic({
    mass: 1.3,
    spin: 0.6,
    axis: [0.3, -0.5, 0.8],
    center: [0.1, 0.2, 0],
  });
  await assertRefused(() => messagesOf(hole, "xyz"), /on a horizon with the other order of "axes"/);
  assert.deepEqual(await messagesOf(hole, "zyx"), []);
  // These data fail the Hamiltonian constraint in either order.
  const unsolved = await messagesOf(bowenYork({ mass: 1.3, spin: [0.3, -0.5, 0.8] }), "zyx");
  assert.match(String(unsolved), /There is matter, or the simulation is too coarse/);
});

Deno.test("neither a coarse inner horizon nor a failed guess makes a file misread", () =>
  inScratch(async (folder) => {
    const path = join(folder, "slice.h5");
    const holes = [{ mass: 1, position: [0.2, 0, 0] }, { mass: 0.9, position: [-0.2, 0, 0] }];
    await writeSliceFile(path, patchOf(brillLindquist(holes), 0.07), {});
    const guesses = [sphereShape([0, 0, 0], 1), sphereShape([0.2, 0, 0], 0.15)];
    const { horizons } = await using(path, (s) => analyzeIteration(s, 0, { guesses, quick: true }));
    assert.deepEqual(horizons.map(({ inner }) => inner).sort(), [false, true]);
    assert.doesNotMatch(JSON.stringify(horizons), /seems to be misread/);
    for (const guess of [guesses[1], sphereShape([1.3, 1.3, 0], 0.1)]) {
      const options = { guesses: [guess], keep: "guessed", quick: true };
      const result = await using(path, (s) => analyzeIteration(s, 0, options));
      assert.doesNotMatch(JSON.stringify(result), /seems to be misread/);
    }
  }));

Deno.test("the other sign of K_ij gives no horizon, and is named", () =>
  inScratch(async (folder) => {
    const path = join(folder, "slice.h5");
    const flipped = altered(patchOf(HOLE), (values) => values.map((x, at) => at % 12 < 6 ? x : -x));
    await writeSliceFile(path, flipped);
    const result = await using(
      path,
      (s) => orMistake(() => analyzeIteration(s, 0, { quick: true })),
    );
    assert.deepEqual(result.horizons ?? [], []);
    assert.match(result.message ?? result.warnings[0].message, /other sign of K_ij/);
  }));
