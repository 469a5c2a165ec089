/** The figures of one horizon through time. */
import { extent, range } from "../../core/math/arrays.ts";
import { SHEAR_LMAX } from "../../core/measures/shear_modes.ts";
import { declaredIn } from "../../core/measures/table.ts";
import { capitalized, formatTime, type History } from "../../core/series/history.ts";
import type { ModeKind } from "../../core/series/modes.ts";
import { axisEpochs, epochsOf } from "../../core/series/orientation.ts";
import { curvesOf } from "../../core/series/ringdown/models.ts";
import type { RingdownFit } from "../../core/series/ringdown/ringdown.ts";
import { type Mode, modelOf, type Ringdown } from "../../core/series/ringdown/ringdown_summary.ts";
import { axisymmetricFit, kerrCells, namedModes } from "../tables/ringdown.ts";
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
 * with their errors.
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

/** The stored real numbers whose squares add up to |mode|², and the factor on their length. */
function partsOf(kind: ModeKind, l: number, m: number): [string[], number] {
  if (kind === "shear") return [["re", "im"].map((part) => `shearModes.${part}.${l}.${m}`), 1];
  // At m = 0 the one coefficient counts twice, which the factor undoes.
  return [[m, -m].map((order) => `multipoles.general.${kind}.${l}.${order}`), Math.SQRT1_2];
}

/** The moduli of the modes that grow largest. A mode with m < 0 that only repeats another is left out. */
function leadingModes(history: History, kind: ModeKind): Curve[] {
  const modes = range(kind === "L" ? 1 : 2, SHEAR_LMAX).flatMap((l) =>
    range(-l, l).reverse().map((m) => {
      const [paths, factor] = partsOf(kind, l, m);
      const [first, second] = paths.map((path) => pointsOf(history, path));
      const points = first.map(({ x, y, error }, k) =>
        sizeOf({
          x,
          y: factor * Math.hypot(y, second[k].y),
          error: factor * Math.hypot(error ?? 0, second[k].error ?? 0),
        })
      );
      const peak = points.reduce((most, { y }) => y > most ? y : most, 0);
      return { l, m, label: `|${kind === "shear" ? "σ" : kind}(${l}, ${m})|`, points, peak };
    })
  );
  return modes.filter(({ l, m, peak }) =>
    m >= 0 ||
    !modes.some((other) =>
      other.l === l && other.m === -m && Math.abs(other.peak / peak - 1) < 0.01
    )
  ).sort((a, b) => b.peak - a.peak).slice(0, MOST_MODES);
}

/** Only then do the axisymmetric multipoles of different slices describe the same thing. */
function hasSteadyAxis({ timeSamples }: History): boolean {
  return axisEpochs(timeSamples, "line").every((epoch) => epoch === 0) &&
    !timeSamples.some(({ warnings }) =>
      warnings.includes("not-axisymmetric") || warnings.includes("spin-off-axis")
    );
}

const LARGEST_MODES = "The largest modes are shown. A curve breaks where their axes jump.";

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
  const logarithmic = { y: "magnitude (dimensionless)", logY: true };
  const multipoles = (id: string, subject: string, kind: "I" | "L", ls: number[]): Html[] => {
    const isSteady = hasSteadyAxis(history);
    const general = isSteady ? [] : leadingModes(history, kind);
    if (general.some(hasValues)) {
      return chart([id, `the ${subject} ${kind}_lm`, LARGEST_MODES], general, logarithmic);
    }
    const name = (l: number): string => `|${kind}${SUBSCRIPTS[l]}|`;
    const direct = ls.map((l) => size(name(l), `multipoles.axisymmetric.${kind}.${l}`));
    const solved = ls.slice(0, 2).map((l) =>
      size(`${name(l)} from μ_n`, `multipoles.fromMoments.${kind}.${l}`)
    );
    const caption = isSteady
      ? "These multipoles refer to the symmetry axis of the horizon."
      : `The horizon has no steady symmetry axis, so prefer ${kind}_lm, which --quick omits.`;
    return chart([id, `the axisymmetric ${subject}`, caption], [...direct, ...solved], logarithmic);
  };
  const leastSpan = RESOLVED * (history.last.irreducibleMass.value ?? 0) ** 2;
  const spins = (id: string, subject: string, pattern: RegExp, references?: RegExp): Html[] => {
    const curves = declaredIn("spin", "scalar").flatMap(({ label, path }) => {
      if (references?.test(path)) return { ...curve(`${label} (reference)`, path), isDashed: true };
      return pattern.test(path) ? curve(label, path) : [];
    });
    const yDomain = typicalRange(curves, pointsOf(history, "spin.approximateKilling"));
    const caption = "Quote the approximate-Killing spin." +
      (references ? " The dashed curves do not assume Kerr, and are shown for reference." : "");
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
    ...hasKerr ? spins("kerr-spins", "the spins that assume Kerr", /kerr/, /approx|adapted/) : [],
    ...chart(
      ["isolation", "the isolation integrals", "These integrals vanish on a Kerr horizon."],
      [
        ...range(0, 2).map((n) => size(`ψ̂${SUBSCRIPTS[n]}`, `isolation.psi${n}`)),
        size("∮σ² dA", "isolation.shear"),
      ],
      logarithmic,
    ),
    ...chart(
      ["shear-modes", "the shear modes σ_lm", LARGEST_MODES],
      leadingModes(history, "shear"),
      logarithmic,
    ),
    ...chart([
      "constraints",
      "the rms of the constraints",
      "The Hamiltonian and momentum constraints are shown as matter densities, which vanish in vacuum.",
    ], [
      size("8πρR_A²", "constraints.hamiltonian"),
      size("8π|j|R_A²", "constraints.momentum"),
    ], logarithmic),
    ...chart(["moments", "the moments of the curvature, and of Im Ψ̂₂"], [
      ...range(2, 5).map((n) => size(`|μ${SUBSCRIPTS[n]}(R̂)|`, `moments.ricci.${n}`)),
      size("μ₂(Im Ψ̂₂)", "moments.imPsi2.2"),
    ], logarithmic),
    ...multipoles("mass-multipoles", "mass multipoles", "I", [2, 4, 6]),
    ...multipoles("spin-multipoles", "spin multipoles", "L", [1, 3, 5]),
  ];
}

/** The fitted values about their final ones, with the best model's curves. */
function fitFigure(history: History, name: string, fit: RingdownFit, kerr: Mode["kerr"]): Html[] {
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
  const [omega, rate] = kerrCells(kerr);
  const labels = {
    name: `ringdown-${name.replace("σ", "shear").normalize("NFKD").replace(/\W/g, "")}`,
    title: `${capitalized(history.name)}: ring-down of the mode ${name}`,
    subtitle: `Fit: ω = ${formatQuantity(frequency)}, 1/τ = ${formatQuantity(damping)}` +
      (kerr ? `\nKerr: ω = ${omega}, 1/τ = ${rate}` : ""),
    caption: `The symbols are the ${name.startsWith("σ") ? "shear mode" : "mass multipole"} ` +
      `minus its final value. The lines are the fit from t = ${
        window.map(formatTime).join(" to ")
      }.`,
  };
  const axes = { x: TIME_AXIS, y: "mode − final value (dimensionless)" };
  return [figure(labels, lineChart(curves, axes))];
}

/** One figure for each mode that has a number. */
export function ringdownFigures(history: History, ringdown: Ringdown): Html[] {
  if (ringdown.modes.length === 0) {
    return fitFigure(history, "I₂", ringdown, axisymmetricFit(ringdown).kerr);
  }
  return namedModes(ringdown).flatMap(([name, mode]) => fitFigure(history, name, mode, mode.kerr));
}
