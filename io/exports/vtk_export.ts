/** Each surface as legacy VTK polygons, with an index from which ParaView takes the times. */
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { surfaceFields, surfaceMesh } from "../../core/analysis/surface_mesh.ts";
import { cached } from "../../core/math/memo.ts";
import { formatJson, writeLines, writeText } from "../atomic_write.ts";
import type { SeriesFolder } from "../store/folder.ts";

const BANDS = 32;

function* polyData(horizon: HorizonResult, title: string): Generator<string> {
  const { directions, points, faces } = surfaceMesh(horizon.surface, BANDS);
  yield `# vtk DataFile Version 3.0\n${title}\nASCII\nDATASET POLYDATA\nPOINTS ${points.length} double`;
  yield* points.map((point) => point.map((x) => x.toPrecision(10)).join(" "));
  yield `POLYGONS ${faces.length} ${faces.length + faces.flat().length}`;
  yield* faces.map((face) => `${face.length} ${face.join(" ")}`);
  yield `POINT_DATA ${points.length}`;
  for (const { name, field } of surfaceFields(horizon)) {
    yield `SCALARS ${name} double 1\nLOOKUP_TABLE default`;
    yield* directions.map((n) => field(n).toPrecision(6));
  }
}

export const VTK_FOLDER = "vtk";
const OWN_FILE = /^(ah|unstable)\d+(_\d{9,}\.vtk|\.vtk\.series)$/;

/** A slice that is done again, or a new one, can give a surface another number. */
function removeOutdated(path: string, current: ReadonlySet<string>): void {
  for (const name of existsSync(path) ? readdirSync(path) : []) {
    if (OWN_FILE.test(name) && !current.has(name)) rmSync(join(path, name), { force: true });
  }
}

export function exportVtk(folder: SeriesFolder): void {
  const indexes = new Map<string, { name: string; time?: number }[]>();
  for (const { iteration, result, horizons } of folder.steps()) {
    for (const { number, horizon } of horizons) {
      const stem = `${horizon.unstable ? "unstable" : "ah"}${number}`;
      const name = `${stem}_${String(iteration).padStart(9, "0")}.vtk`;
      writeLines(
        join(folder.path, VTK_FOLDER, name),
        polyData(
          horizon,
          `${horizon.unstable ? "Unstable surface" : "Horizon"} ${number} at t = ${result?.time}`,
        ),
      );
      cached(indexes, stem, () => []).push({ name, time: result?.time });
    }
  }
  for (const [stem, files] of indexes) {
    writeText(
      join(folder.path, VTK_FOLDER, `${stem}.vtk.series`),
      formatJson({ "file-series-version": "1.0", files }),
    );
  }
  const current = [...indexes].flatMap((
    [stem, files],
  ) => [`${stem}.vtk.series`, ...files.map(({ name }) => name)]);
  removeOutdated(join(folder.path, VTK_FOLDER), new Set(current));
}
