/** Every fit to a remnant's ring-down, beside Kerr's frequencies. */
import { extent, range, sumOver } from "../../math/arrays.ts";
import { describeTimes, type History, type TimeSample } from "../history.ts";
import { epochsOf } from "../orientation.ts";
import { HIGHEST_QUASINORMAL_SPIN, quasinormalMode } from "./quasinormal.ts";
import {
  amplitudesOf,
  fitModulus,
  fitRingdown,
  mayBeFitted,
  noFit,
  type RingdownFit,
  type Signals,
} from "./ringdown.ts";
import type { Summary } from "../summary.ts";

/** I_lm and I_l,−m, which hold the two directions in which the mode may turn. */
export function modePaths(l: number, m: number): string[] {
  return [...new Set([m, -m || 0])].map((order) => `multipoles.general.I.${l}.${order}`);
}

const QUADRUPOLE_PATHS = range(-2, 2).map((m) => `multipoles.general.I.2.${m}`);
const AXISYMMETRIC_PATH = "multipoles.axisymmetric.I.2";

type Frequency = ReturnType<typeof quasinormalMode>;

export interface Mode extends RingdownFit {
  l: number;
  m: number;
  /** Kerr's fundamental mode that turns with the hole; null beyond the spins that it is known for. */
  kerr: Frequency | null;
}

/** The content of `ringdown.json`. The fit at the top gives one frequency to all `signals`. */
export interface Ringdown extends RingdownFit {
  format: number;
  /** The number of the horizon, and the paths of the signals that were fitted together. */
  horizon: number | null;
  signals: readonly string[];
  finalMass: number | null;
  finalDimensionlessSpin: number | null;
  /** Other signals, each fitted alone. */
  others: { axisymmetricI2?: RingdownFit; psi0?: RingdownFit };
  /** Kerr's fundamental l = 2 modes for the final mass and spin. */
  kerr: ({ m: number } & Frequency)[];
  /** Empty without a remnant, and under --quick. */
  modes: Mode[];
}

/** The slices that a fit could use, but whose axes are not those of most of them. */
function strayMoments(history: History, path: string): Set<TimeSample> {
  const { timeSamples } = history;
  const mass = history.values("mass").findLast(Number.isFinite) ?? NaN;
  const epochs = epochsOf(timeSamples, path);
  const usable = range(0, timeSamples.length - 1)
    .filter((k) => mayBeFitted(timeSamples[k].time - timeSamples[0].time, mass));
  const counts = timeSamples.map(() => 0);
  for (const k of usable) counts[epochs[k]]++;
  const usual = counts.indexOf(extent(counts)[1]);
  return new Set(usable.filter((k) => epochs[k] !== usual).map((k) => timeSamples[k]));
}

/** The values that are fitted: NaN where they refer to other axes. */
export function signalOf(history: History, path: string): number[] {
  const strays = strayMoments(history, path);
  return history.values(path).map((value, k) => strays.has(history.timeSamples[k]) ? NaN : value);
}

/** A pattern counts as turning when this share of its l = 2 power goes round one way. */
const TURNING = 0.8;

/** 0 for a standing l = 2 pattern, and 1 for one that turns rigidly. */
function turningShare(history: History, fit: RingdownFit): number {
  const parts = QUADRUPOLE_PATHS.map((path) =>
    amplitudesOf(history.times, signalOf(history, path), fit)
  );
  const turning = (m: number): number =>
    2 * Math.abs(parts[2 + m][1] * parts[2 - m][2] - parts[2 + m][2] * parts[2 - m][1]);
  return (turning(1) + turning(2)) / sumOver(5, (k) => parts[k][1] ** 2 + parts[k][2] ** 2);
}

/** I₂ is a signal only while the horizon keeps one axis. */
function withOneAxis(history: History, fit: RingdownFit): RingdownFit {
  const [from, to] = fit.window ?? [NaN, NaN];
  const switches = history.timeSamples.some(({ time, warnings }) =>
    time >= from && time <= to &&
    (warnings.includes("not-axisymmetric") || warnings.includes("spin-off-axis"))
  );
  return switches ? noFit({ reason: "the horizon has no steady axis, so I₂ is no signal" }) : fit;
}

/** `history` is the remnant's, or else that of the last outermost horizon. */
export function ringdownOf(
  history: History | undefined,
  { remnant, whyNoRemnant }: Summary,
): Ringdown {
  const final = (path: "mass" | "dimensionlessSpin"): number | undefined =>
    remnant?.[path].value ?? history?.values(path).findLast(Number.isFinite);
  const mass = final("mass");
  const spin = final("dimensionlessSpin");
  const kerr = (l: number, m: number): Frequency | null =>
    mass !== undefined && spin !== undefined && spin <= HIGHEST_QUASINORMAL_SPIN
      ? quasinormalMode({ mass, spin, l, m })
      : null;
  const isFull = history?.values(QUADRUPOLE_PATHS[0]).some(Number.isFinite);
  const unsettled = noFit({ reason: `there is no remnant: ${whyNoRemnant}` });
  const about: Ringdown = {
    format: 1,
    ...unsettled,
    horizon: history?.number ?? null,
    signals: isFull ? QUADRUPOLE_PATHS : [AXISYMMETRIC_PATH],
    finalMass: mass ?? null,
    finalDimensionlessSpin: spin ?? null,
    others: isFull ? { axisymmetricI2: unsettled, psi0: unsettled } : {},
    kerr: range(-2, 2).flatMap((m) => {
      const mode = kerr(2, m);
      return mode ? [{ m, ...mode }] : [];
    }),
    modes: [],
  };
  if (!history || !remnant || mass === undefined) return about;

  const data = (paths: readonly string[], mode?: Signals["mode"]): Signals => {
    const errors = paths.flatMap((path) => history.errors(path)).sort((a, b) => a - b);
    const signals = paths.map((path) => signalOf(history, path));
    return { times: history.times, signals, mass, spin, mode, noise: errors[errors.length >> 1] };
  };
  const fitOf = (paths: readonly string[], mode?: Signals["mode"]): RingdownFit => {
    const fit = fitRingdown(data(paths, mode));
    const strays = strayMoments(history, paths[0]);
    if (fit.frequency.value !== null || strays.size === 0) return fit;
    const left = `the slices at ${describeTimes([...strays])} have other axes, and are left out`;
    return noFit({ reason: `${fit.frequency.reason}; ${left}` });
  };
  const axisymmetricI2 = withOneAxis(history, fitOf([AXISYMMETRIC_PATH]));
  if (!isFull) return { ...about, ...axisymmetricI2 };
  const together = fitOf(QUADRUPOLE_PATHS);
  const psi0 = fitModulus(data(["isolation.psi0"]));
  if (!(turningShare(history, together) < TURNING) && psi0.frequency.value !== null) {
    psi0.frequency = { value: null, reason: "ψ̂₀ oscillates at 2ω only for a standing pattern" };
  }
  const modeOf = (l: number, m: number): Mode => {
    const fit = fitOf(modePaths(l, m), { l, m });
    const { value } = fit.frequency;
    const off = (degree: number, order: number): number =>
      Math.abs((kerr(degree, order)?.frequency ?? NaN) - (value ?? NaN));
    // The curvature is not linear in the modes, so a strong one shows at higher l too.
    const isBorrowed = value !== null && l > 2 &&
      off(l - 1, l - 1) < Math.min(off(l, m), off(l, -m));
    const borrowed = noFit({ reason: "the signal rings at the frequency of a lower l" });
    return { l, m, ...isBorrowed ? borrowed : fit, kerr: kerr(l, m) };
  };
  const modes = range(2, 4).flatMap((l) => range(0, l).map((m) => modeOf(l, m)));
  return { ...about, ...together, others: { axisymmetricI2, psi0 }, modes };
}
