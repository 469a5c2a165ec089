import assert from "node:assert/strict";
import fc from "fast-check";
import { assertAllClose, assertClose, HOLE } from "../../tools/test_support.ts";
import {
  binaryMaps,
  type Block,
  harmonicShell,
  sliceOn,
  wedges,
} from "../../validate/element_meshes.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { analyze } from "../analysis/analyze.ts";
import { SamplingError } from "../errors.ts";
import { tabulate } from "../math/arrays.ts";
import { seededRandom } from "../math/random.ts";
import { add, distance, fromAngles, scale, unit, type Vec3 } from "../math/vector.ts";
import { SAMPLE } from "../slice/slice.ts";
import { meanRadius, radialGap } from "../surface/shape.ts";
import { axisOf, type Nodes } from "./axis.ts";
import { Expansion, JET, newJets, plainSum } from "./basis.ts";
import { BrickChart } from "./brick_chart.ts";

const CENTER: Vec3 = [0.137, -0.213, 0.071];
const { values } = HOLE.slice;
const KINDS: Nodes[] = ["lobatto", "gauss", "chebyshev-lobatto", "chebyshev-gauss", "cells"];

function shell(inner: number, outer: number, extents: Vec3, levels?: Vec3): Block[] {
  return wedges(CENTER, () => inner, () => outer).map((map) => ({ map, extents, levels }));
}

Deno.test("Gauss-Lobatto points are ±1 and the roots of P′", () => {
  const root = Math.sqrt(3 / 7);
  assertAllClose(axisOf("lobatto", 5).nodes, [-1, -root, 0, root, 1], 1e-15);
});

Deno.test("every axis differentiates a quintic exactly, and drops its highest modes", () => {
  const anywhere = fc.double({ min: -1, max: 1, noNaN: true });
  const property = fc.property(fc.constantFrom(...KINDS), anywhere, (kind, x) => {
    const axis = axisOf(kind, kind === "cells" ? 13 : 6);
    const jetOf = (dropped: number): number[] => {
      const { first, count, of } = axis.weightsAt(x, dropped);
      return of.map((own) =>
        own.subarray(0, count).reduce((sum, w, i) => sum + w * axis.nodes[first + i] ** 5, 0)
      );
    };
    assertAllClose(jetOf(0), [x ** 5, 5 * x ** 4, 20 * x ** 3], 1e-11);
    // x⁵ = (8 P₅ + 28 P₃ + 27 P₁)/63
    if (kind !== "cells") assertClose(jetOf(1)[0], (70 * x ** 3 - 15 * x) / 63, 1e-13);
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("the kernel sums an expansion as its plain twin does", () => {
  const random = seededRandom(3);
  const fields = [0, 1, 2].map(() => tabulate(9 * 4 * 5, random));
  const [fast, plain] = [newJets(3), new Float64Array(3 * JET)];
  new BrickChart(["cells", "gauss", "lobatto"], [9, 4, 5]).setBasis([0.7, -0.2, 0.4], 2, 0);
  new Expansion(fields).sum(2, fast);
  fields.forEach((field, k) => plainSum(field, 2, plain, k * JET));
  assertAllClose(fast.subarray(0, 3 * JET), plain, 1e-12);
});

Deno.test("wedges and a harmonic shell give the exact fields with two derivatives, at the poles too", () => {
  const oblate = (offset: Vec3): number => 1.3 + 0.05 * unit(offset)[0] ** 2;
  const map = harmonicShell(CENTER, () => 1.3, () => 1.8);
  const meshes: Block[][] = [
    wedges(CENTER, oblate, () => 1.8).map((map) => ({ map, extents: [20, 19, 12] })),
    [{ map, nodes: ["gauss"], extents: [12, 24, 47] }],
  ];
  for (const blocks of meshes) {
    const slice = sliceOn(blocks, values);
    const theta = fc.oneof(
      fc.constantFrom(0, 1e-8, Math.PI),
      fc.double({ min: 0, max: 3, noNaN: true }),
    );
    const phi = fc.double({ min: -3, max: 3, noNaN: true });
    const property = fc.property(theta, phi, (a, b) => {
      const point = Float64Array.from(add(CENTER, fromAngles(a, b), 1.5));
      assertAllClose(slice.sample(point, "curvature"), HOLE.slice.sample(point, "curvature"), 2e-5);
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  }
});

Deno.test("there are no data in an excision or beyond the edge, and none are lost at a seam", () => {
  const blocks = shell(1.3, 1.8, [7, 7, 5]);
  blocks[0] = { ...blocks[0], levels: [1, 1, 0], nodes: ["gauss", "gauss", "gauss"] };
  const slice = sliceOn(blocks, values);
  const at = (direction: Vec3, r: number): Float64Array =>
    slice.sample(Float64Array.from(add(CENTER, unit(direction), r)), "values");
  const refusal = (message: RegExp) => (error: unknown) =>
    error instanceof SamplingError && error.fault === "no-data" && message.test(error.message);
  assert.throws(() => at([1, 2, 3], 1.28), refusal(/enters an excision/));
  assert.throws(() => at([1, 2, 3], 1.82), refusal(/leaves the elements/));
  for (const seam of [[1, 1, 0.3], [1, 1, 1], [1, 0, 0], [1, -0.4, -1]] as const) {
    assert.ok(at(seam, 1.5)[SAMPLE.metric] > 1);
  }
});

Deno.test("the excisions of a binary are its candidates", () => {
  const shapes = [(n: Vec3) => 1 + 0.1 * unit(n)[2] ** 2, () => 0.6] as const;
  const maps = Object.values(binaryMaps(4, shapes)).flat();
  const slice = sliceOn(
    maps.map((map) => ({ map, extents: [7, 7, 6] })),
    () => assert.fail("read"),
  );
  const candidates = slice.candidates(slice.bounds, "metric");
  assert.deepEqual([candidates.length, slice.gaps], [2, []]);
  candidates.forEach(({ position, excision }, k) => {
    const center: Vec3 = [k === 0 ? 4 : -4, 0, 0];
    assertAllClose(position, center, 1e-6);
    assert.ok(excision);
    for (const n of [[0, 0, 1], [0.6, 0.8, 0]] as const) {
      assertClose(radialGap(excision)(add(center, n, shapes[k](n))), 0, 1e-3);
    }
  });
});

Deno.test("a missing block is a gap wherever it lies, and never an excision", () => {
  const layers = [[1.3, 1.6], [1.6, 2], [2, 2.6]].flatMap(([a, b]) => shell(a, b, [6, 6, 4]));
  for (const missing of [[0], [7], [2, 8, 14]]) {
    const slice = sliceOn(layers.filter((_, k) => !missing.includes(k)), values);
    assert.ok(slice.gaps.length > 0, `without ${missing}`);
  }
});

Deno.test("a shell whose map folds is left out", () => {
  const far = wedges(CENTER, () => 1, () => 1).map((map): Block => ({
    extents: [6, 6, 7],
    map: (xi) => add(CENTER, add(map(xi), CENTER, -1), 2 / ((1 - xi[2]) / 1.8 + (1 + xi[2]) / 1e5)),
  }));
  const slice = sliceOn([...shell(1.3, 1.8, [8, 8, 6]), ...far], values);
  assert.deepEqual(slice.gaps, []);
  assert.ok(slice.bounds.hi[0] < 2);
  const [{ excision }] = slice.candidates(slice.bounds, "metric");
  assertClose(excision && meanRadius(excision), 1.3, 1e-5);
});

Deno.test("without an excision, a puncture is found from the peak of the data", () => {
  const hole = brillLindquist([{ mass: 1.4, position: CENTER }]);
  const cube: Block = { map: (xi) => scale(xi, 1.6), extents: [8, 8, 8], levels: [3, 3, 3] };
  const slice = sliceOn([cube], hole.slice.values);
  const candidates = slice.candidates(slice.bounds, "metric");
  assert.equal(candidates.length, 1);
  assert.ok(distance(candidates[0].position, CENTER) < 0.1);
  const { horizons } = analyze(slice, { quick: true });
  assert.equal(horizons.length, 1);
  assertClose(horizons[0].area.value, 16 * Math.PI * 1.4 ** 2, 1e-3);
});

Deno.test("a horizon that is the excision's own boundary is found", () => {
  const hole = brillLindquist([{ mass: 1.4, position: CENTER }]);
  const { horizons } = analyze(sliceOn(shell(0.7, 1.5, [10, 10, 10]), hole.slice.values));
  const { area } = horizons[0];
  assert.equal(horizons.length, 1);
  assertClose(area.value, 16 * Math.PI * 1.4 ** 2, 1e-4);
  assertClose(area.value, 16 * Math.PI * 1.4 ** 2, 3 * (area.value ? area.error ?? 0 : 0));
});
