/** Seeded ring-downs whose frequencies, amplitudes and phases are known. */
import { solve } from "ml-matrix";
import { range } from "../../core/math/arrays.ts";
import { Complex } from "../../core/math/complex.ts";
import { seededRandom } from "../../core/math/random.ts";
import {
  AXES,
  type Axes,
  dot,
  frameAbout,
  fromAngles,
  type Vec3,
  vec3,
} from "../../core/math/vector.ts";
import type { History } from "../../core/series/history.ts";
import { type Frequency, quasinormalMode } from "../../core/series/ringdown/quasinormal.ts";
import { harmonicsAt } from "../../core/sphere/harmonics.ts";
import { plantedSeries } from "../planted_series.ts";

/** amplitude · e^{−damping t − i frequency t}, with t from the start of the window. */
export interface Term extends Frequency {
  amplitude: Complex;
}

export interface PlantedRingdown {
  history: History;
  kind: "I" | "shear";
  m: number;
  /** The fundamental and two overtones. */
  terms: Term[];
  window: [number, number];
  /** The slices in the window, the largest step between them in M, and the noise over the fundamental. */
  sampling: { slices: number; step: number; noise: number; hasSecondMode: boolean };
}

/** W with Y_2m(n in `from`) = Σ_s W_sm Y_2s(n in `to`), from five directions and without Wigner's d. */
function changeOfAxes(from: Axes, to: Axes): number[][] {
  const directions = range(1, 5).map((k) => fromAngles(0.45 * k, 1.1 * k * k));
  const values = (axes: Axes): number[][] =>
    directions.map((n) => [...harmonicsAt(2, vec3((i) => dot(axes[i], n))).subarray(4)]);
  return solve(values(to), values(from)).to2DArray();
}

/** What a slice stores for the one mode z Y_2m about the spin; for I_lm, with its complex conjugate. */
function storedValues(
  kind: "I" | "shear",
  m: number,
  z: Complex,
  change: number[][],
): Record<string, number> {
  // Y_2m = (−1)^m (Y_2m + i Y_2,−m)/√2 in real harmonics.
  const real = change.map((row) =>
    m === 0
      ? z.times(row[2])
      : z.times(new Complex(row[2 + m], row[2 - m])).times((-1) ** m * Math.SQRT1_2)
  );
  return Object.fromEntries(
    range(-2, 2).flatMap((s) => {
      if (kind === "I") return [[`multipoles.general.I.2.${s}`, 2 * real[2 + s].re]];
      const [cos, sin] = [real[2 + Math.abs(s)], real[2 - Math.abs(s)]];
      const mode = s === 0 ? cos : cos.plus(sin.times(new Complex(0, -Math.sign(s)))).times(
        Math.SQRT1_2 * (s > 0 ? (-1) ** s : 1),
      );
      return [[`shearModes.re.2.${s}`, mode.re], [`shearModes.im.2.${s}`, mode.im], [
        `multipoles.general.I.2.${s}`,
        0,
      ]];
    }),
  );
}

/**
 * One l = 2 mode of a remnant with a tilted spin, stored in the spin's axes or the coordinates'. It has
 * overtones, a counter-rotating mode, perhaps a second mode, a drift and noise that no slice's error shows.
 * `early` begins the window at the first slice, as for a fit of overtones. Otherwise it is the default
 * one, and the fundamental is up to 2% off Kerr's, as in a simulation.
 */
export function plantedRingdown(seed: number, early = false): PlantedRingdown {
  const random = seededRandom(seed);
  const between = (least: number, most: number): number => least + (most - least) * random();
  const decades = (least: number, most: number): number => 10 ** between(least, most);
  const turned = (size: number, phase = between(0, 2 * Math.PI)): Complex =>
    new Complex(size * Math.cos(phase), size * Math.sin(phase));
  const mass = decades(-0.5, 0.7);
  const spin = between(0.1, 0.9);
  const axis: Vec3 = fromAngles(Math.acos(between(-1, 1)), between(0, 2 * Math.PI));
  const frame = random() < 0.5 ? AXES : frameAbout(axis);
  const kind = random() < 0.5 ? "I" : "shear";
  const m = [2, 2, 2, 1, 0][Math.floor(5 * random())];
  const birth = mass * between(0, 300);
  const origin = birth + (early ? 0 : 10 * mass);
  const size = decades(-3, -1);
  const terms = range(0, 2).map((n): Term => {
    const { frequency, damping } = quasinormalMode({ mass, spin, m, n });
    const off = (): number => n === 0 && !early ? between(0.98, 1.02) : 1;
    const amplitude = turned(
      size * (n === 0 ? 1 : between(0.2, 3)) * Math.exp(-damping * (origin - birth)),
    );
    return { frequency: frequency * off(), damping: damping * off(), amplitude };
  });
  const [fundamental] = terms;
  const share = (factor: number): Complex => turned(factor * fundamental.amplitude.abs);
  const counter = quasinormalMode({ mass, spin, m: -m });
  const others: Term[] = m === 0
    ? []
    : [{ ...counter, frequency: -counter.frequency, amplitude: share(between(0, 0.4)) }];
  const hasSecondMode = random() < 0.4;
  if (hasSecondMode) {
    const ratio = random() < 0.5 ? between(0.6, 0.92) : between(1.08, 1.6);
    others.push({
      frequency: ratio * fundamental.frequency,
      damping: between(0.9, 1.3) * fundamental.damping,
      amplitude: share(decades(-2, -0.5)),
    });
  }
  const offset = share(between(0, 3));
  // The drift is a slow relaxation, which no model of the fit has exactly.
  others.push({
    frequency: 0,
    damping: between(0.002, 0.01) / mass,
    amplitude: share(random() < 0.5 ? 0 : decades(-3, -1.3)),
  });
  const noise = early ? decades(-6, -3) : decades(-5, -2);
  const gaussian = (): number =>
    Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const step = decades(-0.3, 0.65);
  const unevenness = random() < 0.4 ? 0.8 : 0;
  const times = range(0, between(45, 90) / step).map((k) =>
    birth + mass * step * (k && k + unevenness * (random() - 0.5))
  );
  const change = changeOfAxes(frameAbout(axis), frame);
  const creep = decades(-7, -4);
  const [history] = plantedSeries(times, (time) => {
    const t = time - origin;
    const z = offset.plus(
      ...[...terms, ...others].map(({ amplitude, frequency, damping }) =>
        amplitude.times(turned(Math.exp(-damping * t), -frequency * t))
      ),
    );
    const values = storedValues(kind, m, z, change);
    for (const path in values) {
      if (kind === "I" || path.startsWith("shear")) {
        values[path] += noise * fundamental.amplitude.abs * gaussian();
      }
    }
    // The measured mass creeps through the true one.
    const measured = mass * (1 + creep * (time - times[times.length - 2]) / (50 * mass));
    const area = 8 * Math.PI * measured ** 2 * (1 + Math.sqrt(1 - spin ** 2));
    return [{ area, spin: spin * measured ** 2, axis, center: [0, 0, 0], others: values }];
  });
  for (const timeSample of history.timeSamples) timeSample.frame = frame;
  const window: [number, number] = [origin, origin + 60 * mass];
  const slices = times.filter((time) => time >= window[0] && time <= window[1]).length;
  return { history, kind, m, terms, window, sampling: { slices, step, noise, hasSecondMode } };
}
