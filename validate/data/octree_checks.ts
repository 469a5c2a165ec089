/** The files of GR-Athena++ and Dendro-GR, and the lapse and the shift of every sample that has Kerr's. */
import { join } from "node:path";
import { quantityAt } from "../../core/analysis/paths.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import { addInto, largestMagnitude, sumOver } from "../../core/math/arrays.ts";
import { distance, norm, type Vec3, vectorAt } from "../../core/math/vector.ts";
import { mapFields } from "../../core/slice/fields.ts";
import { gaussGrid } from "../../core/sphere/grid.ts";
import { positionsOf, type Shape } from "../../core/surface/shape.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { floatsOf, withFile } from "../../io/containers/bytes.ts";
import { bytesOf, type InlineArray, readPiece } from "../../io/containers/vtk/xml_piece.ts";
import { filesIn } from "../../io/listing.ts";
import { readText } from "../../io/text.ts";
import { analyzeIteration } from "../../run/slice/iteration.ts";
import { kerr, type KerrParameters } from "../../synthetic/kerr.ts";
import {
  ALL_HOLD,
  type Check,
  IN_TOLERANCE,
  overTolerance,
  relativeError,
  violations,
  worst,
} from "../check.ts";
import type { ReferenceRuns } from "./reference_runs.ts";

type Errors = [string, number, number][];

const spinning = (mass: number, spin: Vec3, center: Vec3, boost?: Vec3): KerrParameters => ({
  mass,
  spin: norm(spin),
  axis: norm(spin) > 0 ? spin : undefined,
  center,
  boost,
});
const KERR = spinning(0.85, [0.3, -0.36, 0.42], [0.13, -0.09, 0.07], [0.15, 0.1, -0.2]);
const BITANT = spinning(1.15, [0, 0, -0.55], [-0.31, 0.17, 0]);
const OLD = spinning(1.3, [-0.4, 0.2, 0.5], [0.21, -0.17, 0.06]);
const DENDRO: KerrParameters = {
  mass: 0.8,
  spin: 0.6,
  axis: [1, -2, 3],
  center: [0.063, 0.041, 0.077],
};

/** The path, the hole, and the tolerances of the area, of J over M² and of the center. */
const HOLES: [string, KerrParameters, Vec3][] = [
  ["gr-athena/kerr", KERR, [1.2e-4, 5e-6, 3e-5]],
  ["gr-athena/kerr/kerr.surface1.000000.hdf5", KERR, [4e-5, 3e-5, 5e-5]],
  ["gr-athena/bitant", BITANT, [1.2e-4, 4e-6, 4e-5]],
  ["gr-athena/bitant/bitant.z4c.00001.athdf", BITANT, [1.2e-4, 4e-6, 4e-5]],
  ["gr-athena/old", OLD, [4e-5, 5e-6, 5e-5]],
  ["gr-athena/old/old.z4c.00000.athdf", OLD, [4e-5, 5e-6, 5e-5]],
  ["gr-athena/octant", { mass: 1.2 }, [4e-7, 1e-15, 1e-12]],
  ["dendro-gr/kerr", DENDRO, [5e-4, 3e-4, 5e-4]],
  ["dendro-gr/puncture", { mass: 1.3, center: [0.037, 0.021, 0.043] }, [2e-7, 2e-8, 8e-6]],
  ["dendro-gr/order-8", { mass: 1.1, center: [2.531, -1.857, 0.773] }, [2e-5, 1e-12, 2e-4]],
];

/** Kerr-Schild holes, and the error that their grids allow. */
const GAUGES: [string, KerrParameters, number][] = [
  ["gr-athena/kerr", KERR, 1e-4],
  ["gr-athena/bitant/bitant.z4c.00001.athdf", BITANT, 1e-4],
  ["gr-athena/old", OLD, 1e-4],
  ["dendro-gr/kerr", DENDRO, 2e-3],
  ["athenak/kerr/horizon_0", spinning(0.9, [0.288, -0.36, 0.384], [0.23, -0.14, 0.31]), 1e-4],
  ["athenak/bitant/bin", spinning(1.1, [0, 0, -0.55], [-0.31, 0.17, 0]), 1e-4],
  ["spectre/boosted", {
    mass: 0.9,
    spin: 0.5,
    axis: [1, 2, 2],
    center: [-0.4, 0.1, 0.2],
    boost: [0.3, -0.15, 0.1],
  }, 1e-4],
];

/** By VTK: the step, the variable, Σ|value|, and the point (1, 2, 3) of element 2 of rank 1, with the order. */
const CHECKSUMS: [string, string, number, number, Vec3, number][] = [
  ["kerr/bssn_gr_0_", "U_SYMAT4", 2048.82658851, 4, [0.275, -1.65, 1.925], 0.196168320027],
  ["puncture/bssn_gr_2_", "U_SYMAT1", 6.56289637363, 6, [0.1, -1, 0.9], 3.88739943589e-5],
  ["order-8/bssn_gr_0_", "U_CHI", 1243.90241958, 8, [1.45, -1.6, 1.25], 0.223216825058],
  ["z-slice/bssn_gr_0_", "U_CHI", 763.036713654, 6, [0.1, -0.4, 0.3], 0.0352914711633],
  ["stock/bssn_gr_0_", "U_ALPHA", 546.631901996, 6, [-1, 0.4, 0.6], 0.429641868876],
];

function holeErrors(path: string, parameters: KerrParameters, most: Vec3): Promise<Errors> {
  const { exact, horizon } = kerr(parameters);
  return withCatalog([path], (catalog) =>
    catalog.iterations.flatMap((iteration) => {
      const [found] = analyzeIteration(catalog, iteration).horizons;
      const units = { "area": exact.area, "spin.approximateKilling": exact.mass ** 2 };
      return Object.entries(units).flatMap(([name, unit], k): Errors => {
        const { value, error } = quantityAt(found, name) as { value: number; error: number };
        const off = Math.abs(value - exact[name]);
        return [[name, off / unit, most[k]], [`${name}, beside its estimate`, off, error + 1e-15]];
      }).concat([["the center", distance(found.center, (horizon as Shape).center), most[2]]]);
    }));
}

function checksumErrors(
  folder: string,
  [stem, name, sum, order, position, value]: typeof CHECKSUMS[number],
): Errors {
  const read = (path: string, array: string, size: number): ReturnType<typeof floatsOf> =>
    withFile(path, (file) => {
      const own = readPiece(file).arrays.get(array) as InlineArray;
      return floatsOf(bytesOf(file, own, 0, own.bytes), size);
    });
  const pieces = filesIn(join(folder, stem, "..")).filter((path) => path.includes(stem));
  const all = pieces.flatMap((path) => [...read(path, name, 8)]);
  const [last, n] = [join(folder, `${stem}1_2.vtu`), order + 1];
  const p = 1 + n * (2 + n * (3 + 2 * n));
  return [
    [`the sum of ${stem}`, relativeError(sumOver(all.length, (k) => Math.abs(all[k])), sum), 1e-10],
    [`the value of ${stem}`, relativeError(read(last, name, 8)[p], value), 1e-10],
    [`the point of ${stem}`, distance(vectorAt(read(last, "Position", 4), p), position), 1e-6],
  ];
}

export function octreeChecks(runs: ReferenceRuns): Check[] {
  const inData = (name: string): string => join(runs.folder, name);
  return [
    ...HOLES.map(([name, hole, most]): Check => ({
      name: `data: ${name}, the area, spin and center with no flag`,
      ...IN_TOLERANCE,
      why: "the hole is Kerr; the tolerances are what its blocks gave as a slice file",
      measure: async () => overTolerance(await holeErrors(inData(name), hole, most)),
    })),
    ...GAUGES.map(([name, parameters, most]): Check => ({
      name: `data: ${name}, the lapse and the shift on the horizon`,
      what: "the largest error",
      bound: { most },
      why: "they are Kerr-Schild's, and of the size 0.5",
      measure: () =>
        withCatalog([inData(name)], (catalog) => {
          const { slice, horizon } = kerr(parameters);
          const points = positionsOf(horizon as Shape, gaussGrid(8));
          const { fields = {} } = catalog.load(catalog.firstIteration).slice;
          const errors = mapFields(slice.fields, (exact, name) =>
            largestMagnitude(
              addInto(fields[name]?.(points) ?? Float64Array.of(Infinity), exact(points), -1),
            ));
          return worst(Object.entries(errors));
        }),
    })),
    {
      name: "data: gr-athena/merger, the areas of a series",
      what: "the largest relative difference from reference.csv",
      bound: { most: 3e-4 },
      why: "those are from twice the resolution",
      async measure() {
        const rows = readText(inData("gr-athena/merger/reference.csv")).split("\n").map((line) =>
          line.split(",").map(Number)
        );
        const { steps } = await runs.series("gr-athena/merger");
        return steps.length !== 17
          ? NaN
          : worst(steps.map(({ iteration, horizons: [{ horizon }] }) => [
            `cycle ${iteration}`,
            relativeError(
              horizon.area.value ?? NaN,
              rows.find(([, cycle]) => cycle === iteration)?.[2] ?? NaN,
            ),
          ]));
      },
    },
    runs.check(
      "with no flag",
      { name: "gr-athena/birth", from: "folder", iteration: 120 },
      "the code's own finder gave it",
      [["area", 45.2290, 4e-5]],
    ),
    {
      name: "data: dendro-gr, the checksums",
      ...IN_TOLERANCE,
      why: "VTK gave them from the same bytes, to 12 digits",
      measure: () =>
        overTolerance(CHECKSUMS.flatMap((row) => checksumErrors(inData("dendro-gr"), row))),
    },
    {
      name: "data: dendro-gr, a z-slice is refused, and one bad point spoils no order",
      ...ALL_HOLD,
      why: "kerr has a hanging point without a metric, beside the singularity",
      async measure() {
        const isRefused = (name: string, cause: RegExp): Promise<boolean> =>
          withCatalog([inData(`dendro-gr/${name}`)], (catalog) => {
            const loaded = orMistake(() => catalog.load(0));
            return loaded instanceof InputError && cause.test(loaded.message);
          });
        return violations({
          "z-slice": await isRefused("z-slice", /Z_SLICE_ONLY = false/),
          "stock": await isRefused("stock", /z-slice.*U_SYMGT1, U_SYMAT5/),
          "order 6":
            (await runs.horizons({ name: "dendro-gr/kerr", from: "folder", order: 6 })).length ===
              1,
        });
      },
    },
  ];
}
