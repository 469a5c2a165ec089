import assert from "node:assert/strict";
import { computedPatch } from "../../core/grid/patch.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { settleOnce } from "./known_symmetries.ts";

/** The upper half of a hole, which has the reflection in z only if its center lies at 0. */
function halfOf(z: number, time: number) {
  const { values } = kerr({ mass: 0.8, spin: 0.6, center: [0.137, -0.213, z] }).slice;
  const lattice = { origin: [-3, -3, 0.05], spacing: [0.1, 0.1, 0.1], size: [61, 61, 20] };
  const grids = { time, symmetries: [], warnings: [], description: "ADM", reads: 0 };
  const counted = (points) => (grids.reads++, values(points));
  return Object.assign(grids, { patches: [computedPatch(counted, lattice)] });
}

Deno.test("settleOnce() reads no more data once an evolved slice has confirmed the mirror", () => {
  const request = { symmetry: ["z"], knownSymmetries: new Map() };
  const slices = [0, 1, 2].map((time) => halfOf(0, time));
  for (const slice of slices) assert.equal(settleOnce(slice, request)[0].plane, 0);
  assert.deepEqual(slices.map(({ reads }) => reads > 0), [true, true, false]);
});

Deno.test("settleOnce() tests every slice once one has refused the mirror", () => {
  const request = { symmetry: ["z"], knownSymmetries: new Map() };
  assert.throws(() => settleOnce(halfOf(0.7, 3), request), /kink/);
  settleOnce(halfOf(0, 1), request);
  assert.throws(() => settleOnce(halfOf(0.7, 2), request), /kink/);
});
