import assert from "node:assert/strict";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { cubeAround, onGrid } from "../../synthetic/spacetime.ts";
import { assertClose, HOLE } from "../../tools/test_support.ts";
import { hasWarning } from "../../validate/check.ts";
import { onlyWhere, withNoise, withScaled, wrapped } from "../../validate/flawed_slices.ts";
import { analyze } from "../analysis/analyze.ts";
import { distance, norm, type Vec3 } from "../math/vector.ts";
import { radialGap } from "../surface/shape.ts";
import { asData } from "./plain_slice.ts";

const CENTER: Vec3 = [0.137, -0.213, 0.071];
const still = kerr({ mass: 0.8, center: CENTER });
const AREA = 16 * Math.PI * 0.8 ** 2;

Deno.test("the degree stops at a plain slice's noise, and the bars hold it", () => {
  const [horizon] = analyze(withNoise(still.slice, 1e-8), { shapes: [still.horizon] }).horizons;
  assert.equal(horizon.resolution.fieldLmax, 12);
  assertClose(horizon.area.value, AREA, horizon.area.error);
  assert.ok(horizon.area.error < 1e-6 * AREA);
});

Deno.test("a grid that shows only its samples has the spin within its bar", () => {
  const [horizon] = analyze(wrapped(onGrid(HOLE, 0.1)), { box: HOLE.box }).horizons;
  const { value, error } = horizon.spin.approximateKilling;
  assertClose(value, 0.6 * 0.8 ** 2, error);
  assert.ok(error < 1e-4 && horizon.resolution.lmax <= 16);
  assert.deepEqual(horizon.warnings, []);
});

Deno.test("derivatives that were left out give a warning, in a quick analysis too", () => {
  const slice = withScaled(HOLE.slice, "dK", 0);
  const [horizon] = analyze(slice, { shapes: [HOLE.horizon], quick: true }).horizons;
  assert.ok(hasWarning(horizon, "incomplete-error"));
});

Deno.test("a horizon is found in a shell of data within a larger box", () => {
  const slice = onlyWhere(still.slice, (x) => distance(x, CENTER) > 1.3 && norm(x) < 3);
  const { horizons, failures } = analyze(slice, { box: cubeAround([0, 0, 0], 3) });
  assert.deepEqual([horizons.length, failures], [1, []]);
  assertClose(horizons[0].area.value, AREA, 1e-10);
});

Deno.test("a horizon is found within 3% of an excision that is no sphere", () => {
  const hole = kerr({ mass: 0.8, center: CENTER, boost: [0.5, -0.3, 0.2] });
  const gap = radialGap(hole.horizon);
  const slice = onlyWhere(hole.slice, (x) => gap(x) > -0.03 * distance(x, CENTER));
  assertClose(analyze(slice, { box: hole.box, quick: true }).horizons[0]?.area.value, AREA, 1e-9);
});

Deno.test("each excision is a candidate, and what lies beyond the data is none", () => {
  const places: Vec3[] = [[0.9, 0.3, 0.1], [-0.8, -0.5, 0.1]];
  const { slice } = brillLindquist(places.map((position) => ({ mass: 0.5, position })));
  const hasData = (x: Vec3) => x[2] < 2 && places.every((place) => distance(x, place) > 0.15);
  const inside = asData(onlyWhere(slice, hasData)).candidates(cubeAround([0, 0, 0], 3), "metric")
    .filter(({ atEdge }) => !atEdge);
  assert.deepEqual(
    new Set(inside.map(({ position }) => places.findIndex((x) => distance(x, position) < 0.15))),
    new Set([0, 1]),
  );
});

Deno.test("a fault in the user's own code is not taken for a gap", () => {
  const sample = () => {
    throw new TypeError("mine");
  };
  assert.throws(() => analyze({ sample }, { box: still.box }), /mine/);
});
