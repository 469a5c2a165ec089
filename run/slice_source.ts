/** What a slice's result records of its data, and whether the input still holds those data. */
import { shapeOf } from "../core/analysis/analyze.ts";
import type { Analysis } from "../core/analysis/result.ts";
import { InputError, orMistake } from "../core/errors.ts";
import { valuesOf } from "../core/grid/patch.ts";
import type { Slice } from "../core/slice/slice.ts";
import { gaussGrid } from "../core/sphere/grid.ts";
import { positionsOf } from "../core/surface/shape.ts";
import type { Catalog, LoadedSlice, ReadOptions } from "../io/catalog/catalog.ts";
import type { SavedIteration } from "../io/catalog/choice.ts";
import { digestOf, fingerprintOf } from "../io/catalog/same_data.ts";
import { patchesOf } from "../io/grids/stored_grids.ts";
import type { FinishedSlice } from "../io/store/folder.ts";
import type { Confirmations, Source } from "../io/store/source.ts";

/**
 * What has become of the data of a finished slice:
 * - `same`: they are there as they were;
 * - `deleted`: they are gone, though some variables or a lesser copy may be left;
 * - `unreadable`: their files have changed, and cannot be read yet;
 * - `renewed`: they were completed, or a later restart has written them;
 * - `changed`: they are other data, for no reason that the files show.
 */
export type Fate = "same" | "deleted" | "unreadable" | "renewed" | "changed";

/** Each point takes in a whole stencil, so a few dozen cover much of a surface. */
const PROBES = gaussGrid(6);

/** The fingerprint samples few boxes. This looks where the numbers of the result came from. */
function fieldsOn(slice: Slice, { horizons, failures }: Analysis): string {
  const shapes = [...horizons, ...failures].map(({ surface }) => surface)
    .filter(({ center, radius }) => [...center, ...radius].every(Number.isFinite)).map(shapeOf);
  return digestOf(shapes.map((shape) => {
    const values = orMistake(() => slice.sample(positionsOf(shape, PROBES), "values"));
    if (values instanceof InputError) return "none";
    // Single precision hides the round-off of another machine.
    return new Int32Array(new Float32Array(valuesOf(values)).buffer);
  }));
}

function finestLevelOf(loaded: LoadedSlice): number {
  return patchesOf(loaded).reduce((finest, { level }) => Math.max(finest, level), -1);
}

export function sourceOf(catalog: Catalog, loaded: LoadedSlice, analysis: Analysis): Source {
  const saved = catalog.saved(loaded.iteration);
  const fingerprint = fingerprintOf(loaded);
  return {
    restart: saved.restart,
    isCheckpoint: saved.isCheckpoint,
    digest: fingerprint,
    fingerprint,
    fields: fieldsOn(loaded.slice, analysis),
    stamps: saved.stamps(),
    finestLevel: finestLevelOf(loaded),
    inferred: saved.inferred,
    datasets: loaded.iteration === catalog.iterations.at(-1) ? saved.size() : undefined,
  };
}

/** Version 0.1.0 also hashed what it took the data to mean, which its result still tells. */
function hasOldDigest({ source, settings }: FinishedSlice, loaded: LoadedSlice): boolean {
  const excerpt = loaded.excerpt();
  return [settings.symmetry, loaded.symmetries.map(({ name }) => name)].some((symmetry) =>
    digestOf([loaded.time, symmetry, settings.variables, ...excerpt]) === source.digest
  );
}

function fateByData(record: FinishedSlice, loaded: LoadedSlice): Fate {
  const { fingerprint, fields, finestLevel = Infinity } = record.source;
  if (fingerprint === undefined) return hasOldDigest(record, loaded) ? "same" : "changed";
  if (fingerprint === fingerprintOf(loaded)) {
    return fields === fieldsOn(loaded.slice, record) ? "same" : "renewed";
  }
  return finestLevelOf(loaded) > finestLevel ? "renewed" : "changed";
}

/** Whether what served is gone, and only a part of it, an earlier restart or a checkpoint remains. */
function isLeftOver(saved: SavedIteration, source: Source): boolean {
  if (saved.lacking > 0 || (saved.restart >= 0 && saved.restart < source.restart)) return true;
  return saved.isCheckpoint && source.isCheckpoint === false && saved.restart <= source.restart;
}

/** For a slice whose iteration the catalog has. Data are read only where the files have changed. */
export function fateOf(
  record: FinishedSlice,
  catalog: Catalog,
  { options, confirmed }: { options: ReadOptions; confirmed: Confirmations },
): Fate {
  const { iteration, source } = record;
  const saved = catalog.saved(iteration);
  const stamps = saved.stamps();
  if (source.inferred?.isGuessed && !saved.inferred?.isGuessed) return "renewed";
  if (stamps.every((stamp) => source.stamps?.includes(stamp))) return "same";
  if (isLeftOver(saved, source)) return "deleted";
  const key = digestOf([iteration, JSON.stringify(source), stamps]);
  if (confirmed.has(key)) return "same";
  const fate = orMistake(() => {
    const fate = fateByData(record, catalog.load(iteration, options));
    if (source.datasets !== undefined && saved.size() > source.datasets) return "renewed";
    const isOfLaterRestart = source.restart >= 0 && saved.restart > source.restart;
    return fate === "changed" && isOfLaterRestart ? "renewed" : fate;
  });
  if (fate === "same") confirmed.add(key);
  return fate instanceof InputError ? "unreadable" : fate;
}
