/** GRChombo's own files: two Kerr holes, and a merger beside GRChombo's horizon finder. */
import { join } from "node:path";
import { quantityAt, valueAt } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { distance, norm, scale, unit, type Vec3, vec3 } from "../../core/math/vector.ts";
import { formatTime } from "../../core/series/history.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { readText } from "../../io/text.ts";
import {
  ALL_HOLD,
  type Check,
  hasWarning,
  IN_TOLERANCE,
  overTolerance,
  relativeError,
  violations,
  worst,
} from "../check.ts";
import { against } from "../coverage.ts";
import { onCoarserLevel } from "./coarser_level.ts";
import { areaOf } from "./known_holes.ts";
import type { ReferenceRuns } from "./reference_runs.ts";

const SPIN = "spin.approximateKilling";

/** A row of the table that GRChombo's finder wrote. */
interface PeerRow {
  step: number;
  number: number;
  area: number;
  spin: number;
  momentum: Vec3;
}

/** Its column `spin` is J/M. The two holes come first, and then the common horizon. */
function peerRows(folder: string): PeerRow[] {
  const lines = readText(join(folder, "ahfinder_reference.dat")).split("\n");
  return lines.filter((line) => /^\s*\d/.test(line)).map((line, k) => {
    const row = line.trim().split(/\s+/).map(Number);
    const [, step, area, mass, , spin] = row;
    return {
      step,
      number: Math.min(3, k + 1),
      area,
      spin: spin * mass,
      momentum: vec3((i) => row[11 + i]),
    };
  });
}

function kerrCheck(
  runs: ReferenceRuns,
  { name, iteration, mass, spin }: { name: string; iteration: number; mass: number; spin: Vec3 },
  tolerances: { area: number; spin: number },
): Check {
  return {
    name: `data: ${name}, the area and the spin vector, with no warning about the input`,
    ...IN_TOLERANCE,
    why: "the hole is Kerr, so the values are exact",
    async measure() {
      const run = { name, iteration, from: "folder" } as const;
      const [horizon] = await runs.horizons(run);
      const area = areaOf({ mass, spin });
      return overTolerance([
        ["area", relativeError(valueAt(horizon, "area"), area), tolerances.area],
        [
          "spin vector",
          distance(horizon.spinVector ?? [0, 0, 0], spin) / norm(spin),
          tolerances.spin,
        ],
        ["warnings", (await runs.result(run)).warnings.length, 0.5],
      ]);
    },
  };
}

export function grchomboChecks(runs: ReferenceRuns): Check[] {
  const folder = join(runs.folder, "grchombo", "merger");
  const merger = (): ReturnType<typeof runs.series> => runs.series("grchombo/merger");
  const horizonAt = async (step: number, wanted: number): Promise<HorizonResult | undefined> =>
    (await merger()).steps.find(({ iteration }) => iteration === step)
      ?.horizons.find(({ number }) => number === wanted)?.horizon;
  const errorAt = async (
    step: number,
    number: number,
    path: string,
    known: number,
  ): Promise<number> => relativeError(valueAt(await horizonAt(step, number), path), known);
  return [
    kerrCheck(
      runs,
      { name: "grchombo/kerr", iteration: 0, mass: 1.3, spin: scale(unit([1, -2, 3]), 1.014) },
      { area: 3e-5, spin: 1e-4 },
    ),
    kerrCheck(
      runs,
      { name: "grchombo/kerr-checkpoint", iteration: 2, mass: 0.8, spin: [0, 0, -0.256] },
      { area: 1e-4, spin: 2e-4 },
    ),
    {
      name: "data: grchombo/merger, two holes from step 0 and a common horizon from step 17",
      ...ALL_HOLD,
      why:
        "the punctures' far ends have these masses, and step 17 is the first with a common horizon",
      async measure() {
        const { steps } = await merger();
        const outer = steps.map(({ horizons }) =>
          String(horizons.filter(({ horizon }) => !horizon.inner).map(({ number }) => number))
        );
        return violations({
          "21 slices with no gap": steps.length === 21 && steps.every(({ gap }) => !gap),
          "the numbers": steps.every(({ iteration }, k) =>
            outer[k] === (iteration < 17 ? "1,2" : "3")
          ),
          "the larger mass, to 1e-4": await errorAt(0, 1, "mass", 0.5895) < 1e-4,
          "the smaller mass, to 1e-4": await errorAt(0, 2, "mass", 0.41088) < 1e-4,
        });
      },
    },
    {
      name: "data: grchombo/merger, areas and coordinate spins against GRChombo's finder",
      ...IN_TOLERANCE,
      why:
        "that finder's areas are off by 2e-5 where the answer is known; the small hole is coarse",
      async measure() {
        const errors: [string, number, number][] = [];
        // Step 80 of the table is not among the files.
        for (
          const { step, number, area, spin } of peerRows(folder).filter(({ step }) => step < 80)
        ) {
          const where = `of horizon ${number} at step ${step}`;
          errors.push([
            `area ${where}`,
            await errorAt(step, number, "area", area),
            number === 2 ? 3e-4 : 5e-5,
          ]);
          if (number < 3) continue;
          errors.push([
            `spin ${where}`,
            await errorAt(step, number, "spin.coordinate", spin),
            5e-5,
          ]);
        }
        return overTolerance(errors);
      },
    },
    {
      name: "data: grchombo/merger, the momenta at step 10 against GRChombo's finder",
      what: "the larger length of the difference",
      bound: { most: 1e-3 },
      why: "that finder leaves out the term with K, so that form is compared",
      async measure() {
        const errors: [string, number][] = [];
        for (const { number, momentum } of peerRows(folder).filter(({ step }) => step === 10)) {
          const own = (await horizonAt(10, number))?.momentumWithoutTrace ?? [0, 0, 0];
          errors.push([`horizon ${number}`, distance(own, momentum)]);
        }
        return worst(errors);
      },
    },
    {
      name: "data: grchombo/merger, the remnant meets the constraints from step 23 on",
      what: "the number of its slices with the warning",
      bound: { most: 0 },
      why: "it is in vacuum, and well resolved",
      measure: async () =>
        (await merger()).steps.filter(({ iteration, horizons }) =>
          iteration >= 23 &&
          horizons.some(({ number, horizon }) => number === 3 && hasWarning(horizon, "constraints"))
        ).length,
    },
    {
      name: "data: grchombo/merger, its time from the least expansion",
      ...ALL_HOLD,
      why: "the slices at t = 16.8 and 17.85 have the least expansions 0.024 and −0.149",
      async measure() {
        const [{ time, between }] = (await merger()).merged.summary.mergers;
        const before = await Promise.all([1, 2].map((number) => horizonAt(16, number)));
        return violations({
          "between 16.8 and 17.1": time.value > 16.8 && time.value < 17.1,
          "with a bar under 0.3": time.error < 0.3,
          "from steps 16 and 17": String(between?.map(formatTime)) === "16.8,17.85",
          "step 16 is not in doubt": before.every((one) => one && !hasWarning(one, "maybe-inner")),
        });
      },
    },
    {
      name: "data: grchombo/merger, the summary and the modes",
      ...ALL_HOLD,
      why: "the settled hole drifts over these values; the frequencies are an independent fit's",
      async measure() {
        const { summary: { holes, remnant, warnings }, ringdown } = (await merger()).merged;
        const holds = (path: string, values: number[], most: number): boolean => {
          const { value, error } = quantityAt(remnant, path) as { value: number; error: number };
          return error < most && values.every((known) => Math.abs(known - value) < error);
        };
        const frequency = (l: number): number | null | undefined =>
          ringdown.modes.find((mode) => mode.l === l && mode.m === l)?.frequency.value;
        const fall = warnings.find(({ code, horizon }) =>
          code === "area-decreases" && horizon === 3
        );
        return violations({
          "the holes": [0.5895, 0.4109].every((mass, k) =>
            Math.abs(valueAt(holes[k], "mass") - mass) < 5e-5
          ),
          "the mass": holds("mass", [0.9451, 0.9457], 2e-3),
          "the spin": holds("dimensionlessSpin", [0.6354, 0.6358], 3e-3),
          "the area law": Math.abs((fall?.amount ?? NaN) - 1.7e-3) < 2e-4,
          "(2, 2)": Math.abs((frequency(2) ?? NaN) - 0.533) < 0.008,
          "(3, 3)": Math.abs((frequency(3) ?? NaN) - 0.85) < 0.02,
          "no (4, 4), I₂ or ψ̂₀": frequency(4) === null &&
            Object.values(ringdown.others).every((fit) => fit.frequency.value === null),
        });
      },
    },
    {
      name: "data: grchombo/merger, the (2, 2) mode of I_lm and of σ_lm rings as Kerr's",
      ...IN_TOLERANCE,
      why: "each number is within its error of Kerr's, and that is under 5% of ω and 15% of 1/τ",
      async measure() {
        const { ringdown } = (await merger()).merged;
        return overTolerance((["modes", "shearModes"] as const).flatMap((list) => {
          const mode = ringdown[list].find(({ l, m }) => l === 2 && m === 2);
          return ([["frequency", 0.05], ["damping", 0.15]] as const).flatMap(
            ([key, share]): [string, number, number][] => {
              const kerr = mode?.kerr?.[key] ?? NaN;
              const { miss = NaN, error = NaN } = against(mode?.[key], kerr) ?? {};
              return [[`${key} of ${list}`, miss, error], [
                `error of the ${key} of ${list}`,
                error,
                share * kerr,
              ]];
            },
          );
        }));
      },
    },
    {
      name: "data: grchombo/merger, step 20, across two levels and on the coarser one alone",
      ...IN_TOLERANCE,
      why:
        "the two routes undo the means of the covered cells in different ways; left as they are, J is off by 6e-4",
      async measure() {
        const other = await withCatalog([folder], (run) => onCoarserLevel(run.load(20)));
        return overTolerance([
          ["area", await errorAt(20, 3, "area", valueAt(other, "area")), 2e-4],
          ["J", await errorAt(20, 3, SPIN, valueAt(other, SPIN)), 5e-5],
        ]);
      },
    },
  ];
}
