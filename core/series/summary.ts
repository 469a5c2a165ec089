/** What a series says as a whole: the holes and their binary, their mergers, and the remnant. */
import { scale, type Vec3 } from "../math/vector.ts";
import type { Quantity } from "../quantity.ts";
import { isInapplicable } from "../measures/measure.ts";
import { type Balance, balanceOf } from "./balance/balance.ts";
import { type Binary, binaryOf } from "./binary/binary.ts";
import { exchangeWarnings, lostWarnings, successorOf } from "./tracking/lost_horizons.ts";
import type { History } from "./history.ts";
import { type Hole, holeAt, known, massRatioOf, referenceTimeWarnings } from "./binary/holes.ts";
import { type Formation, formationOf, type Merger, mergerOf, type Searched } from "./births.ts";
import {
  type EnergyBalance,
  energyBalanceOf,
  type FirstSlice,
  lateStartWarnings,
} from "./radiated.ts";
import { type Remnant, remnantOf } from "./remnant.ts";
import { type SeriesWarning, warningsOf } from "./series_warnings.ts";

type QuotedRemnant = Remnant & {
  dimensionlessSpinVector?: Vec3;
  vectorErrors: { dimensionlessSpinVector?: number | null };
};

/** M and J drift together, so the length has the error of J/M² itself. A wobble of the axis adds to that. */
function withDimensionlessSpin(remnant: Remnant): QuotedRemnant {
  const { spin, dimensionlessSpin: chi, spinVector, vectorErrors } = remnant;
  if (spin.value === null || chi.value === null) return remnant;
  const factor = chi.value / spin.value || 0;
  const across = Math.max(0, (vectorErrors.spinVector ?? NaN) ** 2 - (spin.error ?? NaN) ** 2);
  return {
    ...remnant,
    dimensionlessSpinVector: scale(spinVector, factor),
    vectorErrors: {
      ...vectorErrors,
      dimensionlessSpinVector: known(Math.hypot(chi.error ?? NaN, factor * Math.sqrt(across))) ??
        null,
    },
  };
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
  /** The horizons that are born of no merger. */
  formations: Formation[];
  /** One for each horizon that is on two slices or more. */
  balance: Balance[];
  remnant: QuotedRemnant | null;
  whyNoRemnant: string | null;
  warnings: SeriesWarning[];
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
  { referenceTime, first, searched = [] }: Quoting & { first?: FirstSlice; searched?: Searched[] } =
    {},
): Summary {
  const histories = surfaces.filter(({ unstable }) => !unstable);
  const common = histories.filter(({ parents }) => parents.length > 0);
  const holes = holesAmong(histories);
  const merged = common.filter((history) =>
    histories.filter((hole) => successorOf(hole, histories) === history).length > 1
  );
  const mergers = merged.map((history) => mergerOf(history, histories));
  const binary = binaryOf(holes, referenceTime, mergers.at(0));
  const remnant = remnantOf(histories);
  const energy = energyBalanceOf(first, isInapplicable(remnant) ? null : remnant);
  return {
    format: 1,
    holes: holes.map((hole) => holeAt(hole, referenceTime, holes)),
    massRatio: massRatioOf(holes, referenceTime),
    binary: isInapplicable(binary) ? null : binary,
    whyNoBinary: isInapplicable(binary) ? binary.reason : null,
    mergers,
    formations: holes.flatMap((hole) => formationOf(hole, histories, searched)),
    balance: surfaces.flatMap(balanceOf),
    remnant: isInapplicable(remnant) ? null : withDimensionlessSpin(remnant),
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
