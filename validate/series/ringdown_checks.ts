/** The errors of the ring-down's fits, on planted runs. */
import { range } from "../../core/math/arrays.ts";
import type { Complex } from "../../core/math/complex.ts";
import type { Quantity } from "../../core/quantity.ts";
import { remnantOf } from "../../core/series/remnant.ts";
import { isInapplicable } from "../../core/measures/measure.ts";
import {
  type Mode,
  ringdownOf,
  type RingdownOptions,
} from "../../core/series/ringdown/ringdown_summary.ts";
import type { Check } from "../check.ts";
import { against, coverageChecks, type Trial } from "../coverage.ts";
import { type PlantedRingdown, plantedRingdown } from "./ringdown_planted.ts";

/** The planted mode as it was fitted, and the time of its amplitudes. */
function fitted(
  { history, kind, m }: PlantedRingdown,
  options?: RingdownOptions,
): { mode?: Mode; time: number } {
  const remnant = remnantOf([history]);
  if (isInapplicable(remnant)) {
    throw new Error(`A planted ring-down has no remnant: ${remnant.reason}`);
  }
  const { modes, shearModes, amplitudeTime } = ringdownOf(
    history,
    { remnant, whyNoRemnant: null },
    options,
  );
  return {
    mode: (kind === "I" ? modes : shearModes).find((mode) => mode.l === 2 && mode.m === m),
    time: amplitudeTime ?? NaN,
  };
}

/** The phase of z + `turn`, on the branch nearest to the fitted one. */
function againstPhase(phase: Quantity | undefined, { re, im }: Complex, turn = 0): Trial["found"] {
  const truth = Math.atan2(im, re) + turn;
  return against(
    phase,
    truth + 2 * Math.PI * Math.round(((phase?.value ?? 0) - truth) / (2 * Math.PI)),
  );
}

export function fundamentalTrials(seed: number): Record<string, Trial> {
  const run = plantedRingdown(seed);
  const { mode, time } = fitted(run);
  const { terms: [{ frequency, damping, amplitude }], sampling, window, history } = run;
  const cycles = frequency * (Math.min(window[1], history.times.at(-1) ?? NaN) - window[0]) /
    (2 * Math.PI);
  const isWellSampled = sampling.slices >= 20 && cycles >= 2.2 && sampling.noise < 3e-3;
  const trial = (found: Trial["found"]): Trial => ({ name: `seed ${seed}`, found, isWellSampled });
  const later = time - window[0];
  return {
    "the frequency": trial(against(mode?.frequency, frequency)),
    "the damping": trial(against(mode?.damping, damping)),
    "the amplitude": trial(against(mode?.amplitude, amplitude.abs * Math.exp(-damping * later))),
    "the phase": trial(againstPhase(mode?.phase, amplitude, -frequency * later)),
  };
}

export function overtoneTrials(seed: number): Record<string, Trial> {
  const run = plantedRingdown(seed, true);
  const { mode } = fitted(run, { ringdownWindow: run.window, overtones: 2 });
  const isWellSampled = run.sampling.step < 2.3 && run.sampling.noise < 3e-4;
  const trial = (found: Trial["found"]): Trial => ({ name: `seed ${seed}`, found, isWellSampled });
  return Object.fromEntries(run.terms.flatMap(({ amplitude }, n) => [
    [`the amplitude of n = ${n}`, trial(against(mode?.overtones[n].amplitude, amplitude.abs))],
    [`the phase of n = ${n}`, trial(againstPhase(mode?.overtones[n].phase, amplitude))],
  ]));
}

export function ringdownCoverageChecks(full: boolean): Check[] {
  const count = full ? 500 : 100;
  const fundamental = ["the frequency", "the damping", "the amplitude", "the phase"];
  const overtones = range(0, 2).flatMap((
    n,
  ) => [`the amplitude of n = ${n}`, `the phase of n = ${n}`]);
  return [
    ...coverageChecks("ring-down", fundamental, count, fundamentalTrials),
    ...coverageChecks("ring-down", overtones, count, overtoneTrials),
  ];
}
