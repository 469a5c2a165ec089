import assert from "node:assert/strict";
import { AXES } from "../core/math/vector.ts";
import { plantedSeries } from "../validate/planted_series.ts";
import { pointsOf } from "./history_figures.ts";

Deno.test("pointsOf() breaks a multipole's curve where its axis changes, and no other", () => {
  const path = "multipoles.axisymmetric.I.2";
  const [history] = plantedSeries(
    [0, 1, 2, 3],
    (time) => [{ area: 60, spin: 0.5, center: [0, 0, 0], others: { [path]: time } }],
  );
  for (const moment of history.moments) moment.axis = AXES[moment.time < 2 ? 0 : 2];
  assert.deepEqual(pointsOf(history, path).map(({ y }) => y), [0, 1, NaN, 2, 3]);
  assert.deepEqual(pointsOf(history, "area").map(({ y }) => y), [60, 60, 60, 60]);
});
