import assert from "node:assert/strict";
import { kerrIsotropic } from "../../synthetic/kerr_isotropic.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { assertAllClose, assertClose } from "../../tools/test_support.ts";
import { analyze } from "../analysis/analyze.ts";
import { tabulate } from "../math/arrays.ts";
import { add, norm, vectorAt } from "../math/vector.ts";
import { cellOf } from "../slice/periodic_cell.ts";
import { sphereShape } from "../surface/shape.ts";
import { gridSlice } from "./grid_slice.ts";
import { computedPatch } from "./patch.ts";

const SIDE = 3.2;

/** The cube of a spacetime about the origin, repeated, so that the origin lies at `middle`. */
function repeated({ slice }, middle: number[], cells = 48, isPeriodic = (_axis: number) => true) {
  const wrapped = (x: number, k: number): number =>
    x - middle[k % 3] - SIDE * Math.round((x - middle[k % 3]) / SIDE);
  const h = SIDE / cells;
  const lattice = {
    origin: [h / 2, h / 2, h / 2],
    spacing: [h, h, h],
    size: [cells, cells, cells],
  };
  const cell = cellOf({ lo: [0, 0, 0], hi: [SIDE, SIDE, SIDE] }, isPeriodic);
  return gridSlice([computedPatch((points) => slice.values(points.map(wrapped)), lattice)], {
    cell,
  });
}

const HOLE = kerrIsotropic({ mass: 1.3, spin: 0.5, axis: [1, -2, 3], center: [0, 0, 0] });

Deno.test("a hole on a corner of the cell is found once, inside the cell, with any guess", () => {
  const middle = [0.11, 3.13, 0.02];
  const slice = repeated(HOLE, middle);
  const images = [[0, 0, 0], [1, -1, 0]].map((by) => sphereShape(add(middle, by, SIDE), 0.56));
  for (const options of [{}, { guesses: images, previous: images }]) {
    const { horizons, failures } = analyze(slice, { quick: true, ...options });
    assert.deepEqual([horizons.length, failures.length], [1, 0]);
    assertClose(horizons[0].area.value / HOLE.exact.area, 1, 1e-5);
    assertClose(horizons[0].spin.approximateKilling.value, 0.845, 1e-4);
    assertAllClose(horizons[0].center, middle, 1e-4);
  }
});

Deno.test("two holes on either side of a face have the common horizon that they have without it", () => {
  const pair = brillLindquist([1, -1].map((sign) => ({
    mass: 0.5,
    position: [0.1 * sign, 0.05 * sign, 0.33 * sign],
  })));
  const slice = repeated(pair, [1.61, 1.58, 0], 80, (axis) => axis === 2);
  const { horizons, failures } = analyze(slice, { quick: true, keep: "all" });
  assert.deepEqual([horizons.map(({ inner }) => inner), failures], [[false, true, true], []]);
  // From shooting for an axisymmetric surface.
  assertClose(horizons[0].area.value, 49.551633, 1e-3);
  assertAllClose(horizons.map(({ center }) => Math.abs(center[2])), [0, 0.33, 0.33], 0.05);
});

/** Schwarzschild's ψ for the mass 1 out to r = 0.8, blended to a constant at 1.25. */
function blended(points: Float64Array): Float64Array {
  return tabulate(4 * points.length, (k) => {
    if (![0, 3, 5].includes(k % 12)) return 0;
    const r = norm(vectorAt(points, Math.floor(k / 12)));
    const s = Math.min(1, Math.max(0, (r - 0.8) / 0.45));
    const blend = s ** 4 * (35 - 84 * s + 70 * s ** 2 - 20 * s ** 3);
    return (1 + (1 - blend) / (2 * r) + blend / 2.05) ** 4;
  });
}

Deno.test("a horizon is found under the shallow minimum of the expansion that a lattice has", () => {
  const slice = repeated({ slice: { values: blended } }, [1.6, 1.6, 1.6]);
  const { horizons } = analyze(slice, { quick: true });
  assertAllClose(horizons.map(({ area }) => area.value), [16 * Math.PI], 1e-3);
});

Deno.test("the eight holes of a lattice leave no doubt of a common horizon", () => {
  // The mass is 0.64, and the holes are half a period apart.
  const values = (points: Float64Array): Float64Array =>
    blended(points.map((x) => (x - 1.6 * Math.round(x / 1.6)) / 0.64));
  const slice = repeated({ slice: { values } }, [0.77, 0.83, 0.75], 64);
  const { horizons, failures } = analyze(slice, { quick: true });
  assert.deepEqual([horizons.flatMap(({ warnings }) => warnings), failures], [[], []]);
  const areas = horizons.map(({ area }) => area.value / (16 * Math.PI * 0.64 ** 2));
  assertAllClose(areas, Array(8).fill(1), 1e-5);
});
