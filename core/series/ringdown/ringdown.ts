/** The frequency, damping and amplitudes with which a horizon rings down (paper, section VI B). */
import type { Quantity } from "../../quantity.ts";
import { range, rootMeanSquare } from "../../math/arrays.ts";
import { Complex } from "../../math/complex.ts";
import { type Inapplicable, isInapplicable } from "../../measures/measure.ts";
import {
  amplitudeOf,
  deviationOfAmplitude,
  fitModel,
  LEAST_FREEDOM,
  type ModelFit,
  plausibleFits,
  strengthOf,
  unexplainedBy,
  variationOf,
  withFreeTerm,
} from "./models.ts";
import { HIGHEST_QUASINORMAL_SPIN, kerrFrequency } from "./quasinormal.ts";
import {
  aliasing,
  hasEnoughCycles,
  type Signals,
  TOO_SHORT,
  type Window,
  windowsOf,
} from "./windows.ts";

export interface RingdownFit {
  /** The angular frequency ω and the damping 1/τ. */
  frequency: Quantity;
  damping: Quantity;
  /** The times of the first and the last slice that were fitted. */
  window: [number, number] | null;
}

/** A term is amplitude · e^{i phase} e^{−t/τ − iωt}, with t from the start of the window. */
export type Amplitude = Record<"amplitude" | "phase", Quantity>;

export interface ModeFit extends RingdownFit, Amplitude {
  /** True where the mode that turns against the spin is the stronger, and is the one given. It has +iωt. */
  counterRotating: boolean;
  /** The best model, to draw. */
  model?: ModelFit;
}

/** The statistical part of an error, in standard deviations. */
const COVERAGE = 5;
/** One mode leaves at most this share of the variance, and its frequency is at least so certain. */
const UNEXPLAINED = 0.1;
const SCATTER = 0.1;
/** The least rms of a signal, in units of its error. */
const STRONG = 3;

export const MIXED = { reason: "the signal is no single damped sinusoid" };
export const NO_DECAY = { reason: "the signal does not decay" };

export function noFit({ reason }: Inapplicable): RingdownFit {
  return { frequency: { value: null, reason }, damping: { value: null, reason }, window: null };
}

export function noAmplitude({ reason }: Inapplicable): Amplitude {
  return { amplitude: { value: null, reason }, phase: { value: null, reason } };
}

export function noMode(why: Inapplicable): ModeFit {
  return { ...noFit(why), ...noAmplitude(why), counterRotating: false };
}

/** Kerr's terms, as far as they are known. Those that turn against the spin are mirror images of (l, −m). */
function kerrTerms({ spin = 0, mode }: Signals, sense: number, overtones: number[]): number[] {
  return overtones.flatMap((n) => {
    const kerr = mode && kerrFrequency(spin, { l: mode.l, m: sense * mode.m, n });
    return kerr ? [sense * kerr.frequency, kerr.damping] : [];
  });
}

/** The fundamental mode that turns the other way, which every model of a turning signal has. */
function counterpart(data: Signals, sense: number): number[] {
  return data.turns ? kerrTerms(data, -sense, [0]) : [];
}

/** 1, or −1 where the counter-rotating mode is twice as strong as the other. */
function senseOf(data: Signals): number {
  const fixed = [...counterpart(data, -1), ...counterpart(data, 1)];
  if (fixed.length < 4) return 1;
  // In the latest window the overtones have died.
  const late = windowsOf(data).filter(({ times }) => times.length >= 4).reduce((a, b) =>
    b.span[0] > a.span[0] ? b : a
  );
  const fit = fitModel({ turns: true, drifts: true, fixed }, late, [[]]);
  return strengthOf(fit, 1) > 2 * strengthOf(fit, 0) ? -1 : 1;
}

function usableWindows(data: Signals, delay?: number): Window[] | Inapplicable {
  const windows = windowsOf(data, delay);
  if (windows.length === 0) return TOO_SHORT;
  const isStrong = rootMeanSquare(variationOf(windows[0])) > STRONG * windows[0].noise;
  return aliasing(data, windows[0]) ??
    (isStrong ? windows : { reason: "the signal is too weak beside its error" });
}

/** The best model in the other windows. Only the first `count` of its parameters are fitted again. */
function inParts(best: ModelFit, windows: readonly Window[], count: number): ModelFit[] {
  const model = { ...best, fixed: [...best.parameters.slice(count), ...best.fixed] };
  return windows.slice(1).map((window) =>
    fitModel(model, window, [best.parameters.slice(0, count)])
  )
    .filter(({ freedom }) => freedom >= LEAST_FREEDOM / 2);
}

/** A second mode that the signal does not show is taken to be at most this share of the first. */
const HIDDEN = 1 / 3;

/**
 * A mode at ω ± γ/2 hardly shows in the residual. With the share s it moves the amplitude by s, and the
 * frequency by s/(1 + s) of γ/2. This is the largest share that the signal allows: the fitted one and
 * a standard deviation.
 */
function hiddenShare(best: ModelFit): number {
  const [omega, gamma] = best.parameters;
  const term = best.parameters.length / 2;
  const shares = [-1, 1].map((side) => {
    const fixed = [omega + side * gamma / 2, gamma, ...best.fixed];
    const fit = fitModel({ ...best, fixed }, best.window, [best.parameters]);
    const most = amplitudeOf(fit, term).abs +
      scatterOf(best) * deviationOfAmplitude(fit, term);
    return most / amplitudeOf(best, 0).abs;
  });
  return shares.every((share) => share < HIDDEN) ? Math.max(...shares) : HIDDEN;
}

/** The standard deviation of the values, a little more where few are spare. */
function scatterOf({ misfit, freedom }: ModelFit): number {
  return Math.sqrt(misfit / (freedom - 2));
}

interface Measured {
  value: Complex;
  /** The radius of a disc. A bias that misses the real part by chance still shows in the imaginary one. */
  error: number;
}

/**
 * The value of the first fit. Its error is the largest of the others' departure, the scatter and a known
 * `bias`, joined with the error of the slices. That is smooth in time, so it counts as it does in the `simplest`
 * model. `deviationOf` is for values of unit variance.
 */
function measured(
  fits: readonly ModelFit[],
  valueOf: (fit: ModelFit) => Complex,
  { simplest, bias = 0, deviationOf }: {
    simplest: ModelFit;
    bias?: number;
    deviationOf: (fit: ModelFit) => number;
  },
): Measured {
  const [best] = fits;
  const [value, ...others] = fits.map(valueOf);
  const scatter = COVERAGE * scatterOf(best) * deviationOf(best);
  const departure = Math.max(0, ...others.map((other) => other.minus(value).abs));
  return {
    value,
    error: Math.hypot(
      Math.max(departure, scatter, bias),
      best.window.noise * deviationOf(simplest),
    ),
  };
}

function polar({ value, error }: Measured): Amplitude {
  if (!Number.isFinite(error)) {
    return noAmplitude({ reason: "the slices cannot distinguish the terms" });
  }
  return {
    amplitude: { value: value.abs, error },
    phase: error < value.abs
      ? { value: Math.atan2(value.im, value.re), error: Math.asin(error / value.abs) }
      : { value: null, reason: "the amplitude is within its error of zero" },
  };
}

/** The same fit with its stronger free term first, and with ω > 0 where its sign means nothing. */
function ordered(fit: ModelFit): ModelFit {
  const free = fit.parameters.map((x, k) => fit.turns || k % 2 ? x : Math.abs(x));
  const swaps = free.length > 2 && strengthOf(fit, 1) > strengthOf(fit, 0);
  const start = swaps ? [...free.slice(2), ...free.slice(0, 2)] : free;
  return String(start) === String(fit.parameters) ? fit : fitModel(fit, fit.window, [start]);
}

/** A second mode of over two thirds of the first's strength, beyond the width of its line. */
function hasRival(fit: ModelFit): boolean {
  const [omega, gamma, other] = fit.parameters;
  return Math.abs(other - omega) > gamma && strengthOf(fit, 1) > 2 / 3 * strengthOf(fit, 0);
}

/** The strongest mode of the signals, with a free frequency and damping. */
export function fitRingdown(data: Signals): ModeFit {
  const windows = usableWindows(data);
  if (isInapplicable(windows)) return noMode(windows);
  const [whole] = windows;
  const sense = senseOf(data);
  const simplest = withFreeTerm({
    turns: data.turns ?? false,
    drifts: false,
    fixed: counterpart(data, sense),
  }, whole);
  const fits = plausibleFits(simplest, kerrTerms(data, sense, [1, 2])).map(ordered);
  if (fits.length === 0) return noMode(TOO_SHORT);
  const [best] = fits;
  const [omega, gamma] = best.parameters;
  if (!(unexplainedBy(best) < UNEXPLAINED) || hasRival(best) || !(sense * omega > 0)) {
    return noMode(MIXED);
  }
  if (!hasEnoughCycles(whole, omega)) {
    const [kerr = 0] = kerrTerms(data, sense, [0]);
    const slow = {
      reason: "the signal varies more slowly than Kerr's mode, with too few cycles to fit",
    };
    return noMode(hasEnoughCycles(whole, kerr) ? slow : TOO_SHORT);
  }
  const all = [...fits, ...inParts(best, windows, 2)];
  const hidden = hiddenShare(best);
  const { error } = measured(
    all,
    ({ parameters: [re, im] }) => new Complex(re, im),
    {
      simplest,
      bias: hidden / (1 + hidden) * gamma / 2,
      deviationOf: ({ covariance }) => Math.sqrt(covariance[0][0] + covariance[1][1]),
    },
  );
  if (!(error < SCATTER * Math.abs(omega))) return noMode(MIXED);
  if (!(gamma > error)) return noMode(NO_DECAY);
  return {
    frequency: { value: Math.abs(omega) / data.mass, error: error / data.mass },
    damping: { value: gamma / data.mass, error: error / data.mass },
    window: whole.span,
    ...polar(
      measured(all, (fit) => amplitudeOf(fit, 0), {
        simplest,
        bias: hidden * amplitudeOf(best, 0).abs,
        deviationOf: (fit) => deviationOfAmplitude(fit, 0),
      }),
    ),
    counterRotating: sense < 0,
    model: best,
  };
}

/** In units of M. Overtones die within a few M, so the other windows begin only this much later. */
const OVERTONE_DELAY = 2;

/** The amplitudes of n = 0 to `highest` at Kerr's frequencies, with the errors of M and J/M² carried along. */
export function fitOvertones(
  data: Signals,
  highest: number,
  errors: { mass: number; spin: number },
): Amplitude[] {
  const numbers = range(0, highest);
  const none = (why: Inapplicable): Amplitude[] => numbers.map(() => noAmplitude(why));
  const windows = usableWindows(data, OVERTONE_DELAY);
  if (isInapplicable(windows)) return none(windows);
  const sense = senseOf(data);
  const termsAt = (spin = 0): number[] => kerrTerms({ ...data, spin }, sense, numbers);
  const { spin = 0, mass, turns = false } = data;
  const kerr = termsAt(spin);
  const nearby = termsAt(
    spin + (spin + errors.spin <= HIGHEST_QUASINORMAL_SPIN ? errors.spin : -errors.spin),
  );
  if (Math.min(kerr.length, nearby.length) < 2 * numbers.length) {
    return none({ reason: "Kerr's frequencies are not known for this spin" });
  }
  const simplest = fitModel(
    { turns, drifts: false, fixed: [...kerr, ...counterpart(data, sense)] },
    windows[0],
    [[]],
  );
  const fits = plausibleFits(simplest, kerrTerms(data, sense, [highest + 1, highest + 2]));
  if (fits.length === 0) {
    return none({ reason: "the window has too few slices for so many overtones" });
  }
  const [best] = fits;
  if (!(unexplainedBy(best) < UNEXPLAINED)) {
    return none({ reason: "Kerr's modes do not describe the signal" });
  }
  // The free terms come first, and stay before Kerr's when they are held.
  const termOf = ({ parameters, fixed }: ModelFit, n: number): number =>
    (parameters.length + fixed.indexOf(kerr[0])) / 2 + n;
  const all = [...fits, ...inParts(best, windows, 0)];
  const moved = [nearby, kerr.map((x) => x * (1 + errors.mass / mass))].map((terms) =>
    fitModel({ ...best, fixed: [...terms, ...best.fixed.slice(terms.length)] }, best.window, [
      best.parameters,
    ])
  );
  return numbers.map((n) => {
    const term = termOf(best, n);
    const { value, error } = measured(all, (fit) => amplitudeOf(fit, termOf(fit, n)), {
      simplest,
      deviationOf: (fit) => deviationOfAmplitude(fit, termOf(fit, n)),
    });
    const shifts = moved.map((fit) => amplitudeOf(fit, term).minus(value).abs);
    return polar({ value, error: Math.hypot(error, ...shifts) });
  });
}
