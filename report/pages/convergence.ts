import { groupBy } from "../../core/math/arrays.ts";
import { DECLARED } from "../../core/measures/table.ts";
import type { Convergence, ConvergenceRow } from "../../core/series/convergence/convergence.ts";
import { formatTime } from "../../core/series/history.ts";
import { ratioOfDifferences } from "../../core/series/convergence/richardson.ts";
import { inputWarning } from "../../core/warnings.ts";
import { type Curve, lineChart, TIME_AXIS } from "../figures/charts.ts";
import {
  convergenceSections,
  JUDGED_MEASURES,
  medianOrder,
  titleOf,
} from "../tables/convergence.ts";
import type { Drawing } from "../figures/drawing.ts";
import { plain } from "../tables/format.ts";
import { type Html, html } from "../html.ts";
import { figure, figures, sections, warningList } from "./page.ts";
import { RESOLVED } from "../figures/scales.ts";

/** One measure of one horizon, at the times that have it. */
interface Plotted {
  label: string;
  entries: (ConvergenceRow["values"][string] & { time: number })[];
  /** The axis spans at least this much. */
  leastSpan: number;
}

interface Captioned {
  caption: string;
  chart: Drawing;
}

/** The differences between neighbouring runs. They coincide where the error has the order that scales them. */
function differences(study: Convergence, { label, entries, leastSpan }: Plotted): Captioned {
  const order = study.expectedOrder ?? medianOrder(entries);
  const difference = (k: number, name: string, divisor: number): Curve => ({
    label: name,
    points: entries.flatMap(({ time, runs, bars, epoch }, n) => [
      // A point without a value lifts the pen where the axes of the quantity change.
      ...n > 0 && epoch !== entries[n - 1].epoch ? [{ x: time, y: NaN }] : [],
      {
        x: time,
        y: (runs[k + 1] - runs[k]) / divisor,
        error: Math.hypot(bars[k] ?? NaN, bars[k + 1] ?? NaN) / divisor || null,
      },
    ]),
  });
  const hasThree = study.spacings.length > 2;
  const curves = [difference(0, hasThree ? "medium − fine" : "coarse − fine", 1)];
  let caption = `Each curve is the difference of the ${label} between two runs.`;
  if (hasThree) {
    const divisor = order ? ratioOfDifferences(study.spacings, order) : 1;
    curves.push(
      difference(1, order ? `(coarse − medium)/${plain(divisor, 3)}` : "coarse − medium", divisor),
    );
    const source = study.expectedOrder ? "expected" : "median";
    caption += order
      ? ` The curves coincide where the error has the ${source} order, ${plain(order, 3)}.`
      : " No order of convergence was measured, so the curves are not rescaled.";
  }
  const axes = { x: TIME_AXIS, y: `difference of the ${label}`, leastSpan };
  return { caption, chart: lineChart(curves, axes) };
}

/** At one time there is no curve of differences, so each run's value stands over its spacing. */
function valuesBySpacing(
  { spacings }: Convergence,
  { label, entries: [{ time, runs, bars, extrapolated, error }], leastSpan }: Plotted,
): Captioned {
  const curves: Curve[] = [
    { label: "runs", points: spacings.map((x, k) => ({ x, y: runs[k], error: bars[k] })) },
    {
      label: "extrapolated, with the total error",
      points: [{ x: 0, y: extrapolated ?? NaN, error }],
    },
  ];
  return {
    caption: `The points are the ${label} of each run at t = ${formatTime(time)}.`,
    chart: lineChart(curves, { x: "grid spacing", y: label, leastSpan }),
  };
}

function figuresOf(study: Convergence, rows: readonly ConvergenceRow[]): Html[] {
  const mass = rows[0].values.irreducibleMass?.value ?? 0;
  return Object.entries(JUDGED_MEASURES).flatMap(([path, label]) => {
    const entries = rows.flatMap(({ time, values }) =>
      path in values ? [{ ...values[path], time }] : []
    );
    if (entries.length === 0) return [];
    const size = Math.max(Math.abs(entries[0].value), mass ** (DECLARED.get(path)?.dimension ?? 0));
    const draw = entries.length > 1 ? differences : valuesBySpacing;
    const { caption, chart } = draw(study, { label, entries, leastSpan: RESOLVED * size });
    const title = `${titleOf(rows[0])}: convergence of the ${label}`;
    return [figure({ name: `horizon${rows[0].horizon}-${path}`, title, caption }, chart)];
  });
}

export function convergencePage(study: Convergence): Html[] {
  const { verdicts, runs, values } = convergenceSections(study);
  const horizons = [...groupBy(study.rows, ({ horizon }) => horizon).values()];
  return [
    sections(verdicts),
    warningList(study.warnings.map(({ message }) => inputWarning(message)), "doubt"),
    sections([runs]),
    ...horizons.flatMap((rows) => {
      const hasErrors = rows.some((row) => row.values.area?.bars.some((error) => error !== null));
      return [
        html`<h2>${titleOf(rows[0])} in each run</h2>`,
        html`${
          hasErrors
            ? html`<p>The error bars of the runs show the error of the analysis only.</p>`
            : ""
        }`,
        figures(figuresOf(study, rows)),
      ];
    }),
    sections(values),
  ];
}
