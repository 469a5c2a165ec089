/** Each surface as legacy VTK polygons, with an index from which ParaView takes the times. */
import { join } from "node:path";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { surfaceMesh } from "../../core/analysis/surface_mesh.ts";
import { cached } from "../../core/math/memo.ts";
import { expansion } from "../../core/sphere/harmonics.ts";
import { formatJson, writeLines, writeText } from "../atomic_write.ts";
import type { SeriesFolder } from "./folder.ts";

const BANDS = 32;

function* polyData({ surface, area }: HorizonResult, title: string): Generator<string> {
  const { directions, points, faces } = surfaceMesh(surface, BANDS),
    unit = 4 * Math.PI / (area.value ?? NaN);
  yield `# vtk DataFile Version 3.0\n${title}\nASCII\nDATASET POLYDATA\nPOINTS ${points.length} double`;
  yield* points.map((point) => point.map((x) => x.toPrecision(10)).join(" "));
  yield `POLYGONS ${faces.length} ${faces.length + faces.flat().length}`;
  yield* faces.map((face) => `${face.length} ${face.join(" ")}`);
  // The record holds the dimensionless fields; these have their dimensions again.
  const fields = [["R", surface.ricci, 2 * unit], ["RePsi2", surface.rePsi2, unit], [
    "ImPsi2",
    surface.imPsi2,
    unit,
  ], ["chi", surface.chi, 1]] as const;
  yield `POINT_DATA ${points.length}`;
  for (const [name, coefficients, factor] of fields) {
    if (!coefficients) continue;
    const field = expansion(Float64Array.from(coefficients));
    yield `SCALARS ${name} double 1\nLOOKUP_TABLE default`;
    yield* directions.map((n) => (factor * field(n)).toPrecision(6));
  }
}

export const VTK_FOLDER = "vtk";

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
}
