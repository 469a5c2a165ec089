/** `Horizons.h5` as the SXS catalogue has it: AhA and AhB are the holes, and AhC their common horizon. */
import { join } from "node:path";
import { valueAt } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { cached } from "../../core/math/memo.ts";
import { writeHdf5 } from "../containers/hdf5/library.ts";
import type { SeriesFolder } from "../store/folder.ts";

function spinOf(horizon: HorizonResult): readonly number[] {
  return horizon.spinVector ?? [NaN, NaN, NaN];
}

const TABLES: Record<string, (horizon: HorizonResult) => readonly number[]> = {
  ArealMass: (h) => [valueAt(h, "irreducibleMass")],
  ChristodoulouMass: (h) => [valueAt(h, "mass")],
  CoordCenterInertial: (h) => h.center,
  DimensionfulInertialSpin: spinOf,
  DimensionfulInertialSpinMag: (h) => [valueAt(h, "spin.approximateKilling")],
  chiInertial: (h) => spinOf(h).map((component) => component / valueAt(h, "mass") ** 2),
  chiMagInertial: (h) => [valueAt(h, "dimensionlessSpin")],
};

export const SXS_FILE = "Horizons.h5";

/** One horizon. At each time it has a row for each table. */
interface HorizonRows {
  number: number;
  common: boolean;
  rowsAt: Map<number, number[][]>;
}

function tracksOf(folder: SeriesFolder, first: readonly number[]): HorizonRows[] {
  const tracks = new Map<number, HorizonRows>(
    first.map((number) => [number, { number, common: false, rowsAt: new Map() }]),
  );
  for (const { result, horizons } of folder.stepsOfHoles()) {
    for (const { number, common, horizon } of horizons) {
      const time = result?.time ?? NaN;
      const rows = Object.values(TABLES).map((of) => [time, ...of(horizon)]);
      // The sxs package refuses the whole file for one NaN, and wants the same times in each table.
      if (!rows.flat().every(Number.isFinite)) continue;
      cached(tracks, number, () => ({ number, common, rowsAt: new Map() })).rowsAt.set(time, rows);
    }
  }
  return [...tracks.values()];
}

/**
 * The rows of each letter. The sxs package combines A and B row by row, so they keep only the times
 * that they share, and a horizon that is never seen beside A is not B.
 */
function byLetter(tracks: readonly HorizonRows[]): Map<string, HorizonRows["rowsAt"]> {
  const shared = (own: HorizonRows, other: HorizonRows): HorizonRows["rowsAt"] =>
    new Map([...own.rowsAt].filter(([time]) => other.rowsAt.has(time)));
  const c = tracks.find(({ common }) => common);
  const [a, ...others] = tracks.filter((track) => track !== c);
  const b = others.find((track) => !track.common && shared(track, a).size > 0);
  const letters = new Map<string, HorizonRows["rowsAt"]>();
  if (a) letters.set("A", b ? shared(a, b) : a.rowsAt);
  if (b) letters.set("B", shared(b, a));
  if (c) letters.set("C", c.rowsAt);
  others.filter((track) => track !== b).forEach(({ number, rowsAt }, k) =>
    letters.set("DEFGHIJKLMNOPQRSTUVWXYZ"[k] ?? String(number), rowsAt)
  );
  return letters;
}

/** `objects` are the horizons that are to be A and B. */
export function exportSxs(folder: SeriesFolder, objects: readonly number[] = []): Promise<void> {
  const letters = byLetter(tracksOf(folder, objects));
  return writeHdf5(join(folder.path, SXS_FILE), (file) => {
    for (const [letter, rowsAt] of letters) {
      if (rowsAt.size === 0) continue;
      const group = file.create_group(`Ah${letter}.dir`);
      Object.keys(TABLES).forEach((name, t) => {
        const rows = [...rowsAt.values()].map((tables) => tables[t]);
        const width = rows[0].length;
        group.create_dataset({
          name: `${name}.dat`,
          data: Float64Array.from(rows.flat()),
          shape: [rows.length, width],
        })
          .create_attribute("Legend", [
            "time",
            ...width === 2 ? [name] : [..."xyz"].map((axis) => `${name}_${axis}`),
          ]);
      });
    }
  });
}
