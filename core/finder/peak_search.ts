/**
 * The search itself. The peaks of the data are taken from the outside in: first a
 * surface around all of them, and where that finds nothing, around each of the two groups into
 * which they fall. So a common horizon is met before the ones inside it. Horizons that lie close
 * together then get a second, slower search around them.
 */
import { orFault, SamplingError } from "../errors.ts";
import { minimumBy, scaled } from "../math/arrays.ts";
import { determinant } from "../math/symmetric.ts";
import { add, distance, scale, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import { boundingBox } from "../slice/box.ts";
import type { Candidate, DataSlice } from "../slice/data_slice.ts";
import { type Box, SAMPLE } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import {
  meanRadius,
  positionsOf,
  radialGap,
  type Shape,
  sphereShape,
  volumeRadius,
} from "../surface/shape.ts";
import { approachPair } from "./close_pair.ts";
import type { Relaxation } from "./implicit_flow.ts";
import { approach, polish, type Search } from "./single_horizon.ts";
import { type Start, startingSurfaces } from "./starting_surfaces.ts";

/** A surface, or a point inside the horizon with an optional radius. */
export type Guess = Shape | { center: Vec3; radius?: number };

/** Peaks that are searched together. Those that no horizon then encloses make the next round. */
const ROUND = 16;
/** A failed search whose residual fell below this is made again, with steps of this share of the radius. */
const NEARLY_MARGINAL = 0.2;
const SHORT_STEP = 0.1;

/** The share of `inner`'s points that lie inside `outer`, allowing for roughly located surfaces. */
function shareInside(inner: Shape, outer: Shape, blur = 0): number {
  const grid = gaussGrid(5), points = positionsOf(inner, grid), gap = radialGap(outer);
  const margin = Math.max(0.03 * meanRadius(outer), blur);
  return grid.weights.filter((_, p) => gap(vectorAt(points, p)) < margin).length / grid.size;
}

function isSame(a: Shape, b: Shape, blur = 0): boolean {
  return shareInside(a, b, blur) > 0.9 && shareInside(b, a, blur) > 0.9;
}

function isInside(inner: Shape, outer: Shape): boolean {
  return volumeRadius(outer) > volumeRadius(inner) && shareInside(inner, outer) > 0.9;
}

/** The state of one search: the horizons found so far, and the attempts that failed. */
export class PeakSearch {
  readonly found: Search[] = [];
  readonly #failed: Relaxation[] = [];
  readonly #leftOver = new Map<Candidate, Relaxation>();
  /** Failed searches that do not rule out a horizon, as when the data end too soon. */
  readonly #undecided: Relaxation[] = [];
  #edgePeaks: Candidate[] = [];
  readonly #slice: DataSlice;
  readonly #box: Box;
  readonly #lmax?: number;

  constructor(slice: DataSlice, box: Box, lmax?: number) {
    this.#slice = slice;
    this.#box = box;
    this.#lmax = lmax;
  }

  isInner({ shape }: Relaxation): boolean {
    return this.found.some((other) => isInside(shape, other.shape));
  }

  /** The search around an outermost horizon that could not rule out a larger one. */
  doubtAbout(horizon: Relaxation): Relaxation | undefined {
    if (this.isInner(horizon)) return undefined;
    return this.#undecided.find(({ shape }) =>
      radialGap(shape)(horizon.shape.center) < 0 && !isSame(shape, horizon.shape) &&
      volumeRadius(shape) > volumeRadius(horizon.shape)
    );
  }

  /** The horizon that a guess means, given where it led and all that has been found. */
  meantBy(guess: Guess, result: Relaxation): Relaxation {
    const start = "coefficients" in guess ? guess : sphereShape(guess.center, guess.radius ?? 0);
    // The flow may have slipped through a horizon, and a guess deep inside one may collapse.
    const meant = this.found.filter(({ shape }) =>
      result.status === "found"
        ? isInside(result.shape, shape) && shareInside(shape, start) > 0.9 &&
          !isSame(start, result.shape)
        : radialGap(shape)(guess.center) < 0
    );
    return meant.length > 0 ? minimumBy(meant, ({ shape }) => volumeRadius(shape)) : result;
  }

  follow(guess: Guess): Relaxation {
    if ("coefficients" in guess) return this.#known(guess) ?? this.#attempt(guess);
    const { center, radius } = guess;
    if (radius !== undefined) return this.#attempt(sphereShape(center, radius));
    // Without a radius, stay clear of the other holes if a common horizon is not to be had.
    let last: Relaxation | undefined;
    const spacing = Math.max(...this.#slice.finestSpacing(this.#box)),
      size = distance(this.#box.lo, this.#box.hi);
    for (let most = size; most > 4 * spacing && last?.status !== "found"; most /= 2) {
      const [start] = this.#startsAbout(center, [spacing, most]);
      if (!start) break;
      last = this.#attempt(start.shape);
      most = Math.min(most, meanRadius(start.shape));
    }
    return last ?? this.#attempt(sphereShape(center, Math.max(3 * spacing, size / 20)));
  }

  /** Finds every outermost horizon, and if asked, those of single holes inside them. */
  searchAll(insideToo: boolean): void {
    const search = (field: "metric" | "curvature"): Candidate[] => {
      const peaks = this.#slice.candidates(this.#box, field).filter(({ position }) =>
        position.every((x, i) => x >= this.#box.lo[i] && x <= this.#box.hi[i])
      );
      const searched = this.#searchInRounds(peaks.filter(({ atEdge }) => !atEdge));
      this.#searchAroundPairs();
      if (insideToo) this.#searchInside(searched);
      return peaks;
    };
    const peaks = search("metric");
    this.#edgePeaks = peaks.filter(({ atEdge }) => atEdge);
    const settled = this.found.length > 0 || peaks.some(({ atEdge }) => !atEdge);
    if (!settled) peaks.push(...search("curvature"));
    if (this.found.length > 0) return;
    // Where the peaks lead nowhere, a surface that fills the data may.
    const { lo, hi } = this.#box, size = Math.min(...vec3((i) => hi[i] - lo[i]));
    const last = this.#attempt(sphereShape(scale(add(lo, hi), 0.5), 0.45 * size));
    if (this.#failed.length > 0 || last.status === "found") return;
    this.#failed.push(peaks[0]?.atEdge ? cutByEdge(peaks[0], size / 4) : last);
  }

  /** Beside the horizons that were found: the failed searches around other peaks, and holes cut by the edge. */
  unexplained(): Relaxation[] {
    const bare = (peak: Candidate): boolean =>
      this.found.every((h) => enclosed([peak], h).length === 0);
    if (this.found.length === 0) return [];
    const doubts = this.found.flatMap((horizon) => this.doubtAbout(horizon) ?? []);
    const cut = this.#edgePeaks.filter((peak) => bare(peak) && this.#isAsHighAsAHorizon(peak));
    return [
      ...[...this.#leftOver].filter(([peak]) => bare(peak)).map(([, failure]) => failure),
      ...doubts.filter(({ history }) => history.length > 0).slice(0, 1),
      ...cut.map((peak) => cutByEdge(peak, peak.spacing)),
    ];
  }

  /** Whether det γ at a peak exceeds its value on every horizon, and so marks a hole. */
  #isAsHighAsAHorizon({ height }: Candidate): boolean {
    return height < Infinity && this.found.every(({ shape }) => {
      const point = positionsOf(shape, gaussGrid(2)).subarray(0, 3);
      const sample = orFault(() => this.#slice.rough().sample(point, "values"));
      return !(sample instanceof SamplingError) && height > determinant(sample, SAMPLE.metric);
    });
  }

  /** Why there is no horizon: the failure that came nearest to Θ = 0. */
  bestExplanation(): Relaxation {
    const failures = this.#undecided.length > 0 ? this.#undecided : this.#failed;
    return minimumBy(failures, ({ history }) => Math.min(...history));
  }

  /** Takes the peaks a round at a time, until a round finds nothing. It returns those that it took. */
  #searchInRounds(peaks: readonly Candidate[]): Candidate[] {
    const taken: Candidate[] = [];
    for (let rest = peaks, known = -1; rest.length > 0 && this.found.length > known;) {
      known = this.found.length;
      taken.push(...rest.slice(0, ROUND));
      this.#searchGroup(rest.slice(0, ROUND), taken);
      const later = rest.slice(ROUND), inside = this.found.flatMap((h) => enclosed(later, h));
      rest = later.filter((peak) => !inside.includes(peak));
    }
    return taken;
  }

  #searchGroup(group: readonly Candidate[], all: readonly Candidate[]): void {
    const holdsAll = (horizon: Relaxation): boolean =>
      enclosed(group, horizon).length === group.length;
    if (group.length === 0 || this.found.some(holdsAll)) return;
    let first: [Shape, Relaxation] | undefined;
    for (const start of this.#startsAround(group, all)) {
      const result = this.#attempt(start.shape);
      if (result.status === "found") {
        // The outermost surface that fits is nearly marginal, far outside the horizon that it led to.
        const isDeep = volumeRadius(result.shape) < volumeRadius(start.shape) / 2 &&
          group.length === all.length;
        if (start.least < 0 && start.mean < 0.2 && isDeep && holdsAll(result)) {
          this.#undecided.push({ status: "left-the-grid", shape: start.shape, history: [] });
        }
        if (holdsAll(result)) return;
        continue;
      }
      this.#failed.push(result);
      if (group.length === 1) this.#leftOver.set(group[0], result);
      const isNear = start.mean < 0 || Math.min(...result.history) < 0.1;
      if (result.status === "left-the-grid" && isNear) this.#undecided.push(result);
      first ??= [start.shape, result];
      if (result.status === "not-star-shaped" && group.length > 1) break;
    }
    if (first) this.#attemptGently(...first);
    if (group.length === 1 || this.found.some(holdsAll)) return;
    for (const part of split(group)) this.#searchGroup(part, all);
  }

  /** A horizon that this finds joins the list, and so is paired with the others in its turn. */
  #searchAroundPairs(): void {
    for (const [k, a] of this.found.entries()) {
      for (const b of this.found.slice(0, k)) {
        if (this.isInner(a) || this.isInner(b)) continue;
        const result = approachPair(this.#slice, a.shape, b.shape);
        if (result?.status === "left-the-grid") this.#undecided.push(result);
        if (result?.status !== "found") continue;
        // A degree that the user has fixed may be too low to hold it.
        const { status, ...path } = this.#accept(result), { shape } = result;
        if (this.isInner(a)) continue;
        this.#undecided.push({ ...path, shape, status: status === "found" ? "stalled" : status });
      }
    }
  }

  #searchInside(peaks: readonly Candidate[]): void {
    for (const peak of peaks) {
      const around = this.found.filter((horizon) => enclosed([peak], horizon).length > 0);
      if (around.length === 0 || around.some((h) => enclosed(peaks, h).length === 1)) continue;
      // The smallest start first: a larger one may drift out to the common horizon.
      for (const start of this.#startsAround([peak], peaks).toReversed()) {
        const result = this.#attempt(start.shape);
        if (result.status === "found" && !around.includes(result)) break;
      }
    }
  }

  /** Surfaces that surround a group of peaks, and keep away from the others. */
  #startsAround(group: readonly Candidate[], all: readonly Candidate[]): Start[] {
    const { lo, hi } = boundingBox(group.map(({ position }) => ({ lo: position, hi: position })));
    const center = scale(add(lo, hi), 0.5);
    const reach = (peak: Candidate): number => distance(peak.position, center);
    const least = Math.max(...group.map((peak) => 1.1 * reach(peak) + peak.spacing / 2));
    const nearest = Math.min(...all.filter((peak) => !group.includes(peak)).map(reach));
    return this.#startsAbout(center, [least, Math.max(least, 0.45 * nearest)]);
  }

  #startsAbout(center: Vec3, radii: readonly [number, number]): Start[] {
    return startingSurfaces(this.#slice, { center, radii, bounds: this.#box });
  }

  /** Surfaces within a cell of each other are one horizon: the grid cannot tell them apart. */
  #known(surface: Shape): Relaxation | undefined {
    const blur = Math.max(...this.#slice.finestSpacing(this.#box));
    return this.found.find(({ shape }) => isSame(shape, surface, blur));
  }

  #attempt(start: Shape, longestStep?: number): Relaxation {
    const result = approach(this.#slice, start, longestStep);
    return result.status === "found" ? this.#accept(result) : result;
  }

  /** A long step may cross the edge of the data, or a thin trapped layer. Short ones may not. */
  #attemptGently(start: Shape, failure: Relaxation): void {
    const { status, shape, history } = failure;
    if (status === "not-star-shaped" && Math.min(...history) < NEARLY_MARGINAL) {
      this.#attempt(start, SHORT_STEP);
    } else if (status === "left-the-grid" && history.length > 0) {
      const smaller = { ...shape, coefficients: scaled(shape.coefficients, 0.75) };
      const result = this.#attempt(smaller, SHORT_STEP);
      // A horizon far inside does not explain why the first surface went outward.
      const isDeep = volumeRadius(result.shape) < volumeRadius(shape) / 2;
      if (result.status === "found" && isDeep && volumeRadius(shape) > volumeRadius(start)) {
        this.#undecided.push(failure);
      }
    }
  }

  /** Takes a roughly located surface to full accuracy. A known horizon comes back as the known one. */
  #accept(located: Relaxation): Relaxation {
    const result = this.#known(located.shape) ?? polish(this.#slice, located, this.#lmax);
    if (result.status !== "found") return result;
    const known = this.#known(result.shape);
    if (!known) this.found.push(result);
    return known ?? result;
  }
}

function cutByEdge({ position }: Candidate, radius: number): Relaxation {
  return { status: "left-the-grid", shape: sphereShape(position, radius), history: [] };
}

function enclosed(peaks: readonly Candidate[], horizon: Relaxation): Candidate[] {
  const gap = radialGap(horizon.shape);
  return peaks.filter(({ position }) => gap(position) < 0);
}

/** Single linkage: joins the nearest groups until two are left. */
function split(peaks: readonly Candidate[]): Candidate[][] {
  let groups = peaks.map((peak) => [peak]);
  while (groups.length > 2) {
    const pairs = groups.flatMap((a, i) => groups.slice(i + 1).map((b) => [a, b]));
    const nearest = minimumBy(
      pairs,
      ([a, b]) => Math.min(...a.flatMap((p) => b.map((q) => distance(p.position, q.position)))),
    );
    groups = [...groups.filter((group) => !nearest.includes(group)), nearest.flat()];
  }
  return groups;
}
