/** The report of a series: its summary, all horizons together, and then each one's detail. */
import { capitalized, formatTime, type History } from "../core/series/history.ts";
import type { Quoting } from "../core/series/story.ts";
import type { SeriesFolder } from "../io/series/folder.ts";
import { type SeriesSummary, summarize } from "../run/merge.ts";
import { type Curve, lineChart, RESOLVED, TIME_AXIS } from "./charts.ts";
import { historyFigures, pointsOf, ringdownFigures, thinned } from "./history_figures.ts";
import { figure, figures, type Html, html, sections, warningList } from "./page.ts";
import { ERROR_MEANING } from "./result_rows.ts";
import { scene } from "./scene.ts";
import { summarySections, warningLines } from "./series_rows.ts";
import { horizonFigures } from "./slice_page.ts";

const TOGETHER = [
  ["masses", "mass", "Christodoulou's mass.", "mass M (code units)"],
  ["areas", "area", "The area.", "area (code units²)"],
  ["spins", "dimensionlessSpin", "The approximate-Killing spin.", "spin J/M²"],
] as const;

function overview({ histories, story }: SeriesSummary, folder: SeriesFolder): Html[] {
  const curves = (points: (history: History) => Curve["points"]): Curve[] =>
    histories.map((history) => ({ label: history.name, points: points(history) }));
  const quantities = TOGETHER.map(([name, path, caption, y]) => {
    const axes = { x: TIME_AXIS, y, leastSpan: path === "dimensionlessSpin" ? RESOLVED : 0 };
    const chart = lineChart(curves((history) => pointsOf(history, path)), axes);
    return figure(name, caption, chart);
  });
  // On the scale of its own size, a hole at rest is a dot.
  const leastSpan = Math.max(...histories.map(({ last }) => last.irreducibleMass.value ?? 0));
  const paths = [1, 2].map((axis) => {
    const plane = `x${"xyz"[axis]}`;
    const centers = curves(({ moments }) =>
      thinned(moments).map(({ center }) => ({ x: center[0], y: center[axis] }))
    );
    const chart = lineChart(centers, {
      x: "x (code units)",
      y: `${plane[1]} (code units)`,
      square: true,
      leastSpan,
    });
    return figure(`paths-${plane}`, `The centers, projected on the ${plane} plane.`, chart);
  });
  return [figures(quantities), scene(folder, story.mergers), figures(paths)];
}

export function seriesPage(folder: SeriesFolder, quoting?: Quoting): Html[] {
  const summary = summarize(folder, quoting);
  const { histories, ringdown } = summary;
  const head = [
    sections(summarySections(summary)),
    warningList(warningLines(summary, "doubt")),
    warningList(warningLines(summary, "physics"), "notes"),
    ...summary.measuredBy.length > 0
      ? [html`<p>Measured by ${summary.measuredBy.join(" and ")}.</p>`]
      : [],
  ];
  if (histories.length === 0) return head;
  const details = histories.flatMap((history) => {
    const { number, last, times } = history, isLast = number === ringdown.horizon;
    const end = html`<h2>Horizon ${number} at t = ${formatTime(times[times.length - 1])}</h2>`;
    return [
      html`<h2>${capitalized(history.name)}</h2>`,
      figures([...isLast ? ringdownFigures(history, ringdown) : [], ...historyFigures(history)]),
      ...isLast ? [end, horizonFigures(last, `horizon${number}-last`)] : [],
    ];
  });
  return [
    ...head,
    html`<h2>All horizons</h2>`,
    html`<p>In the figures, ${ERROR_MEANING}</p>`,
    ...overview(summary, folder),
    ...details,
  ];
}
