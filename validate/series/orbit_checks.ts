/** The error estimates of a series' holes, orbit, births and remnant, on planted runs. */
import { minimumBy, range } from "../../core/math/arrays.ts";
import { seededRandom } from "../../core/math/random.ts";
import { binaryOf } from "../../core/series/binary/binary.ts";
import { holeAt, massRatioOf } from "../../core/series/binary/holes.ts";
import { orbitOf, pairSamplesOf } from "../../core/series/binary/orbit.ts";
import type { Searched } from "../../core/series/births.ts";
import { summaryOf } from "../../core/series/summary.ts";
import { isInapplicable } from "../../core/measures/measure.ts";
import type { Check } from "../check.ts";
import { against, coverageChecks, type Trial } from "../coverage.ts";
import { type PlantedHole, plantedSeries } from "../planted_series.ts";
import { plantedOrbit } from "./planted_orbits.ts";

export function orbitTrials(seed: number): Record<string, Trial | Trial[]> {
  const { name, histories, times, referenceTime, holes, stateAt, isWellSampled } = plantedOrbit(
    seed,
  );
  const trial = (...found: Parameters<typeof against>): Trial => (
    { name, isWellSampled, found: against(...found) }
  );
  const found = binaryOf(histories, referenceTime);
  const binary = isInapplicable(found) ? undefined : found;
  const exact = stateAt(referenceTime);
  const row = orbitOf(pairSamplesOf(histories)).at(1 + seed % (times.length - 1));
  const inRow = (key: "phase" | "frequency"): Trial =>
    row?.[key] === null || !row
      ? trial(null, 0)
      : trial({ value: row[key], error: row.errors[key] }, stateAt(row.time)[key]);
  // Holes of equal mass take their numbers by position.
  const planted = histories.map((history) =>
    minimumBy(
      holes,
      ({ mass, spin }) =>
        Math.abs(mass - history.values("mass")[0]) +
        Math.abs(spin - history.values("dimensionlessSpin")[0]),
    )
  );
  const quoted = histories.map((history) => holeAt(history, referenceTime));
  return {
    "the separation": trial(binary?.separation, exact.separation),
    "the orbital frequency": trial(binary?.orbitalFrequency, exact.frequency),
    "χ_eff": trial(binary?.chiEff, exact.chiEff),
    "χ_p": trial(binary?.chiP, exact.chiP),
    "the number of orbits": trial(
      binary?.orbits,
      stateAt(times[times.length - 1]).phase / (2 * Math.PI),
    ),
    "a phase in orbit.csv": inRow("phase"),
    "a frequency in orbit.csv": inRow("frequency"),
    "a hole's mass": quoted.map(({ mass }, k) => trial(mass, planted[k].mass)),
    "a hole's spin": quoted.map(({ dimensionlessSpin }, k) =>
      trial(dimensionlessSpin, planted[k].spin)
    ),
    "the mass ratio": trial(massRatioOf(histories, referenceTime), holes[0].mass / holes[1].mass),
  };
}

/** A merger or a collapse between slices, and a remnant that settles, drifts and wobbles. */
export function birthTrials(seed: number): Record<string, Trial> {
  const random = seededRandom(seed);
  const between = (lo: number, hi: number): number => lo + (hi - lo) * random();
  const [mass, spin, isMerger] = [2 ** between(-1, 1), between(0.05, 0.9), seed % 2 === 0];
  const [step, jitter] = [mass * 0.3 * 30 ** random(), random() < 0.5 ? 0.6 : 0];
  const birth = step * between(0.4, 5);
  const life = mass * between(24, 110);
  const times = range(0, Math.ceil((birth + life) / step)).map((k) =>
    step * (k + jitter * (random() - 0.5))
  );
  const [slope, bend] = [between(0.02, 0.08) / mass, between(-0.15, 0.15) / mass];
  const least = (time: number): number | undefined => {
    const value = -slope * Math.expm1(bend * (time - birth)) / bend;
    return Math.abs(value) < 0.6 ? value * between(0.95, 1.05) + between(-1e-3, 1e-3) : undefined;
  };
  const error = 10 ** between(-7, -4);
  const [late, drift, wobble] = [
    between(0, 0.03),
    between(-1, 1) * 10 ** between(-7, -4.5),
    10 ** between(-6, -4),
  ];
  const kerr = (m: number, chi: number, x: number): PlantedHole => ({
    area: 8 * Math.PI * m * m * (1 + Math.sqrt(1 - chi * chi)),
    spin: chi * m * m,
    center: [0.13 + x, -0.21, 0.07],
    error,
  });
  const histories = plantedSeries(times, (time) => {
    if (time < birth) {
      return isMerger
        ? [kerr(0.45 * mass, 0.1, 0.3 * mass), kerr(0.3 * mass, 0.3, -0.45 * mass)]
        : [];
    }
    const age = (time - birth) / mass;
    const factor = (sign: number): number =>
      1 + sign * late * Math.exp(-age / 5.5) + drift * age + wobble * Math.sin(0.4 * age + sign) +
      error * between(-0.4, 0.4);
    return [kerr(mass * factor(-1), spin * factor(1), 0)];
  }, least);
  const searched = times.filter((time) => time < birth).map((time): Searched => ({
    time,
    failures: [{
      status: "shrank-to-a-point",
      center: [0.1, -0.2, 0.1],
      leastExpansion: least(time),
    }],
  }));
  const { mergers, formations, remnant } = summaryOf(histories, [], { searched });
  const name = `seed ${seed} (a slice every ${(step / mass).toPrecision(2)} M)`;
  const isWellSampled = life > 20 * mass + 5 * step;
  return {
    [isMerger ? "a merger's time" : "a formation's time"]: {
      name,
      isWellSampled: true,
      found: against((isMerger ? mergers : formations).at(0)?.time, birth),
    },
    "the remnant's mass": { name, isWellSampled, found: against(remnant?.mass, mass) },
    "the remnant's spin": { name, isWellSampled, found: against(remnant?.dimensionlessSpin, spin) },
  };
}

const OF_ORBITS = [
  "the separation",
  "the orbital frequency",
  "χ_eff",
  "χ_p",
  "the number of orbits",
  "a phase in orbit.csv",
  "a frequency in orbit.csv",
  "a hole's mass",
  "a hole's spin",
  "the mass ratio",
];
const OF_BIRTHS = [
  "a merger's time",
  "a formation's time",
  "the remnant's mass",
  "the remnant's spin",
];

export function orbitCoverageChecks(full: boolean): Check[] {
  return [
    ...coverageChecks("series", OF_ORBITS, full ? 2000 : 500, orbitTrials),
    ...coverageChecks("series", OF_BIRTHS, full ? 2000 : 500, birthTrials),
  ];
}
