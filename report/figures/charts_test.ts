import assert from "node:assert/strict";
import { parseHTML } from "linkedom";
import { range } from "../../core/math/arrays.ts";
import { errorChart, lineChart } from "./charts.ts";
import { WIDTH } from "./drawing.ts";

/** The least and the greatest number along an axis, whose labels must all differ. */
function ticksOf({ markup }, axis: string): [number, number] {
  const labels = parseHTML(markup).document
    .querySelectorAll(`[aria-label="${axis}-axis tick label"] text`);
  const ticks = [...labels].map(({ textContent }) => Number(textContent));
  assert.ok(ticks.length > 1 && new Set(ticks).size === ticks.length, String(ticks));
  return [Math.min(...ticks), Math.max(...ticks)];
}

function spanOf(chart, axis: string): number {
  const [least, greatest] = ticksOf(chart, axis);
  return greatest - least;
}

const AXES = { x: "t", y: "f" };

function curve(count: number, pointAt: (k: number) => object) {
  return [{ label: "", points: range(1, count).map((k) => ({ x: k, ...pointAt(k) })) }];
}

Deno.test("no axis spans round-off, in any unit of length", () => {
  for (const unit of [1e-9, 1, 1e6]) {
    const steady = curve(5, (k) => ({ y: unit * (54.7 + 1e-14 * k) }));
    assert.ok(spanOf(lineChart(steady, AXES), "y") > 1e-6 * unit);
    const atRest = curve(5, (k) => ({ x: 1e-16 * unit * k, y: -1e-17 * unit * k }));
    const paths = lineChart(atRest, { ...AXES, square: true, leastSpan: unit });
    for (const axis of ["x", "y"]) assert.ok(spanOf(paths, axis) > unit / 2);
    const rows = [0, 1].map((k) => ({ label: `${k}`, value: unit * (1 + 1e-15 * k), error: 0 }));
    assert.ok(spanOf(errorChart(rows, { x: "J", reference: unit }), "x") > 1e-8 * unit);
  }
});

Deno.test("an axis holds the bars, and does not magnify scatter within the errors", () => {
  for (const count of [3, 200]) {
    const noise = curve(count, (k) => ({ y: 1e-12 * Math.sin(k), error: 0.001 }));
    const [least, greatest] = ticksOf(lineChart(noise, AXES), "y");
    assert.ok(least <= -0.00099 && greatest >= 0.00099 && greatest < 0.002);
  }
});

Deno.test("a logarithmic axis spans a decade at least", () => {
  const chart = lineChart(curve(3, () => ({ y: 0.01 })), { ...AXES, logY: true });
  assert.deepEqual(ticksOf(chart, "y"), [0.01, 0.1]);
});

Deno.test("a bar ends at the frame, where the axis is logarithmic or cut", () => {
  for (const axes of [{ logY: true }, { yDomain: [0.9, 3.1] }]) {
    const { markup } = lineChart(curve(3, (k) => ({ y: k, error: 2.5 })), { ...AXES, ...axes });
    const { document } = parseHTML(`<svg>${markup}</svg>`);
    const frame = document.querySelector('[aria-label="frame"]');
    const [top, height] = ["y", "height"].map((name) => Number(frame.getAttribute(name)));
    const ends = [...document.querySelectorAll('[aria-label="rule"] line')]
      .flatMap((bar) => ["y1", "y2"].map((name) => Number(bar.getAttribute(name))));
    assert.equal(ends.length, 6);
    assert.ok(ends.every((end) => end >= top && end <= top + height), String(ends));
  }
});

Deno.test("an axis holds the ticks that it is given, also beyond the points", () => {
  const { place } = lineChart(curve(2, (k) => ({ y: k })), { ...AXES, xTicks: range(0, 8) });
  assert.ok(place("x", 0) > 0 && place("x", 8) < WIDTH);
});
