import assert from "node:assert/strict";
import { assertClose, assertRefused, HOLE } from "../../tools/test_support.ts";
import { analyze } from "../analysis/analyze.ts";
import { nameJumps } from "../analysis/data_jumps.ts";
import { JumpError } from "../errors.ts";
import { distance, type Vec3, vectorAt } from "../math/vector.ts";
import { gridSlice } from "./grid_slice.ts";
import { buildLevels } from "./hierarchy.ts";
import { findJumps, stepIn } from "./jump.ts";
import { computedPatch, type Patch } from "./patch.ts";

const REGION = { lo: [-3, -3, -3], hi: [3, 3, 3] } as const;

/** The hole on points 0.05 + n · step, with its values times a factor that depends on the place. */
function patchWith(factor: (point: Vec3) => number, step = 0.2, half = 20, level = 0): Patch {
  const values = (points: Float64Array): Float64Array =>
    HOLE.slice.values(points).map((x, k) => x * factor(vectorAt(points, Math.floor(k / 12))));
  const [first, n] = [0.05 - half * step, 2 * half + 1];
  const lattice = { origin: [first, first, first], spacing: [step, step, step], size: [n, n, n] };
  return { ...computedPatch(values, lattice, level), sourceOf: () => "run.bin" };
}

function doubledAt(axis: number, plane: number): Patch {
  return patchWith((point) => Math.abs(point[axis] - plane) < 1e-9 ? 2 : 1);
}

Deno.test("stepIn() gives the size of a step and of a spike, and 0 for a kink or a cubic", () => {
  assertClose(stepIn((k) => 0.3 * k + (k > 4 ? 0.07 : 0)), 0.07, 1e-14);
  assertClose(stepIn((k) => 0.3 * k - (k === 5 ? 0.07 : 0)), 0.07, 1e-14);
  assert.equal(stepIn((k) => Math.abs(k - 4.25)), 0);
  assert.equal(stepIn((k) => (k - 4.5) ** 3), 0);
});

Deno.test("a plane that is counted twice under the horizon is refused, by its place and file", async () => {
  await assertRefused(
    () => analyze(gridSlice([doubledAt(2, 0.45)]), { quick: true }),
    /metric in run.bin jumps by \d+% across z = 0.[35]5/,
  );
});

Deno.test("a block that is 2% off under the horizon is refused", async () => {
  const patch = patchWith(([x, y, z]) => x > 0.7 && y > -0.9 && z > -0.9 ? 1.02 : 1, 0.1, 40);
  await assertRefused(() => analyze(gridSlice([patch]), { quick: true }), /jumps by [12].?\d?% /);
});

Deno.test("a jump that a narrower stencil clears is named in place of the resolution", () => {
  // The horizon reaches x = 1.65, so a stencil of six points reaches the plane, and one of four does not.
  const slice = gridSlice([doubledAt(0, 2.05)]);
  const result = { warnings: [{ code: "under-resolved", message: "" }] };
  assert.throws(() => nameJumps([{ result, shape: HOLE.horizon, slice }]), JumpError);
  nameJumps([{ result, shape: HOLE.horizon, slice: slice.withWidth(4) }]);
  assert.deepEqual(result.warnings.map(({ code }) => code), ["data-jump"]);
});

Deno.test("findJumps() finds none on coarse data, or where a finer level has changed the points under it", () => {
  const isCovered = (point: Vec3): boolean => point.every((x) => Math.abs(x - 0.05) < 1.61);
  const nested = [
    patchWith((point) => isCovered(point) ? 1.05 : 1),
    patchWith(() => 1, 0.1, 16, 1),
  ];
  const jumpsOf = (patches: Patch[]): unknown[] =>
    findJumps({ levels: buildLevels(patches, 12) }, REGION);
  assert.deepEqual(jumpsOf(nested), []);
  assert.deepEqual(jumpsOf([patchWith(() => 1, 0.5)]), []);
  assert.notDeepEqual(jumpsOf(nested.slice(0, 1)), []);
});

Deno.test("a jump inside the horizon, at the rim of an excision, is not held against the data", () => {
  const isCut = (point: Vec3): boolean => distance(point, [0.137, -0.213, 0.071]) < 1.25;
  const slice = gridSlice([patchWith((point) => isCut(point) ? 2 : 1, 0.1, 40)]);
  assert.equal(slice.jumpNear(HOLE.horizon, [HOLE.horizon]), undefined);
});
