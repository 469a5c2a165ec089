/** One Kerr hole, evolved at three resolutions. Its exact values never change. */
import { join } from "node:path";
import { convergePaths } from "../../run/converge.ts";
import { ALL_HOLD, type Check, violations, worst } from "../check.ts";

const EXACT = { "area": 54.7391104, "mass": 1.1, "spin.approximateKilling": 0.726 };

export function resolutionChecks(folder: string): Check[] {
  return [{
    name: "data: resolutions, the errors cover the exact area, mass and J, and are not huge",
    ...ALL_HOLD,
    why: "from t = 3.375 on the true error dominates, and the areas there are not monotonic",
    measure() {
      const paths = ["n24", "n16", "n32"].map((name) => join(folder, name));
      const statements: Record<string, boolean> = {};
      for (const expectedOrder of [undefined, 4]) {
        const { rows } = convergePaths(paths, { spacing: [1 / 16, 3 / 32, 3 / 64], expectedOrder });
        const given = `with the expected order ${expectedOrder}`;
        statements[`five times, and no order at 3.375, ${given}`] = rows.length === 5 &&
          rows[3].values.area.order === null;
        for (const { time, values } of rows) {
          for (const [path, exact] of Object.entries(EXACT)) {
            const ratio = (values[path].error ?? NaN) / Math.abs(values[path].value - exact);
            statements[`${path} at ${time}, ${given}`] = ratio >= 1 && (time < 3 || ratio <= 20);
          }
        }
      }
      return violations(statements);
    },
  }, {
    name: "data: resolutions, the errors from two runs cover the exact area, mass and J",
    what: "the largest ratio of the true error to the reported one",
    bound: { most: 1 },
    why:
      "at t = 3.375 the areas of n16 and n32 agree by chance, and are both off by five times more",
    measure: () =>
      worst([16, 24].flatMap((cells): (readonly [string, number])[] => {
        const paths = [`n${cells}`, "n32"].map((name) => join(folder, name));
        const { rows } = convergePaths(paths, { spacing: [1.5 / cells, 3 / 64], expectedOrder: 4 });
        if (rows.length !== 5) return [[`n${cells} has not five times`, NaN]];
        return rows.flatMap(({ time, values }) =>
          Object.entries(EXACT).map(([path, exact]) => {
            const { value, error } = values[path];
            const ratio = Math.abs(value - exact) / (error ?? NaN);
            return [`${path} at ${time}, with n${cells}`, ratio] as const;
          })
        );
      })),
  }];
}
