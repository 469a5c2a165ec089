/** The stretches of a signal that are fitted, and whether their slices can show a frequency. */
import { range } from "../../math/arrays.ts";
import type { Inapplicable } from "../../measures/measure.ts";
import { kerrFrequency } from "./quasinormal.ts";

export interface Signals {
  /** In ascending order, from the horizon's first appearance. */
  times: readonly number[];
  /** Real signals that ring with the same frequency. */
  signals: readonly (readonly number[])[];
  /** True where they are the real and imaginary parts of a mode with m > 0, which turns. */
  turns?: boolean;
  /** The final mass, which sets the windows. */
  mass: number;
  /** The final J/M². The default is 0. */
  spin?: number;
  /** The mode, or the fastest one that the signals may hold. The default is l = m = 2. */
  mode?: { l: number; m: number };
  /** The error of the values on each slice; the signals must stand well above it. */
  errors?: readonly number[];
  /** The first and last time to fit, in place of the default ones. */
  window?: readonly [number, number];
}

export interface Window {
  /** In units of M, from the start of the whole window. */
  times: Float64Array;
  signals: Float64Array[];
  /** The rms error of the values. */
  noise: number;
  /** The times of its first and last slice. */
  span: [number, number];
}

/** In units of M: the default window begins past the initial burst, and ends before the noise. */
const START = 10;
const LENGTH = 60;
export const LEAST_POINTS = 8;

export const TOO_SHORT = {
  reason:
    `the fit window contains too few cycles of this run; it needs ${LEAST_POINTS} slices over about two periods`,
};

/** The first and last time that a fit may use. Amplitudes and phases refer to the first. */
export function limitsOf(
  { times, mass, window }: Pick<Signals, "times" | "mass" | "window">,
): readonly [number, number] {
  return window ?? [times[0] + START * mass, times[0] + (START + LENGTH) * mass];
}

/**
 * The whole window, and then parts of it. These begin up to `delay` M later, or a quarter of its length,
 * and end with it or 15% earlier. Empty where the whole has too few slices.
 */
export function windowsOf(data: Signals, delay = 10): Window[] {
  const { times, signals, mass, errors } = data;
  const [origin, end] = limitsOf(data);
  const within = (indices: number[], from: number, to: number): number[] =>
    indices.filter((i) => times[i] >= from - 1e-9 * mass && times[i] <= to + 1e-9 * mass);
  const all = within(range(0, times.length - 1), origin, end)
    .filter((i) => signals.every((signal) => Number.isFinite(signal[i])));
  if (all.length < LEAST_POINTS) return [];
  const [first, last] = [times[all[0]], times[all[all.length - 1]]];
  const latest = Math.min(delay * mass, (last - first) / 4);
  const parts = range(0, 3).flatMap((k) =>
    [0, 0.15].map((cut) => within(all, first + latest * k / 3, last - cut * (last - first)))
  );
  return [...new Map(parts.map((kept) => [`${kept[0]} ${kept.length}`, kept])).values()]
    .filter((kept) => kept.length > 0).map((kept) => ({
      times: Float64Array.from(kept, (i) => (times[i] - origin) / mass),
      signals: signals.map((signal) => Float64Array.from(kept, (i) => signal[i])),
      noise: Math.sqrt(kept.reduce((sum, i) => sum + (errors?.[i] ?? 0) ** 2, 0) / kept.length),
      span: [times[kept[0]], times[kept[kept.length - 1]]],
    }));
}

export function lengthOf({ times }: Window): number {
  return times[times.length - 1] - times[0];
}

export function hasEnoughCycles(window: Window, frequency: number): boolean {
  return Math.abs(frequency) * lengthOf(window) >= 2 * Math.PI * 1.75;
}

/** Trial frequencies, from a third of a cycle in the window to Nyquist's or 3/M. */
export function frequenciesFor(window: Window): number[] {
  const length = lengthOf(window);
  return range(2, Math.min(3 * length, Math.PI * (window.times.length - 1)), 2).map((k) =>
    k / length
  );
}

/**
 * Sparser slices would fold the highest frequency to expect, or that `multiple` of it, below Nyquist's,
 * where it fits just as well. A tenth is kept in hand.
 */
export function aliasing(
  { mass, spin = 0, mode = { l: 2, m: 2 } }: Signals,
  window: Window,
  multiple = 1,
): Inapplicable | undefined {
  const highest = kerrFrequency(spin, { ...mode, n: 0 })?.frequency ?? mode.l / 2;
  const most = Math.PI / (1.1 * multiple * highest);
  if (lengthOf(window) / (window.times.length - 1) <= most) return undefined;
  return {
    reason: "the slices are too far apart to distinguish the frequency from its aliases; " +
      `that needs Δt ≤ ${(most * mass).toPrecision(2)}`,
  };
}
