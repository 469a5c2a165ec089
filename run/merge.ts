/** Turns the slices of a series folder into its tables and its ring-down fit. */
import { join } from "node:path";
import type { HorizonResult } from "../core/analysis/result.ts";
import { cached } from "../core/math/memo.ts";
import { type Ringdown, RingdownSignals } from "../core/series/ringdown_summary.ts";
import { formatJson, writeText } from "../io/atomic_write.ts";
import { exportAhFinder } from "../io/series/ahfinder_export.ts";
import { type Gap, writeGapsCsv, writeSeriesCsv } from "../io/series/csv.ts";
import type { SeriesFolder } from "../io/series/folder.ts";
import { exportQlm } from "../io/series/qlm_export.ts";
import { exportSxs } from "../io/series/sxs_export.ts";
import { exportVtk } from "../io/series/vtk_export.ts";

/** Each takes the folder and the number of horizons. */
const EXPORTERS: Record<string, (folder: SeriesFolder, count: number) => void | Promise<void>> = {
  ahfinder: exportAhFinder,
  qlm: exportQlm,
  sxs: exportSxs,
  vtk: exportVtk,
};

export interface TrackSummary {
  number: number;
  slices: number;
  times: [number, number];
  last: HorizonResult;
  /** How many slices gave each warning. */
  warnings: Map<string, number>;
}

export interface SeriesSummary {
  tracks: TrackSummary[];
  gaps: Gap[];
  /** Distinct messages about the input, the numbering, and searches that failed beside a found horizon. */
  notes: string[];
  ringdown: Ringdown;
}

const MAX_NOTES = 10;

export function summarize(folder: SeriesFolder): SeriesSummary {
  const tracks = new Map<number, TrackSummary>(), signals = new Map<number, RingdownSignals>();
  const gaps: Gap[] = [], notes = new Set<string>();
  let remnant: number | undefined, doubt: string | undefined;
  for (const { iteration, result, horizons, gap } of folder.steps()) {
    if (gap) gaps.push({ iteration, time: result?.time, ...gap });
    if (!result) continue;
    const failures = gap
      ? []
      : result.failures.map(({ message }) => `Iteration ${iteration}: ${message}`);
    for (const note of [...result.warnings.map(({ message }) => message), ...failures]) {
      if (notes.size < MAX_NOTES) notes.add(note);
    }
    const unsure = horizons.filter(({ ambiguous }) => ambiguous).map(({ number }) => number);
    if (unsure.length > 0) {
      doubt ??=
        `The horizons ${unsure.join(" and ")} may have exchanged their numbers at iteration ` +
        `${iteration} or later: they are alike, and move far between slices`;
    }
    for (const { number, horizon } of horizons) {
      const track = cached(
        tracks,
        number,
        (): TrackSummary => ({
          number,
          slices: 0,
          times: [result.time, NaN],
          last: horizon,
          warnings: new Map(),
        }),
      );
      track.slices++, track.times[1] = result.time, track.last = horizon;
      for (const { code } of horizon.warnings) {
        track.warnings.set(code, (track.warnings.get(code) ?? 0) + 1);
      }
      cached(signals, number, () => new RingdownSignals()).add(result.time, horizon);
      if (horizon === result.horizons[0]) remnant = number;
    }
  }
  const ringdown = (signals.get(remnant ?? 0) ?? new RingdownSignals()).summary(remnant ?? null);
  return {
    tracks: [...tracks.values()],
    gaps,
    notes: [...doubt ? [doubt] : [], ...notes],
    ringdown,
  };
}

export async function mergeSeries(
  folder: SeriesFolder,
  exports: readonly string[] = [],
): Promise<SeriesSummary> {
  const summary = summarize(folder);
  writeSeriesCsv(folder);
  writeGapsCsv(folder, summary.gaps);
  writeText(join(folder.path, "ringdown.json"), formatJson(summary.ringdown));
  for (const name of new Set(exports)) await EXPORTERS[name](folder, summary.tracks.length);
  return summary;
}
