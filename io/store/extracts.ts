/** The files in which a series keeps the data around its horizons. */
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError, orNone } from "../../core/errors.ts";
import { candidatesIn } from "../../core/finder/all_horizons.ts";
import { buildLevels } from "../../core/grid/hierarchy.ts";
import type { Patch } from "../../core/grid/patch.ts";
import type { Cutouts } from "../../core/grid/surroundings.ts";
import { range } from "../../core/math/arrays.ts";
import { vec3 } from "../../core/math/vector.ts";
import { boxOfSize, covers } from "../../core/slice/box.ts";
import { type FieldName, namesOf } from "../../core/slice/fields.ts";
import type { Box } from "../../core/slice/slice.ts";
import { type Shape, sphereShape } from "../../core/surface/shape.ts";
import { finalNameOf, requireReplaceable } from "../atomic_write.ts";
import { type LoadedSlice, withCatalog } from "../catalog/catalog.ts";
import type { Snapshot } from "../codes/code.ts";
import { isGenerated, writeExtract } from "../codes/table.ts";
import { EXTRACTS } from "../listing.ts";
import { fileError } from "../text.ts";

/** In milliseconds. No job that is still alive leaves an extract untouched for so long. */
const ABANDONED_AFTER = 3_600_000;

/**
 * Removes the temporary files of killed jobs. Other jobs may be writing theirs, so a file goes only
 * if its slice `isDone` without it, or if it is old.
 */
export function clearTemporaries(series: string, isDone: (iteration: number) => boolean): void {
  const folder = join(series, EXTRACTS);
  try {
    for (const name of existsSync(folder) ? readdirSync(folder) : []) {
      const iteration = /^(\d+)\.h5$/.exec(finalNameOf(name) ?? "")?.[1];
      const path = join(folder, name);
      const stats = iteration && statSync(path, { throwIfNoEntry: false });
      if (!stats) continue;
      const isAbandoned = Date.now() - stats.mtimeMs > ABANDONED_AFTER;
      if (isAbandoned || isDone(Number(iteration))) rmSync(path, { force: true });
    }
  } catch (error) {
    throw error instanceof InputError ? error : fileError("write", folder, error);
  }
}

export function requireExtractable(loaded: LoadedSlice): NonNullable<LoadedSlice["cutOut"]> {
  if (loaded.cutOut) return loaded.cutOut;
  throw new InputError(
    `Cannot use --extract: the data (${loaded.description}) lie on spectral elements, as SpECTRE's ` +
      "do, and a slice file contains only Cartesian grids. Keep the volume files",
  );
}

export function requireOwn(path: string): Promise<void> {
  return requireReplaceable(path, "extract of this series", () => isGenerated(path));
}

/** Opens an extract for one piece of work. There is none without a path, or if it cannot be opened. */
export function withExtract<T>(
  path: string | undefined,
  use: (extract?: Snapshot) => T,
): Promise<T> {
  return withCatalog(
    path ? [path] : [],
    (catalog) => use(orNone(() => [catalog.saved(catalog.firstIteration).read({})]).at(0)),
  );
}
/** A small sphere at each place where a black hole may be, whether or not one was found there. */
export function candidateSpheres({ slice }: LoadedSlice): Shape[] {
  const { holes } = candidatesIn(slice, slice.bounds as Box);
  return holes.map(({ position, spacing }) => sphereShape(position, spacing));
}

/** Whether an extract has the data around all the candidates of its input. */
export function holdsCandidates(extract: Snapshot, loaded: LoadedSlice): boolean {
  const wanted = requireExtractable(loaded)(candidateSpheres(loaded)).cutouts;
  const levels = buildLevels(extract.patches, 12);
  return wanted.every(({ level, origin, size }) => {
    const own = levels.find(({ number }) => number === level);
    return own &&
      covers(own.regions.any, boxOfSize(size, vec3((i) => Math.round(own.indexOf(origin)[i]))));
  });
}

export interface Contents {
  /** The data around these are kept; without them, all. */
  surfaces?: readonly Shape[];
  horizons: readonly Shape[];
  warnings: readonly string[];
}

/** Gives the boxes that it wrote. */
export async function writeAround(
  path: string,
  loaded: LoadedSlice,
  { surfaces, horizons, warnings }: Contents,
): Promise<Cutouts> {
  const {
    time,
    iteration,
    precision,
    symmetries,
    description,
    causeOfJumps,
    slice: { cell = [] },
  } = loaded;
  const { cutouts, fields, ...reading } = requireExtractable(loaded)(surfaces);
  const notes = { description, ...reading, cell, warnings, causeOfJumps, horizons };
  const isCounted = loaded.version?.isCounted;
  await writeExtract(path, {
    time,
    iteration,
    isCounted,
    precision,
    cutouts,
    fields,
    symmetries,
    notes,
  });
  return { cutouts, fields };
}

/** Throws unless every value that was written is read again. `name` is the file's final one. */
export function requireCopy(copy: LoadedSlice, written: Cutouts, name: string): void {
  const rounded = copy.precision === "single" ? Math.fround : Number;
  const isCopied = (cutouts: readonly Patch[] = [], patches: readonly Patch[] = []): boolean =>
    patches.length === cutouts.length && cutouts.every((cutout, k) => {
      const [nx, ny, nz] = cutout.size;
      return range(0, nz - 1).every((z) => {
        const plane = boxOfSize([nx, ny, 1], [0, 0, z]);
        const read = patches[k].read(plane, 1);
        return cutout.read(plane, 1).every((value, at) => Object.is(rounded(value), read[at]));
      });
    });
  const hasField = (field: FieldName): boolean =>
    isCopied(written.fields[field], copy.fields?.[field]?.());
  if (isCopied(written.cutouts, copy.patches) && namesOf(written.fields).every(hasField)) return;
  throw new InputError(
    `Cannot write ${name}: it does not read back as it was written. The disk is full or failing, ` +
      "or the input has changed meanwhile",
  );
}
