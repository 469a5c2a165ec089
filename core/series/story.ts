/** What a series says as a whole: the holes as they begin, their mergers, and the remnant. */
import type { Quantity } from "../analysis/result.ts";
import type { Vec3 } from "../math/vector.ts";
import { isInapplicable } from "../measures/measure.ts";
import { exchangeWarnings, firstBeside, lostWarnings, successorOf } from "./fates.ts";
import type { History, Moment } from "./history.ts";
import { birthTime, type LeastExpansion } from "./merger_time.ts";
import { type Remnant, remnantOf } from "./remnant.ts";
import { type SeriesWarning, warningsOf } from "./series_warnings.ts";

/** A hole on its first slice, with the errors of the analysis. */
export interface Hole {
  horizon: number;
  time: number;
  mass: Quantity;
  dimensionlessSpin: Quantity;
  spinVector: Vec3 | null;
  vectorErrors: { spinVector?: number };
}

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
export interface Story {
  format: number;
  holes: Hole[];
  /** The larger mass over the smaller, where there are two holes, on the first slice with both. */
  massRatio: Quantity | null;
  mergers: Merger[];
  remnant: Remnant | null;
  whyNoRemnant: string | null;
  warnings: SeriesWarning[];
}

function holeOf(history: History): Hole {
  const [first] = history.moments;
  return {
    horizon: history.number,
    time: first.time,
    mass: history.quantity("mass", first),
    dimensionlessSpin: history.quantity("dimensionlessSpin", first),
    spinVector: first.spinVector ?? null,
    vectorErrors: { spinVector: first.vectorErrors?.spinVector },
  };
}

function massRatioOf(holes: readonly History[]): Quantity | null {
  if (holes.length !== 2) return null;
  const [a, b] = holes.map((hole, k) => {
    const moment = firstBeside(hole, holes[1 - k]);
    return moment && hole.quantity("mass", moment);
  });
  if (!a || !b || a.value === null || b.value === null) return null;
  const value = Math.max(a.value / b.value, b.value / a.value);
  if (a.error === null || b.error === null) return { value, error: null };
  return { value, error: value * Math.hypot(a.error / a.value, b.error / b.value) };
}

/** The least expansion around exactly these horizons, on as many of the moments as have one in a row. */
function leastExpansions(moments: readonly Moment[], numbers: readonly number[]): LeastExpansion[] {
  const members = String(numbers.toSorted((a, b) => a - b));
  const found: LeastExpansion[] = [];
  for (const { time, groups } of moments) {
    const group = groups.find(({ horizons }) => String(horizons) === members);
    if (!group) break;
    found.push({ time, value: group.leastExpansion });
  }
  return found;
}

function mergerOf({ number, parents, moments }: History, histories: readonly History[]): Merger {
  const after = moments[0].time;
  // The holes were apart as long as all of them were seen as outermost.
  const holes = histories.filter((hole) =>
    parents.includes(hole.number) && hole.moments[0].step < moments[0].step
  );
  const before = Math.min(
    ...holes.map((hole) =>
      hole.moments.findLast(({ time, inner }) => time < after && !inner)?.time ?? after
    ),
  );
  const earlier = holes[0].moments.filter(({ time }) => time <= before).reverse();
  const birth = birthTime(leastExpansions(earlier, parents), leastExpansions(moments, [number]));
  return {
    ...birth
      ? { time: birth, between: [before, after] }
      : { time: { value: (before + after) / 2, error: (after - before) / 2 } },
    of: parents,
    into: number,
  };
}

/** `emptyTimes` are those of the slices that were analysed, and have no horizon. */
export function storyOf(surfaces: readonly History[], emptyTimes: readonly number[] = []): Story {
  const histories = surfaces.filter(({ unstable }) => !unstable);
  const common = histories.filter(({ parents }) => parents.length > 0);
  const holes = histories.filter((history) =>
    !common.includes(history) && !history.moments[0].inner
  );
  const merged = common.filter((history) =>
    histories.filter((hole) => successorOf(hole, histories) === history).length > 1
  );
  const remnant = remnantOf(histories);
  return {
    format: 1,
    holes: holes.map(holeOf),
    massRatio: massRatioOf(holes),
    mergers: merged.map((history) => mergerOf(history, histories)),
    remnant: isInapplicable(remnant) ? null : remnant,
    whyNoRemnant: isInapplicable(remnant) ? remnant.reason : null,
    warnings: [
      ...lostWarnings(histories, emptyTimes),
      ...exchangeWarnings(histories),
      ...warningsOf(surfaces),
    ],
  };
}
