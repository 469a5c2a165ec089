import { quantitiesOf } from "../core/analysis/paths.ts";
import { range, sumOver } from "../core/math/arrays.ts";
import { cached } from "../core/math/memo.ts";
import { rowsUnder } from "../core/measures/table.ts";
import { residuals } from "../core/series/damped_fit.ts";
import { dampedSinusoid } from "../core/series/ringdown.ts";
import type { Ringdown } from "../core/series/ringdown_summary.ts";
import type { SeriesFolder } from "../io/series/folder.ts";
import { summarize } from "../run/merge.ts";
import { ERROR_MEANING } from "./result_rows.ts";
import { ringdownRows, seriesWarnings, trackRows } from "./series_rows.ts";
import { type Axes, type Curve, lineChart, type Point } from "./charts.ts";
import { figure, figures, type Html, html, htmlTable, warningList } from "./page.ts";
import { horizonFigures } from "./slice_page.ts";

/** One horizon's points in time, by their path. */
type History = Map<string, Point[]>;

/** A longer series is thinned to about this many slices, which keeps the file small. */
const MAX_SLICES = 600;
const TIME = "time t (code units)";
const SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈";

function historiesOf(folder: SeriesFolder): Map<number, History> {
  const histories = new Map<number, History>(),
    stride = Math.ceil(folder.readManifest().iterations.length / MAX_SLICES);
  let count = 0;
  for (const { result, horizons } of folder.steps()) {
    if (!result || count++ % stride !== 0) continue;
    for (const { number, horizon } of horizons) {
      const add = (path: string, point: Point): number =>
        cached(cached(histories, number, () => new Map()), path, () => []).push(point);
      for (const [path, q] of quantitiesOf(horizon)) {
        add(path, { x: result.time, y: q.value ?? NaN, error: q.value === null ? null : q.error });
      }
      add("xy", { x: horizon.center[0], y: horizon.center[1] });
      add("xz", { x: horizon.center[0], y: horizon.center[2] });
    }
  }
  return histories;
}

/** The range that holds most of the values, so that an early outlier does not flatten the rest. */
function typicalRange(curves: readonly Curve[], share: number): [number, number] | undefined {
  const values = curves.flatMap(({ points }) => points.map(({ y }) => y)).filter(Number.isFinite)
    .sort((a, b) => a - b);
  const [lo, hi] = [share, 1 - share].map((q) => values[Math.round(q * (values.length - 1))]);
  return hi > lo ? [lo - 0.3 * (hi - lo), hi + 0.3 * (hi - lo)] : undefined;
}

function trackFigures(history: History, name: string): Html[] {
  const curve = (label: string, path: string): Curve => ({
    label,
    points: history.get(path) ?? [],
  });
  const size = (label: string, path: string): Curve => ({
    label,
    points: curve(label, path).points.map((p) => ({ ...p, y: Math.abs(p.y) })),
  });
  const chart = (id: string, caption: string, curves: Curve[], axes: Omit<Axes, "x">): Html[] =>
    curves.some(({ points }) => points.some(({ y }) => Number.isFinite(y) && y !== 0))
      ? [figure(`${name}-${id}`, caption, lineChart(curves, { x: TIME, ...axes }))]
      : [];
  const multipoles = (kind: string, degrees: number[]): Curve[] => [
    ...degrees.map((l) =>
      size(`|${kind}${SUBSCRIPTS[l]}|`, `multipoles.axisymmetric.${kind}.${l}`)
    ),
    ...degrees.slice(0, 2).map((l) =>
      size(`|${kind}${SUBSCRIPTS[l]}| from μ_n`, `multipoles.fromMoments.${kind}.${l}`)
    ),
  ];
  const spins = (pattern: RegExp): Curve[] =>
    rowsUnder("spin.").filter(({ path }) => pattern.test(path)).map(({ label, path }) =>
      curve(label, path)
    );
  const close = spins(/^spin\.(?!kerr[RCEM]|adapted)/),
    dimensionless = { y: "dimensionless", logY: true };
  return [
    ...chart(
      "isolation",
      "The isolation integrals, which vanish on Kerr.",
      range(0, 2).map((n) => curve(`ψ̂${SUBSCRIPTS[n]}`, `isolation.psi${n}`)),
      dimensionless,
    ),
    ...chart("moments", "The moments of the curvature, and of Im Ψ̂₂.", [
      ...range(2, 5).map((n) => size(`|μ${SUBSCRIPTS[n]}(R̂)|`, `moments.ricci.${n}`)),
      size("μ₂(Im Ψ̂₂)", "moments.imPsi2.2"),
    ], dimensionless),
    ...chart(
      "mass-multipoles",
      "Mass multipoles, directly and from the moment system.",
      multipoles("I", [2, 4, 6]),
      dimensionless,
    ),
    ...chart(
      "spin-multipoles",
      "Angular momentum multipoles, directly and from the moment system.",
      multipoles("L", [1, 3, 5]),
      dimensionless,
    ),
    ...chart(
      "kerr-spins",
      "The spins that assume Kerr oscillate until the horizon has settled.",
      spins(/approx|adapted|kerr/),
      { y: "spin J (code units²)" },
    ),
    ...chart(
      "spins",
      "The steadier spin methods, closely; early outliers are off the scale.",
      close,
      {
        y: "spin J (code units²)",
        yDomain: typicalRange(close, 0.12),
      },
    ),
    ...chart("area", "The area.", [curve("", "area")], { y: "area (code units²)" }),
  ];
}

/** The fitted signals about their final values, with the best curves at the quoted frequency and damping. */
function fitFigure(history: History, { frequency, damping, window, signals }: Ringdown): Html[] {
  if (frequency.value === null || damping.value === null || !window) return [];
  const parameters = [frequency.value, damping.value], [from, to] = window;
  const curves = signals.flatMap((path, colour): Curve[] => {
    const all = (history.get(path) ?? []).filter(({ x, y }) =>
      Number.isFinite(y) && x >= from - 0.15 * (to - from) && x <= to + 0.3 * (to - from)
    );
    const inside = all.filter(({ x }) => x >= from && x <= to),
      times = Float64Array.from(inside, ({ x }) => x - from);
    const basis = dampedSinusoid(times, parameters),
      values = Float64Array.from(inside, ({ y }) => y);
    // Each amplitude is the regression on what the other two functions leave of its own.
    const amplitudes = basis.map((column, k) => {
      const own = residuals(basis.filter((_, other) => other !== k), [column]);
      return sumOver(own.length, (i) => own[i] * values[i]) /
        sumOver(own.length, (i) => own[i] ** 2);
    });
    const dense = Float64Array.from(range(0, 150), (k) => (to - from) * k / 150),
      [, cos, sin] = dampedSinusoid(dense, parameters);
    return [
      {
        label: signals.length > 1 ? `m = ${colour - 2}` : "I₂",
        colour,
        style: "symbols",
        points: all.map((p) => ({ ...p, y: p.y - amplitudes[0] })),
      },
      {
        label: "",
        colour,
        style: "line",
        points: Array.from(
          dense,
          (t, i) => ({ x: from + t, y: amplitudes[1] * cos[i] + amplitudes[2] * sin[i] }),
        ),
      },
    ];
  });
  const caption =
    "The l = 2 parts of the curvature about their final values (symbols), and the fit with one frequency and damping (lines).";
  return [
    figure(
      "ringdown-fit",
      caption,
      lineChart(curves, { x: TIME, y: "I₂ₘ − final value (dimensionless)" }),
    ),
  ];
}

export function seriesPage(folder: SeriesFolder): Html[] {
  const summary = summarize(folder),
    { ringdown, tracks } = summary,
    histories = historiesOf(folder);
  const paths = ["xy", "xz"].map((plane) => {
    const curves = [...histories].map(([number, history]) => ({
      label: `horizon ${number}`,
      points: history.get(plane) ?? [],
    }));
    const chart = lineChart(curves, {
      x: "x (code units)",
      y: `${plane[1]} (code units)`,
      square: true,
    });
    return figure(`paths-${plane}`, `The centers, projected on the ${plane} plane.`, chart);
  });
  const head = [
    html`<p>${ERROR_MEANING}</p>`,
    htmlTable(trackRows(summary), true),
    warningList(seriesWarnings(summary)),
  ];
  if (tracks.length === 0) return head;
  return [
    ...head,
    html`<h2>Ring-down of horizon ${ringdown.horizon ?? ""}</h2>`,
    figures(fitFigure(histories.get(ringdown.horizon ?? 0) ?? new Map(), ringdown)),
    htmlTable(ringdownRows(ringdown), true),
    ...[...histories].flatMap((
      [number, history],
    ) => [html`<h2>Horizon ${number}</h2>`, figures(trackFigures(history, `horizon${number}`))]),
    html`<h2>Paths</h2>`,
    figures(paths),
    ...tracks.filter(({ number }) => number === ringdown.horizon).flatMap((
      { number, times, last },
    ) => [
      html`<h2>Horizon ${number} at t = ${times[1]}</h2>`,
      horizonFigures(last, `horizon${number}-last`),
    ]),
  ];
}
