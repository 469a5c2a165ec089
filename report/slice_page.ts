import { quantityAt } from "../core/analysis/paths.ts";
import { describeSoftware } from "../core/software.ts";
import type { HorizonResult, Result, Totals } from "../core/analysis/result.ts";
import { range } from "../core/math/arrays.ts";
import { cHatOf, kerrMultipoles } from "../core/measures/kerr.ts";
import { declaredIn } from "../core/measures/table.ts";
import {
  checkRows,
  describeSource,
  ERROR_MEANING,
  headlineRows,
  spinRows,
  titleOf,
} from "./result_rows.ts";
import { barsChart, type Curve, lineChart, RESOLVED } from "./charts.ts";
import { figure, figures, type Html, html, htmlTable, warningList } from "./page.ts";
import { fieldMap, shapeView } from "./surface_views.ts";
import { TOTALS_TITLE, totalsTable } from "./totals_rows.ts";

function spectrumChart({ multipoles, dimensionlessSpin }: HorizonResult): Html {
  const kerr = kerrMultipoles(cHatOf(Math.min(1, dimensionlessSpin.value ?? 0)), 8);
  const curves = (["I", "L"] as const).flatMap((name, colour): Curve[] => [{
    label: `|${name}_l|`,
    colour,
    style: "symbols",
    points: multipoles.axisymmetric[name].flatMap((q, x) =>
      q.value !== null && Math.abs(q.value) > (q.error ?? 1e-12)
        ? [{ x, y: Math.abs(q.value), error: q.error }]
        : []
    ),
  }, {
    label: `Kerr's |${name}_l|`,
    colour,
    style: "line",
    points: kerr[name].flatMap((value, x) =>
      Math.abs(value) > 1e-12 ? [{ x, y: Math.abs(value) }] : []
    ),
  }]);
  return lineChart(curves, {
    x: "degree l",
    y: "multipole (dimensionless)",
    logY: true,
    xTicks: range(0, 8),
  });
}

function spinChart(horizon: HorizonResult): Html {
  const rows = declaredIn("spin", "scalar").flatMap(({ path, label }) => {
    const spin = quantityAt(horizon, path);
    return !spin || spin.value === null
      ? []
      : [{ label, value: spin.value, error: spin.error ?? 0 }];
  });
  const quoted = horizon.spin.approximateKilling.value ?? NaN;
  const leastSpan = RESOLVED * (horizon.irreducibleMass.value ?? 0) ** 2;
  return barsChart(rows, "spin J (code units²)", quoted, leastSpan);
}

/** The figures of one horizon; `name` begins the names of their files. */
export function horizonFigures(horizon: HorizonResult, name: string): Html {
  const { ricci, imPsi2 } = horizon.surface, angles = "by direction from the surface's center.";
  const hasAxis = horizon.spinVector?.some((part) => part !== 0);
  return figures([
    ...ricci
      ? [
        figure(
          `${name}-ricci`,
          `The curvature R̂, ${angles} It is 1 on a round sphere.`,
          fieldMap(ricci, "R̂", false),
        ),
      ]
      : [],
    ...imPsi2
      ? [
        figure(
          `${name}-psi2`,
          `The rotational Weyl scalar Im Ψ̂₂, ${angles}`,
          fieldMap(imPsi2, "Im Ψ̂₂", true),
        ),
      ]
      : [],
    figure(
      `${name}-shape`,
      `The coordinate shape${hasAxis ? ", with the spin axis" : ""}.`,
      shapeView(horizon),
    ),
    figure(
      `${name}-multipoles`,
      "The multipoles, without those that lie within their error, and those of Kerr with the same J/M².",
      spectrumChart(horizon),
    ),
    figure(
      `${name}-spins`,
      "The spin by each method. The dashed line is the approximate-Killing spin.",
      spinChart(horizon),
    ),
  ]);
}

function totalsPart(totals: Totals): Html[] {
  const { rows, lines } = totalsTable(totals);
  return [
    html`<h2>${TOTALS_TITLE}</h2>`,
    ...rows.length > 0 ? [htmlTable(rows)] : [],
    ...lines.map((line) => html`<p>${line}</p>`),
  ];
}

/** `numbers` has one for each horizon, where they are not simply counted. */
export function slicePage(
  result: Result,
  numbers: readonly (number | string)[] = range(1, result.horizons.length),
): Html[] {
  const problems = [...result.warnings, ...result.failures].map(({ message }) => message);
  return [
    html`<p>${describeSource(result)}. ${ERROR_MEANING}</p>`,
    html`<p>Measured by ${describeSoftware(result.software)}.</p>`,
    ...problems.length > 0 ? [warningList(problems)] : [],
    ...result.horizons.flatMap((horizon, index) => [
      html`<h2>${titleOf(horizon, numbers[index])}</h2>`,
      htmlTable(headlineRows(horizon)),
      warningList(horizon.warnings.map(({ code, message }) => `[${code}] ${message}`)),
      horizonFigures(horizon, `horizon${numbers[index]}`),
      htmlTable([["method", "J", "J/M²", ""], ...spinRows(horizon)], true),
      htmlTable(checkRows(horizon)),
    ]),
    ...result.totals ? totalsPart(result.totals) : [],
  ];
}
