/** Other people's files: test data of Carpet, kuibit, SpacetimeX, SpECTRE and openPMD. */
import { join } from "node:path";
import { largestMagnitude, range } from "../../core/math/arrays.ts";
import { norm } from "../../core/math/vector.ts";
import { gridSlice } from "../../core/grid/grid_slice.ts";
import { type Box, SAMPLE } from "../../core/slice/slice.ts";
import { outlineOf } from "../../core/surface/outline.ts";
import { meanRadius } from "../../core/surface/shape.ts";
import { readCarpetFile } from "../../io/codes/carpet/file.ts";
import { readHdf5Files } from "../../io/codes/hdf5_files.ts";
import { buildPatches } from "../../io/codes/carpet/patches.ts";
import { listPaths } from "../../io/listing.ts";
import { readShape, shapeFilesAmong } from "../../io/shapes/shape_file.ts";
import { openCatalog } from "../../io/catalog/catalog.ts";
import { readText } from "../../io/text.ts";
import { describe, type Description } from "../../run/info.ts";
import { ALL_HOLD, type Check, violations, worst } from "../check.ts";

/** What each file holds, by its source's own account, and the reason why it cannot be analysed. */
const EXPECTED: Record<string, [(description: Description) => boolean, RegExp]> = {
  "carpet/grid.coordinates.file_0.h5 carpet/grid.coordinates.file_1.h5": [
    (d) =>
      d.iterations.length === 11 && d.levels[0].pieces === 2 && d.files[0].variables.length === 4,
    /3D variables are GRID::r/,
  ],
  "carpet/CarpetWaveToyCheckpoint_test.it_64.h5": [
    (d) =>
      d.levels.length === 4 && d.files[0].format.includes("checkpoint") &&
      d.iterations[0].iteration === 64,
    /3D variables are .*phi/,
  ],
  "carpet/phi.h5": [
    (d) => d.files[0].dimensions === 3 && d.levels.length > 0,
    /3D variables are .*phi/,
  ],
  "carpet/x.xy.h5": [
    (d) => d.files[0].dimensions === 2 && d.levels.some(({ pieces }) => pieces === 2),
    /are 2D/,
  ],
  "kuibit/tov": [
    (d) =>
      d.levels.length === 5 && d.levels.every(({ pieces }) => pieces === 2) &&
      String(d.symmetry[0].names) === "x,y,z",
    /HYDROBASE::rho/,
  ],
  "kuibit/grid_functions": [(d) => d.files[0].dimensions === 2, /are 2D/],
  "openpmd": [(d) => d.unreadable.length === 1, /openPMD, is not supported.*slice file/],
  "spectre/DatTestData.h5": [(d) => d.unreadable.length === 1, /SpECTRE/],
  "spectre/SurfaceTestData.h5": [(d) => d.code === "SpECTRE", /are 2D/],
  "spacetimex/Z4c-qc0": [(d) => d.unreadable.length === 2, /CarpetX TSV/],
};

const FLAT = [1, 0, 0, 1, 0, 1];

export function publicFileChecks(folder: string): Check[] {
  const open = (names: string): ReturnType<typeof openCatalog> =>
    openCatalog(names.split(" ").map((name) => join(folder, name)));
  return [{
    name: "data: public files, each is described, and refused with the true reason",
    ...ALL_HOLD,
    why: "none of them holds a black hole's metric",
    async measure() {
      const statements: Record<string, boolean> = {};
      for (const [names, [isRight, reason]] of Object.entries(EXPECTED)) {
        const simulation = await open(names);
        const description = describe(simulation);
        const { analysis } = description;
        statements[names] = isRight(description) && !analysis.possible &&
          reason.test(analysis.reason);
        simulation.close();
      }
      return violations(statements);
    },
  }, {
    name: "data: public files, sampling r gives the radius at every point of both pieces",
    what: "the largest error over the 7 × 8 × 9 points",
    bound: { most: 1e-13 },
    why: "on a grid point the interpolant is the stored value",
    async measure() {
      const simulation = await open(Object.keys(EXPECTED)[0]);
      const { hdf5, files } = await readHdf5Files(simulation.contents.listing, readCarpetFile);
      const datasets = files.flatMap((file) => file.entriesAt("GRID::r", 0));
      // r goes in as K_xx of a flat slice.
      const patches = buildPatches(hdf5, [datasets]).patches.map((patch) => ({
        ...patch,
        read: (box: Box, step: number): Float64Array =>
          Float64Array.from([...patch.read(box, step)].flatMap((r) => [...FLAT, r, 0, 0, 0, 0, 0])),
      }));
      const slice = gridSlice(patches);
      const [level] = slice.hierarchy.levels;
      const { lo, hi } = level.bounds;
      const points = range(lo[0], hi[0]).flatMap((i) =>
        range(lo[1], hi[1]).flatMap((j) =>
          range(lo[2], hi[2]).map((k) => level.positionOf([i, j, k]))
        )
      );
      const errors = points.map((point): [string, number] => {
        if (points.length !== 7 * 8 * 9) return [String(point), NaN];
        const r = slice.sample(Float64Array.from(point), "values")[SAMPLE.k];
        return [String(point), Math.abs(r - norm(point))];
      });
      simulation.close();
      return worst(errors);
    },
  }, {
    name: "data: public files, every shape is read, and has the extent that its finder printed",
    what: "the largest difference in the bounding box, over the mean radius,",
    bound: { most: 3e-3 },
    why: "the finder takes the box from points 5° apart, which may miss by 1 − cos 3.5° = 2e-3",
    measure() {
      const shapes = shapeFilesAmong(listPaths([folder]).files);
      const distances = shapes.flatMap(({ path, iteration }): [string, number][] => {
        const shape = readShape(path);
        const { lo, hi } = outlineOf(shape, shape.center).box;
        if (!path.endsWith("ah1.gp")) return [];
        const row = readText(join(path, "..", "BH_diagnostics.ah1.gp")).split("\n").find((line) =>
          line.startsWith(`${iteration}\t`)
        );
        const printed = row?.split("\t").slice(14, 20).map(Number) ?? [];
        const gaps = range(0, 5).map((k) => (k % 2 === 0 ? lo : hi)[k >> 1] - printed[k]);
        return [[path, largestMagnitude(gaps) / meanRadius(shape)]];
      });
      return shapes.length === 7 ? worst(distances) : NaN;
    },
  }];
}
