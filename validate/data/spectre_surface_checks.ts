/** SpECTRE's horizons as given shapes: a surface that it wrote, and a table written after its format. */
import { join } from "node:path";
import { analyze } from "../../core/analysis/analyze.ts";
import { orMistake } from "../../core/errors.ts";
import { extent, largestMagnitude, range } from "../../core/math/arrays.ts";
import { norm, type Vec3, vec3, vectorAt } from "../../core/math/vector.ts";
import { probePoints, radialGap, type Shape } from "../../core/surface/shape.ts";
import { Attributes, type Hdf5File } from "../../io/containers/hdf5/file.ts";
import { Hdf5Reader, prepareFor } from "../../io/containers/hdf5/reader.ts";
import { readShapes } from "../../io/shapes/shape_file.ts";
import { horizonTracks, timesOf } from "../../io/shapes/spectre_horizons.ts";
import { observationsOf } from "../../io/shapes/spectre_points.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { ALL_HOLD, type Check, IN_TOLERANCE, overTolerance, violations } from "../check.ts";

const TIMES = [0, 0.01, 0.02, 0.03];

function reading<T>(path: string, read: (file: Hdf5File) => T): Promise<T> {
  const hdf5 = new Hdf5Reader();
  return prepareFor([path]).then(() => hdf5.with(path, read)).finally(() => hdf5.close());
}

function firstPoints(file: Hdf5File): Vec3[] {
  const group = observationsOf(file, "/AhA.vol").find(({ time }) => time === 0)?.group;
  const axes = ["x", "y", "z"].map((axis) => file.numbers(`${group}/InertialCoordinates_${axis}`));
  return axes[0].map((_, p) => vec3((i) => axes[i][p]));
}

function largestGap(shape: Shape, exact: Shape): number {
  const points = probePoints(shape);
  const gap = radialGap(exact);
  return largestMagnitude(range(0, points.length / 3 - 1).map((p) => gap(vectorAt(points, p))));
}

export function spectreSurfaceChecks(folder: string): Check[] {
  const surfaces = join(folder, "public", "SurfaceTestData.h5");
  const tables = join(folder, "public", "DatTestData.h5");
  const hole = (): ReturnType<typeof kerr> => kerr({ mass: 1, spin: 0.2, axis: [0, 0, 1] });
  return [{
    name: "data: SpECTRE's horizons, its own files hold what their source says",
    ...ALL_HOLD,
    why: "the values were read with h5py",
    async measure() {
      const points = await reading(surfaces, firstPoints);
      const tracks = horizonTracks(surfaces);
      const memory = "/Group0/MemoryData.dat";
      return violations({
        "13 × 25 points": points.length === 13 * 25,
        "the radii": String(extent(points.map(norm)).map((r) => r.toFixed(10))) ===
          "1.9801098771,1.9898725140",
        "four times": String(timesOf(tracks)) === String(TIMES),
        ...await reading(tables, (file) => ({
          "2 × 8 time steps": String(file.info("/TimeSteps2.dat").shape) === "2,8",
          "the rows": String(file.read(memory, [[0, 2, 1], [0, 2, 1]])) === "0,0.1,0.5,0.12",
          "the legend": new Attributes(file, memory).text("Legend") === "Time,Usage in MB",
          "other tables are no shapes": /contains none/.test(
            String(orMistake(() => horizonTracks(tables))),
          ),
        })),
      });
    },
  }, {
    name: "data: SpECTRE's horizons, the surface that it found lies on Kerr's, and has its area",
    ...IN_TOLERANCE,
    why: "its points are within 2.1e-7 of the exact horizon at first, and later within 6.3e-6; " +
      "between them the fit may stray half as much again",
    async measure() {
      const { slice, horizon } = hole();
      const shapes = await Promise.all(TIMES.map((time) => readShapes(surfaces, { time })));
      const [{ area }] = analyze(slice, { shapes: shapes[0] }).horizons;
      return overTolerance([
        ["the area, relative", Math.abs((area.value ?? NaN) / 49.757697968 - 1), 1e-6],
        ...shapes.map(([shape], k): [string, number, number] => [
          `the radius at t = ${TIMES[k]}`,
          largestGap(shape, horizon as Shape),
          1.5 * (k === 0 ? 2.1e-7 : 6.3e-6),
        ]),
      ]);
    },
  }, {
    name: "data: SpECTRE's horizons, a table about another center gives the exact horizon",
    what: "the largest error of the radius",
    bound: { most: 1e-10 },
    why: "the table holds it to 3e-11",
    async measure() {
      const [shape] = await readShapes(join(folder, "kerr", "KerrReductions.h5"));
      const { horizon } = kerr({
        mass: 1.2,
        spin: 0.7,
        axis: [2, -1, 2],
        center: [0.3, -0.2, 0.1],
      });
      return largestGap(shape, horizon as Shape);
    },
  }];
}
