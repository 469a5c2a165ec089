import { testCheck } from "../../tools/test_support.ts";
import type { Merger } from "./births.ts";
import { range } from "../math/arrays.ts";
import { distance } from "../math/vector.ts";
import { converge, type Run } from "./convergence/convergence.ts";
import type { History } from "./history.ts";
import { summaryOf } from "./summary.ts";
import { ALL_HOLD, violations } from "../../validate/check.ts";
import { type PlantedHole, plantedSeries } from "../../validate/planted_series.ts";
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

testCheck({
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
      "and the area without its drift": Math.abs(HOLE.area - value) < error,
      "which it is less than twice": error < 2 * Math.abs(HOLE.area - value),
      "the velocity": distance(remnant?.velocity ?? [0, 0, 0], [0.002, -0.001, 0]) < 1e-12,
      "the area law": falls.length === 1 && Math.abs((falls[0].amount ?? NaN) - 7.4e-4) < 3e-5,
      "no remnant just after the merger": early.remnant === null,
      "nor before it": summaryOf(plantedSeries([0, 4, 8], merger)).remnant === null,
    });
  },
});

testCheck({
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
});

testCheck({
  name: "summary: the unstable surface has a number of its own, and changes nothing else",
  ...ALL_HOLD,
  why: "it is no hole, though at its birth it has the common horizon's place and area",
  measure() {
    const [plain, both] = [merger, mergerWithUnstable].map((holes) =>
      plantedSeries(range(0, 100, 4), holes)
    );
    const but = (summary: object, key: string) => JSON.stringify({ ...summary, [key]: null });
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
      "the same summary": but(summaryOf(both), "balance") === but(summaryOf(plain), "balance"),
      "converge pairs it with its like": compared(both, both) === "3,false,1001,true",
      "and with no horizon": compared(both, plain) === "3,false",
    });
  },
});
