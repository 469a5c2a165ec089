/** SpECTRE's surfaces: a subfile of dimension 2, with one element of (L + 1) × (2L + 1) points at each time. */
import { InputError } from "../../core/errors.ts";
import { range, sumOver } from "../../core/math/arrays.ts";
import { distance, subtract, unit, vec3 } from "../../core/math/vector.ts";
import type { Shape } from "../../core/surface/shape.ts";
import { fitDegree } from "../../core/surface/shape_fit.ts";
import { Attributes, type Hdf5File } from "../containers/hdf5/file.ts";
import { coversSphere } from "./ahfinderdirect.ts";

/** The fit's matrix grows as the fourth power of the degree. */
const MOST_DEGREES = 32;
const MOST_RINGS = 200;
/** Points that miss their fit by this share of the radius form no smooth surface. */
const MISFIT = 1e-2;

/** The groups of a subfile, whose names are hashes and say nothing of their order. */
export function observationsOf(file: Hdf5File, subfile: string): { group: string; time: number }[] {
  return (file.members(subfile, { prefix: "ObservationId" }) ?? []).map((name) => {
    const group = `${subfile}/${name}`;
    return { group, time: new Attributes(file, group).number("observation_value") ?? NaN };
  });
}

/** The angles of the points belong to the finder's frame, so they are fitted as scattered points. */
export function shapeFromPoints(file: Hdf5File, group: string, name: string): Shape {
  const fail = (cause: string): InputError => new InputError(`Cannot read ${name}: ${cause}`);
  const members = file.members(group) ?? [];
  const lengthOf = (dataset: string): number => {
    if (!members.includes(dataset)) throw fail(`${dataset} is missing`);
    const { shape } = file.info(`${group}/${dataset}`);
    return shape.length === 1 ? shape[0] : NaN;
  };
  const [rings, columns] = lengthOf("total_extents") === 2
    ? file.numbers(`${group}/total_extents`)
    : [];
  if (!(rings >= 3 && rings <= MOST_RINGS && columns >= 5 && columns <= 2 * MOST_RINGS)) {
    throw fail("its extents are not those of one grid on a sphere");
  }
  const count = rings * columns;
  const coordinates = ["x", "y", "z"].map((axis) => {
    const dataset = `InertialCoordinates_${axis}`;
    if (lengthOf(dataset) !== count || !file.info(`${group}/${dataset}`).floatBytes) {
      throw fail(`${dataset} does not contain the ${rings} × ${columns} numbers of its extents`);
    }
    const values = file.read(`${group}/${dataset}`, [[0, count, 1]]);
    if (!values.every(Number.isFinite)) throw fail(`${dataset} is not finite`);
    return values;
  });
  const center = vec3((i) => sumOver(count, (p) => coordinates[i][p]) / count);
  const rays = range(0, count - 1).map((p) => {
    const point = vec3((i) => coordinates[i][p]);
    return { direction: unit(subtract(point, center)), radius: distance(point, center) };
  });
  const isUsable = rays.every(({ radius }) => radius > 0 && radius < 1e100);
  if (!isUsable || (rings > 6 && !coversSphere(rays))) {
    throw fail("its points form no closed surface");
  }
  const lmax = Math.min(MOST_DEGREES, rings - 1, Math.floor((columns - 1) / 2));
  // Each pass gains five digits.
  let fit = fitDegree(rays, 0);
  for (let pass = 0; pass < 2; pass++) fit = fitDegree(rays, lmax, fit.coefficients);
  if (!(fit.misfit < MISFIT * sumOver(count, (p) => rays[p].radius) / count)) {
    throw fail("its points form no smooth, star-shaped surface");
  }
  return { center, coefficients: fit.coefficients };
}
