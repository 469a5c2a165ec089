/** One horizon through time, in a form small enough to hold for a long run. */
import { quantitiesOf } from "../analysis/paths.ts";
import type { Analysis, GroupRecord, HorizonResult } from "../analysis/result.ts";
import type { Quantity } from "../quantity.ts";
import { cached } from "../math/memo.ts";
import type { Vec3 } from "../math/vector.ts";
import type { WarningCode } from "../warnings.ts";
import type { Cell } from "../slice/periodic_cell.ts";
import { type Orientation, orientationOf } from "./orientation.ts";
import type { TimedValue } from "./polynomials.ts";
import type { NumberedHorizon } from "./tracking/tracking.ts";

/** A horizon on one slice. */
export interface TimeSample
  extends
    Pick<HorizonResult, "center" | "velocity" | "spinVector" | "vectorErrors" | "inner">,
    Orientation {
  time: number;
  /** The slice's place in the series; a jump of it is a gap. */
  step: number;
  /** The center, continued through the faces of a periodic domain. */
  place: Vec3;
  /** True when it would have fitted another number nearly as well. */
  ambiguous: boolean;
  spacing?: number;
  warnings: WarningCode[];
  /** The families of surfaces around it, with their horizons by number, in ascending order. */
  groups: GroupRecord[];
  /** The value and the error of each quantity in turn, NaN where there is none. */
  numbers: Float64Array;
}

export class History {
  readonly number: number;
  /** The horizons around which it formed. */
  readonly parents: readonly number[];
  /** True for an unstable surface, which is no hole. */
  readonly unstable: boolean;
  /** The periodic cell of its data. */
  readonly cell: Cell;
  readonly timeSamples: TimeSample[] = [];
  /** Its whole result on its last slice. */
  last: HorizonResult;
  readonly #places = new Map<string, number>();

  constructor({ number, parents, horizon }: NumberedHorizon, cell: Cell = []) {
    this.cell = cell;
    this.number = number;
    this.parents = parents;
    this.unstable = horizon.unstable ?? false;
    this.last = horizon;
  }

  add(step: number, time: number, numbered: NumberedHorizon, groups: GroupRecord[]): void {
    const { horizon, place, ambiguous } = numbered;
    const { center, velocity, spinVector, vectorErrors, inner, resolution: { spacing } } = horizon;
    const quantities = quantitiesOf(horizon);
    const places = quantities.map(([path]) => cached(this.#places, path, () => this.#places.size));
    const numbers = new Float64Array(2 * this.#places.size).fill(NaN);
    quantities.forEach(([, quantity], k) => {
      if (quantity.value === null) return;
      numbers.set([quantity.value, quantity.error ?? NaN], 2 * places[k]);
    });
    const warnings = horizon.warnings.map(({ code }) => code);
    const vectors = {
      center,
      place,
      velocity,
      spinVector,
      vectorErrors,
      ...orientationOf(horizon),
    };
    const marks = { inner, ambiguous, warnings };
    this.timeSamples.push({ time, step, ...vectors, ...marks, spacing, groups, numbers });
    this.last = horizon;
  }

  /** What to call it within a sentence. */
  get name(): string {
    return `${this.unstable ? "unstable surface" : "horizon"} ${this.number}`;
  }

  get paths(): string[] {
    return [...this.#places.keys()];
  }

  get times(): number[] {
    return this.timeSamples.map(({ time }) => time);
  }

  values(path: string, timeSamples: readonly TimeSample[] = this.timeSamples): number[] {
    const place = this.#places.get(path) ?? Infinity;
    return timeSamples.map(({ numbers }) => numbers[2 * place] ?? NaN);
  }

  /** The errors of the analysis; `unknown` stands in where there is none. */
  errors(
    path: string,
    timeSamples: readonly TimeSample[] = this.timeSamples,
    unknown = 0,
  ): number[] {
    const place = this.#places.get(path) ?? Infinity;
    return timeSamples.map(({ numbers }) =>
      numbers[2 * place + 1] >= 0 ? numbers[2 * place + 1] : unknown
    );
  }

  /** The slices that have a value. */
  timed(path: string, timeSamples: readonly TimeSample[] = this.timeSamples): TimedValue[] {
    const errors = this.errors(path, timeSamples, NaN);
    return this.values(path, timeSamples).flatMap((value, k) =>
      Number.isNaN(value) ? [] : { time: timeSamples[k].time, value: [value], error: errors[k] }
    );
  }

  quantity(path: string, timeSample: TimeSample): Quantity {
    const [value] = this.values(path, [timeSample]);
    const [error] = this.errors(path, [timeSample], NaN);
    if (Number.isNaN(value)) return { value: null, reason: "it has no value on that slice" };
    return { value, error: Number.isNaN(error) ? null : error };
  }
}

/** Adds the horizons of the next slice to their histories, which are kept by number. */
export function record(
  histories: Map<number, History>,
  { step, time }: Pick<TimeSample, "step" | "time">,
  horizons: readonly NumberedHorizon[],
  analysis?: Pick<Analysis, "horizons" | "groups"> & { settings?: { periodicCell?: Cell } },
): void {
  const numberAt = (index: number): number =>
    horizons.find(({ horizon }) => horizon === analysis?.horizons[index])?.number ?? NaN;
  const groups = (analysis?.groups ?? []).map((group) => ({
    ...group,
    horizons: group.horizons.map(numberAt).sort((a, b) => a - b),
  }));
  for (const numbered of horizons) {
    const own = groups.filter((group) => group.horizons.includes(numbered.number));
    cached(
      histories,
      numbered.number,
      () => new History(numbered, analysis?.settings?.periodicCell),
    ).add(step, time, numbered, own);
  }
}

/** Splits a list wherever an item does not continue the one before. */
export function runsOf<T>(items: readonly T[], continues: (before: T, item: T) => boolean): T[][] {
  const runs: T[][] = [];
  items.forEach((item, k) => {
    if (k > 0 && continues(items[k - 1], item)) runs[runs.length - 1].push(item);
    else runs.push([item]);
  });
  return runs;
}

/** The runs of moments on slices that follow one another. */
export function unbroken(timeSamples: readonly TimeSample[]): TimeSample[][] {
  return runsOf(timeSamples, (before, timeSample) => timeSample.step === before.step + 1);
}

export function capitalized(text: string): string {
  return text.replace(/^./, (letter) => letter.toUpperCase());
}

/** A time without the round-off of its sum of steps. */
export function formatTime(time: number): string {
  return String(Number(time.toPrecision(8)));
}

const MOST_SPANS = 4;

/** Such as "t = 0 to 5.25, 21". */
export function describeTimes(timeSamples: readonly TimeSample[]): string {
  const spans = unbroken(timeSamples).map((run) =>
    [...new Set([run[0], run[run.length - 1]])].map(({ time }) => formatTime(time)).join(" to ")
  );
  const shown = spans.length > MOST_SPANS ? [...spans.slice(0, 2), "…", spans.at(-1)] : spans;
  return `t = ${shown.join(", ")}`;
}
