/** What became of each hole, and where the slices do not tell. */
import { describeTimes, formatTime, type History, type TimeSample } from "../history.ts";
import type { SeriesWarning } from "../series_warnings.ts";

export function outermostSamples({ timeSamples }: History): TimeSample[] {
  return timeSamples.filter(({ inner }) => !inner);
}

/** The first moment of one horizon on which both are outermost. */
export function firstBeside(one: History, other: History): TimeSample | undefined {
  const steps = new Set(outermostSamples(other).map(({ step }) => step));
  return outermostSamples(one).find(({ step }) => steps.has(step));
}

/** The common horizon that formed around it, unless it is later found beside that. */
export function successorOf(hole: History, histories: readonly History[]): History | undefined {
  return histories.find((common) =>
    common.parents.includes(hole.number) && !firstBeside(hole, common)
  );
}

/** The slices, from its first on, that show neither a hole nor a horizon around it. */
function absencesOf(
  hole: History,
  histories: readonly History[],
  slices: readonly TimeSample[],
): TimeSample[] {
  const [first] = outermostSamples(hole);
  if (!first) return [];
  const end = successorOf(hole, histories)?.timeSamples[0].step ?? Infinity;
  const found = new Set(hole.timeSamples.map(({ step }) => step));
  return slices.filter(({ step }) => step > first.step && step < end && !found.has(step));
}

/** One moment of each slice that has a horizon. */
function slicesOf(histories: readonly History[]): TimeSample[] {
  const byStep = new Map(
    histories.flatMap(({ timeSamples }) => timeSamples.map((at) => [at.step, at])),
  );
  return [...byStep.values()].sort((a, b) => a.step - b.step);
}

/** The slices that have some horizon, and miss a black hole that was there before. */
export function stepsWithLostHorizon(histories: readonly History[]): Set<number> {
  const slices = slicesOf(histories);
  const absences = histories.flatMap((hole) => absencesOf(hole, histories, slices));
  return new Set(absences.map(({ step }) => step));
}

/** `emptyTimes` are those of the slices that were analysed, and have no horizon. */
export function lostWarnings(
  histories: readonly History[],
  emptyTimes: readonly number[],
): SeriesWarning[] {
  const slices = slicesOf(histories);
  return histories.flatMap((hole) => {
    const { number, timeSamples, last } = hole;
    const { step, time } = timeSamples[timeSamples.length - 1];
    const messages = histories.filter(({ parents }) => parents.includes(number)).flatMap(
      (common) => {
        const beside = firstBeside(hole, common);
        return beside
          ? `Horizon ${number} seemed by the areas to have merged into horizon ${common.number}, but ` +
            `is found beside that at t = ${formatTime(beside.time)}. So it was only missed, and ` +
            `horizon ${common.number} is its former companion`
          : [];
      },
    );
    const absences = absencesOf(hole, histories, slices);
    const isGone = !last.inner && !successorOf(hole, histories) &&
      (absences.some((absence) => absence.step > step) || emptyTimes.some((empty) => empty > time));
    const missed = absences.filter((absence) => !isGone || absence.step < step);
    if (missed.length > 0) {
      messages.push(
        `Horizon ${number} is not found at ${describeTimes(missed)}, and no horizon there ` +
          "accounts for it",
      );
    }
    if (isGone) {
      messages.push(
        `Horizon ${number} is lost after t = ${formatTime(time)}: no later horizon encloses it, ` +
          "or has gained its area. It may have left the saved data, or go on under another number",
      );
    }
    return messages.map((message): SeriesWarning => (
      { code: "horizon-lost", kind: "doubt", horizon: number, message }
    ));
  });
}

/** Where the numbers of like holes are in doubt. */
export function exchangeWarnings(histories: readonly History[]): SeriesWarning[] {
  const unsure = histories.flatMap(({ number, timeSamples }) => {
    const timeSample = timeSamples.find(({ ambiguous }) => ambiguous);
    return timeSample ? [{ number, time: timeSample.time }] : [];
  });
  if (unsure.length === 0) return [];
  const names = unsure.map(({ number }) => number).join(" and ");
  const claim = unsure.length > 1
    ? `The horizons ${names} may have exchanged their numbers`
    : `Horizon ${names} may have been taken for another`;
  const from = formatTime(Math.min(...unsure.map(({ time }) => time)));
  const message = `${claim} at t = ${from} or later: they are alike, and move far between slices`;
  return [{ code: "input", kind: "doubt", message }];
}
