import type { Outcome } from "../../validate/check.ts";
import { outcomeCells, tally } from "../tables/validation.ts";
import { lineChart } from "../figures/charts.ts";
import { type Html, html } from "../html.ts";
import { figure, figures, htmlTable } from "./page.ts";

export function validationPage(outcomes: readonly Outcome[]): Html[] {
  const plots = outcomes.flatMap(({ name, plot }) => {
    if (!plot) return [];
    const curves = plot.curves.map(({ label, x, y, slope }) => ({
      label: slope === undefined ? label : `${label}: slope ${slope.toFixed(1)}`,
      points: x.map((value, i) => ({ x: value, y: y[i] })),
    }));
    const xTicks = [...new Set(plot.curves.flatMap(({ x }) => x))];
    return [
      figure(
        { name: name.replace(/\W+/g, "-"), title: name },
        lineChart(curves, { x: plot.x, y: plot.y, logX: true, logY: true, xTicks }),
      ),
    ];
  });
  return [
    html`<p>${tally(outcomes)}</p>`,
    figures(plots),
    html`<h2>Checks</h2>`,
    htmlTable({
      header: ["", "check", "measured", "bound", "why this bound"],
      rows: outcomes.map((outcome) => [...outcomeCells(outcome), outcome.why]),
    }),
  ];
}
