/** Charts by Observable Plot, drawn ahead of time as SVG. Keys lie inside the SVG, so a saved one is complete. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { extent, median } from "../core/math/arrays.ts";
import { plain } from "./format.ts";
import { Html } from "./page.ts";

/** Okabe and Ito's colours, which readers with any colour vision can tell apart; each curve also has its own symbol. */
export const COLOURS = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#000000",
  "#999999",
];
const SYMBOLS = ["circle", "square", "triangle", "diamond", "cross", "wye", "star"] as const;
export const WIDTH = 560;
export const TIME_AXIS = "time t (code units)";
/** Curves with more points than this are drawn without symbols and bars. */
const MAX_SYMBOLS = 80;
/** A linear axis spans at least this share of its values' size. Less would magnify round-off. */
export const RESOLVED = 1e-7;

export function draw(options: Plot.PlotOptions): Html {
  const { document } = parseHTML(
    "<!doctype html><html><body></body></html>",
  ) as unknown as Required<Plot.PlotOptions>;
  const svg = Plot.plot({ document, width: WIDTH, ...options });
  svg.setAttribute("style", "font-size: 12px; background: #fff; color: #000");
  return new Html(String(svg).replace(/(\d\.\d\d)\d{3,}(?=[^<>]*>)/g, "$1"));
}

export interface Point {
  x: number;
  y: number;
  error?: number | null;
}

export interface Curve {
  label: string;
  points: readonly Point[];
  /** The default is symbols joined by lines. */
  style?: "symbols" | "line";
  /** The index of its colour; by default its place in the list. */
  colour?: number;
}

export interface Axes {
  x: string;
  y: string;
  logX?: boolean;
  logY?: boolean;
  xTicks?: number[];
  yDomain?: [number, number];
  /** The y axis spans at least this much. Values near 0 need it, as they do not show their scale. */
  leastSpan?: number;
  /** Gives both axes the same scale. */
  square?: boolean;
}

function keyMarks(curves: readonly Curve[]): { marks: Plot.Markish[]; height: number } {
  const marks: Plot.Markish[] = [];
  let x = 0, row = 0;
  const places = curves.filter(({ label }) => label).map((curve) => {
    const width = 30 + 6.6 * curve.label.length;
    if (x + width > WIDTH - 99) x = 0, row++;
    return { curve, dx: (x += width) - width + 4, row };
  });
  for (const { curve, dx, row: line } of places) {
    const k = curve.colour ?? curves.indexOf(curve),
      place = { frameAnchor: "top-left", dy: 16 * (line - row) - 14 } as const;
    const fill = COLOURS[k % COLOURS.length];
    marks.push(
      curve.style === "line"
        ? Plot.text(["—"], { ...place, dx: dx - 6, fill, fontWeight: "bold", lineAnchor: "middle" })
        : Plot.dot([0], { ...place, dx, fill, r: 3.5, symbol: SYMBOLS[k % SYMBOLS.length] }),
      Plot.text([curve.label], { ...place, dx: dx + 9, lineAnchor: "middle" }),
    );
  }
  return { marks, height: 16 * row + 30 };
}

function logScale(values: readonly number[]): Plot.ScaleOptions {
  const [least, greatest] = extent(values).map(Math.log10);
  const first = Math.floor(least);
  const last = Math.max(Math.ceil(greatest), first + 1);
  const step = Math.ceil((last - first) / 8);
  const ticks: number[] = [];
  for (let power = last; power >= first; power -= step) {
    ticks.push(Number(`1e${power}`));
  }
  return {
    type: "log",
    domain: [10 ** first, 10 ** last],
    ticks,
    tickFormat: (value: number) => value.toExponential(0),
  };
}

/** The range of some values, widened about its middle to `leastSpan`, and beyond their round-off. */
export function linearDomain(values: readonly number[], leastSpan = 0): [number, number] {
  const [least, greatest] = values.length > 0 ? extent(values) : [0, 0];
  const span = Math.max(leastSpan, RESOLVED * Math.max(-least, greatest));
  if (greatest - least > span) return [least, greatest];
  const middle = (least + greatest) / 2;
  const half = span / 2 || 1;
  return [middle - half, middle + half];
}

/** The points of a curve that are drawn with a bar. On a logarithmic axis it must stay above 0. */
function withBars({ points, style }: Curve, { logY }: Axes): (Point & { error: number })[] {
  if (style === "line" || points.length > MAX_SYMBOLS) return [];
  return points.flatMap(({ x, y, error }) =>
    error && Number.isFinite(x + y + error) && (!logY || error < y) ? [{ x, y, error }] : []
  );
}

/** An axis that holds the points and their bars. */
function yScale(curves: readonly Curve[], shown: readonly Point[], axes: Axes): Plot.ScaleOptions {
  const ends = curves.flatMap((curve) => withBars(curve, axes))
    .flatMap(({ y, error }) => [y - error, y + error]);
  const values = [...shown.map(({ y }) => y), ...ends];
  if (axes.logY && shown.length > 0) return logScale(values);
  // Scatter within the errors is noise, also where there are too many bars to draw.
  const noise = median(shown.flatMap(({ error }) => error || [])) || 0;
  const domain = linearDomain(axes.yDomain ?? values, Math.max(axes.leastSpan ?? 0, 2 * noise));
  return { tickFormat, nice: !axes.yDomain, domain, ticks: 7 };
}

function tickFormat(value: number): string {
  return plain(value, 10);
}

export function lineChart(all: readonly Curve[], axes: Axes): Html {
  const visible = ({ x, y }: Point): boolean => Number.isFinite(x + y) && (!axes.logY || y > 0);
  const curves = all.map((curve, k) => ({ colour: k, ...curve })).filter(({ points }) =>
    points.some(visible)
  );
  const key = keyMarks(curves),
    shown = curves.flatMap(({ points }) => points.filter(visible)),
    clip = axes.yDomain !== undefined;
  const marks = curves.flatMap((curve) => {
    const { points, style, colour } = curve;
    const paint = COLOURS[colour % COLOURS.length],
      few = points.length <= MAX_SYMBOLS,
      dots = points.filter(visible);
    return [
      style !== "symbols" &&
      Plot.line(points, {
        x: "x",
        y: (p) => visible(p) ? p.y : NaN,
        stroke: paint,
        strokeWidth: 1.2,
        clip,
      }),
      Plot.ruleX(withBars(curve, axes), {
        x: "x",
        y1: (p) => p.y - p.error,
        y2: (p) => p.y + p.error,
        stroke: paint,
        clip,
      }),
      style !== "line" && (few || style === "symbols") &&
      Plot.dot(dots, {
        x: "x",
        y: "y",
        fill: paint,
        r: 2.6,
        symbol: SYMBOLS[colour % SYMBOLS.length],
        clip,
      }),
    ].filter((mark) => mark !== false);
  });
  const y = yScale(curves, shown, axes);
  const x = {
    type: axes.logX ? "log" as const : "linear" as const,
    ticks: axes.xTicks ?? 7,
    tickFormat,
  };
  return draw({
    height: 320 + key.height,
    marginTop: key.height,
    marginLeft: 92,
    marginBottom: 42,
    inset: 6,
    x: { ...x, label: axes.x, labelAnchor: "center", labelArrow: "none" },
    y: { ...y, label: axes.y, labelAnchor: "center", labelArrow: "none", grid: true },
    ...axes.square ? equalScales(shown, x, y, axes) : {},
    marks: [Plot.frame(), ...marks, ...key.marks],
  });
}

/** Domains whose lengths are in the ratio of the frame's sides. */
function equalScales(
  points: readonly Point[],
  x: Plot.ScaleOptions,
  y: Plot.ScaleOptions,
  axes: Axes,
): Plot.PlotOptions {
  const xs = linearDomain(points.map((p) => p.x), axes.leastSpan);
  const ys = linearDomain(points.map((p) => p.y), axes.leastSpan);
  const ratio = (WIDTH - 124) / 266;
  const half = 0.55 * Math.max((xs[1] - xs[0]) / ratio, ys[1] - ys[0]);
  const about = (
    [lo, hi]: number[],
    reach: number,
  ): number[] => [(lo + hi) / 2 - reach, (lo + hi) / 2 + reach];
  const label = { labelAnchor: "center", labelArrow: "none", nice: false } as const;
  return {
    x: { ...x, ...label, label: axes.x, domain: about(xs, half * ratio) },
    y: { ...y, ...label, label: axes.y, domain: about(ys, half), grid: true },
  };
}

/** Named values with error bars, one under another, and a line at `reference`. */
export function barsChart(
  rows: readonly { label: string; value: number; error: number }[],
  x: string,
  reference: number,
  leastSpan = 0,
): Html {
  const ends = rows.flatMap(({ value, error }) => [value - error, value + error]);
  return draw({
    height: 70 + 26 * rows.length,
    marginLeft: 140,
    marginBottom: 42,
    insetLeft: 12,
    insetRight: 12,
    x: {
      label: x,
      labelAnchor: "center",
      labelArrow: "none",
      ticks: 4,
      tickFormat,
      domain: linearDomain([...ends, reference].filter(Number.isFinite), leastSpan),
    },
    y: { label: null, domain: rows.map(({ label }) => label), grid: true },
    marks: [
      Plot.frame(),
      Plot.ruleX([reference], { stroke: "#999", strokeDasharray: "4 3" }),
      Plot.ruleY(rows, {
        y: "label",
        x1: (r) => r.value - r.error,
        x2: (r) => r.value + r.error,
        stroke: COLOURS[0],
        strokeWidth: 2,
      }),
      Plot.dot(rows, { y: "label", x: "value", fill: COLOURS[0], r: 3.5 }),
    ],
  });
}
