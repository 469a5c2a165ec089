import assert from "node:assert/strict";
import { parseHTML } from "linkedom";
import { converge } from "../../core/series/convergence/convergence.ts";
import { plantedSeries } from "../../validate/planted_series.ts";
import { convergencePage } from "./convergence.ts";
import { page } from "./page.ts";

const ORDERS = [8, 2, 3, 6];

/** The area has another order at each time, and the spin is the same in all runs. */
const RUNS = [0.1, 0.15, 0.2].map((spacing) => ({
  name: String(spacing),
  spacing,
  histories: plantedSeries([0, 1, 2, 3], (time) => [
    { area: 50 + 0.01 * (5 * spacing) ** ORDERS[time], spin: 0.2, center: [0, 0, 0] },
  ]),
}));

function pageAt(time?: number) {
  return parseHTML(page("", convergencePage(converge(RUNS, { time })))).document;
}

Deno.test("the convergence page begins with the verdicts, and has the median of the orders", () => {
  const document = pageAt();
  const verdicts = document.querySelector("table").textContent;
  assert.match(verdicts, /areaconverges at 4 of 4 times \(median order 4.50\)/);
  assert.match(verdicts, /spin Jagrees within the error estimates at 4 of 4 times/);
  assert.match(document.querySelector("figcaption").textContent, /median order, 4.5\./);
});

Deno.test("the convergence page draws an error bar for each difference, or for each run and their limit", () => {
  const barsOf = (document) =>
    document.querySelector("figure").querySelectorAll('[aria-label="rule"] line').length;
  assert.deepEqual([barsOf(pageAt()), barsOf(pageAt(1))], [8, 4]);
});

Deno.test("the convergence page breaks a multipole's curve where its axis changes", () => {
  const strokesIfTurnedAt = (jump: number) => {
    const runs = [0.1, 0.2].map((spacing) => {
      const others = { "multipoles.axisymmetric.I.2": 0.3 + spacing ** 4 };
      const hole = { area: 50, spin: 0.2, center: [0, 0, 0], others };
      const histories = plantedSeries([0, 1, 2, 3], () => [hole]);
      for (const timeSample of histories[0].timeSamples) {
        timeSample.axis = timeSample.time < jump ? [0, 0.6, 0.8] : [1, 0, 0];
      }
      return { name: String(spacing), spacing, histories };
    });
    const { document } = parseHTML(page("", convergencePage(converge(runs, { expectedOrder: 4 }))));
    const paths = [...document.querySelectorAll("figure")].at(-1)
      .querySelectorAll('[aria-label="line"] path');
    return [...paths].map((path) => path.getAttribute("d")).join("").match(/M/g).length;
  };
  assert.deepEqual([strokesIfTurnedAt(9), strokesIfTurnedAt(2)], [1, 2]);
});
