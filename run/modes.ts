/** The complex modes of one horizon of a series, against time. */
import { InputError } from "../core/errors.ts";
import { range } from "../core/math/arrays.ts";
import { MULTIPOLE_LMAX } from "../core/measures/axisymmetric_multipoles.ts";
import { isInapplicable } from "../core/measures/measure.ts";
import { SHEAR_LMAX } from "../core/measures/shear_modes.ts";
import { pairSamplesOf, rotationAt, stretchesOf } from "../core/series/binary/orbit.ts";
import type { History, TimeSample } from "../core/series/history.ts";
import { type ModeKind, modesOf, remnantFrame } from "../core/series/modes.ts";
import { AXES, type Axes, cross, unit } from "../core/math/vector.ts";
import { remnantOf } from "../core/series/remnant.ts";
import { holesAmong } from "../core/series/summary.ts";
import type { SeriesFolder } from "../io/store/folder.ts";
import { listOf } from "../io/text.ts";
import { readHistories } from "./merge.ts";

type AxesAt = (timeSample: TimeSample) => Axes | undefined;

/** x along n = (x₁ − x₂)/|x₁ − x₂| and z along L̂, on the slices that show both. */
function corotating(histories: readonly History[]): AxesAt {
  const holes = holesAmong(histories);
  if (holes.length !== 2) {
    throw new InputError(
      `Cannot turn with a binary: the series has ${holes.length} holes, not two`,
    );
  }
  const byStep = new Map<number, Axes>();
  for (const stretch of stretchesOf(pairSamplesOf(holes))) {
    stretch.forEach(({ time, direction, timeSamples: [{ step }] }, k) => {
      const normal = rotationAt(stretch, k, time)?.axis?.value;
      const y = normal && unit(cross(normal, direction));
      if (y) byStep.set(step, [direction, y, cross(direction, y)]);
    });
  }
  return ({ step }) => byStep.get(step);
}

const FRAMES: Record<string, (histories: readonly History[]) => AxesAt> = {
  coordinates: () => () => AXES,
  remnant(histories) {
    const remnant = remnantOf(histories.filter(({ unstable }) => !unstable));
    if (isInapplicable(remnant)) {
      throw new InputError(`Cannot use the remnant's frame: ${remnant.reason}`);
    }
    return () => remnantFrame(remnant).axes;
  },
  corotating,
};

const DEGREES: Record<ModeKind, number[]> = {
  I: range(0, MULTIPOLE_LMAX),
  L: range(0, MULTIPOLE_LMAX),
  shear: range(2, SHEAR_LMAX),
};

export interface ModeRequest {
  kind: ModeKind;
  /** It may be left out where the series has one only. */
  horizon?: number | null;
  frame: string;
}

/** On the slices that have both the modes and the frame. */
export function modesAgainstTime(
  folder: SeriesFolder,
  { kind, horizon, frame }: ModeRequest,
): { times: number[]; modes: { l: number; m: number; re: number[]; im: number[] }[] } {
  for (const [word, table] of [[kind, DEGREES], [frame, FRAMES]] as const) {
    if (Object.hasOwn(table, word)) continue;
    throw new InputError(`Cannot use "${word}": expected one of ${Object.keys(table).join(", ")}`);
  }
  const { histories } = readHistories(folder);
  const chosen = histories.filter(({ number }) => number === (horizon ?? number));
  if (chosen.length !== 1) {
    const numbers = listOf(histories.map(({ number }) => number)) || "none";
    throw new InputError(
      `Cannot choose a horizon: pass horizon= with one of the series' numbers, which are ${numbers}`,
    );
  }
  const [history] = chosen;
  const axes = history.timeSamples.map(FRAMES[frame](histories));
  const all = DEGREES[kind].flatMap((l) =>
    modesOf(history, kind, l, (_, k) => axes[k] ?? AXES).values.map((values, k) => ({
      l,
      m: k - l,
      values,
    }))
  );
  const known = axes.flatMap((own, k) => own && !Number.isNaN(all[0].values[k].re) ? k : []);
  if (known.length === 0) {
    const cause = axes.some(Boolean)
      ? "its slices lack them, as under --quick"
      : "no slice of it shows the plane of an orbit";
    throw new InputError(`Cannot give the modes of ${history.name}: ${cause}`);
  }
  return {
    times: known.map((k) => history.timeSamples[k].time),
    modes: all.map(({ l, m, values }) => (
      { l, m, re: known.map((k) => values[k].re), im: known.map((k) => values[k].im) }
    )),
  };
}
