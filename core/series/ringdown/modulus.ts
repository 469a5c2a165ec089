/** The paper's fit to ψ̂₀, the integral of a modulus: ln ψ̂₀ = c − γt + a cos 2ωt + b sin 2ωt. */
import type { Quantity } from "../../quantity.ts";
import { inner } from "../../math/arrays.ts";
import { type Inapplicable, isInapplicable } from "../../measures/measure.ts";
import { type Basis, fitSeparable, residuals, weightsOf } from "./damped_fit.ts";
import { MIXED, NO_DECAY, noFit, type RingdownFit } from "./ringdown.ts";
import {
  aliasing,
  frequenciesFor,
  hasEnoughCycles,
  LEAST_POINTS,
  limitsOf,
  type Signals,
  TOO_SHORT,
  type Window,
  windowsOf,
} from "./windows.ts";

type FittedValue = { value: number; deviation: number } | Inapplicable;

/** The statistical part of an error, in standard deviations. */
const COVERAGE = 3;
/** The ripple leaves at most this share of the variance about the line. */
const UNEXPLAINED = 0.3;

function line(times: Float64Array): Float64Array[] {
  return [times.map(() => 1), times];
}

const rippled: Basis = (
  t,
  [twice],
) => [...line(t), t.map((x) => Math.cos(twice * x)), t.map((x) => Math.sin(twice * x))];

function rippleIn(window: Window): FittedValue {
  const { parameters: [twice], covariance, misfit, freedom } = fitSeparable(
    rippled,
    window,
    frequenciesFor(window).map((trial) => [trial]),
  );
  const left = residuals(line(window.times), window.signals);
  if (!(misfit < UNEXPLAINED * inner(left, left))) return MIXED;
  if (!hasEnoughCycles(window, twice)) return TOO_SHORT;
  return { value: Math.abs(twice), deviation: Math.sqrt(covariance[0][0] * misfit / freedom) };
}

function slopeIn({ times, signals }: Window): FittedValue {
  const weights = weightsOf(line(times), 1);
  const left = residuals(line(times), signals);
  const value = -inner(weights, signals[0]);
  const deviation = Math.sqrt(inner(left, left) / (times.length - 2) * inner(weights, weights));
  return value > COVERAGE * deviation ? { value, deviation } : NO_DECAY;
}

/** The median over the windows. Its error joins their greatest departure from it and the scatter. */
function acrossWindows(results: readonly FittedValue[], unit: number): Quantity {
  const estimates = results.flatMap((result) => isInapplicable(result) ? [] : [result]);
  if (estimates.length < 2) return { value: null, ...results.find(isInapplicable) ?? TOO_SHORT };
  const { value, deviation } =
    estimates.toSorted((a, b) => a.value - b.value)[estimates.length >> 1];
  const departure = Math.max(...estimates.map((estimate) => Math.abs(estimate.value - value)));
  return { value: value * unit, error: Math.hypot(departure, COVERAGE * deviation) * unit };
}

/** The window ends where the signal sinks into the floor that the simulation's own error sets. */
export function fitModulus(data: Signals): RingdownFit {
  const { times, signals: [signal], mass } = data;
  const floor = signal.reduce((least, value) => value < least ? value : least, Infinity);
  const last = times[signal.findLastIndex((value) => value > 2 * floor)] ?? times[0];
  const [from, to] = limitsOf(data);
  const windows = windowsOf({
    ...data,
    signals: [signal.map(Math.log)],
    window: [from, Math.min(to, last)],
  })
    .filter((window) => window.times.length >= LEAST_POINTS);
  if (windows.length === 0) return noFit(TOO_SHORT);
  return {
    frequency: acrossWindows(
      windows.map((window) => aliasing(data, window, 2) ?? rippleIn(window)),
      0.5 / mass,
    ),
    damping: acrossWindows(windows.map(slopeIn), 1 / mass),
    window: windows[0].span,
  };
}
