/** Seeded binaries at several resolutions, whose error has two terms of either sign. */
import { range } from "../../core/math/arrays.ts";
import { seededRandom } from "../../core/math/random.ts";
import { add, scale, type Vec3 } from "../../core/math/vector.ts";
import type { Run } from "../../core/series/convergence/convergence.ts";
import { type PlantedHole, plantedSeries } from "../planted_series.ts";

export interface PlantedStudy {
  name: string;
  /** From the finest to the coarsest. */
  runs: Run[];
  expectedOrder?: number;
  /** A slice of the finest run, and a time between two of its slices. */
  atSlice: number;
  between: number;
  /** Of the heavier black hole, which is horizon 1. */
  areaAt(time: number): number;
  /** Whether the slices resolve the orbit. */
  isDense: boolean;
  /** The share of the two terms that is left in the difference of the two finest runs. */
  uncancelled: number;
}

/** The ranges of slices to an orbit. An aliased run has one slice to a period of the tide. */
const SAMPLINGS = [
  ["dense", 16, 80],
  ["dense", 16, 80],
  ["uneven", 20, 80],
  ["uneven", 20, 80],
  ["sparse", 2.5, 12],
  ["aliased", 2, 2],
] as const;

const PLANE: readonly Vec3[] = [[0.8, 0.6, 0], [-0.48, 0.64, 0.6]];

/** The area has the relative error a h^p + b h^q, where p is the scheme's order. Both vary in time. */
export function plantedStudy(seed: number, count: number): PlantedStudy {
  const random = seededRandom(seed);
  const between = (low: number, high: number): number => low * (high / low) ** random();
  const oneOf = <T>(items: readonly T[]): T => items[Math.floor(items.length * random())];
  const mass = between(0.01, 100);
  const shares = [0.6, 0.4];
  const separation = mass * between(7, 20);
  const frequency = Math.sqrt(mass / separation ** 3) * between(0.8, 1);
  const period = 2 * Math.PI / frequency;

  const spacings = [mass * between(0.01, 0.05)];
  while (spacings.length < count) spacings.push(spacings[spacings.length - 1] * between(1.15, 1.6));
  const p = oneOf([2, 4, 4, 4, 6, 8]);
  const q = oneOf([1, 2, 2, 3, p + 1, p + 2].filter((order) => order !== p));
  // The coarsest run must stay within what counts as the same system.
  const coarsest = spacings[count - 1] / spacings[0];
  const size = between(1e-6, 1e-3) / coarsest ** Math.max(p, q);
  const terms = [[p, size], [q, size * between(0.03, 30)]].map(([order, factor]) => {
    const [sign, phase] = [oneOf([-1, 1]), 2 * Math.PI * random()];
    return (spacing: number, time: number): number =>
      sign * Math.min(factor, 5e-3 / coarsest ** order) * (spacing / spacings[0]) ** order *
      (1 + 0.5 * Math.sin(0.3 * frequency * time + phase));
  });

  const [tide, growth, phase] = [between(1e-6, 1e-3), between(1e-6, 1e-3), 2 * Math.PI * random()];
  const areaAt = (time: number): number =>
    45 * (shares[0] * mass) ** 2 *
    (1 + tide * Math.cos(2 * frequency * time + phase) + growth * time / period);
  const holesAt = (spacing: number, time: number): PlantedHole[] => {
    const angle = frequency * time;
    const apart = add(scale(PLANE[0], Math.cos(angle)), PLANE[1], Math.sin(angle));
    return shares.map((share, k) => ({
      area: areaAt(time) * (share / shares[0]) ** 2 *
        (1 + terms[0](spacing, time) + terms[1](spacing, time)),
      spin: 0.6 * (share * mass) ** 2,
      axis: [0.36, -0.48, 0.8],
      center: scale(apart, separation * (k === 0 ? shares[1] : -shares[0])),
    }));
  };

  const [sampling, least, most] = oneOf(SAMPLINGS);
  const interval = period / between(least, most);
  const slices = Math.round(between(6, 14));
  const isShared = random() < 0.5;
  const timesOf = (step: number, last: number): number[] =>
    range(0, last).map((k) => step * (k + (sampling === "uneven" && k ? 0.7 * random() : 0)));
  const times = timesOf(interval, slices - 1);
  const runs = spacings.map((spacing, k) => {
    const step = interval * (sampling === "aliased" ? 1 : between(0.8, 1.3));
    const own = k === 0 || isShared ? times : timesOf(step, Math.ceil(slices * interval / step));
    const histories = plantedSeries(own, (time) => holesAt(spacing, time));
    return { name: `run ${k}`, spacing, histories };
  });
  const slice = Math.floor((slices - 1) * random());
  const atSlice = times[slice];
  const [a, b] = terms.map((term) => term(spacings[1], atSlice) - term(spacings[0], atSlice));
  return {
    name: `seed ${seed}, ${count} ${sampling} runs of orders ${p} and ${q}`,
    runs,
    expectedOrder: count === 2 || random() < 0.7 ? p : undefined,
    atSlice,
    between: atSlice + (times[slice + 1] - atSlice) * (0.05 + 0.9 * random()),
    areaAt,
    isDense: least >= 16,
    uncancelled: Math.abs(a + b) / (Math.abs(a) + Math.abs(b)),
  };
}
