import { analyze } from "../core/analysis/analyze.ts";
import { range } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { quasinormalMode } from "../core/series/ringdown/quasinormal.ts";
import { fitModulus, fitRingdown, type RingdownFit } from "../core/series/ringdown/ringdown.ts";
import { Tracker } from "../core/series/tracking/tracking.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { birthChecks } from "./birth_checks.ts";
import { ALL_HOLD, type Check, violations, worst } from "./check.ts";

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

export const seriesChecks: Check[] = [
  {
    name: "quasinormal modes: Schwarzschild has Mω = 0.373672 − 0.088962i",
    what: "the larger difference",
    bound: { most: 5e-7 },
    why: "Leaver's value has six decimals",
    measure() {
      const { frequency, damping } = quasinormalMode({ mass: MASS, spin: 0, m: 1 });
      return Math.max(Math.abs(MASS * frequency - 0.373672), Math.abs(MASS * damping - 0.088962));
    },
  },
  {
    name: "quasinormal modes: the five frequencies of the paper's final hole",
    what: "the largest difference, for J = 0.3 and M = 1.035,",
    bound: { most: 5e-5 },
    why: "the reference values have four decimals",
    measure() {
      const modes = range(-2, 2).map((m) =>
        quasinormalMode({ mass: 1.035, spin: 0.3 / 1.035 ** 2, m })
      );
      return worst([
        ...[0.3316, 0.3470, 0.3638, 0.3820, 0.4018].map((known, k) =>
          [`m = ${k - 2}`, Math.abs(modes[k].frequency - known)] as const
        ),
        [
          "damping",
          Math.max(Math.abs(modes[0].damping - 0.0862), Math.abs(modes[4].damping - 0.0849)),
        ],
      ]);
    },
  },
  {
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
  },
  {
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
  },
  {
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
  },
  {
    name: "ring-down: too few cycles, or noise alone, give a reason and no number",
    ...ALL_HOLD,
    why: "any stretch of data fits some sinusoid",
    measure() {
      const random = seededRandom(5);
      const [short, long] = [range(0, 45), range(0, 130)];
      const brief =
        fitRingdown({ times: short, signals: [ringing(short, 0)], mass: MASS }).frequency;
      return violations({
        "one cycle": brief.value === null && brief.reason.includes("too few cycles"),
        "noise":
          fitRingdown({ times: long, signals: [long.map(random)], mass: MASS }).frequency.value ===
            null,
      });
    },
  },
  {
    name: "tracking: two approaching holes keep their numbers and gain a third",
    ...ALL_HOLD,
    why: "equal bare masses 1 share a horizon from the separation 1.532 on",
    measure() {
      const tracker = new Tracker();
      return violations(
        Object.fromEntries([4.2, 3.1, 2.2, 1.6, 1.5, 1.2].map((separation, step) => {
          const [x, y] = [Math.cos(0.3 * step), Math.sin(0.3 * step)].map((part) =>
            part * separation / 2
          );
          const { slice, box } = brillLindquist([{ mass: 1, position: [x, y, 0.1] }, {
            mass: 1,
            position: [-x, -y, 0.1],
          }]);
          const found = tracker.next(
            step,
            analyze(slice, { box, keep: "all", quick: true, lmax: 16 }).horizons,
          );
          const sides = found.map(({ number, horizon }) =>
            `${number}${Math.sign(Math.round(5 * (horizon.center[0] * x + horizon.center[1] * y)))}`
          );
          return [
            `separation ${separation}: ${sides}`,
            String(sides) === (separation > 1.532 ? "11,2-1" : "11,2-1,30"),
          ];
        })),
      );
    },
  },
  ...birthChecks,
];
