/** The report of one slice: each horizon's numbers to quote, its warnings, and its folded detail. */
import { quantityAt } from "../../core/analysis/paths.ts";
import type { HorizonResult, Result } from "../../core/analysis/result.ts";
import { range } from "../../core/math/arrays.ts";
import { cHatOf, kerrMultipoles } from "../../core/measures/kerr.ts";
import { declaredIn } from "../../core/measures/table.ts";
import { formatTime } from "../../core/series/history.ts";
import { describeSoftware } from "../../core/software.ts";
import { inputWarning, noticeOf } from "../../core/warnings.ts";
import { type Curve, errorChart, lineChart } from "../figures/charts.ts";
import type { Drawing } from "../figures/drawing.ts";
import { hasValues, sizeOf } from "../figures/history.ts";
import { type Html, html } from "../html.ts";
import { admSection } from "../tables/adm_quantities.ts";
import { describeSource, ERROR_MEANING, horizonSections } from "../tables/result.ts";
import {
  aside,
  figure,
  figures,
  folded,
  htmlTable,
  type Labels,
  opening,
  QUICK_BANNER,
  sections,
  warningList,
} from "./page.ts";
import { RESOLVED } from "../figures/scales.ts";
import { fieldMap, shapeView } from "../figures/surface_views.ts";

/** Which horizon the figures show. `name` begins the names of their files. */
interface Subject {
  name: string;
  title: string;
  time: number;
}

function labelsOf(
  { name, title, time }: Subject,
  id: string,
  shown: string,
  caption: string,
): Labels {
  return { name: `${name}-${id}`, title: `${title} at t = ${formatTime(time)}: ${shown}`, caption };
}

function spectrumChart({ multipoles, dimensionlessSpin }: HorizonResult): Drawing | undefined {
  const kerr = kerrMultipoles(cHatOf(Math.min(1, dimensionlessSpin.value ?? 0)), 8);
  const curves = (["I", "L"] as const).flatMap((name, colour): Curve[] => [{
    label: `|${name}_l|`,
    colour,
    style: "symbols",
    points: multipoles.axisymmetric[name].flatMap((q, x) =>
      q.value === null ? [] : [sizeOf({ x, y: q.value, error: q.error })]
    ),
  }, {
    label: `|${name}_l| of Kerr`,
    colour,
    style: "line",
    points: kerr[name].map((y, x) => sizeOf({ x, y })).filter(({ y }) => y > 0),
  }]);
  if (!curves.some((curve) => curve.style === "symbols" && hasValues(curve))) return;
  const y = "multipole (dimensionless)";
  return lineChart(curves, { x: "multipole index l", y, logY: true, xTicks: range(0, 8) });
}

function spinChart(horizon: HorizonResult, time: number): Drawing | undefined {
  const rows = declaredIn("spin", "scalar").flatMap(({ path, label }) => {
    const spin = quantityAt(horizon, path);
    return !spin || spin.value === null ? [] : [{ label, ...spin }];
  });
  if (rows.length === 0) return;
  return errorChart(rows, {
    x: "spin J (code units²)",
    reference: horizon.spin.approximateKilling.value ?? NaN,
    leastSpan: RESOLVED * (horizon.irreducibleMass.value ?? 0) ** 2,
    place: `t = ${formatTime(time)}`,
  });
}

export function shapeFigure(horizon: HorizonResult, subject: Subject): Html {
  const hasAxis = horizon.spinVector?.some((part) => part !== 0);
  const caption = "The horizon is drawn in the simulation's coordinates." +
    (hasAxis ? " The arrow J is the direction of the spin." : "");
  return figure(labelsOf(subject, "shape", "the shape", caption), shapeView(horizon));
}

/** The figures of one horizon, but for its shape. */
export function horizonFigures(horizon: HorizonResult, subject: Subject): Html[] {
  const { ricci, imPsi2 } = horizon.surface;
  const shown = (drawing: Drawing | undefined, id: string, what: string, caption: string): Html[] =>
    drawing ? [figure(labelsOf(subject, id, what, caption), drawing)] : [];
  const angles = "θ and φ are coordinate angles about the center of the horizon.";
  return [
    ...shown(
      spinChart(horizon, subject.time),
      "spins",
      "the spin by each method",
      "The dashed line is the approximate-Killing spin, which is the one to quote.",
    ),
    ...shown(
      spectrumChart(horizon),
      "multipoles",
      "the axisymmetric multipoles",
      "The lines show a Kerr black hole with the same J/M². Values consistent with zero are left out.",
    ),
    ...shown(
      ricci && fieldMap(ricci, "R̂", false),
      "ricci",
      "the curvature R̂",
      `${angles} R̂ is the dimensionless Ricci scalar, which is 1 on a round sphere.`,
    ),
    ...shown(imPsi2 && fieldMap(imPsi2, "Im Ψ̂₂", true), "psi2", "the Weyl scalar Im Ψ̂₂", angles),
  ];
}

function horizonPart(horizon: HorizonResult, number: number | string, time: number): Html[] {
  const [headline, ...details] = horizonSections(horizon, number);
  const subject = { name: `horizon${number}`, title: headline.title, time };
  const notices = horizon.warnings.map(noticeOf);
  return [
    html`<h2>${headline.title}</h2>`,
    opening(
      [htmlTable(headline), warningList(notices, "doubt", "h3")],
      shapeFigure(horizon, subject),
    ),
    folded(
      "Details",
      "the spin by each method, multipoles, maps, checks, and notes on the physics",
      [
        warningList(notices, "physics", "h3"),
        figures(horizonFigures(horizon, subject)),
        sections(details, "h3"),
      ],
    ),
  ];
}

/** `numbers` has one for each horizon, where they are not simply counted. */
export function slicePage(
  result: Result,
  numbers: readonly (number | string)[] = range(1, result.horizons.length),
): Html[] {
  const problems = [...result.warnings, ...result.failures].map(({ message }) =>
    inputWarning(message)
  );
  return [
    aside(
      `${describeSource(result)}. The slice was analysed by ${describeSoftware(result.software)}.`,
    ),
    aside(ERROR_MEANING),
    ...result.settings.quick ? [QUICK_BANNER] : [],
    warningList(problems, "doubt"),
    ...result.horizons.flatMap((horizon, k) => horizonPart(horizon, numbers[k], result.time)),
    ...result.totals ? [sections([admSection(result.totals)])] : [],
  ];
}
