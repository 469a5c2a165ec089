/** What a series says as a whole: the holes and their binary, their mergers, and the remnant. */
import type { Quantity } from "../quantity.ts";
import { isInapplicable } from "../measures/measure.ts";
import { type Balance, balanceOf } from "./balance/balance.ts";
import { type Binary, binaryOf } from "./binary/binary.ts";
import { exchangeWarnings, lostWarnings, successorOf } from "./tracking/lost_horizons.ts";
import type { History, TimeSample } from "./history.ts";
import { type Hole, holeAt, massRatioOf, referenceTimeWarnings } from "./binary/holes.ts";
import { birthTime, type LeastExpansion } from "./binary/merger_time.ts";
import {
  type EnergyBalance,
  energyBalanceOf,
  type FirstSlice,
  lateStartWarnings,
} from "./radiated.ts";
import { type Remnant, remnantOf } from "./remnant.ts";
import { type SeriesWarning, warningsOf } from "./series_warnings.ts";

export interface Merger {
  /**
   * The zero of the least expansion. Without one, the middle between the last slice without the common
   * horizon and the first with it.
   */
  time: { value: number; error: number };
  /** The times of those two slices, where the zero dates it more closely. */
  between?: [number, number];
  of: readonly number[];
  into: number;
}

/** The content of `summary.json`. */
export interface Summary extends EnergyBalance {
  format: number;
  holes: Hole[];
  /** The larger mass over the smaller, where there are two holes. */
  massRatio: Quantity | null;
  binary: Binary | null;
  whyNoBinary: string | null;
  mergers: Merger[];
  /** One for each horizon that is on two slices or more. */
  balance: Balance[];
  remnant: Remnant | null;
  whyNoRemnant: string | null;
  warnings: SeriesWarning[];
}

/** The least expansion around exactly these horizons, on as many of the moments as have one in a row. */
function leastExpansions(
  timeSamples: readonly TimeSample[],
  numbers: readonly number[],
): LeastExpansion[] {
  const members = String(numbers.toSorted((a, b) => a - b));
  const found: LeastExpansion[] = [];
  for (const { time, groups } of timeSamples) {
    const group = groups.find(({ horizons }) => String(horizons) === members);
    if (!group) break;
    found.push({ time, value: group.leastExpansion });
  }
  return found;
}

function mergerOf(
  { number, parents, timeSamples }: History,
  histories: readonly History[],
): Merger {
  const after = timeSamples[0].time;
  // The holes were apart as long as all of them were seen as outermost.
  const holes = histories.filter((hole) =>
    parents.includes(hole.number) && hole.timeSamples[0].step < timeSamples[0].step
  );
  const before = Math.min(
    ...holes.map((hole) =>
      hole.timeSamples.findLast(({ time, inner }) => time < after && !inner)?.time ?? after
    ),
  );
  const earlier = holes[0].timeSamples.filter(({ time }) => time <= before).reverse();
  const birth = birthTime(
    leastExpansions(earlier, parents),
    leastExpansions(timeSamples, [number]),
  );
  return {
    ...birth
      ? { time: birth, between: [before, after] }
      : { time: { value: (before + after) / 2, error: (after - before) / 2 } },
    of: parents,
    into: number,
  };
}

/** The horizons that begin on their own: neither around others nor inside one. */
export function holesAmong(surfaces: readonly History[]): History[] {
  return surfaces.filter(({ unstable, parents, timeSamples }) =>
    !unstable && parents.length === 0 && !timeSamples[0].inner
  );
}

export interface Quoting {
  /** When the holes and the binary are quoted; by default on their first slice. */
  referenceTime?: number;
}

/** `emptyTimes` are those of the slices that were analysed, and have no horizon. */
export function summaryOf(
  surfaces: readonly History[],
  emptyTimes: readonly number[] = [],
  { referenceTime, first }: Quoting & { first?: FirstSlice } = {},
): Summary {
  const histories = surfaces.filter(({ unstable }) => !unstable);
  const common = histories.filter(({ parents }) => parents.length > 0);
  const holes = holesAmong(histories);
  const binary = binaryOf(holes, referenceTime);
  const merged = common.filter((history) =>
    histories.filter((hole) => successorOf(hole, histories) === history).length > 1
  );
  const remnant = remnantOf(histories);
  const energy = energyBalanceOf(first, isInapplicable(remnant) ? null : remnant);
  return {
    format: 1,
    holes: holes.map((hole) => holeAt(hole, referenceTime)),
    massRatio: massRatioOf(holes, referenceTime),
    binary: isInapplicable(binary) ? null : binary,
    whyNoBinary: isInapplicable(binary) ? binary.reason : null,
    mergers: merged.map((history) => mergerOf(history, histories)),
    balance: surfaces.flatMap(balanceOf),
    remnant: isInapplicable(remnant) ? null : remnant,
    whyNoRemnant: isInapplicable(remnant) ? remnant.reason : null,
    ...energy,
    warnings: [
      ...lateStartWarnings(energy),
      ...referenceTimeWarnings(holes, referenceTime),
      ...lostWarnings(histories, emptyTimes),
      ...exchangeWarnings(histories),
      ...warningsOf(surfaces),
    ],
  };
}
