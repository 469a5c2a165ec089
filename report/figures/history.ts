/** The figures of one horizon through time. */
import { extent, range } from "../../core/math/arrays.ts";
import { SHEAR_LMAX } from "../../core/measures/shear_modes.ts";
import { declaredIn } from "../../core/measures/table.ts";
import { capitalized, formatTime, type History } from "../../core/series/history.ts";
import { epochsOf } from "../../core/series/orientation.ts";
import { curvesOf } from "../../core/series/ringdown/models.ts";
import type { RingdownFit } from "../../core/series/ringdown/ringdown.ts";
import { modelOf, type Ringdown } from "../../core/series/ringdown/ringdown_summary.ts";
import { namedModes } from "../tables/ringdown.ts";
import { type Axes, type Curve, lineChart, type Point, TIME_AXIS } from "./charts.ts";
import { formatQuantity } from "../tables/format.ts";
import type { Html } from "../html.ts";
import { figure } from "../pages/page.ts";
import { type Domain, RESOLVED } from "./scales.ts";

/** A longer series is thinned to about this many slices, which keeps the file small. */
const MAX_SLICES = 600;
const SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈";

export function thinned<T>(all: readonly T[]): T[] {
  const stride = Math.ceil(all.length / MAX_SLICES);
  return all.filter((_, k) => k % stride === 0 || k === all.length - 1);
}

/** A point without a value lifts the pen where the axes of the quantity change. */
export function pointsOf(history: History, path: string): Point[] {
  const timeSamples = thinned(history.timeSamples);
  const values = history.values(path, timeSamples);
  const errors = history.errors(path, timeSamples);
  const epochs = thinned(epochsOf(history.timeSamples, path));
  return timeSamples.flatMap(({ time }, k) => [
    ...k > 0 && epochs[k] !== epochs[k - 1] ? [{ x: time, y: NaN }] : [],
    { x: time, y: values[k], error: errors[k] },
  ]);
}

/** Below this a dimensionless measure is round-off, as the differences on a surface lose some digits. */
export const ROUND_OFF = 1e-11;

/** For a logarithmic axis, which a value within its error or its round-off would only stretch. */
export function sizeOf({ x, y, error }: Point): Point {
  return { x, y: Math.abs(y) > Math.max(error ?? 0, ROUND_OFF) ? Math.abs(y) : NaN, error };
}

export function hasValues({ points }: Curve): boolean {
  return points.some(({ y }) => Number.isFinite(y) && y !== 0);
}

/**
 * Where outliers would flatten the rest, a range that holds most of the values, and all of `kept`
 * with their bars.
 */
export function typicalRange(curves: readonly Curve[], kept: readonly Point[]): Domain | undefined {
  const values = curves.flatMap(({ points }) => points.map(({ y }) => y)).filter(Number.isFinite)
    .sort((a, b) => a - b);
  const most = [0.12, 0.88].map((share) => values[Math.round(share * (values.length - 1))]);
  const ends = kept.flatMap(({ y, error }) => [y - (error ?? 0), y + (error ?? 0)]);
  const [lo, hi] = extent([...most, ...ends].filter(Number.isFinite));
  const hasOutliers = values[values.length - 1] - values[0] > 3 * (hi - lo);
  return hi > lo && hasOutliers ? [lo - 0.3 * (hi - lo), hi + 0.3 * (hi - lo)] : undefined;
}

const MOST_MODES = 5;

/** |σ_lm| of the modes that grow largest. A mode with m < 0 that only mirrors another is left out. */
function leadingShearModes(history: History): Curve[] {
  const modes = range(2, SHEAR_LMAX).flatMap((l) =>
    range(-l, l).reverse().map((m) => {
      const [re, im] = ["re", "im"].map((part) =>
        pointsOf(history, `shearModes.${part}.${l}.${m}`)
      );
      const points = re.map(({ x, y, error }, k) =>
        sizeOf({ x, y: Math.hypot(y, im[k].y), error: Math.hypot(error ?? 0, im[k].error ?? 0) })
      );
      const peak = points.reduce((most, { y }) => y > most ? y : most, 0);
      return { l, m, label: `|σ(${l}, ${m})|`, points, peak };
    })
  );
  return modes.filter(({ l, m, peak }) =>
    m >= 0 ||
    !modes.some((other) =>
      other.l === l && other.m === -m && Math.abs(other.peak / peak - 1) < 0.01
    )
  ).sort((a, b) => b.peak - a.peak).slice(0, MOST_MODES);
}

/** `mergers` are the times to mark. */
export function historyFigures(history: History, mergers: readonly number[]): Html[] {
  const curve = (label: string, path: string): Curve => ({
    label,
    points: pointsOf(history, path),
  });
  const size = (label: string, path: string): Curve => ({
    label,
    points: pointsOf(history, path).map(sizeOf),
  });
  const chart = (
    [id, subject, caption, subtitle]: [string, string, string?, string?],
    curves: Curve[],
    axes: Omit<Axes, "x">,
  ): Html[] => {
    if (!curves.some(hasValues)) return [];
    const title = `${capitalized(history.name)}: ${subject}`;
    const labels = { name: `horizon${history.number}-${id}`, title, subtitle, caption };
    return [figure(labels, lineChart(curves, { x: TIME_AXIS, mergers, ...axes }))];
  };
  const logarithmic = { y: "size (dimensionless)", logY: true };
  const multipoles = (id: string, subject: string, kind: string, degrees: number[]): Html[] => {
    const name = (l: number): string => `|${kind}${SUBSCRIPTS[l]}|`;
    const direct = degrees.map((l) => size(name(l), `multipoles.axisymmetric.${kind}.${l}`));
    const solved = degrees.slice(0, 2).map((l) =>
      size(`${name(l)} from μ_n`, `multipoles.fromMoments.${kind}.${l}`)
    );
    const caption = (solved.some(hasValues) ? "Directly, and from the moment system. " : "") +
      "A curve breaks where the axis changes.";
    return chart([id, subject, caption], [...direct, ...solved], logarithmic);
  };
  const leastSpan = RESOLVED * (history.last.irreducibleMass.value ?? 0) ** 2;
  const spins = (id: string, subject: string, pattern: RegExp): Html[] => {
    const curves = declaredIn("spin", "scalar").filter(({ path }) => pattern.test(path))
      .map(({ label, path }) => curve(label, path));
    const yDomain = typicalRange(curves, pointsOf(history, "spin.approximateKilling"));
    const caption = "Quote the approximate-Killing spin.";
    const subtitle = yDomain && "Outliers of the other methods are off the scale";
    const axes = { y: "spin J (code units²)", leastSpan, yDomain };
    return chart([id, subject, caption, subtitle], curves, axes);
  };
  const hasKerr = history.paths.some((path) =>
    path.startsWith("spin.kerr") && hasValues(curve("", path))
  );
  return [
    ...chart(["area", "the area"], [curve("", "area")], { y: "area (code units²)" }),
    ...spins("spins", "the spins that do not assume Kerr", /^spin\.(?!kerr|adapted)/),
    ...hasKerr ? spins("kerr-spins", "the spins that assume Kerr", /approx|adapted|kerr/) : [],
    ...chart(["isolation", "the isolation integrals", "They vanish on Kerr."], [
      ...range(0, 2).map((n) => size(`ψ̂${SUBSCRIPTS[n]}`, `isolation.psi${n}`)),
      size("∮σ² dA", "isolation.shear"),
    ], logarithmic),
    ...chart(
      ["shear-modes", "the leading shear modes", "A curve breaks where the axes change."],
      leadingShearModes(history),
      logarithmic,
    ),
    ...chart(["constraints", "the rms of the constraints", "They vanish in vacuum."], [
      size("8πρR_A²", "constraints.hamiltonian"),
      size("8π|j|R_A²", "constraints.momentum"),
    ], logarithmic),
    ...chart(["moments", "the moments of the curvature, and of Im Ψ̂₂"], [
      ...range(2, 5).map((n) => size(`|μ${SUBSCRIPTS[n]}(R̂)|`, `moments.ricci.${n}`)),
      size("μ₂(Im Ψ̂₂)", "moments.imPsi2.2"),
    ], logarithmic),
    ...multipoles("mass-multipoles", "the mass multipoles", "I", [2, 4, 6]),
    ...multipoles("spin-multipoles", "the angular momentum multipoles", "L", [1, 3, 5]),
  ];
}

/** The fitted values about their final ones, with the best model's curves. */
function fitFigure(history: History, name: string, fit: RingdownFit): Html[] {
  const { frequency, damping, window } = fit;
  const model = modelOf(fit);
  if (!model || !window) return [];
  const { times, signals } = model.window;
  const [first, last] = extent(times);
  const timeOf = (t: number): number =>
    window[0] + (window[1] - window[0]) * (t - first) / (last - first);
  const dense = Float64Array.from(range(0, 150), (k) => first + (last - first) * k / 150);
  const curves = curvesOf(model, dense).flatMap(({ values, constant }, colour): Curve[] => {
    const points = (ts: Float64Array, ys: ArrayLike<number>): Point[] =>
      thinned(Array.from(ts, (t, i) => ({ x: timeOf(t), y: ys[i] - constant })));
    const label = signals.length > 1 ? ["real part", "imaginary part"][colour] : "";
    return [
      { label, colour, style: "symbols", points: points(times, signals[colour]) },
      { label: "", colour, style: "line", points: points(dense, values) },
    ];
  });
  const labels = {
    name: `ringdown-${name.replace("σ", "shear").normalize("NFKD").replace(/\W/g, "")}`,
    title: `${capitalized(history.name)}: ring-down of the mode ${name}`,
    subtitle: `Fit from t = ${window.map(formatTime).join(" to ")}: ` +
      `ω = ${formatQuantity(frequency)}, 1/τ = ${formatQuantity(damping)}`,
    caption: `The ${
      name.startsWith("σ") ? "shear's mode" : "curvature's multipole"
    } about its final value (symbols), and the fit (line).`,
  };
  const axes = { x: TIME_AXIS, y: "mode − final value (dimensionless)" };
  return [figure(labels, lineChart(curves, axes))];
}

/** One figure for each mode that has a number. */
export function ringdownFigures(history: History, ringdown: Ringdown): Html[] {
  if (ringdown.modes.length === 0) return fitFigure(history, "I₂", ringdown);
  return namedModes(ringdown).flatMap(([name, mode]) => fitFigure(history, name, mode));
}
