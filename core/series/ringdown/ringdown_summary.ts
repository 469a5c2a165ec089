/** Every fit to a remnant's ring-down, beside Kerr's frequencies. */
import { extent, range, sumOver } from "../../math/arrays.ts";
import type { Axes } from "../../math/vector.ts";
import type { Inapplicable } from "../../measures/measure.ts";
import { describeTimes, type History } from "../history.ts";
import { type Modes, modesOf, remnantFrame } from "../modes.ts";
import { epochsOf } from "../orientation.ts";
import type { Summary } from "../summary.ts";
import { coefficientsOf, type ModelFit } from "./models.ts";
import { fitModulus } from "./modulus.ts";
import { type Frequency, kerrFrequency } from "./quasinormal.ts";
import {
  type Amplitude,
  fitOvertones,
  fitRingdown,
  type ModeFit,
  noAmplitude,
  noFit,
  noMode,
  type RingdownFit,
} from "./ringdown.ts";
import { limitsOf, type Signals } from "./windows.ts";

const QUADRUPOLE_PATHS = range(-2, 2).map((m) => `multipoles.general.I.2.${m}`);
const AXISYMMETRIC_PATH = "multipoles.axisymmetric.I.2";

export interface RingdownOptions {
  /** The first and last time of the fits. */
  ringdownWindow?: readonly [number, number];
  /** The highest n whose amplitude is fitted at Kerr's frequency. */
  overtones?: number;
}

export interface Mode extends Omit<ModeFit, "model"> {
  l: number;
  m: number;
  /** Kerr's fundamental mode that turns the same way; null beyond the spins that it is known for. */
  kerr: Frequency | null;
  /** From n = 0 on. Empty unless they are asked for. */
  overtones: ({ n: number } & Amplitude)[];
}

/** The content of `ringdown.json`. The fit at the top gives one frequency to all `signals`. */
export interface Ringdown extends RingdownFit {
  format: number;
  /** The number of the horizon, and the paths of the signals that were fitted together. */
  horizon: number | null;
  signals: readonly string[];
  finalMass: number | null;
  finalDimensionlessSpin: number | null;
  /** The axes of the modes, and the time of their amplitudes and phases. Null without modes. */
  frame: Axes | null;
  amplitudeTime: number | null;
  /** Other signals, each fitted alone. */
  others: { axisymmetricI2?: RingdownFit; psi0?: RingdownFit };
  /** Kerr's fundamental l = 2 modes for the final mass and spin. */
  kerr: ({ m: number } & Frequency)[];
  /** Of I_lm and of σ_lm. */
  modes: Mode[];
  shearModes: Mode[];
  whyNoModes: string | null;
}

const models = new WeakMap<RingdownFit, ModelFit>();

/** The model behind a fit of `ringdownOf`, which the JSON leaves out. */
export function modelOf(fit: RingdownFit): ModelFit | undefined {
  return models.get(fit);
}

function withModel<T extends RingdownFit>(fit: T, model?: ModelFit): T {
  if (model) models.set(fit, model);
  return fit;
}

function frequencyOf({ frequency, damping, window }: RingdownFit): RingdownFit {
  return { frequency, damping, window };
}

/** What all the fits of one remnant share. */
type Setting = Pick<Signals, "times" | "mass" | "spin" | "window">;

function kerrOf(
  { mass, spin = NaN }: Pick<Setting, "mass" | "spin">,
  l: number,
  m: number,
): Frequency | null {
  const mode = kerrFrequency(spin, { l, m, n: 0 });
  return mode && { frequency: mode.frequency / mass, damping: mode.damping / mass };
}

/** I₂ is a signal only while the horizon keeps one axis. Slices with another than most are left out. */
function fitAxisymmetric(history: History, setting: Setting): ModeFit {
  const { timeSamples } = history;
  const [from, to] = limitsOf(setting);
  const epochs = epochsOf(timeSamples, AXISYMMETRIC_PATH);
  const usable = range(0, timeSamples.length - 1).filter((k) =>
    timeSamples[k].time >= from && timeSamples[k].time <= to
  );
  const counts = timeSamples.map(() => 0);
  for (const k of usable) counts[epochs[k]]++;
  const usual = counts.indexOf(extent(counts)[1]);
  const switches = usable.some((k) =>
    timeSamples[k].warnings.some((code) => code === "not-axisymmetric" || code === "spin-off-axis")
  );
  if (switches) {
    return noMode({
      reason: "the axis of the horizon moves, so its axisymmetric I₂ is no signal",
    });
  }
  const signal = history.values(AXISYMMETRIC_PATH).map((value, k) =>
    epochs[k] === usual ? value : NaN
  );
  const fit = fitRingdown({
    ...setting,
    signals: [signal],
    mode: { l: 2, m: 0 },
    errors: history.errors(AXISYMMETRIC_PATH),
  });
  const strays = usable.filter((k) => epochs[k] !== usual).map((k) => timeSamples[k]);
  if (fit.frequency.value !== null || strays.length === 0) return fit;
  const left = `the slices at ${describeTimes(strays)} have other axes, and are left out`;
  return noMode({ reason: `${fit.frequency.reason}; ${left}` });
}

/** The real and the imaginary part of a mode. I_l0 is real. */
function partsOf({ values }: Modes, m: number, isReal: boolean): number[][] {
  const mode = values[(values.length - 1) / 2 + m];
  return [mode.map(({ re }) => re), ...isReal ? [] : [mode.map(({ im }) => im)]];
}

/** The rms error of one real part, from the length of the errors of `count` of them. */
function errorsOf({ errors }: Modes, count: number): number[] {
  return errors.map((error) => error / Math.sqrt(count));
}

/** A pattern counts as turning when this share of its l = 2 power goes round one way. */
const TURNING = 0.8;

/** 0 for a standing l = 2 pattern, and 1 for one that turns rigidly. The signals are I₂₀, and I₂₁ and I₂₂ in parts. */
function turningShare(model: ModelFit): number {
  const parts = coefficientsOf(model, 0);
  const turning = (k: number): number =>
    2 * Math.abs(parts[k].re * parts[k + 1].im - parts[k].im * parts[k + 1].re);
  return (turning(1) + turning(3)) / sumOver(5, (k) => parts[k].abs ** 2);
}

/** Why a fit is that of another mode, if it is. `tilt` is the error of the frame. */
function borrowing(
  mode: Mode,
  all: readonly Mode[],
  setting: Setting,
  tilt: number,
): Inapplicable | undefined {
  const { l, m, frequency: { value }, amplitude } = mode;
  if (value === null) return undefined;
  const off = (degree: number, order: number): number =>
    Math.abs((kerrOf(setting, degree, order)?.frequency ?? NaN) - value);
  // The curvature is not linear in the modes, so a strong one shows at higher l too.
  if (l > 2 && off(l - 1, l - 1) < Math.min(off(l, m), off(l, -m))) {
    return { reason: "the signal rings at the frequency of a lower l" };
  }
  // A tilt by β mixes m with m′ by at most about (lβ)^|m − m′|.
  const leaks = all.some((other) =>
    other.l === l && other.m !== m &&
    (other.amplitude.value ?? 0) * Math.min(1, l * tilt) ** Math.abs(other.m - m) >
      (amplitude.value ?? 0)
  );
  return leaks
    ? { reason: "the signal may be another m's, within the error of the spin's direction" }
    : undefined;
}

/** `history` is the remnant's, or else that of the last outermost horizon. */
export function ringdownOf(
  history: History | undefined,
  { remnant, whyNoRemnant }: Pick<Summary, "remnant" | "whyNoRemnant">,
  { ringdownWindow: window, overtones }: RingdownOptions = {},
): Ringdown {
  const final = (path: "mass" | "dimensionlessSpin"): number | undefined =>
    remnant?.[path].value ?? history?.values(path).findLast(Number.isFinite);
  const mass = final("mass");
  const spin = final("dimensionlessSpin");
  const has = (path: string): boolean => history?.values(path).some(Number.isFinite) ?? false;
  const isFull = has(QUADRUPOLE_PATHS[0]);
  const whyNoModes = `there is no remnant: ${whyNoRemnant}`;
  const unsettled = noFit({ reason: whyNoModes });
  const about: Ringdown = {
    format: 1,
    ...unsettled,
    horizon: history?.number ?? null,
    signals: isFull ? QUADRUPOLE_PATHS : [AXISYMMETRIC_PATH],
    finalMass: mass ?? null,
    finalDimensionlessSpin: spin ?? null,
    frame: null,
    amplitudeTime: null,
    others: isFull ? { axisymmetricI2: unsettled, psi0: unsettled } : {},
    kerr: range(-2, 2).flatMap((m) => {
      const mode = mass && kerrOf({ mass, spin }, 2, m);
      return mode ? [{ m, ...mode }] : [];
    }),
    modes: [],
    shearModes: [],
    whyNoModes,
  };
  if (!history || !remnant || mass === undefined) return about;

  const setting: Setting = { times: history.times, mass, spin, window };
  const axisymmetric = fitAxisymmetric(history, setting);
  if (!isFull) {
    const reason = "the slices have no I_lm or σ_lm, which --quick leaves out";
    return withModel(
      { ...about, ...frequencyOf(axisymmetric), whyNoModes: reason },
      axisymmetric.model,
    );
  }
  const { axes, error: tilt } = remnantFrame(remnant);
  const [massError, spinError] = [remnant.mass, remnant.dimensionlessSpin].map((q) =>
    q.value === null ? 0 : q.error ?? 0
  );
  const fitsOf = (kind: "I" | "shear"): Mode[] => {
    const all = range(2, 4).flatMap((l) => {
      const modes = modesOf(history, kind, l, () => axes);
      const isMeasured = modes.values[0].some(({ re }) => Number.isFinite(re));
      const errors = errorsOf(modes, 2 * (2 * l + 1));
      return range(0, l).map((m): Mode => {
        const signals = partsOf(modes, m, kind === "I" && m === 0);
        const data = { ...setting, signals, errors, turns: m > 0, mode: { l, m } };
        const absent = { reason: "the slices were analysed without this mode" };
        const { model, ...fit } = isMeasured ? fitRingdown(data) : noMode(absent);
        const amplitudes = overtones === undefined
          ? []
          : isMeasured
          ? fitOvertones(data, overtones, { mass: massError, spin: spinError })
          : range(0, overtones).map(() => noAmplitude(absent));
        const kerr = kerrOf(setting, l, fit.counterRotating ? -m : m);
        return withModel({
          l,
          m,
          ...fit,
          kerr,
          overtones: amplitudes.map((one, n) => ({ n, ...one })),
        }, model);
      });
    });
    return all.map((mode) => {
      const why = borrowing(mode, all, setting, tilt);
      if (!why) return mode;
      const kerr = kerrOf(setting, mode.l, mode.m);
      return {
        ...mode,
        ...noMode(why),
        kerr,
        overtones: mode.overtones.map(({ n }) => ({ n, ...noAmplitude(why) })),
      };
    });
  };
  const quadrupole = modesOf(history, "I", 2, () => axes);
  const together = fitRingdown({
    ...setting,
    // With √2 these are the five real multipoles, up to their signs.
    signals: range(0, 2).flatMap((m) =>
      partsOf(quadrupole, m, m === 0).map((part) => part.map((x) => m === 0 ? x : Math.SQRT2 * x))
    ),
    errors: errorsOf(quadrupole, 5),
  });
  const psi0 = fitModulus({ ...setting, signals: [history.values("isolation.psi0")] });
  if (
    !(together.model && turningShare(together.model) < TURNING) && psi0.frequency.value !== null
  ) {
    psi0.frequency = { value: null, reason: "ψ̂₀ oscillates at 2ω only for a standing pattern" };
  }
  return {
    ...about,
    ...frequencyOf(together),
    frame: axes,
    amplitudeTime: limitsOf(setting)[0],
    others: { axisymmetricI2: frequencyOf(axisymmetric), psi0 },
    modes: fitsOf("I"),
    shearModes: fitsOf("shear"),
    whyNoModes: null,
  };
}
