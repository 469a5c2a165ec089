/** One Kerr hole, evolved at three resolutions. Its exact values never change. */
import { join } from "node:path";
import { convergePaths } from "../../run/stored_runs.ts";
import { ALL_HOLD, type Check, violations } from "../check.ts";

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
            const ratio = values[path].error / Math.abs(values[path].value - exact);
            statements[`${path} at ${time}, ${given}`] = ratio >= 1 && (time < 3 || ratio <= 20);
          }
        }
      }
      return violations(statements);
    },
  }];
}
