/** The rates on real data, beside an independent calculation in NumPy from the same formulas. */
import { join } from "node:path";
import { analyze, shapeOf } from "../../core/analysis/analyze.ts";
import { valueAt } from "../../core/analysis/paths.ts";
import { resolvedHorizon } from "../../core/analysis/resolution.ts";
import { tabulate } from "../../core/math/arrays.ts";
import { determinant } from "../../core/math/symmetric.ts";
import { signatureOf } from "../../core/measures/vacuum_rates.ts";
import { radiatedGrowthOf } from "../../core/series/balance/balance.ts";
import type { Field } from "../../core/slice/fields.ts";
import { SAMPLE } from "../../core/slice/slice.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { valuesOn } from "../cases.ts";
import { type Check, IN_TOLERANCE, overTolerance, relativeError } from "../check.ts";
import { ReferenceRuns } from "./reference_runs.ts";

/** The time, dA/dt, dJ/dt and the velocity in x and y, at twice the files' resolution. */
const MERGER = [
  [4, 0.6529, 0.02091],
  [4.5, 0.4903, 0.01042],
  [5, 0.4134, 0.005356, -0.00278, 0.00232],
  [6, 0.3089, 0.002530, -0.00433, 0.00177],
  [8, 0.0975, 0.001539, -0.00278, -0.00110],
];

export function dataRateChecks(runs: ReferenceRuns): Check[] {
  return [{
    name: "data: puncture-pair, the rates with α = (det γ)^(−1/6)",
    ...IN_TOLERANCE,
    why: "the reference changes by 1e-3 with its stencil and degree",
    measure: () =>
      withCatalog([join(runs.folder, "puncture-pair")], (catalog) => {
        const { slice } = catalog.load(0);
        const [{ surface }] = analyze(slice, { quick: true }).horizons;
        const lapse: Field = (points) => {
          const samples = slice.sample(points, "values");
          return tabulate(points.length / 3, (p) =>
            determinant(samples, p * SAMPLE.size) ** (-1 / 6));
        };
        const horizon = { ...resolvedHorizon(slice, shapeOf(surface)), fields: { lapse } };
        const values = valuesOn(horizon);
        const signature = signatureOf(horizon, { value: values["isolation.shear"], error: 0 });
        return overTolerance([
          ["spacelike", Number(signature !== "spacelike"), 0.5],
          ["dA/dt", relativeError(values["vacuumRates.area"], 4.040e-4), 2e-3],
          ["dJ/dt", relativeError(values["vacuumRates.spin"], -4.049e-4), 2e-3],
        ]);
      }),
  }, {
    name: "data: gr-athena/merger, the rates and the velocity of the common horizon",
    ...IN_TOLERANCE,
    why: "half the resolution changes the rates by under 1%",
    async measure() {
      const { steps } = await runs.series("gr-athena/merger");
      return overTolerance(MERGER.flatMap(([time, area, spin, ...velocity]) => {
        const [{ horizon }] = steps.find(({ result }) =>
          Math.abs((result?.time ?? NaN) - time) < 0.01
        )?.horizons ?? [];
        return [
          [`spacelike at t = ${time}`, Number(horizon.signature !== "spacelike"), 0.5],
          [`dA/dt at t = ${time}`, relativeError(valueAt(horizon, "vacuumRates.area"), area), 0.02],
          [`dJ/dt at t = ${time}`, relativeError(valueAt(horizon, "vacuumRates.spin"), spin), 0.02],
          ...velocity.map((known, i) =>
            [
              `the velocity at t = ${time}`,
              Math.abs((horizon.velocity?.[i] ?? NaN) - known),
              3e-4,
            ] as const
          ),
        ] as const;
      }));
    },
  }, {
    name: "data: gr-athena/merger, radiation explains the growth of the common horizon",
    ...IN_TOLERANCE,
    why:
      "from t = 4 to 6 the area grows by 0.875, and radiation gives 0.866; the rest is the simulation's error",
    async measure() {
      const { histories: [history], summary: { balance: [balance] } } =
        (await runs.series("gr-athena/merger")).merged;
      const growth = radiatedGrowthOf(history);
      const [from, to] = [4, 6].map((time) =>
        growth.find((one) => Math.abs(one.time - time) < 0.01)?.value[0] ?? NaN
      );
      return overTolerance([
        ["from t = 4 to 6", relativeError(to - from, 0.866), 5e-3],
        ...["area", "spin"].map((name) =>
          [
            `the ${name}`,
            Math.abs(valueAt(balance, `${name}.remainder`) / valueAt(balance, `${name}.change`)),
            0.02,
          ] as const
        ),
      ]);
    },
  }];
}
