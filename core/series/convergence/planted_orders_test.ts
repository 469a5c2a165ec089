import { testCheck } from "../../../tools/test_support.ts";
import { range } from "../../math/arrays.ts";
import { converge } from "./convergence.ts";
import { worst } from "../../../validate/check.ts";
import { type PlantedHole, plantedSeries } from "../../../validate/planted_series.ts";

/** The hole with M = 2.5 and J/M² = 0.96, and the one with M = 1.3 and J/M² = 0.6. */
const FAST = { area: 64 * Math.PI, spin: 6 };
const HOLE = { area: 8 * Math.PI * 1.3 ** 2 * 1.8, spin: 0.6 * 1.3 ** 2 };

/** The exact values of two unequal holes, plus an error of some order whose size changes with time. */
function binary(time: number, error: number): PlantedHole[] {
  return [HOLE, FAST].map(({ area, spin }, k) => ({
    area: area * (1 + 1e-3 * Math.sin(0.2 * time + k) + error * (1.5 + Math.cos(0.1 * time))),
    spin: spin * (1 - 1e-4 * time - 2 * error),
    center: [20 * k, 0.1 * time, 0],
  }));
}

testCheck({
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
});
