import assert from "node:assert/strict";
import { parseHTML } from "linkedom";
import { AXES } from "../../core/math/vector.ts";
import { plantedSeries } from "../../validate/planted_series.ts";
import { figuresIn, render } from "../html.ts";
import { historyFigures, pointsOf, sizeOf, typicalRange } from "./history.ts";

Deno.test("pointsOf() breaks a multipole's curve where its axis changes, and no other", () => {
  const path = "multipoles.axisymmetric.I.2";
  const [history] = plantedSeries(
    [0, 1, 2, 3],
    (time) => [{ area: 60, spin: 0.5, center: [0, 0, 0], others: { [path]: time } }],
  );
  for (const timeSample of history.timeSamples) timeSample.axis = AXES[timeSample.time < 2 ? 0 : 2];
  assert.deepEqual(pointsOf(history, path).map(({ y }) => y), [0, 1, NaN, 2, 3]);
  assert.deepEqual(pointsOf(history, "area").map(({ y }) => y), [60, 60, 60, 60]);
});

Deno.test("historyFigures() draws |I_lm| where the horizon has no steady axis, and marks references", () => {
  const others = {
    "spin.kerrCircumference": 0.51,
    "multipoles.axisymmetric.I.2": 0.9,
    "multipoles.general.I.2.0": -0.2,
    "multipoles.general.I.2.2": 0.3 * Math.SQRT2,
    "multipoles.general.I.2.-2": -0.4 * Math.SQRT2,
  };
  const [history] = plantedSeries(
    [0, 1],
    () => [{ area: 60, spin: 0.5, center: [0, 0, 0], others }],
  );
  const curvesOf = (name: string): string[] => {
    const figure = historyFigures(history, []).find((one) =>
      figuresIn(one)[0].name === `horizon1-${name}`
    );
    const { curves } = JSON.parse(
      parseHTML(render(figure)).document.querySelector("script").textContent,
    );
    return curves.map(({ label, points }) => `${label} ${parseFloat(points[0][3])}`);
  };
  assert.deepEqual(curvesOf("mass-multipoles"), ["|I₂| 0.9"]);
  history.timeSamples[1].warnings.push("not-axisymmetric");
  assert.deepEqual(curvesOf("mass-multipoles"), ["|I(2, 2)| 0.5", "|I(2, 0)| 0.2"]);
  assert.deepEqual(curvesOf("kerr-spins"), [
    "approximate Killing (reference) 0.5",
    "Kerr, equator 0.51",
  ]);
});

Deno.test("typicalRange() cuts off outliers, and never the kept curve or its errors", () => {
  const curveOf = (first: number) => ({
    label: "",
    points: [first, ...Array(20).keys()].map((y, x) => ({
      x,
      y: x ? 1 + y / 1000 : y,
      error: 0.05,
    })),
  });
  const [quoted, wild] = [curveOf(0.7), curveOf(30)];
  const [lo, hi] = typicalRange([quoted, wild], quoted.points);
  assert.ok(lo <= 0.65 && hi >= 1.069 && hi < 2);
  assert.equal(typicalRange([quoted], quoted.points), undefined);
});

Deno.test("sizeOf() leaves out what lies within its error, or is round-off", () => {
  const points = [[-0.2, 0.1], [0.2, 0.3], [3e-15, null], [3e-15, 1e-17], [1e-8, null]];
  assert.deepEqual(
    points.map(([y, error]) => sizeOf({ x: 0, y, error }).y),
    [0.2, NaN, NaN, NaN, 1e-8],
  );
});
