/** Tells the holes in a plain slice's data from their outside, and finds how far each hole reaches. */
import { orFault, SamplingError } from "../errors.ts";
import { tabulate } from "../math/arrays.ts";
import { add, AXES, distance, type Vec3 } from "../math/vector.ts";
import { contains } from "../slice/box.ts";
import type { Candidate } from "../data/data_slice.ts";
import type { Box } from "../slice/slice.ts";
import { centroid, radialGap, radiusRange, type Shape, shapeFromRadius } from "../surface/shape.ts";
import { type PointFunction, withGapsAsNaN } from "./gaps.ts";

const RAY_POINTS = 32;
/** A ray advances by this factor until it meets data, and the last step is then halved so often. */
const GROWTH = 1.15;
const HALVINGS = 6;
const LMAX = 6;

/** Along some axis there are no data from the point to the face of the box. An excision has some on every side. */
function isBeyondData(values: PointFunction, point: Vec3, box: Box): boolean {
  return [box.lo, box.hi].some((corner) =>
    corner.some((end, axis) => {
      const ray = tabulate(3 * RAY_POINTS, (k) => {
        const share = Math.floor(k / 3) / (RAY_POINTS - 1);
        return point[k % 3] + (k % 3 === axis ? share * (end - point[axis]) : 0);
      });
      return withGapsAsNaN(values, 12)(ray).every(Number.isNaN);
    })
  );
}

/** Around a singularity the faults are scattered, and have no boundary. */
function isCutOut(values: PointFunction, point: Vec3): boolean {
  const found = orFault(() => values(Float64Array.from(point)));
  return found instanceof SamplingError ? found.fault !== "singular" : found.some(Number.isNaN);
}

/** A slope that runs out of the data ends in a false extremum, within a few steps of the gap. */
function isOnRim(values: PointFunction, { position, spacing }: Candidate, box: Box): boolean {
  return AXES.flatMap((axis) => [-3, 3].map((steps) => add(position, axis, steps * spacing)))
    .some((point) =>
      contains(box, { lo: point, hi: point }) && isCutOut(values, point) &&
      isBeyondData(values, point, box)
    );
}

/** Where the data begin around a point that has none; undefined if some ray never meets them. */
function boundaryAround(
  values: PointFunction,
  { position, spacing }: Candidate,
  box: Box,
): Shape | undefined {
  const farthest = distance(box.lo, box.hi);
  const traced = (center: Vec3, start: number, lmax: number): Shape =>
    shapeFromRadius(center, (n) => {
      let outer = start;
      while (isCutOut(values, add(center, n, outer))) {
        outer *= GROWTH;
        if (outer > farthest) return NaN;
      }
      let step = outer - outer / GROWTH;
      for (let k = 0; k < HALVINGS; k++) {
        step /= 2;
        if (!isCutOut(values, add(center, n, outer - step))) outer -= step;
      }
      return outer;
    }, lmax);
  const outline = traced(position, spacing, 2);
  const least = radiusRange(outline)[0];
  if (!(least > 0)) return undefined;
  const boundary = traced(centroid(outline), 0.8 * least, LMAX);
  return radiusRange(boundary)[0] > 0 ? boundary : undefined;
}

/** The peaks of a scan, with one for each excision, and with those beyond the data marked as at their edge. */
export function withExcisions(peaks: Candidate[], values: PointFunction, box: Box): Candidate[] {
  const kept: Candidate[] = [];
  for (const peak of peaks) {
    const { position } = peak;
    if (kept.some(({ excision }) => excision && radialGap(excision)(position) < 0)) continue;
    if (peak.height < Infinity) {
      kept.push(isOnRim(values, peak, box) ? { ...peak, atEdge: true } : peak);
    } else if (!isCutOut(values, position)) kept.push(peak);
    else if (isBeyondData(values, position, box)) kept.push({ ...peak, atEdge: true });
    else {
      const excision = boundaryAround(values, peak, box);
      kept.push(excision ? { ...peak, position: excision.center, excision } : peak);
    }
  }
  return kept;
}
