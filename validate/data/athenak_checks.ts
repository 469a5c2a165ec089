/** AthenaK's own files: two Kerr holes, and a boosted puncture. */
import { join } from "node:path";
import { distance } from "../../core/math/vector.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { analyzeIteration } from "../../run/slice/iteration.ts";
import { ALL_HOLD, type Check, IN_TOLERANCE, overTolerance, violations } from "../check.ts";
import { describedAs, errorsAgainst, type KnownHole } from "./known_holes.ts";
import { wholeSeries } from "./reference_runs.ts";

const KERR: KnownHole = {
  mass: 0.9,
  spin: [0.23328, -0.2916, 0.31104],
  center: [0.23, -0.14, 0.31],
};
const BITANT: KnownHole = { mass: 1.1, spin: [0, 0, -0.6655], center: [-0.31, 0.17, 0] };
const boosted = (x: number): KnownHole => ({ mass: 1.2, spin: [0, 0, 0], center: [x, 0, 0] });

const CASES: [string, KnownHole, (4 | 6)?][] = [
  ["kerr/bin", KERR],
  ["kerr/bin", KERR, 6],
  ["kerr/cart/kerr.uniform.00000.bin", KERR],
  ["kerr/horizon_0", KERR],
  ["bitant/bin/bitant.z4c.00000.bin", BITANT],
  ["bitant/bin/rank_00000000", BITANT],
  ["boosted/bin/boosted.z4c.00000.bin", boosted(0.1)],
  ["boosted/bin/boosted.adm.00001.bin", boosted(0.34797)],
  ["boosted/horizon_0", boosted(0.34797)],
];

export function athenakChecks(folder: string): Check[] {
  return [
    ...CASES.map(([name, hole, order = 4]): Check => ({
      name: `data: athenak/${name}, the area, spin and center at order ${order}`,
      ...IN_TOLERANCE,
      why: "the hole is Kerr; the later center of the boosted one is an independent measurement",
      measure: () =>
        withCatalog([join(folder, name)], (simulation) => {
          const { horizons: [horizon] } = analyzeIteration(simulation, simulation.firstIteration, {
            order,
          });
          return overTolerance([
            ...errorsAgainst(horizon, hole, { area: 3e-4, spin: 1e-4 }),
            ["points lost from the stencil", order + 2 - (horizon.resolution.stencil ?? 0), 0.5],
          ]);
        }),
    })),
    {
      name: "data: athenak, the series of the boosted hole, and what info says",
      ...ALL_HOLD,
      why: "each time is saved in several forms, of which the mesh's own is the most accurate",
      async measure() {
        const { steps } = await wholeSeries([join(folder, "boosted")]);
        const isAt = (k: number, x: number): boolean =>
          steps[k].horizons.length === 1 && steps[k].horizons[0].number === 1 &&
          distance(steps[k].horizons[0].horizon.center, [x, 0, 0]) < 3e-4;
        return violations({
          "two rows of one horizon": steps.length === 2 && isAt(0, 0.1) && isAt(1, 0.348),
          "kerr": await describedAs(join(folder, "kerr")) === "AthenaK; AthenaK adm (bin); ",
          "bitant": await describedAs(join(folder, "bitant")) === "AthenaK; AthenaK adm (bin); z",
          "boosted":
            await describedAs(join(folder, "boosted")) === "AthenaK; AthenaK adm (bin); y,z",
        });
      },
    },
  ];
}
