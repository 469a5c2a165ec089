import { testCheck } from "../../../tools/test_support.ts";
import { range } from "../../math/arrays.ts";
import { seededRandom } from "../../math/random.ts";
import { quasinormalMode } from "./quasinormal.ts";
import { fitModulus, fitRingdown, type RingdownFit } from "./ringdown.ts";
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
  why: "the error joins three standard deviations with the spread over windows",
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
