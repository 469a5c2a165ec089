import { groupBy } from "../core/math/arrays.ts";
import type { Convergence, ConvergenceRow } from "../core/series/convergence.ts";
import { ratioOfDifferences } from "../core/series/richardson.ts";
import { type Curve, lineChart, TIME_AXIS } from "./charts.ts";
import { convergenceSections, MAIN_MEASURES, titleOf } from "./convergence_rows.ts";
import { plain } from "./format.ts";
import { figure, figures, type Html, html, sections, warningList } from "./page.ts";

const PLOTTED = {
  ...MAIN_MEASURES,
  "moments.ricci.2": "μ₂(R̂)",
  "multipoles.axisymmetric.I.2": "I₂",
};

/** The differences between neighbouring runs. They coincide where the error has the order that scales them. */
function differenceFigure(
  study: Convergence,
  rows: readonly ConvergenceRow[],
  path: string,
  label: string,
): Html[] {
  const known = rows.filter(({ values }) => path in values);
  if (known.length === 0) return [];
  const orders = known.flatMap(({ values }) => values[path].order ?? []).sort((a, b) => a - b);
  const order = study.expectedOrder ?? orders[orders.length >> 1];
  const difference = (k: number, name: string, divisor: number): Curve => ({
    label: name,
    points: known.map(({ time, values: { [path]: { runs } } }) => ({
      x: time,
      y: (runs[k + 1] - runs[k]) / divisor,
    })),
  });
  const hasThree = study.spacings.length > 2;
  const curves = [difference(0, hasThree ? "medium − fine" : "coarse − fine", 1)];
  let caption = `The differences of the ${label} between the runs.`;
  if (hasThree) {
    const divisor = order ? ratioOfDifferences(study.spacings, order) : 1;
    curves.push(
      difference(1, order ? `(coarse − medium)/${plain(divisor, 3)}` : "coarse − medium", divisor),
    );
    const source = study.expectedOrder ? "expected" : "median";
    caption += order
      ? ` They coincide where the error is of the ${source} order, ${plain(order, 3)}.`
      : " They show no order, and are not scaled.";
  }
  const chart = lineChart(curves, { x: TIME_AXIS, y: `difference of the ${label}` });
  return [figure(`horizon${rows[0].horizon}-${path}`, caption, chart)];
}

export function convergencePage(study: Convergence): Html[] {
  const [runs, ...tables] = convergenceSections(study);
  return [
    sections([runs]),
    warningList(study.warnings.map(({ message }) => message)),
    ...[...groupBy(study.rows, ({ horizon }) => horizon)].flatMap(([, rows]) => [
      html`<h2>The differences of ${titleOf(rows[0]).toLowerCase()}</h2>`,
      figures(
        Object.entries(PLOTTED).flatMap(([path, label]) =>
          differenceFigure(study, rows, path, label)
        ),
      ),
    ]),
    sections(tables),
  ];
}
