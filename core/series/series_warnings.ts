/** The warnings of a whole series, each with its horizons and times. */
import { type Notice, type WarningCode, type WarningKind, WARNINGS } from "../warnings.ts";
import {
  capitalized,
  describeTimes,
  formatTime,
  type History,
  type TimeSample,
} from "./history.ts";
import { ROUGH_AREA } from "./tracking/merging.ts";
import { AXIS_JUMP, axisEpochs, FRAME_JUMP, frameEpochs, turnBetween } from "./orientation.ts";

export interface SeriesWarning extends Notice {
  /** For `area-decreases`: the fall, as a share of the area. */
  amount?: number;
}

/** The area of an outermost horizon never falls, unless the energy density is negative. */
function areaLawWarning(history: History): SeriesWarning[] {
  const timeSamples = history.timeSamples.filter(({ inner, warnings }) =>
    !inner && !warnings.includes("not-marginal")
  );
  const areas = history.values("area", timeSamples);
  const errors = history.errors("area", timeSamples, NaN).map((error, k) =>
    error >= 0 ? error : ROUGH_AREA * areas[k]
  );
  let peak = 0;
  let worst = { excess: 0, from: 0, to: 0 };
  areas.forEach((area, k) => {
    const excess = areas[peak] - errors[peak] - (area + errors[k]);
    if (excess > worst.excess) worst = { excess, from: peak, to: k };
    if (area - errors[k] > areas[peak] - errors[peak]) peak = k;
  });
  if (worst.excess === 0) return [];
  const amount = 1 - areas[worst.to] / areas[worst.from];
  const [from, to] = [worst.from, worst.to].map((k) => formatTime(timeSamples[k].time));
  const message = `The area of horizon ${history.number} falls by ` +
    `${Number((100 * amount).toPrecision(2))}% from t = ${from} to ${to}`;
  return [{ code: "area-decreases", kind: "doubt", horizon: history.number, amount, message }];
}

/** The slices on which an epoch begins. */
function changesOf({ timeSamples }: History, epochs: readonly number[]): TimeSample[] {
  return timeSamples.filter((_, k) => k > 0 && epochs[k] !== epochs[k - 1]);
}

function frameWarning(history: History): SeriesWarning[] {
  const jumps = changesOf(history, frameEpochs(history.timeSamples));
  const frames = history.timeSamples.flatMap(({ frame }) => frame ? [frame] : []);
  const turn = frames.reduce((most, frame) => Math.max(most, turnBetween(frames[0], frame)), 0);
  if (jumps.length === 0 && turn < FRAME_JUMP) return [];
  const how = jumps.length > 0
    ? `jump at ${describeTimes(jumps)}`
    : `turn with its spin, by up to ${Math.round(turn)}°`;
  return [{
    code: "frame-turns",
    kind: jumps.length > 0 ? "doubt" : "physics",
    horizon: history.number,
    message: `The axes of the general multipoles of ${history.name} ${how}. To compare I_lm and ` +
      "L_lm between times, run the series with --frame coordinates",
  }];
}

function axisWarning(history: History): SeriesWarning[] {
  const jumps = changesOf(history, axisEpochs(history.timeSamples, "line"));
  const reversals = changesOf(history, axisEpochs(history.timeSamples, "arrow"))
    .filter((timeSample) => !jumps.includes(timeSample));
  const events = [
    ...jumps.length > 0
      ? [`turns by over ${AXIS_JUMP}° in one step at ${describeTimes(jumps)}`]
      : [],
    ...reversals.length > 0 ? [`is reversed at ${describeTimes(reversals)}`] : [],
  ];
  if (events.length === 0) return [];
  const message = `The symmetry axis of ${history.name} ${events.join(", and ")}`;
  return [{ code: "axis-changes", kind: "physics", horizon: history.number, message }];
}

export function warningsOf(histories: readonly History[]): SeriesWarning[] {
  const listed = (kind: WarningKind): SeriesWarning[] =>
    (Object.keys(WARNINGS) as WarningCode[]).flatMap((code) => {
      if (WARNINGS[code].kind !== kind) return [];
      const places = histories.flatMap(({ name, timeSamples, unstable, last }) => {
        // What --unstable asked for is unstable and inside a horizon by its nature.
        if (unstable && last.inner && ["unstable", "inner-horizon"].includes(code)) return [];
        const marked = timeSamples.filter(({ warnings }) => warnings.includes(code));
        return marked.length > 0 ? `${name} at ${describeTimes(marked)}` : [];
      });
      const message = `${capitalized(places.join("; "))}. ${WARNINGS[code].inSeries}`;
      return places.length > 0 ? [{ code, kind, message }] : [];
    });
  // The last horizon is the one that gets quoted, so it comes first.
  const falls = histories.filter(({ unstable }) => !unstable).reverse().flatMap(areaLawWarning);
  if (falls.length > 0) {
    falls[0].message += ". An area cannot decrease in general relativity with positive energy. " +
      "So this is numerical error, unless the run has negative energy or modified gravity";
  }
  const turns = histories.flatMap(axisWarning);
  if (turns.length > 0) {
    turns[0].message += ". The axisymmetric multipoles jump there, so use the general ones";
  }
  return [
    ...falls,
    ...listed("doubt"),
    ...histories.flatMap(frameWarning),
    ...listed("physics"),
    ...turns,
  ];
}
