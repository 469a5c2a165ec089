/** Charts of curves and of values with error bars. Keys lie inside the SVG, so a saved one is complete. */
import * as Plot from "@observablehq/plot";
import { extent, median } from "../../core/math/arrays.ts";
import { cached } from "../../core/math/memo.ts";
import { formatTime } from "../../core/series/history.ts";
import { type Drawing, LETTER, WIDTH } from "./drawing.ts";
import { withError } from "../tables/format.ts";
import { draw } from "./plot.ts";
import type { Reading, Readings } from "./readings.ts";
import { type Domain, equalDomains, linearDomain, logScale, tickFormat } from "./scales.ts";

/** Okabe and Ito's colours, which readers with any colour vision can distinguish; each curve also has its own symbol. */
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
export const TIME_AXIS = "time t (code units)";
/** Curves with more points than this are drawn without symbols, and with bars on only this many. */
const MAX_SYMBOLS = 80;
const MARGIN = { right: 16, bottom: 42 };
const INSET = 6;
const CENTERED = { labelAnchor: "center", labelArrow: "none" } as const;

export interface Point {
  x: number;
  y: number;
  error?: number | null;
  /** On a path through a plane. The error is then that of the position, and has no bar. */
  time?: number;
}

export interface Curve {
  label: string;
  points: readonly Point[];
  /** The default is symbols joined by lines. A line alone is no data, and cannot be pointed at. */
  style?: "symbols" | "line";
  /** The index of its colour; by default its place in the list. */
  colour?: number;
  isDashed?: boolean;
}

export interface Axes {
  x: string;
  y: string;
  logX?: boolean;
  logY?: boolean;
  xTicks?: number[];
  /** What lies beyond it is cut off. */
  yDomain?: Domain;
  /** The y axis spans at least this much. Values near 0 need it, as they do not show their scale. */
  leastSpan?: number;
  /** Gives both axes the same scale. */
  square?: boolean;
  /** Times to mark with a dashed line, where the curves reach them. */
  mergers?: readonly number[];
}

type Coloured = Curve & { colour: number };

function keyMarks(
  curves: readonly Coloured[],
  room: number,
): { marks: Plot.Markish[]; height: number } {
  let x = 0;
  let lastRow = 0;
  const places = curves.filter(({ label }) => label).map((curve) => {
    const width = 26 + LETTER * curve.label.length;
    if (x > 0 && x + width > room) {
      x = 0;
      lastRow++;
    }
    x += width;
    return { curve, dx: x - width + 4, row: lastRow };
  });
  const marks = places.flatMap(({ curve: { label, style, colour }, dx, row }) => {
    const place = { frameAnchor: "top-left", dy: 16 * (row - lastRow) - 12 } as const;
    const fill = COLOURS[colour % COLOURS.length];
    return [
      style === "line"
        ? Plot.text(["—"], { ...place, dx: dx - 6, fill, fontWeight: "bold", lineAnchor: "middle" })
        : Plot.dot([0], { ...place, dx, fill, r: 3.5, symbol: SYMBOLS[colour % SYMBOLS.length] }),
      Plot.text([label], { ...place, dx: dx + 9, lineAnchor: "middle" }),
    ];
  });
  return { marks, height: places.length > 0 ? 16 * lastRow + 26 : 10 };
}

function isDrawable({ x, y }: Point, { logY }: Axes): boolean {
  return Number.isFinite(x + y) && (!logY || y > 0);
}

function barsOf({ points, style }: Curve, axes: Axes): { x: number; ends: Domain }[] {
  if (style === "line" || axes.square) return [];
  const stride = Math.ceil(points.length / MAX_SYMBOLS);
  return points.flatMap((point, k) => {
    const { x, y, error } = point;
    const hasBar = error && Number.isFinite(error) && k % stride === 0 && isDrawable(point, axes);
    return hasBar ? [{ x, ends: [y - error, y + error] as Domain }] : [];
  });
}

/** An axis that includes the points and their error bars. */
function yScale(
  curves: readonly Curve[],
  shown: readonly Point[],
  axes: Axes,
): Plot.ScaleOptions & { domain: Domain } {
  const ends = curves.flatMap((curve) => barsOf(curve, axes)).flatMap(({ ends }) => ends);
  const ys = shown.map(({ y }) => y);
  if (axes.logY && shown.length > 0) {
    // A bar that reaches nearly to 0 would stretch the axis, and ends at the frame instead.
    const floor = extent(ys)[0] / 10;
    return logScale([...ys, ...ends.filter((end) => end > floor)]);
  }
  // Scatter within the errors is noise.
  const noise = median(shown.flatMap(({ error }) => error || [])) || 0;
  const leastSpan = Math.max(axes.leastSpan ?? 0, 2 * noise);
  const domain = linearDomain(axes.yDomain ?? [...ys, ...ends], leastSpan);
  return { tickFormat, nice: !axes.yDomain, domain, ticks: 6 };
}

/** Room for the axis' label, and for ticks with as many digits as distinguish them. */
function leftMargin([lo, hi]: Domain, { logY }: Axes): number {
  if (logY) return 68;
  const step = 10 ** Math.floor(Math.log10((hi - lo) / 8));
  const ticks = [lo, hi].flatMap((end) => [0, 1].map((k) => (Math.round(end / step) + k) * step));
  return 34 + Math.ceil(LETTER * Math.max(...ticks.map((tick) => tickFormat(tick).length)));
}

function curveMarks(curve: Coloured, axes: Axes, [lo, hi]: Domain): Plot.Markish[] {
  const { points, style, colour, isDashed } = curve;
  const paint = COLOURS[colour % COLOURS.length];
  const dots = points.filter((p) => isDrawable(p, axes) && p.y >= lo && p.y <= hi);
  const bars = barsOf(curve, axes).filter(({ ends }) => ends[0] < hi && ends[1] > lo);
  const hasSymbols = style === "symbols" || !style && points.length <= MAX_SYMBOLS;
  return [
    style === "symbols" ? null : Plot.line(points, {
      x: "x",
      y: (p) => isDrawable(p, axes) ? p.y : NaN,
      stroke: paint,
      strokeWidth: 1.2,
      strokeDasharray: isDashed ? "3 3" : undefined,
      clip: axes.yDomain !== undefined,
    }),
    Plot.ruleX(bars, {
      x: "x",
      y1: ({ ends }) => Math.max(lo, ends[0]),
      y2: ({ ends }) => Math.min(hi, ends[1]),
      stroke: paint,
    }),
    hasSymbols
      ? Plot.dot(dots, {
        x: "x",
        y: "y",
        fill: paint,
        r: 2.6,
        symbol: SYMBOLS[colour % SYMBOLS.length],
      })
      : null,
  ];
}

function mergerMarks(shown: readonly Point[], { mergers = [] }: Axes): Plot.Markish[] {
  const [first, last] = extent(shown.map(({ x }) => x));
  return mergers.filter((time) => time > first && time < last).flatMap((time) => [
    Plot.ruleX([time], { stroke: "#666", strokeDasharray: "4 3" }),
    Plot.text([time], {
      x: Plot.identity,
      text: () => "merger",
      frameAnchor: "top",
      textAnchor: "end",
      lineAnchor: "middle",
      rotate: -90,
      dy: 5,
      dx: -9,
      fill: "#666",
    }),
  ]);
}

/** The quantity that an axis' label names, without its unit. */
function nameOf(label: string): string {
  return label.replace(/ \([^()]*\)$/, "");
}

function valueOf({ x, y, error = null }: Point, axes: Axes): string {
  if (!axes.square) return withError(y, error);
  return `\n${nameOf(axes.x)} = ${withError(x, error)}\n${nameOf(axes.y)} = ${withError(y, error)}`;
}

function readingsOf(
  curves: readonly Curve[],
  axes: Axes,
  drawing: Drawing,
  [lo, hi]: Domain,
): Readings {
  const places = new Map<string, number>();
  const along = axes.x === TIME_AXIS || axes.square ? "t" : nameOf(axes.x);
  const read = curves.filter(({ style }) => style !== "line").map(({ label, points }) => {
    const kept: Reading[] = [];
    for (const point of points.filter((one) => isDrawable(one, axes))) {
      const x = drawing.place("x", point.x);
      const y = drawing.place("y", Math.max(lo, Math.min(hi, point.y)));
      // On a long curve no pointer can distinguish such close neighbours.
      const [lastX, lastY] = kept.at(-1) ?? [NaN, NaN];
      if (points.length > MAX_SYMBOLS && Math.hypot(x - lastX, y - lastY) < 2) continue;
      const place = `${along} = ${formatTime(point.time ?? point.x)}`;
      kept.push([x, y, cached(places, place, () => places.size), valueOf(point, axes)]);
    }
    return { label: label || nameOf(axes.y), points: kept };
  });
  return { places: [...places.keys()], curves: read };
}

export function lineChart(all: readonly Curve[], axes: Axes): Drawing {
  const curves = all.map((curve, colour) => ({ colour, ...curve }))
    .filter(({ points }) => points.some((point) => isDrawable(point, axes)));
  const shown = curves.flatMap(({ points }) => points.filter((point) => isDrawable(point, axes)));
  const x: Plot.ScaleOptions = {
    type: axes.logX ? "log" : "linear",
    ticks: axes.xTicks ?? 6,
    tickFormat,
  };
  if (axes.xTicks) x.domain = extent([...axes.xTicks, ...shown.map((point) => point.x)]);
  const y = yScale(curves, shown, axes);
  const marginLeft = leftMargin(y.domain, axes);
  const frameHeight = axes.square ? 360 : 270;
  if (axes.square) {
    const ratio = (WIDTH - marginLeft - MARGIN.right - 2 * INSET) / (frameHeight - 2 * INSET);
    const xs = linearDomain(shown.map((point) => point.x), axes.leastSpan);
    [x.domain, y.domain] = equalDomains(xs, y.domain, ratio);
    y.nice = false;
  }
  const key = keyMarks(curves, WIDTH - marginLeft);
  const drawing = draw({
    height: key.height + frameHeight + MARGIN.bottom,
    marginTop: key.height,
    marginLeft,
    marginRight: MARGIN.right,
    marginBottom: MARGIN.bottom,
    inset: INSET,
    x: { ...x, ...CENTERED, label: axes.x },
    y: { ...y, ...CENTERED, label: axes.y, grid: true },
    marks: [
      Plot.frame(),
      ...mergerMarks(shown, axes),
      // The first curve matters most, and lies on top.
      ...curves.toReversed().flatMap((curve) => curveMarks(curve, axes, y.domain)),
      ...key.marks,
    ],
  });
  return { ...drawing, readings: readingsOf(curves, axes, drawing, y.domain) };
}

/** Named values with their error estimates, one under another, and a line at `reference`. */
export function errorChart(
  rows: readonly { label: string; value: number; error: number | null }[],
  { x, reference, leastSpan, place = "" }: {
    x: string;
    reference: number;
    leastSpan?: number;
    /** Such as "t = 1.5". */
    place?: string;
  },
): Drawing {
  const bars = rows.flatMap(({ label, value, error }) =>
    error ? [{ label, from: value - error, to: value + error }] : []
  );
  const values = [...rows.map(({ value }) => value), ...bars.flatMap(({ from, to }) => [from, to])];
  const domain = linearDomain([...values, reference].filter(Number.isFinite), leastSpan);
  const drawing = draw({
    height: 56 + 26 * rows.length,
    marginTop: 10,
    marginLeft: 150,
    marginRight: 30,
    marginBottom: MARGIN.bottom,
    insetLeft: 12,
    insetRight: 12,
    x: { ...CENTERED, label: x, ticks: 3, tickFormat, domain },
    y: { type: "point", label: null, domain: rows.map(({ label }) => label), grid: true },
    marks: [
      Plot.frame(),
      Plot.ruleX([reference], { stroke: "#999", strokeDasharray: "4 3" }),
      Plot.ruleY(bars, { y: "label", x1: "from", x2: "to", stroke: COLOURS[0], strokeWidth: 2 }),
      Plot.dot(rows, { y: "label", x: "value", fill: COLOURS[0], r: 3.5 }),
    ],
  });
  const curves = rows.map(({ label, value, error }): Readings["curves"][0] => ({
    label,
    points: [[drawing.place("x", value), drawing.place("y", label), 0, withError(value, error)]],
  }));
  return { ...drawing, readings: { places: [place], curves } };
}
