/** The frequency and damping with which a horizon rings down (paper, section VI B). */
import type { Quantity } from "../../quantity.ts";
import { inner, range, rootMeanSquare } from "../../math/arrays.ts";
import { type Inapplicable, isInapplicable } from "../../measures/measure.ts";
import { type Basis, type Fit, fitSeparable, residuals } from "./damped_fit.ts";
import { HIGHEST_QUASINORMAL_SPIN, quasinormalMode } from "./quasinormal.ts";

export interface Signals {
  /** In ascending order, from the horizon's first appearance. */
  times: readonly number[];
  /** Any number of signals that ring with the same frequency. */
  signals: readonly (readonly number[])[];
  /** The final mass, which sets the windows. */
  mass: number;
  /** The final J/M², which sets the highest frequency to expect. The default is 0. */
  spin?: number;
  /** The fastest of Kerr's modes that the signals may hold. The default is l = m = 2. */
  mode?: { l: number; m: number };
  /** The error of each value; the signals must stand well above it. */
  noise?: number;
}

export interface RingdownFit {
  /** The angular frequency ω and the damping 1/τ. */
  frequency: Quantity;
  damping: Quantity;
  /** The first and last time of the middle one of the windows that were fitted. */
  window: [number, number] | null;
}

/** Windows begin this many M after the first time, past the initial burst, and last up to `LONGEST` M. */
const STARTS = [10, 12, 14, 16, 18, 20];
const LONGEST = 60;
/** Each window is also fitted with only this share of its length. */
const SHORTENED = 0.85;
const LEAST_CYCLES = 1.75;
const LEAST_POINTS = 8;
/** The statistical part of the error, in standard deviations. */
const COVERAGE = 3;
/** A single sinusoid leaves at most this share of the variance, and agrees so well between windows. */
const UNEXPLAINED = 0.1;
const SCATTER = 0.1;
/** The least rms of a signal, in units of its error. */
const STRONG = 3;

const MIXED = { reason: "the signal is no single damped sinusoid" };

const TOO_SHORT = {
  reason:
    `there are too few cycles: a fit needs ${LEAST_POINTS} slices over about two periods, from ${
      STARTS[0]
    } M after the start`,
};

/** One window, with its times in units of M from its start. */
interface Window {
  times: Float64Array;
  signals: Float64Array[];
  span: [number, number];
}

/** Whether some window may hold a time that lies so long after the first. */
export function mayBeFitted(elapsed: number, mass: number): boolean {
  return elapsed >= STARTS[0] * mass && elapsed <= (STARTS[STARTS.length - 1] + LONGEST) * mass;
}

function windowsOf({ times, signals, mass }: Signals, last = times[times.length - 1]): Window[] {
  return STARTS.flatMap((start) =>
    [1, SHORTENED].flatMap((share): Window[] => {
      const from = times[0] + start * mass;
      const to = from + share * Math.min(last - from, LONGEST * mass);
      const kept = range(0, times.length - 1).filter((i) =>
        times[i] >= from && times[i] <= to + 1e-9 * mass &&
        signals.every((signal) => Number.isFinite(signal[i]))
      );
      if (kept.length < LEAST_POINTS) return [];
      return [{
        times: Float64Array.from(kept, (i) => (times[i] - times[kept[0]]) / mass),
        signals: signals.map((signal) => Float64Array.from(kept, (i) => signal[i])),
        span: [times[kept[0]], times[kept[kept.length - 1]]],
      }];
    })
  );
}

/** Trial frequencies, from half a cycle in the window to Nyquist's or 3/M. */
function frequenciesFor({ times }: Window): number[] {
  const length = times[times.length - 1];
  const highest = Math.min(3, Math.PI * (times.length - 1) / length);
  return range(3, Math.max(3, highest * length)).map((k) => k / length);
}

/**
 * Sparser slices would fold the highest frequency to expect, or that `multiple` of it, below Nyquist's,
 * where it fits just as well. A tenth is kept in hand.
 */
function aliasingCheck(
  { mass, spin = 0, mode = { l: 2, m: 2 } }: Signals,
  multiple: number,
): (window: Window) => Inapplicable | undefined {
  const highest = spin > HIGHEST_QUASINORMAL_SPIN
    ? mode.l / 2
    : quasinormalMode({ mass: 1, spin, ...mode }).frequency;
  const most = Math.PI / (1.1 * multiple * highest);
  const reason =
    "the slices are too far apart to tell the frequency from its aliases: a fit needs " +
    `one every ${(most * mass).toPrecision(2)} or less`;
  return ({ times }) =>
    times[times.length - 1] / (times.length - 1) > most ? { reason } : undefined;
}

/** The median over the windows. Its error joins their greatest departure from it and the scatter. */
function acrossWindows(results: readonly (FittedValue | Inapplicable)[], unit: number): Quantity {
  const estimates = results.filter((result): result is FittedValue => !isInapplicable(result));
  if (estimates.length < 2) return { value: null, ...results.find(isInapplicable) ?? TOO_SHORT };
  const { value, deviation } =
    estimates.toSorted((a, b) => a.value - b.value)[estimates.length >> 1];
  const departure = Math.max(...estimates.map((estimate) => Math.abs(estimate.value - value)));
  return { value: value * unit, error: Math.hypot(departure, COVERAGE * deviation) * unit };
}

interface FittedValue {
  value: number;
  deviation: number;
}

function estimateOf(fit: Fit | Inapplicable, index: number): FittedValue | Inapplicable {
  return isInapplicable(fit)
    ? fit
    : { value: Math.abs(fit.parameters[index]), deviation: fit.deviations[index] };
}

/** The fit, if it has enough cycles and leaves at most a share of what the plain `trend` leaves. */
function judged(
  fit: Fit,
  window: Window,
  trend: Float64Array[],
  share: number,
): Fit | Inapplicable {
  const left = residuals(trend, window.signals);
  const length = window.times[window.times.length - 1];
  if (!(fit.misfit < share * inner(left, left))) return MIXED;
  return Math.abs(fit.parameters[0]) * length >= 2 * Math.PI * LEAST_CYCLES ? fit : TOO_SHORT;
}

/** c + e^{−γt} (a cos ωt + b sin ωt) */
export function dampedSinusoid(
  times: Float64Array,
  [omega, gamma]: readonly number[],
): Float64Array[] {
  const [one, cos, sin] = range(0, 2).map(() => new Float64Array(times.length));
  for (let i = 0; i < times.length; i++) {
    const decay = Math.exp(-gamma * times[i]);
    cos[i] = decay * Math.cos(omega * times[i]);
    sin[i] = decay * Math.sin(omega * times[i]);
  }
  return [one.fill(1), cos, sin];
}

/** Fits signed signals, each with its own offset, amplitude and phase. */
export function fitRingdown(data: Signals): RingdownFit {
  const windows = windowsOf(data);
  const aliasing = aliasingCheck(data, 1);
  const fits = windows.map((window) => {
    const aliased = aliasing(window);
    if (aliased) return aliased;
    const constant = [window.times.map(() => 1)];
    if (!(rootMeanSquare(residuals(constant, window.signals)) > STRONG * (data.noise ?? 0))) {
      return { reason: "the signal is too weak beside its error" };
    }
    const starts = frequenciesFor(window).flatMap((omega) =>
      [0.03, 0.1].map((gamma) => [omega, gamma])
    );
    const fit = fitSeparable(dampedSinusoid, window, starts);
    if (!(fit.parameters[1] > 0)) return { reason: "the signal does not decay" };
    return judged(fit, window, constant, UNEXPLAINED);
  });
  const fitted = windows.filter((_, k) => !isInapplicable(fits[k]));
  // Windows that are merely too short do not count against the others.
  const objections = fits.filter(isInapplicable).filter((why) => why !== TOO_SHORT);
  if (objections.length > fitted.length) return noFit(objections[0]);
  const [frequency, damping] = [0, 1].map((index) =>
    acrossWindows(fits.map((fit) => estimateOf(fit, index)), 1 / data.mass)
  );
  if (frequency.value === null) return noFit(objections[0] ?? frequency);
  if (!((frequency.error ?? 0) < SCATTER * frequency.value)) return noFit(MIXED);
  return { frequency, damping, window: fitted[(fitted.length - 1) >> 1].span };
}

export function noFit({ reason }: Inapplicable): RingdownFit {
  return { frequency: { value: null, reason }, damping: { value: null, reason }, window: null };
}

/** The c, a and b of `dampedSinusoid` for one signal, with the times counted from the window's start. */
export function amplitudesOf(
  times: readonly number[],
  signal: readonly number[],
  { frequency, damping, window }: RingdownFit,
): number[] {
  const [from, to] = window ?? [NaN, NaN];
  const kept = range(0, times.length - 1).filter((i) =>
    times[i] >= from && times[i] <= to && Number.isFinite(signal[i])
  );
  const basis = dampedSinusoid(Float64Array.from(kept, (i) => times[i] - from), [
    frequency.value ?? NaN,
    damping.value ?? NaN,
  ]);
  const values = Float64Array.from(kept, (i) => signal[i]);
  // Each amplitude is the regression on what the other two functions leave of its own.
  return basis.map((column, k) => {
    const own = residuals(basis.filter((_, other) => other !== k), [column]);
    return inner(own, values) / inner(own, own);
  });
}

/**
 * Fits one positive signal such as ψ̂₀, the integral of a modulus: ln ψ̂₀ = c − γt + a cos 2ωt + b sin 2ωt.
 * The windows end where it sinks into the floor that the simulation's own error sets.
 */
export function fitModulus(data: Signals): RingdownFit {
  const { times, signals: [signal], mass } = data;
  const aliasing = aliasingCheck(data, 2);
  const floor = signal.reduce((least, value) => value < least ? value : least, Infinity);
  const last = times[signal.findLastIndex((value) => value > 2 * floor)] ?? times[0];
  const windows = windowsOf({ times, signals: [signal.map(Math.log)], mass }, last);
  const line = (t: Float64Array): Float64Array[] => [t.map(() => 1), t];
  const basis: Basis = (
    t,
    [twice],
  ) => [...line(t), t.map((x) => Math.cos(twice * x)), t.map((x) => Math.sin(twice * x))];
  const ripples = windows.map((window) =>
    aliasing(window) ?? judged(
      fitSeparable(basis, window, frequenciesFor(window).map((twice) => [twice])),
      window,
      line(window.times),
      0.3,
    )
  );
  const slopes = windows.map(({ times: t, signals: [y] }): FittedValue | Inapplicable => {
    const centered = residuals([t.map(() => 1)], [t]);
    const left = residuals(line(t), [y]);
    const spread = inner(centered, centered);
    const value = -inner(centered, y) / spread;
    const deviation = Math.sqrt(inner(left, left) / (t.length - 2) / spread);
    return value > COVERAGE * deviation
      ? { value, deviation }
      : { reason: "the signal does not decay" };
  });
  return {
    frequency: acrossWindows(ripples.map((fit) => estimateOf(fit, 0)), 0.5 / mass),
    damping: acrossWindows(slopes, 1 / mass),
    window: windows[(windows.length - 1) >> 1]?.span ?? null,
  };
}
