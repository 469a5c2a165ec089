/** The error estimates of `converge`, on planted runs. */
import { InputError, orMistake } from "../../core/errors.ts";
import { converge } from "../../core/series/convergence/convergence.ts";
import type { Check } from "../check.ts";
import { against, coverageChecks, type Trial } from "../coverage.ts";
import { type PlantedStudy, plantedStudy } from "./convergence_cases.ts";

const NUMBERS = ["a value at a slice", "a value between slices", "an extrapolated value"] as const;

/** Two runs cannot show terms that cancel in their difference; the manual states this limit. */
const LEAST_UNCANCELLED = 0.25;

export function trialsOf(
  { name, runs, expectedOrder, areaAt, ...study }: PlantedStudy,
): Record<(typeof NUMBERS)[number], Trial[]> {
  const [atSlice, between] = [study.atSlice, study.between].map((time) => {
    const found = orMistake(() => converge(runs, { expectedOrder, time }));
    if (found instanceof InputError) return undefined;
    return found.rows.find(({ horizon }) => horizon === 1)?.values.area;
  });
  const trial = (found: Trial["found"]): Trial[] => [{ name, found, isWellSampled: study.isDense }];
  const { extrapolated = null, error = null } = atSlice ?? {};
  return {
    "a value at a slice": trial(against(atSlice, areaAt(study.atSlice))),
    "a value between slices": trial(against(between, areaAt(study.between))),
    "an extrapolated value": extrapolated === null
      ? []
      : trial(against({ value: extrapolated, error }, areaAt(study.atSlice))),
  };
}

export function convergenceCoverageChecks(full: boolean): Check[] {
  const count = full ? 2000 : 500;
  return [
    ...coverageChecks(
      "series: converge with three or four runs",
      NUMBERS,
      count,
      (seed) => trialsOf(plantedStudy(seed, 3 + seed % 2)),
    ),
    ...coverageChecks(
      "series: converge with two runs whose errors do not cancel",
      NUMBERS,
      count,
      (seed) => {
        for (let draw = 0;; draw++) {
          const study = plantedStudy(seed + 1e6 * draw, 2);
          if (study.uncancelled >= LEAST_UNCANCELLED) return trialsOf(study);
        }
      },
    ),
  ];
}
