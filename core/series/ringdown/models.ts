/** Sums of damped sinusoids, and which of them a signal allows. Times and frequencies are in units of M. */
import { memoize } from "../../math/memo.ts";
import { extent, inner, minimumBy, range, sumOver } from "../../math/arrays.ts";
import { Complex } from "../../math/complex.ts";
import { type Fit, fitSeparable, residuals, weightsOf } from "./damped_fit.ts";
import { frequenciesFor, lengthOf, type Window } from "./windows.ts";

/**
 * A constant, perhaps a drift, and terms A e^{−γt − iωt}. Lists of terms are flat: ω, γ, ω, γ, …
 * Where the signal does not turn, each real part has its own cos ωt and sin ωt.
 */
export interface Model {
  turns: boolean;
  drifts: boolean;
  /** The terms whose ω and γ are given. */
  fixed: readonly number[];
}

/** Its `parameters` are the free terms. Terms are numbered with the free ones first. */
export interface ModelFit extends Fit, Model {
  window: Window;
  /** The number of values that carry information. */
  count: number;
}

function basisOf(
  { turns, drifts, fixed }: Model,
  times: Float64Array,
  free: readonly number[],
): Float64Array[] {
  const terms = [...free, ...fixed];
  const count = times.length;
  const length = turns ? 2 * count : count;
  const total = terms.length + (drifts ? 2 : 1) * (turns ? 2 : 1);
  const room = new Float64Array(total * length);
  const columns = range(0, total - 1).map((k) => room.subarray(k * length, (k + 1) * length));
  for (let k = 0; k < terms.length; k += 2) {
    for (let i = 0; i < count; i++) {
      const decay = Math.exp(-terms[k + 1] * times[i]);
      const cos = columns[k][i] = decay * Math.cos(terms[k] * times[i]);
      const sin = columns[k + 1][i] = decay * Math.sin(terms[k] * times[i]);
      if (turns) columns[k][count + i] = -sin, columns[k + 1][count + i] = cos;
    }
  }
  columns.slice(terms.length).forEach((column, k) => {
    const start = turns ? k % 2 * count : 0;
    if (k < (turns ? 2 : 1)) column.fill(1, start, start + count);
    else column.set(times, start);
  });
  return columns;
}

/** A mode that turns is one signal: its real parts, and then its imaginary ones. */
function signalsOf({ turns }: Model, { signals }: Window): Float64Array[] {
  return turns ? [Float64Array.from([...signals[0], ...signals[1]])] : signals;
}

/** A symmetry can make a signal vanish, as Im σ₂₀ does. It then says nothing of how well a model fits. */
const liveSignals = memoize(({ signals }: Window): number => {
  const ranges = signals.map(extent).map(([least, greatest]) => greatest - least);
  return ranges.filter((size) => size >= 0.1 * Math.max(...ranges)).length;
});

export function fitModel(model: Model, window: Window, starts: readonly number[][]): ModelFit {
  const data = { times: window.times, signals: signalsOf(model, window) };
  const fit = fitSeparable((t, free) => basisOf(model, t, free), data, starts);
  const { length } = data.signals;
  const live = model.turns ? 1 : liveSignals(window);
  const { length: free } = fit.parameters;
  const freedom = (fit.freedom + free) * live / length - free;
  return { ...model, window, ...fit, freedom, count: live * data.signals[0].length };
}

/** The fit with one more free term, which is sought at every frequency. */
export function withFreeTerm(model: Model, window: Window, free: readonly number[] = []): ModelFit {
  const starts = frequenciesFor(window).flatMap((omega) =>
    (model.turns ? [omega, -omega] : [omega]).map((trial) => [...free, trial, 0.08])
  );
  return fitModel(model, window, starts);
}

/** For each signal, the amplitudes of the two functions of a term. */
export function coefficientsOf(fit: ModelFit, term: number, free = fit.parameters): Complex[] {
  const basis = basisOf(fit, fit.window.times, free);
  const [a, b] = [0, 1].map((k) => weightsOf(basis, 2 * term + k));
  return signalsOf(fit, fit.window).map((signal) =>
    new Complex(inner(a, signal), inner(b, signal))
  );
}

/** The A of a term, where the first signal is the real part and any second the imaginary one. */
export function amplitudeOf(fit: ModelFit, term: number, free = fit.parameters): Complex {
  const [re, im = new Complex(0)] = coefficientsOf(fit, term, free);
  return fit.turns ? re : new Complex(re.re - im.im, re.im + im.re).times(0.5);
}

/** The standard deviation of the complex A, for values of unit variance. The free terms add to it. */
export function deviationOfAmplitude(fit: ModelFit, term: number): number {
  const { parameters, covariance, window, turns } = fit;
  const basis = basisOf(fit, window.times, parameters);
  const own = [0, 1].map((k) => weightsOf(basis, 2 * term + k)).reduce(
    (sum, w) => sum + inner(w, w),
    0,
  );
  const here = amplitudeOf(fit, term);
  const slopes = parameters.map((_, k) =>
    amplitudeOf(fit, term, parameters.map((x, i) => i === k ? x + 1e-7 : x)).minus(here).times(1e7)
  );
  const carried = sumOver(
    slopes.length,
    (i) =>
      sumOver(
        slopes.length,
        (j) => covariance[i][j] * (slopes[i].re * slopes[j].re + slopes[i].im * slopes[j].im),
      ),
  );
  return Math.sqrt(own * (turns ? 1 : window.signals.length / 4) + Math.abs(carried));
}

/** The length of a term's part of the signals. */
export function strengthOf(fit: ModelFit, term: number): number {
  const [cos, sin] = basisOf(fit, fit.window.times, fit.parameters).slice(2 * term);
  return Math.hypot(
    ...coefficientsOf(fit, term).map(({ re, im }) =>
      Math.sqrt(sumOver(cos.length, (i) => (re * cos[i] + im * sin[i]) ** 2))
    ),
  );
}

/** The best curve of each signal at some times, and its constant. */
export function curvesOf(
  fit: ModelFit,
  times: Float64Array,
): { values: number[]; constant: number }[] {
  const basis = basisOf(fit, fit.window.times, fit.parameters);
  const weights = basis.map((_, k) => weightsOf(basis, k));
  const dense = basisOf(fit, times, fit.parameters);
  return signalsOf(fit, fit.window).flatMap((signal) => {
    const amplitudes = weights.map((w) => inner(w, signal) || 0);
    return range(0, fit.turns ? 1 : 0).map((part) => ({
      values: Array.from(
        times,
        (_, i) => sumOver(dense.length, (k) => amplitudes[k] * dense[k][part * times.length + i]),
      ),
      constant: amplitudes[fit.parameters.length + fit.fixed.length + part],
    }));
  });
}

/** What is left of the signals about their means. */
export function variationOf({ times, signals }: Window): Float64Array {
  return residuals([times.map(() => 1)], signals);
}

/** The share of the variance that a fit leaves. */
export function unexplainedBy({ misfit, window }: ModelFit): number {
  const variation = variationOf(window);
  return misfit / inner(variation, variation);
}

/** With fewer spare values, the scatter about a fit says little. */
export const LEAST_FREEDOM = 4;
/** What a parameter must gain in χ², and by how much of χ² a model may be worse than the best. */
const PENALTY = 4;
const PLAUSIBLE = 10;

/** An information criterion, with Hurvich and Tsai's correction for few values. Less is better. */
function scoreOf({ misfit, freedom, count, window: { signals } }: ModelFit): number {
  // Below the round-off of the frequencies, no model is better than another.
  const floor = 1e-20 * sumOver(signals.length, (k) => inner(signals[k], signals[k]));
  return count * Math.log(misfit + floor) +
    PENALTY * (count - freedom) * count / (freedom + LEAST_FREEDOM);
}

/**
 * A fit is repeated with a drift, with the first one or two of the `overtones`, and with a second mode of
 * any frequency, in every combination. The result lists those that the signal allows, the best first.
 */
export function plausibleFits(simplest: ModelFit, overtones: readonly number[]): ModelFit[] {
  const { window, parameters, turns, fixed } = simplest;
  const plain = range(0, overtones.length, 2).flatMap((count) =>
    [false, true].map((drifts) =>
      fitModel({ turns, drifts, fixed: [...fixed, ...overtones.slice(0, count)] }, window, [
        parameters,
      ])
    )
  ).filter(({ freedom }) => freedom >= LEAST_FREEDOM);
  if (plain.length === 0) return [];
  const best = minimumBy(plain, scoreOf);
  // Most modes of a run are noise, in which the search for a second mode would be wasted.
  if (unexplainedBy(best) > 0.5) return [best];
  const starts = [...new Set([plain[0], best])].map((fit) =>
    withFreeTerm(fit, window, fit.parameters).parameters
  );
  const nyquist = Math.PI * window.times.length / lengthOf(window);
  // A second mode within the line width of the first has a minimum of its own, which the search misses.
  const [omega, gamma] = parameters.length > 0 ? best.parameters : fixed;
  const near = [-1, 1].map((side) => [...best.parameters, omega + side * gamma, gamma]);
  const mixed = plain.flatMap((fit) =>
    [starts, ...fit.fixed.length > fixed.length ? [near] : []].map((list) =>
      fitModel(fit, window, list)
    )
  )
    .filter(({ parameters }) => parameters.every((x) => Math.abs(x) < nyquist));
  const fits = [...plain, ...mixed].filter((fit) =>
    fit.freedom >= LEAST_FREEDOM && scoreOf(fit) < Infinity
  )
    .sort((a, b) => scoreOf(a) - scoreOf(b));
  return fits.filter((fit) => scoreOf(fit) <= scoreOf(fits[0]) + PLAUSIBLE);
}
