/** Seeded slices whose ADM energy, momentum and angular momentum are known exactly. */
import type { DataSlice } from "../core/data/data_slice.ts";
import { seededRandom } from "../core/math/random.ts";
import { scale, type Vec3 } from "../core/math/vector.ts";
import { asData } from "../core/plain/plain_slice.ts";
import { HOLE, randomDirection } from "./cases.ts";
import {
  boostedKerr,
  inShell,
  type KnownTotals,
  offCenter,
  onLevels,
  onShells,
  remapped,
} from "./adm_cases.ts";

export interface PlantedSlice {
  known: KnownTotals;
  slice: DataSlice;
  /** The fields fall as 1/r, and the data reach far beyond the black hole and any matter. */
  isWellSampled: boolean;
}

const KINDS = ["boosted", "rescaled", "matter", "boosted", "rescaled", "slow"] as const;

/** Matter needs data with an edge. The remapped formulas are costly to put on a grid. */
const WITHOUT_GRID = { boosted: 0.4, rescaled: 0.75, slow: 0.75, matter: 0 };

export function plantedSlice(seed: number): PlantedSlice {
  const random = seededRandom(seed);
  const between = (low: number, high: number): number => low * (high / low) ** random();
  const signed = (low: number, high: number): number =>
    (random() < 0.5 ? -1 : 1) * between(low, high);
  const vector = (low: number, high: number): Vec3 =>
    scale(randomDirection(random), between(low, high));
  const { mass } = HOLE;
  const kind = KINDS[seed % KINDS.length];
  const reach = mass * between(15, 300);
  const boost = vector(0.02, 0.6);
  const factor = kind === "rescaled" ? (1 + between(1e-4, 1)) ** Math.sign(signed(1, 1)) : 1;
  const isStretched = kind === "rescaled" && random() < 0.2;
  const centered = {
    boosted: () => boostedKerr(boost),
    rescaled: () =>
      remapped(boost, { factor, decay: 0, stretch: isStretched ? signed(1e-6, 1e-2) : 0 }),
    slow: () =>
      remapped(boost, {
        decay: random() < 0.25 ? 0.5 : between(0.5, 1),
        delay: random() < 0.7 ? signed(0.01, 1) : 0,
        stretch: random() < 0.7 ? signed(0.01, 0.5) : 0,
      }),
    matter: () => {
      const radius = reach * (random() < 0.6 ? between(0.8, 0.93) : between(0.2, 0.8));
      return inShell(
        { mass: mass * between(1e-4, 0.2), radius, width: radius * between(0.02, 0.05) },
        { spin: vector(0.05, 1), momentum: vector(0.02, 0.5) },
      );
    },
  }[kind]();
  const known = offCenter(centered, vector(0.01, 0.5 * mass / factor));

  const isRegular = kind !== "slow" && kind !== "matter" && !isStretched;
  const store = random();
  const { values } = known;
  if (!values || store < WITHOUT_GRID[kind]) {
    return { known, slice: asData(known.slice), isWellSampled: isRegular };
  }
  const isSingle = random() < 0.3;
  const cells = 2 * Math.round(between(16, 32));
  const points = Math.round(between(10, 14));
  const isOnElements = kind !== "matter" && store > 0.85;
  const how = isOnElements ? `${points} points` : `${cells} cells${isSingle ? ", single" : ""}`;
  return {
    known: { ...known, name: `${known.name}, ${how} to ${reach.toFixed(0)}` },
    slice: isOnElements
      ? onShells(values, { reach, points })
      : onLevels(values, { reach, cells, isSingle }),
    isWellSampled: isRegular && factor * reach > 15 * mass,
  };
}
