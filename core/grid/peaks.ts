/**
 * Places where a black hole may hide: the peaks of a scalar that grows toward a singularity, and its
 * dips, where matter has collapsed in comoving coordinates.
 */
import { LIMITS } from "../limits.ts";
import { firstWhere } from "../math/arrays.ts";
import { determinant, trace } from "../math/symmetric.ts";
import { distance, type Vec3, vec3 } from "../math/vector.ts";
import {
  boxOfSize,
  connectedParts,
  contains,
  covers,
  grown,
  intersection,
  sizeOf,
} from "../slice/box.ts";
import type { Candidate } from "../data/data_slice.ts";
import type { Box } from "../slice/slice.ts";
import { admValues, type EvolvedVariables } from "./evolved_variables.ts";
import { joinedToRim, outsideOf } from "./domain.ts";
import type { Level } from "./level.ts";
import { type Overview, overviewOf } from "./overview.ts";

/** A scalar from the twelve values at `at`. */
type Indicator = (values: Float64Array, at: number) => number;

/** det γ diverges at a puncture, and at the singularity of a Kerr-Schild slice. */
function volumeElement(values: Float64Array, at: number): number {
  return determinant(values, at);
}

/** Σ K_ij², for slices whose 3-metric is flat, such as Painlevé and Gullstrand's. */
function curvatureSize(values: Float64Array, at: number): number {
  return trace(values, at + 6, values.subarray(at + 6, at + 12));
}

/** Points along the longest side of the first, coarse scan. */
const SCAN_POINTS = 20;
/** A horizon needs a radius of some points, so a scan at this step misses none. */
const FINEST_STEP = 3;
/** The least step of a scan on a coarser level. It is above the finest, so a zoom always follows. */
const OVERVIEW_STEP = FINEST_STEP + 1;
/** A finer scan reaches this many of the coarser steps from a peak. */
const ZOOM_REACH = 4;
/** Finer scans at each step: around prominent peaks, and besides those around slight ones and bumps. */
const PEAK_ZOOMS = LIMITS.holes;
const OTHER_ZOOMS = 8;
const MAX_PEAKS = 16 * LIMITS.holes;
/** A peak is this many times the lowest value. A dip, and a peak at the edge, differ so from the median. */
const PROMINENCE = 1.2;
/** A bump on a slope is worth a finer scan from this sharpness on. */
const SHARP = 1e-3;
/** Or from this over the step: the least hole, of mass 1.5 cells, raises ψ by M/6r in Kerr-Schild form. */
const LEAST_HOLE = 0.05;

interface Maximum {
  index: Vec3;
  height: number;
  atEdge: boolean;
  isDip?: boolean;
  /** The step of the scan that saw it. */
  step: number;
}

interface PeakOptions {
  variables?: EvolvedVariables;
  within?: Box;
}

interface FirstScan {
  step: number;
  maxima: Maximum[];
}

function byHeight(a: { height: number }, b: { height: number }): number {
  return a.height === b.height ? 0 : b.height - a.height;
}

/** The parts of a level to scan, given a box in coordinates, which may have no end. */
function partsOf(level: Level, within?: Box): Box[] {
  const region = level.regions.evolved.length > 0 ? level.regions.evolved : level.regions.any;
  if (!within) return connectedParts(region);
  const { lo, hi } = level.bounds;
  const indices = {
    lo: vec3((i) => Math.max(lo[i], Math.floor(level.indexOf(within.lo)[i]))),
    hi: vec3((i) => Math.min(hi[i], Math.ceil(level.indexOf(within.hi)[i]))),
  };
  return connectedParts(region.flatMap((box) => intersection(box, indices) ?? []));
}

/**
 * The peaks on all levels, the highest first. Each comes from the finest level that covers it. A level
 * that lies between others is read only near what a coarser one shows; see `overviewOf`.
 */
export function findPeaks(
  levels: readonly Level[],
  field: "metric" | "curvature",
  { variables, within }: PeakOptions = {},
): Candidate[] {
  const indicator = field === "metric" ? volumeElement : curvatureSize;
  const peaks: (Candidate & { isDip?: boolean })[] = [];
  const isOutside = outsideOf(levels, variables);
  let lowest = Infinity;
  const isProminent = ({ height, isDip }: { height: number; isDip?: boolean }): boolean =>
    isDip || height > PROMINENCE * lowest;
  const heightsOn = (level: Level, box: Box, step: number, isBeyond = isOutside): Float64Array =>
    heightsOf(level, box, step, variables, indicator, isBeyond);
  levels.forEach((level, rank) => {
    let median: number | undefined;
    const maximaOf = (
      heights: Float64Array,
      box: Box,
      step: number,
      isCoarse: boolean,
    ): Maximum[] => {
      lowest = Math.min(lowest, lowestOf(heights));
      const typical = median ??= finiteMedian(heights);
      const dips = field === "metric" ? localMaxima(depthsOf(heights, typical), box, step) : [];
      const maxima = [
        ...localMaxima(heights, box, step),
        ...dips.flatMap((dip) => dip.atEdge ? [] : [{ ...dip, height: -dip.height, isDip: true }]),
      ];
      if (!isCoarse) return maxima;
      const bumps = localMaxima(sharpnessOf(heights, sizeOf(box, step)), box, step);
      const sharp = Math.min(SHARP, LEAST_HOLE / step);
      return [...maxima, ...bumps.filter(({ height, atEdge }) => height > sharp && !atEdge)];
    };
    const scan = (box: Box, step: number): Maximum[] =>
      maximaOf(heightsOn(level, box, step), box, step, step > FINEST_STEP);

    const seenFiner = (position: Vec3, reach: number): boolean =>
      levels.slice(0, rank).some((finer) => {
        const index = vec3((i) => Math.round(finer.indexOf(position)[i]));
        return covers(finer.regions.evolved, grown({ lo: index, hi: index }, reach));
      });
    const wanted = (position: Vec3): boolean => !seenFiner(position, 3 * FINEST_STEP);
    /** Undefined where bad values may hide good ones, or there is more to see than zooms can reach. */
    const scanOverview = (view: Overview, part: Box): FirstScan | undefined => {
      const heights = heightsOn(view.level, view.box, view.step, () => false);
      const isBlind = heights.some((height, n) =>
        height === Infinity && wanted(view.level.positionOf(pointAt(view.box, view.step, n)))
      );
      if (isBlind) return undefined;
      const step = view.stepOnPart;
      const maxima = maximaOf(heights, view.box, view.step, true).flatMap((found) => {
        const exact = level.indexOf(view.level.positionOf(found.index));
        const index = vec3((i) => Math.round(exact[i]));
        const nearest = vec3((i) => Math.max(part.lo[i], Math.min(part.hi[i], index[i])));
        const isNear = contains(grown(part, step), { lo: index, hi: index });
        return isNear && !found.atEdge ? [{ ...found, index: nearest, step }] : [];
      });
      const unseen = maxima.filter(({ index }) => wanted(level.positionOf(index)));
      return unseen.length > OTHER_ZOOMS ? undefined : { step, maxima: unseen };
    };
    for (const part of partsOf(level, within)) {
      const ownStep = Math.ceil(Math.max(...sizeOf(part)) / SCAN_POINTS);
      const view = overviewOf(levels, rank, part, { least: OVERVIEW_STEP, usual: ownStep });
      const first = (view && scanOverview(view, part)) ?? {
        step: ownStep,
        maxima: scan(part, ownStep).filter(({ index }) => wanted(level.positionOf(index))),
      };
      for (const { index, step, ...peak } of zoomIn(part, first, scan, isProminent)) {
        const position = level.positionOf(index);
        const spacing = step * Math.max(...level.spacing);
        const isHigh = peak.height > PROMINENCE * (median ?? 0);
        if (peak.atEdge && (rank < levels.length - 1 || !isHigh)) continue;
        peaks.push({ ...peak, position, spacing });
      }
    }
  });
  const distinct: Candidate[] = [];
  for (const peak of peaks.sort(byHeight)) {
    const repeats = distinct.some((other) =>
      distance(other.position, peak.position) < 1.5 * Math.max(other.spacing, peak.spacing)
    );
    if (!repeats && isProminent(peak)) distinct.push(peak);
    if (distinct.length === MAX_PEAKS) break;
  }
  return distinct;
}

/** After a coarse scan of a box, scans ever more finely around the highest maxima. */
function zoomIn(
  whole: Box,
  { step, maxima: candidates }: FirstScan,
  scan: (box: Box, step: number) => Maximum[],
  isProminent: (candidate: Maximum) => boolean,
): Maximum[] {
  const unzoomed: Maximum[] = [];
  while (step > FINEST_STEP) {
    const reach = ZOOM_REACH * step;
    const zooms: Box[] = [];
    const left = { peak: PEAK_ZOOMS, other: OTHER_ZOOMS };
    step = Math.ceil(step / 2);
    for (const candidate of candidates.sort(byHeight)) {
      const point = { lo: candidate.index, hi: candidate.index };
      if (zooms.some((zoom) => contains(grown(zoom, -reach / 2), point))) continue;
      if (left[isProminent(candidate) ? "peak" : "other"]-- > 0) zooms.push(grown(point, reach));
      else if (isProminent(candidate)) unzoomed.push(candidate);
    }
    candidates = zooms.flatMap((zoom) => {
      const box = intersection(zoom, whole) ?? whole;
      // A maximum on the rim of a zoom is a slope toward a peak elsewhere, or a large excised region.
      return scan(box, step).flatMap((found) => {
        const point = { lo: found.index, hi: found.index };
        if (!found.atEdge || !contains(grown(whole, -step), point)) return [found];
        return found.height === Infinity ? [{ ...found, atEdge: false }] : [];
      });
    });
  }
  return [...candidates, ...unzoomed];
}

function lowestOf(heights: Float64Array): number {
  let lowest = Infinity;
  for (let n = 0; n < heights.length; n++) if (heights[n] < lowest) lowest = heights[n];
  return lowest;
}

/** No height is −∞, and sorting puts ∞ and NaN last. */
function finiteMedian(heights: Float64Array): number {
  const sorted = heights.toSorted();
  const count = firstWhere(sorted.length, (n) => !Number.isFinite(sorted[n]));
  return count > 0 ? sorted[count >> 1] : NaN;
}

/** The heights upside down, where they are well below the typical one. */
function depthsOf(heights: Float64Array, typical: number): Float64Array {
  const depths = new Float64Array(heights.length);
  for (let n = 0; n < heights.length; n++) {
    if (!Number.isFinite(heights[n])) depths[n] = NaN;
    else depths[n] = heights[n] * PROMINENCE < typical ? -heights[n] : -Infinity;
  }
  return depths;
}

/** The indicator on every `step`-th point: infinite where the data are bad, NaN where there are none. */
function heightsOf(
  level: Level,
  box: Box,
  step: number,
  variables: EvolvedVariables | undefined,
  indicator: Indicator,
  isOutside: ReturnType<typeof outsideOf>,
): Float64Array {
  const isSketch = indicator === volumeElement && !variables?.subtractsDelta;
  const values = admValues(level.read(box, step, undefined, isSketch), variables);
  const heights = new Float64Array(values.length / 12);
  const bad: Vec3[] = [];
  for (let n = 0; n < heights.length; n++) {
    heights[n] = indicator(values, 12 * n);
    if (Number.isFinite(heights[n]) && determinant(values, 12 * n) > 0) continue;
    const index = pointAt(box, step, n);
    const isHeld = covers(level.regions.any, { lo: index, hi: index });
    heights[n] = isHeld ? Infinity : NaN;
    if (isHeld) bad.push(vec3((i) => (index[i] - box.lo[i]) / step));
  }
  // The map of the domain is coarse. What good points of this scan surround is an excision, whatever it says.
  const isBeyond = (node: Vec3): boolean =>
    isOutside(level, level.positionOf(vec3((i) => box.lo[i] + step * node[i])));
  for (const n of joinedToRim(boxOfSize(sizeOf(box, step)), bad, isBeyond)) heights[n] = NaN;
  return heights;
}

/**
 * −∇²ψ/ψ in units of the step, with ψ = (det γ)^{1/12}. In a coarse scan a small hole beside a large one
 * is only a bump on its slope; but that slope is nearly harmonic, and drops out here.
 */
function sharpnessOf(heights: Float64Array, [nx, ny, nz]: Vec3): Float64Array {
  const psi = heights.map((height) => height ** (1 / 12));
  return psi.map((here, n) => {
    const i = n % nx;
    const j = Math.floor(n / nx) % ny;
    const k = Math.floor(n / (nx * ny));
    if (Math.min(i, j, k, nx - 1 - i, ny - 1 - j, nz - 1 - k) === 0) return 0;
    const around = psi[n - 1] + psi[n + 1] + psi[n - nx] + psi[n + nx] + psi[n - nx * ny] +
      psi[n + nx * ny];
    return Number.isFinite(around + here) ? 6 - around / here : 0;
  });
}

/** The index of the n-th point of a scan. */
function pointAt(box: Box, step: number, n: number): Vec3 {
  const [nx, ny] = sizeOf(box, step);
  const place = [n % nx, Math.floor(n / nx) % ny, Math.floor(n / (nx * ny))];
  return vec3((i) => box.lo[i] + step * place[i]);
}

/** Points above their 26 neighbours. A plateau, such as an excised region, counts once, at its middle. */
function localMaxima(heights: Float64Array, box: Box, step: number): Maximum[] {
  const [nx, ny, nz] = sizeOf(box, step);
  const seen = new Uint8Array(heights.length);
  const maxima: Maximum[] = [];
  for (let first = 0; first < heights.length; first++) {
    const height = heights[first];
    const x = first % nx;
    if (seen[first] || !(height > -Infinity)) continue;
    if ((x > 0 && heights[first - 1] > height) || (x < nx - 1 && heights[first + 1] > height)) {
      continue;
    }
    const plateau = [first];
    const sum = [0, 0, 0];
    let highest = true;
    let atEdge = false;
    seen[first] = 1;
    for (const n of plateau) {
      const i = n % nx;
      const j = Math.floor(n / nx) % ny;
      const k = Math.floor(n / (nx * ny));
      sum[0] += i, sum[1] += j, sum[2] += k;
      for (let near = 0; near < 27; near++) {
        const a = i + near % 3 - 1;
        const b = j + Math.floor(near / 3) % 3 - 1;
        const c = k + Math.floor(near / 9) - 1;
        const inside = a >= 0 && a < nx && b >= 0 && b < ny && c >= 0 && c < nz;
        const other = a + nx * (b + ny * c);
        if (!inside || Number.isNaN(heights[other])) atEdge = true;
        else if (heights[other] > height) highest = false;
        else if (heights[other] === height && !seen[other]) seen[other] = 1, plateau.push(other);
      }
    }
    if (!highest) continue;
    const index = vec3((i) => Math.round(box.lo[i] + step * sum[i] / plateau.length));
    maxima.push({ index, height, atEdge, step });
  }
  return maxima;
}
