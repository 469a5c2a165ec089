/** The summary of a series, its modes, and the comparison of resolutions. */
import { range } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { distance } from "../core/math/vector.ts";
import { converge, type Run } from "../core/series/convergence/convergence.ts";
import type { History } from "../core/series/history.ts";
import { quasinormalMode } from "../core/series/ringdown/quasinormal.ts";
import { modePaths, ringdownOf } from "../core/series/ringdown/ringdown_summary.ts";
import { type Merger, summaryOf } from "../core/series/summary.ts";
import {
  ALL_HOLD,
  type Check,
  IN_TOLERANCE,
  overTolerance,
  relativeError,
  violations,
  worst,
} from "./check.ts";
import { type PlantedHole, plantedSeries } from "./planted_series.ts";

/** The hole with M = 2.5 and J/M² = 0.96, and the one with M = 1.3 and J/M² = 0.6. */
const FAST = { area: 64 * Math.PI, spin: 6 };
const HOLE = { area: 8 * Math.PI * 1.3 ** 2 * 1.8, spin: 0.6 * 1.3 ** 2 };

/** Two holes until t = 10, and then one whose area relaxes and then falls by 1e-5 of itself a unit of time. */
function merger(time: number): PlantedHole[] {
  if (time < 10) {
    return [{ area: 30, spin: 0.1, center: [0.3, 0, 0] }, {
      area: 20,
      spin: 0,
      center: [-0.3, 0, 0],
    }];
  }
  const area = HOLE.area * (1 - 0.05 * Math.exp(-(time - 10) / 2) - 1e-5 * time);
  return [{ ...HOLE, area, center: [0.002 * time, -0.001 * time, 0] }];
}

/** The same with the unstable surface, which is born with the common horizon's area and then shrinks. */
function mergerWithUnstable(time: number): PlantedHole[] {
  const [first, ...others] = merger(time);
  const area = first.area * Math.exp(-0.004 * (time - 10));
  return time < 10 ? [first, ...others] : [{ ...first, area, unstable: true }, first];
}

/** The exact values of two unequal holes, plus an error of some order whose size changes with time. */
function binary(time: number, error: number): PlantedHole[] {
  return [HOLE, FAST].map(({ area, spin }, k) => ({
    area: area * (1 + 1e-3 * Math.sin(0.2 * time + k) + error * (1.5 + Math.cos(0.1 * time))),
    spin: spin * (1 - 1e-4 * time - 2 * error),
    center: [20 * k, 0.1 * time, 0],
  }));
}

export const summaryChecks: Check[] = [{
  name: "quasinormal modes: l = 3 and 4 without spin, and l = m = 3 beside the fit of Berti et al.",
  ...IN_TOLERANCE,
  why: "the values have six decimals; the fit 1.8956 − 1.3043 (1 − a/M)^0.1818 is good to 1.4%",
  measure() {
    const known = [[3, 0.599443, 0.092703], [4, 0.809178, 0.094164]];
    const spinning = quasinormalMode({ mass: 1, spin: 0.7, l: 3, m: 3 }).frequency;
    return overTolerance([
      ...known.flatMap(([l, frequency, damping]) =>
        range(-l, l).map((m): [string, number, number] => {
          // So small a spin still takes the path through the spheroidal harmonics.
          const mode = quasinormalMode({ mass: 2, spin: 1e-8, l, m });
          return [
            `(${l}, ${m})`,
            Math.hypot(2 * mode.frequency - frequency, 2 * mode.damping - damping),
            1e-6,
          ];
        })
      ),
      ["a/M = 0.7", relativeError(spinning, 1.8956 - 1.3043 * 0.3 ** 0.1818), 0.014],
    ]);
  },
}, {
  name: "summary: a merger has its time, and a remnant whose bars hold its drift",
  ...ALL_HOLD,
  why: "the planted area falls by 1e-5 a unit of time, and the center moves steadily",
  measure() {
    const { holes, mergers, remnant, warnings } = summaryOf(
      plantedSeries(range(0, 100, 4), merger),
    );
    const { value, error } = remnant?.area as { value: number; error: number };
    const falls = warnings.filter(({ code }) => code === "area-decreases");
    const early = summaryOf(plantedSeries(range(0, 32, 4), merger));
    return violations({
      "two holes": String(holes.map(({ horizon }) => horizon)) === "1,2",
      "the merger":
        JSON.stringify(mergers) === '[{"time":{"value":10,"error":2},"of":[1,2],"into":3}]',
      "the bar holds the area at t = 40 and 100": [40, 100].every((time) =>
        Math.abs(merger(time)[0].area - value) < error
      ),
      "and is no wider than the drift": error < 7e-4 * HOLE.area,
      "the velocity": distance(remnant?.velocity ?? [0, 0, 0], [0.002, -0.001, 0]) < 1e-12,
      "the area law": falls.length === 1 && Math.abs((falls[0].amount ?? NaN) - 7.4e-4) < 3e-5,
      "no remnant just after the merger": early.remnant === null,
      "nor before it": summaryOf(plantedSeries([0, 4, 8], merger)).remnant === null,
    });
  },
}, {
  name: "summary: the zero of the least expansion dates a merger, where both sides have one",
  ...ALL_HOLD,
  why: "the planted expansion bends, and passes through 0 at t = 9.1",
  measure() {
    const least = (time: number): number => 0.5 * (1 - Math.exp(0.06 * (time - 9.1)));
    const timeWith = (times: number[], has: (time: number) => boolean): Merger["time"] =>
      summaryOf(plantedSeries(times, merger, (time) => has(time) ? least(time) : undefined))
        .mergers[0].time;
    const isDated = ({ value, error }: Merger["time"], most: number): boolean =>
      Math.abs(value - 9.1) < error && error < most;
    const even = range(0, 24, 4);
    return violations({
      "from four slices": isDated(timeWith(even, () => true), 0.2),
      "at uneven times": isDated(timeWith([1, 7.5, 11, 12, 20], () => true), 0.2),
      "from three": isDated(timeWith(even, (time) => time > 6), 0.4),
      "from two": isDated(timeWith([8, 12], () => true), 1),
      "the interval, where a side has none": [8, 12].every((missing) =>
        JSON.stringify(timeWith(even, (time) => time !== missing)) === '{"value":10,"error":2}'
      ),
    });
  },
}, {
  name: "summary: the unstable surface has a number of its own, and changes nothing else",
  ...ALL_HOLD,
  why: "it is no hole, though at its birth it has the common horizon's place and area",
  measure() {
    const [plain, both] = [merger, mergerWithUnstable].map((holes) =>
      plantedSeries(range(0, 100, 4), holes)
    );
    const runs = (...all: History[][]): Run[] =>
      all.map((histories, k) => ({ name: String(k), spacing: 0.1 * (k + 1), histories }));
    const compared = (...all: History[][]): string =>
      String(
        converge(runs(...all), { expectedOrder: 4, time: 12 }).rows.map((
          { horizon, unstable },
        ) => [horizon, unstable ?? false]),
      );
    return violations({
      "the numbers": String(both.map(({ name }) =>
        name
      )) === "horizon 1,horizon 2,horizon 3,unstable surface 1001",
      "it keeps its own": both[3]?.timeSamples.length === both[2].timeSamples.length,
      "the same summary": JSON.stringify(summaryOf(both)) === JSON.stringify(summaryOf(plain)),
      "converge pairs it with its like": compared(both, both) === "3,false,1001,true",
      "and with no horizon": compared(both, plain) === "3,false",
    });
  },
}, {
  name: "ring-down: each mode gets its own frequency, and a weak, mixed or aliased one none",
  ...ALL_HOLD,
  why: "the modes are planted at Kerr's frequencies, and Δt = 4 folds (4, 4) below Nyquist's",
  measure() {
    const random = seededRandom(3);
    const kerr = (l: number, m: number): ReturnType<typeof quasinormalMode> =>
      quasinormalMode({ mass: 1.3, spin: 0.6, l, m });
    const planted = [[2, 2], [2, 1], [3, 3], [4, 4]].map(([l, m]) => ({ l, m, ...kerr(l, m) }));
    const [history] = plantedSeries(range(0, 120, 4), (time) => {
      const paths = range(2, 4).flatMap((l) => range(0, l).flatMap((m) => modePaths(l, m)));
      const others = Object.fromEntries(paths.map((path) => [path, 1e-7 * random()]));
      for (const { l, m, frequency, damping } of planted) {
        modePaths(l, m).forEach((path, k) =>
          others[path] += Math.exp(-damping * time) * Math.cos(frequency * time - k * Math.PI / 2)
        );
      }
      others[modePaths(2, 0)[0]] = Math.exp(-0.02 * time) *
        (Math.cos(0.2 * time) + Math.cos(0.45 * time));
      return [{ ...HOLE, center: [0, 0, 0], others }];
    });
    const { modes } = ringdownOf(history, summaryOf([history]));
    return violations(Object.fromEntries(modes.map(({ l, m, frequency: { value } }) => {
      const isSeen = l < 4 && planted.some((mode) => mode.l === l && mode.m === m);
      return [
        `(${l}, ${m})`,
        isSeen ? relativeError(value ?? NaN, kerr(l, m).frequency) < 1e-4 : value === null,
      ];
    })));
  },
}, {
  name: "converge: planted errors of order 2, 4 and 6, at unequal spacings and times",
  what: "the largest miss of the order over 0.05, or of the exact value over its error,",
  bound: { most: 1 },
  why: "the error is a pure power of the spacing",
  measure: () =>
    worst([2, 4, 6].flatMap((order): (readonly [string, number])[] => {
      const runs = [[0.13, 0.9], [0.1, 0.7], [0.2, 0.55]].map(([spacing, interval]) => ({
        name: String(spacing),
        spacing,
        histories: plantedSeries(range(0, 30, interval), (time) =>
          binary(time, 1e-3 * (spacing / 0.2) ** order)),
      }));
      const { rows } = converge(runs);
      if (rows.length < 80) {
        return [["too few rows", NaN] as const];
      }
      return rows.flatMap(({ time, horizon, values }) => {
        const exact = binary(time, 0)[2 - horizon];
        return ([["area", exact.area], ["spin.approximateKilling", exact.spin]] as const).map(
          ([path, known]) => {
            const found = values[path];
            const miss = Math.max(
              Math.abs((found.order ?? NaN) - order) / 0.05,
              Math.abs(found.value - known) / (found.error ?? NaN),
              Math.abs((found.extrapolated ?? NaN) - known) /
                (0.05 * Math.abs(found.value - known)),
            );
            return [`${path} of order ${order} at t = ${time}`, miss] as const;
          },
        );
      });
    })),
}];
