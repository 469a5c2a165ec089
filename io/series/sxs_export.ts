/** `Horizons.h5` as the SXS catalogue has it: AhA and AhB are the holes, and AhC their common horizon. */
import { join } from "node:path";
import { valueAt } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { cached } from "../../core/math/memo.ts";
import { writeHdf5 } from "../containers/hdf5/library.ts";
import type { SeriesFolder } from "./folder.ts";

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

export function exportSxs(folder: SeriesFolder): Promise<void> {
  const tracks = new Map<number, { letter: string; tables: number[][][] }>();
  const free = [..."ABDEFGHIJKLMNOPQRSTUVWXYZ"], forCommon = ["C"];
  for (const { result, horizons } of folder.stepsOfHoles()) {
    for (const { number, common, horizon } of horizons) {
      const rows = Object.values(TABLES).map((of) => [result?.time ?? NaN, ...of(horizon)]);
      // The sxs package refuses the whole file for one NaN, and wants the same times in each table.
      if (!rows.flat().every(Number.isFinite)) continue;
      const { tables } = cached(tracks, number, () => ({
        letter: (common ? forCommon.pop() : undefined) ?? free.shift() ?? String(number),
        tables: rows.map(() => []),
      }));
      rows.forEach((row, t) => tables[t].push(row));
    }
  }
  return writeHdf5(join(folder.path, SXS_FILE), (file) => {
    for (const { letter, tables } of tracks.values()) {
      const group = file.create_group(`Ah${letter}.dir`);
      Object.keys(TABLES).forEach((name, t) => {
        const rows = tables[t], width = rows[0].length;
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
