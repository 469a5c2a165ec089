/** Charts by Observable Plot, drawn ahead of time as SVG. Keys lie inside the SVG, so a saved one is complete. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { extent } from "../core/math/arrays.ts";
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
  /** Gives both axes the same scale. */
  square?: boolean;
}

function keyMarks(curves: readonly Curve[]): { marks: Plot.Markish[]; height: number } {
  const marks: Plot.Markish[] = [];
  let x = 0, row = 0;
  const places = curves.filter(({ label }) => label).map((curve) => {
    const width = 30 + 6.6 * curve.label.length;
    if (x + width > WIDTH - 85) x = 0, row++;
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
  const [least, greatest] = extent(values).map(Math.log10),
    first = Math.floor(least),
    last = Math.ceil(greatest);
  const step = Math.ceil((last - first) / 8), ticks: number[] = [];
  for (let power = last; power >= first && step > 0; power -= step) {
    ticks.push(Number(`1e${power}`));
  }
  return {
    type: "log",
    domain: [10 ** first, 10 ** last],
    ticks,
    tickFormat: (value: number) => value.toExponential(0),
  };
}

export function lineChart(all: readonly Curve[], axes: Axes): Html {
  const visible = ({ x, y }: Point): boolean => Number.isFinite(x + y) && (!axes.logY || y > 0);
  const curves = all.map((curve, k) => ({ colour: k, ...curve })).filter(({ points }) =>
    points.some(visible)
  );
  const key = keyMarks(curves),
    shown = curves.flatMap(({ points }) => points.filter(visible)),
    clip = axes.yDomain !== undefined;
  const marks = curves.flatMap(({ points, style, colour }) => {
    const paint = COLOURS[colour % COLOURS.length],
      few = points.length <= MAX_SYMBOLS,
      dots = points.filter(visible);
    const bars = dots.filter(({ y, error }) => error && (!axes.logY || error < y));
    return [
      style !== "symbols" &&
      Plot.line(points, {
        x: "x",
        y: (p) => visible(p) ? p.y : NaN,
        stroke: paint,
        strokeWidth: 1.2,
        clip,
      }),
      style !== "line" && few &&
      Plot.ruleX(bars, {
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
  const tickFormat = (value: number): string => plain(value, 9);
  const y = axes.logY && shown.length > 0
    ? logScale(shown.map((p) => p.y))
    : { tickFormat, nice: !clip, domain: axes.yDomain, ticks: 7 };
  const x = {
    type: axes.logX ? "log" as const : "linear" as const,
    ticks: axes.xTicks ?? 7,
    tickFormat,
  };
  return draw({
    height: 320 + key.height,
    marginTop: key.height,
    marginLeft: 78,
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
  const [xs, ys] = [extent(points.map((p) => p.x)), extent(points.map((p) => p.y))],
    ratio = (WIDTH - 110) / 266;
  const half = 0.55 * Math.max((xs[1] - xs[0]) / ratio, ys[1] - ys[0]) || 1;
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
): Html {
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
      tickFormat: (value: number) => plain(value, 12),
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
