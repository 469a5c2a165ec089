/** The figures of one horizon through time. */
import { range } from "../core/math/arrays.ts";
import { declaredIn } from "../core/measures/table.ts";
import type { History } from "../core/series/history.ts";
import { epochsOf } from "../core/series/orientation.ts";
import { amplitudesOf, dampedSinusoid, type RingdownFit } from "../core/series/ringdown.ts";
import { modePaths, type Ringdown, signalOf } from "../core/series/ringdown_summary.ts";
import { type Axes, type Curve, lineChart, type Point, RESOLVED, TIME_AXIS } from "./charts.ts";
import { figure, type Html } from "./page.ts";

/** A longer series is thinned to about this many slices, which keeps the file small. */
const MAX_SLICES = 600;
const SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈";

export function thinned<T>(all: readonly T[]): T[] {
  const stride = Math.ceil(all.length / MAX_SLICES);
  return all.filter((_, k) => k % stride === 0 || k === all.length - 1);
}

/** A point without a value lifts the pen where the axes of the quantity change. */
export function pointsOf(history: History, path: string): Point[] {
  const moments = thinned(history.moments);
  const values = history.values(path, moments), errors = history.errors(path, moments);
  const epochs = thinned(epochsOf(history.moments, path));
  return moments.flatMap(({ time }, k) => [
    ...k > 0 && epochs[k] !== epochs[k - 1] ? [{ x: time, y: NaN }] : [],
    { x: time, y: values[k], error: errors[k] },
  ]);
}

function hasValues({ points }: Curve): boolean {
  return points.some(({ y }) => Number.isFinite(y) && y !== 0);
}

/** The range that holds most of the values, where an outlier would otherwise flatten the rest. */
function typicalRange(curves: readonly Curve[]): [number, number] | undefined {
  const values = curves.flatMap(({ points }) => points.map(({ y }) => y)).filter(Number.isFinite)
    .sort((a, b) => a - b);
  const [lo, hi] = [0.12, 0.88].map((share) => values[Math.round(share * (values.length - 1))]);
  const hasOutliers = values[values.length - 1] - values[0] > 3 * (hi - lo);
  return hi > lo && hasOutliers ? [lo - 0.3 * (hi - lo), hi + 0.3 * (hi - lo)] : undefined;
}

export function historyFigures(history: History): Html[] {
  const curve = (label: string, path: string): Curve => ({
    label,
    points: pointsOf(history, path),
  });
  const size = (label: string, path: string): Curve => ({
    label,
    points: pointsOf(history, path).map(({ x, y, error }) => {
      // A value within its error would only stretch a logarithmic scale.
      return { x, y: Math.abs(y) > Math.max(error ?? 0, 1e-12) ? Math.abs(y) : NaN, error };
    }),
  });
  const chart = (id: string, caption: string, curves: Curve[], axes: Omit<Axes, "x">): Html[] =>
    curves.some(hasValues)
      ? [
        figure(
          `horizon${history.number}-${id}`,
          caption,
          lineChart(curves, { x: TIME_AXIS, ...axes }),
        ),
      ]
      : [];
  const logarithmic = { y: "dimensionless", logY: true };
  const multipoles = (id: string, title: string, kind: string, degrees: number[]): Html[] => {
    const name = (l: number): string => `|${kind}${SUBSCRIPTS[l]}|`;
    const direct = degrees.map((l) => size(name(l), `multipoles.axisymmetric.${kind}.${l}`));
    const solved = degrees.slice(0, 2).map((l) =>
      size(`${name(l)} from μ_n`, `multipoles.fromMoments.${kind}.${l}`)
    );
    const caption = title +
      (solved.some(hasValues) ? ", directly and from the moment system." : ".");
    return chart(id, caption, [...direct, ...solved], logarithmic);
  };
  const spins = (pattern: RegExp): Curve[] =>
    declaredIn("spin", "scalar").filter(({ path }) => pattern.test(path)).map(({ label, path }) =>
      curve(label, path)
    );
  const general = spins(/^spin\.(?!kerr|adapted)/), yDomain = typicalRange(general);
  const leastSpan = RESOLVED * (history.last.irreducibleMass.value ?? 0) ** 2;
  const spinAxis = { y: "spin J (code units²)", leastSpan };
  return [
    ...chart("area", "The area.", [curve("", "area")], { y: "area (code units²)" }),
    ...chart(
      "spins",
      `The spin by the methods that do not assume Kerr${
        yDomain ? "; outliers are off the scale" : ""
      }.`,
      general,
      { ...spinAxis, yDomain },
    ),
    ...spins(/kerr/).some(hasValues)
      ? chart(
        "kerr-spins",
        "The spins that assume Kerr, beside those that do not.",
        spins(/approx|adapted|kerr/),
        spinAxis,
      )
      : [],
    ...chart(
      "isolation",
      "The isolation integrals, which vanish on Kerr.",
      [
        ...range(0, 2).map((n) => curve(`ψ̂${SUBSCRIPTS[n]}`, `isolation.psi${n}`)),
        curve("∮σ² dA", "isolation.shear"),
      ],
      logarithmic,
    ),
    ...chart("constraints", "The rms of the constraints, which vanish in vacuum.", [
      curve("8πρR_A²", "constraints.hamiltonian"),
      curve("8π|j|R_A²", "constraints.momentum"),
    ], logarithmic),
    ...chart("moments", "The moments of the curvature, and of Im Ψ̂₂.", [
      ...range(2, 5).map((n) => size(`|μ${SUBSCRIPTS[n]}(R̂)|`, `moments.ricci.${n}`)),
      size("μ₂(Im Ψ̂₂)", "moments.imPsi2.2"),
    ], logarithmic),
    ...multipoles("mass-multipoles", "Mass multipoles", "I", [2, 4, 6]),
    ...multipoles("spin-multipoles", "Angular momentum multipoles", "L", [1, 3, 5]),
  ];
}

/** Signals about their final values, with the best curves at the fit's frequency and damping. */
function fitFigure(
  history: History,
  name: string,
  paths: readonly string[],
  fit: RingdownFit,
): Html[] {
  const { frequency, damping, window } = fit;
  if (frequency.value === null || damping.value === null || !window) return [];
  const [from, to] = window, dense = Float64Array.from(range(0, 150), (k) => (to - from) * k / 150);
  const [, cos, sin] = dampedSinusoid(dense, [frequency.value, damping.value]);
  const curves = paths.flatMap((path, colour): Curve[] => {
    const signal = signalOf(history, path);
    const [c, a, b] = amplitudesOf(history.times, signal, fit);
    const unfitted = new Set(history.times.filter((_, k) => Number.isNaN(signal[k])));
    const near = pointsOf(history, path).filter(({ x }) =>
      x >= from - 0.15 * (to - from) && x <= to + 0.3 * (to - from) && !unfitted.has(x)
    );
    const label = paths.length > 1 ? `m = ${path.split(".").at(-1)}` : "";
    const line = Array.from(dense, (t, i) => ({ x: from + t, y: a * cos[i] + b * sin[i] }));
    return [
      {
        label,
        colour,
        style: "symbols",
        points: near.map((point) => ({ ...point, y: point.y - c })),
      },
      { label: "", colour, style: "line", points: line },
    ];
  });
  const caption =
    `The curvature's part ${name} about its final value (symbols), and the fit (line).`;
  const chart = lineChart(curves, { x: TIME_AXIS, y: "multipole − final value (dimensionless)" });
  return [figure(`ringdown-${name.replace(/\W/g, "")}`, caption, chart)];
}

/** One figure for each mode that has a number. */
export function ringdownFigures(history: History, ringdown: Ringdown): Html[] {
  if (ringdown.modes.length === 0) return fitFigure(history, "I₂", ringdown.signals, ringdown);
  return ringdown.modes.flatMap((mode) =>
    fitFigure(history, `(${mode.l}, ${mode.m})`, modePaths(mode.l, mode.m), mode)
  );
}
