import assert from "node:assert/strict";
import { assertClose, assertRefused } from "../../../tools/test_support.ts";
import { type PlantedHole, plantedSeries } from "../../../validate/planted_series.ts";
import { range } from "../../math/arrays.ts";
import { add, scale, type Vec3 } from "../../math/vector.ts";
import { converge } from "./convergence.ts";

const MASS = 1.3;
const SEPARATION = 10 * MASS;
const FREQUENCY = Math.sqrt(MASS / SEPARATION ** 3);
const PERIOD = 2 * Math.PI / FREQUENCY;

const areaAt = (time: number) =>
  16 * Math.PI * (0.6 * MASS) ** 2 * (1 + 1e-4 * Math.cos(2 * FREQUENCY * time));
const toward = (angle: number): Vec3 =>
  add(scale([0.8, 0.6, 0], Math.cos(angle)), [-0.48, 0.64, 0.6], Math.sin(angle));

/** A circular binary with the masses 0.6 M and 0.4 M, whose areas feel the tide. */
function binary(time: number, error: number): PlantedHole[] {
  return [[1, 0.4], [4 / 9, -0.6]].map(([share, arm]) => ({
    area: share * areaAt(time) * (1 + error),
    spin: 0.1 * share,
    center: scale(toward(FREQUENCY * time), arm * SEPARATION),
  }));
}

/** The same where the companion has no horizon. */
function withStar(time: number, error: number): PlantedHole[] {
  const velocity = scale(toward(FREQUENCY * time + Math.PI / 2), 0.4 * SEPARATION * FREQUENCY);
  return [{ ...binary(time, error)[0], velocity }];
}

function study(holesAt: typeof binary, interval: number, slice: number, last = 8) {
  const runs = [0.1, 0.13, 0.17].map((spacing) => ({
    name: `run ${spacing}`,
    spacing,
    histories: plantedSeries(
      range(0, last).map((k) => k * interval),
      (time) => holesAt(time, 1e-3 * spacing ** 4),
    ),
  }));
  return converge(runs, { time: slice * interval });
}

Deno.test("converge() interpolates slices that resolve the orbit, and marks the row", () => {
  for (const holesAt of [binary, withStar]) {
    const [{ time, values: { area }, interpolated }] = study(holesAt, PERIOD / 20, 3.4).rows;
    assertClose(area.value, areaAt(time), area.error);
    assert.equal(interpolated, true);
  }
});

Deno.test("converge() gives a reason between slices that are a period apart, and values on them", async () => {
  await assertRefused(() => study(binary, PERIOD, 3.25), /an orbit takes about 260/);
  await assertRefused(() => study(withStar, PERIOD, 3.25), /its velocities show a motion/);
  assert.deepEqual(study(binary, PERIOD, 3).rows.map((row) => row.interpolated), [
    undefined,
    undefined,
  ]);
});

Deno.test("converge() gives a reason between too few slices", async () => {
  await assertRefused(() => study(binary, PERIOD / 20, 0.5, 2), /4 slices in a row.*there are 3/);
});
