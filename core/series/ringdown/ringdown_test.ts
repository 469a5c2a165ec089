import assert from "node:assert/strict";
import { assertClose, testCheck } from "../../../tools/test_support.ts";
import { range } from "../../math/arrays.ts";
import { seededRandom } from "../../math/random.ts";
import { quasinormalMode } from "./quasinormal.ts";
import { fitModulus } from "./modulus.ts";
import { fitOvertones, fitRingdown, type RingdownFit } from "./ringdown.ts";
import { ALL_HOLD, violations, worst } from "../../../validate/check.ts";

const [MASS, FREQUENCY, DAMPING] = [1.7, 0.23, 0.052];

function ringing(times: readonly number[], phase: number): number[] {
  return times.map((t) => Math.exp(-DAMPING * t) * Math.cos(FREQUENCY * t + phase));
}

/** The larger miss of the two numbers, in units of its stated error. */
function missOf({ frequency, damping }: RingdownFit): number {
  return Math.max(
    ...([[frequency, FREQUENCY], [damping, DAMPING]] as const).map(([q, exact]) =>
      q.value === null || (q.error ?? 1) > 0.2 * exact
        ? NaN
        : Math.abs(q.value - exact) / (q.error ?? 0)
    ),
  );
}

testCheck({
  name: "ring-down: the fit recovers a damped signal with noise",
  what: "the largest miss over ten seeds, in units of the stated error,",
  bound: { most: 1 },
  why: "the error covers the scatter and the spread over windows",
  measure: () =>
    worst(
      range(1, 10).map((seed) => {
        const random = seededRandom(seed);
        const times = range(0, 130, 2);
        const signals = [0, 1].map((k) =>
          ringing(times, seed + k).map((value) => value + 0.3 * k + 0.006 * (random() - 0.5))
        );
        return [`seed ${seed}`, missOf(fitRingdown({ times, signals, mass: MASS }))];
      }),
    ),
});

testCheck({
  name: "ring-down: a modulus, which oscillates at 2ω, gives ω",
  what: "the miss, in units of the stated error,",
  bound: { most: 1 },
  why: "ψ̂₀ is such a modulus, of two polarisations",
  measure() {
    const times = range(0, 130);
    const [plus, cross] = [0, Math.PI / 2].map((phase) => ringing(times, phase));
    return missOf(
      fitModulus({
        times,
        signals: [plus.map((value, i) => Math.hypot(value, 0.6 * cross[i]))],
        mass: MASS,
      }),
    );
  },
});

testCheck({
  name: "ring-down: slices too sparse for the remnant's frequency give no alias",
  ...ALL_HOLD,
  why: "at J/M² = 0.69, Mω is 0.53, and one slice in 7 M would fit 0.37 as well",
  measure() {
    const spin = 0.69;
    const { frequency, damping } = quasinormalMode({ mass: MASS, spin, m: 2 });
    const fit = (step: number): RingdownFit["frequency"] => {
      const times = range(0, 40).map((k) => k * step * MASS);
      const signal = times.map((t) => Math.exp(-damping * t) * Math.cos(frequency * t));
      return fitRingdown({ times, signals: [signal], mass: MASS, spin }).frequency;
    };
    const [dense, sparse] = [fit(4), fit(7)];
    return violations({
      "every 4 M": Math.abs((dense.value ?? NaN) / frequency - 1) < 1e-4,
      "every 7 M": sparse.value === null && sparse.reason.includes("aliases"),
    });
  },
});

testCheck({
  name: "ring-down: too few cycles, or noise alone, give a reason and no number",
  ...ALL_HOLD,
  why: "any stretch of data fits some sinusoid",
  measure() {
    const random = seededRandom(5);
    const [short, long] = [range(0, 45), range(0, 130)];
    const brief = fitRingdown({ times: short, signals: [ringing(short, 0)], mass: MASS }).frequency;
    return violations({
      "one cycle": brief.value === null && brief.reason.includes("too few cycles"),
      "noise":
        fitRingdown({ times: long, signals: [long.map(random)], mass: MASS }).frequency.value ===
          null,
    });
  },
});

const SPIN = 0.7;
const TIMES = range(0, 120, 1.5);

/** A mode with m = 2 that is a sum of terms [amplitude, phase, ω, 1/τ] about t = 10 M. */
function turning(terms: number[][]) {
  const part = (f: (angle: number) => number) =>
    TIMES.map((time) => time - 10 * MASS).map((t) =>
      terms.reduce(
        (sum, [size, phase, omega, gamma]) =>
          sum + size * Math.exp(-gamma * t) * f(phase - omega * t),
        0.2,
      )
    );
  return {
    times: TIMES,
    signals: [part(Math.cos), part(Math.sin)],
    turns: true,
    mass: MASS,
    spin: SPIN,
    mode: { l: 2, m: 2 },
  };
}

function kerr(m: number, n = 0): number[] {
  const { frequency, damping } = quasinormalMode({ mass: MASS, spin: SPIN, m, n });
  return [Math.sign(m) * frequency, damping];
}

Deno.test("fitRingdown() separates a second mode a tenth below the first", () => {
  const [omega, gamma] = kerr(2);
  const fit = fitRingdown(turning([[0.01, 0.4, omega, gamma], [0.003, 2, 0.9 * omega, gamma]]));
  assertClose(fit.frequency.value, omega, 1e-7);
  assertClose(fit.amplitude.value, 0.01, 1e-7);
  assertClose(fit.phase.value, 0.4, 1e-5);
});

Deno.test("fitRingdown() gives the counter-rotating mode where that is the stronger", () => {
  const fit = fitRingdown(turning([[0.001, 0.4, ...kerr(2)], [0.01, -1, ...kerr(-2)]]));
  assert.ok(fit.counterRotating);
  assertClose(fit.frequency.value, -kerr(-2)[0], 1e-7);
  assertClose(fit.phase.value, -1, 1e-5);
});

Deno.test("fitOvertones() carries the error of the mass, and needs more values than terms", () => {
  const data = turning([[0.01, 0.4, ...kerr(2)], [0.02, -2, ...kerr(2, 1)]]);
  const [, { amplitude }] = fitOvertones(
    { ...data, mass: 1.002 * MASS, window: [10 * MASS, 100] },
    1,
    { mass: 0.002 * MASS, spin: 0 },
  );
  assertClose(amplitude.value, 0.02, amplitude.error);
  assert.ok(amplitude.error < 0.005);
  const [brief] = fitOvertones({ ...data, window: [15, 27] }, 7, { mass: 0, spin: 0 });
  assert.match(brief.amplitude.reason, /too few slices/);
});
