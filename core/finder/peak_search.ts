/**
 * The search itself. The peaks of the data are taken from the outside in: first a
 * surface around all of them, and where that finds nothing, around each of the two groups into
 * which they fall. So a common horizon is met before the ones inside it.
 */
import { orFault, SamplingError } from "../errors.ts";
import { minimumBy } from "../math/arrays.ts";
import { memoize } from "../math/memo.ts";
import { add, distance, scale, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import { boundingBox } from "../slice/box.ts";
import { GridSlice } from "../slice/grid_slice.ts";
import { Level } from "../slice/level.ts";
import { computedPatch, type ContinuousSlice, valuesOf } from "../slice/patch.ts";
import { type Box, SAMPLE, type Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { approachBulge, closePair, lacksRoom, type Pair } from "./close_pair.ts";
import { approach, polish, roughView, type Search } from "./single_horizon.ts";
import { isCramped, startingSurfaces } from "./starting_surfaces.ts";
import { curvatureSize, findPeaks, type Indicator, type Peak, volumeElement } from "./peaks.ts";
import type { Relaxation } from "./implicit_flow.ts";
import { meanRadius, positionsOf, radialGap, type Shape, sphereShape } from "../surface/shape.ts";

/** A surface, or a point inside the horizon with an optional radius. */
export type Guess = Shape | { center: Vec3; radius?: number };

/** Peaks that are searched together. Those that no horizon then encloses make the next round. */
const ROUND = 16;
/** Points along each side of the lattice on which a slice without a grid is scanned. */
const VIRTUAL_POINTS = 5000;

/** The share of `inner`'s points that lie inside `outer`, allowing for roughly located surfaces. */
function shareInside(inner: Shape, outer: Shape, blur = 0): number {
  const grid = gaussGrid(5), points = positionsOf(inner, grid), gap = radialGap(outer);
  const margin = Math.max(0.03 * meanRadius(outer), blur);
  return grid.weights.filter((_, p) => gap(vectorAt(points, p)) < margin).length / grid.size;
}

function isSame(a: Shape, b: Shape, blur = 0): boolean {
  return shareInside(a, b, blur) > 0.9 && shareInside(b, a, blur) > 0.9;
}

/** The state of one search: the horizons located so far, and the attempts that failed. */
export class PeakSearch {
  readonly located: Relaxation[] = [];
  readonly #failed: Relaxation[] = [];
  readonly #leftOver = new Map<Peak, Relaxation>();
  /** Nearly marginal surfaces around several peaks, which the edge of the data has stopped. */
  readonly #cut: Relaxation[] = [];
  #edgePeaks: Peak[] = [];
  readonly #slice: Slice;
  readonly #box: Box;
  readonly #levels: readonly Level[];

  /** A located horizon at full accuracy. */
  readonly polished: (located: Relaxation) => Search;

  constructor(slice: Slice, box: Box, lmax?: number) {
    this.polished = memoize((located: Relaxation) => polish(slice, located, lmax));
    this.#slice = slice;
    this.#box = box;
    this.#levels = slice instanceof GridSlice ? slice.hierarchy.levels : [virtualLevel(slice, box)];
  }

  isInner(horizon: Relaxation): boolean {
    return this.located.some((other) =>
      meanRadius(other.shape) > meanRadius(horizon.shape) &&
      shareInside(horizon.shape, other.shape) > 0.9
    );
  }

  /** The horizons around which the data end too soon to rule out a common one. */
  maybeInner(): Relaxation[] {
    const cramped = this.#closePairs().filter(({ pair }) => lacksRoom(this.#slice, pair));
    const inCut = this.located.filter(({ shape }) =>
      this.#cut.some((cut) => radialGap(cut.shape)(shape.center) < 0)
    );
    return [...cramped.flatMap(({ members }) => members), ...inCut.filter((h) => !this.isInner(h))];
  }

  /** A horizon between a guess and the result of that guess, through which the flow has slipped. */
  passedOver(guess: Guess, result: Relaxation): Relaxation | undefined {
    const start = "coefficients" in guess ? guess : sphereShape(guess.center, guess.radius ?? 0);
    return this.located.find(({ shape }) =>
      shape !== result.shape && shareInside(result.shape, shape) > 0.9 &&
      shareInside(shape, start) > 0.9 && !isSame(start, result.shape)
    );
  }

  /**
   * On a coarse grid the polish can carry a roughly located surface some way. The place where it ends
   * stands for it, and may be a horizon that is already known.
   */
  settle(located: Relaxation): Relaxation {
    const { status, shape } = this.polished(located), index = this.located.indexOf(located);
    if (status !== "found" || isSame(shape, located.shape)) return located;
    if (index >= 0) this.located.splice(index, 1);
    const settled = this.#known(shape) ?? { ...located, shape };
    if (!this.located.includes(settled)) this.located.push(settled);
    return settled;
  }

  /** The smallest known horizon around a point. */
  around(point: Vec3): Relaxation | undefined {
    const all = this.located.filter(({ shape }) => radialGap(shape)(point) < 0);
    return all.length > 0
      ? this.settle(minimumBy(all, ({ shape }) => meanRadius(shape)))
      : undefined;
  }

  follow(guess: Guess): Relaxation {
    if ("coefficients" in guess) return this.#known(guess) ?? this.#attempt(guess);
    const { center, radius } = guess;
    if (radius !== undefined) return this.#attempt(sphereShape(center, radius));
    // Without a radius, stay clear of the other holes if a common horizon is not to be had.
    let last: Relaxation | undefined;
    const spacing = Math.max(...this.#levels[0].spacing),
      size = distance(this.#box.lo, this.#box.hi);
    for (let most = size; most > 4 * spacing && last?.status !== "found"; most /= 2) {
      const [start] = this.#startsAbout(center, [spacing, most]);
      if (!start) break;
      last = this.#attempt(start);
      most = meanRadius(start);
    }
    return last ?? this.#attempt(sphereShape(center, Math.max(3 * spacing, size / 20)));
  }

  /** Searches around the peaks, and returns them. */
  searchAll(insideToo: boolean): Peak[] {
    const variables = this.#slice instanceof GridSlice ? this.#slice.options.variables : undefined;
    const search = (indicator: Indicator): Peak[] => {
      const peaks = findPeaks(this.#levels, indicator, variables).filter(({ position }) =>
        position.every((x, i) => x >= this.#box.lo[i] && x <= this.#box.hi[i])
      );
      const searched = this.#searchInRounds(peaks.filter(({ atEdge }) => !atEdge));
      this.#searchBulges();
      if (insideToo) this.#searchInside(searched);
      return peaks;
    };
    const peaks = search(volumeElement);
    this.#edgePeaks = peaks.filter(({ atEdge }) => atEdge);
    const settled = this.located.length > 0 || peaks.some(({ atEdge }) => !atEdge);
    return settled ? peaks : [...peaks, ...search(curvatureSize)];
  }

  /** Beside the horizons that were found: the failed searches around other peaks, and holes cut by the edge. */
  unexplained(): Relaxation[] {
    const bare = (peak: Peak): boolean =>
      this.located.every((h) => enclosed([peak], h).length === 0);
    if (this.located.length === 0) return [];
    const cut = this.#edgePeaks.filter((peak) => bare(peak) && this.#isAsHighAsAHorizon(peak));
    return [
      ...[...this.#leftOver].filter(([peak]) => bare(peak)).map(([, failure]) => failure),
      ...this.maybeInner().length > 0 ? this.#cut.slice(0, 1) : [],
      ...cut.map((peak) => cutByEdge(peak, peak.spacing)),
    ];
  }

  /** Whether det γ at a peak exceeds its value on every horizon, and so marks a hole. */
  #isAsHighAsAHorizon({ height }: Peak): boolean {
    return height < Infinity && this.located.every(({ shape }) => {
      const point = positionsOf(shape, gaussGrid(2)).subarray(0, 3);
      const sample = orFault(() => roughView(this.#slice).sample(point, "values"));
      return !(sample instanceof SamplingError) && height > volumeElement(sample, SAMPLE.metric);
    });
  }

  /** The failure that says most about why there is no horizon. */
  bestExplanation(peaks: readonly Peak[]): Relaxation {
    const { lo, hi } = this.#box, size = Math.min(...vec3((i) => hi[i] - lo[i]));
    if (this.#failed.length > 0) {
      const nearest = minimumBy(this.#failed, (failure) => Math.min(...failure.history));
      // A search that had no room for a first surface outside the horizon fails in any odd way.
      const cramped = peaks.length > 0 && isCramped(this.#slice, peaks[0].position, this.#box);
      const isVague = !nearest.fault && nearest.status !== "stalled";
      return cramped && isVague ? { ...nearest, status: "left-the-grid" } : nearest;
    }
    if (peaks[0]?.atEdge) return cutByEdge(peaks[0], size / 4);
    const center = peaks[0]?.position ?? scale(add(lo, hi), 0.5);
    const last = approach(this.#slice, sphereShape(center, size / 3));
    return last.status === "found" ? { ...last, status: "stalled" } : last;
  }

  /** Goes on while a round finds something. It returns the peaks that it took. */
  #searchInRounds(peaks: readonly Peak[]): Peak[] {
    const taken: Peak[] = [];
    for (let rest = peaks, known = -1; rest.length > 0 && this.located.length > known;) {
      known = this.located.length;
      taken.push(...rest.slice(0, ROUND));
      this.#searchGroup(rest.slice(0, ROUND), taken);
      const later = rest.slice(ROUND), inside = this.located.flatMap((h) => enclosed(later, h));
      rest = later.filter((peak) => !inside.includes(peak));
    }
    return taken;
  }

  #searchGroup(group: readonly Peak[], all: readonly Peak[]): void {
    if (
      group.length === 0 || this.located.some((h) => enclosed(group, h).length === group.length)
    ) {
      return;
    }
    for (const start of this.#startsAround(group, all)) {
      const result = this.#attempt(start);
      if (result.status === "found" && enclosed(group, result).length === group.length) return;
      if (result.status !== "found") this.#failed.push(result);
      if (result.status !== "found" && group.length === 1) this.#leftOver.set(group[0], result);
      const isCut = result.status === "left-the-grid" && Math.min(...result.history) < 0.1;
      if (isCut && group.length > 1) this.#cut.push(result);
      if (result.status === "not-star-shaped" && group.length > 1) break;
    }
    if (group.length > 1) { for (const part of split(group)) this.#searchGroup(part, all); }
  }

  /** The close pairs among the outermost horizons. */
  #closePairs(): { members: Relaxation[]; pair: Pair }[] {
    const outer = this.located.filter((horizon) => !this.isInner(horizon));
    return outer.flatMap((a, k) =>
      outer.slice(0, k).flatMap((b) => {
        const pair = closePair(a.shape, b.shape);
        return pair ? [{ members: [a, b], pair }] : [];
      })
    );
  }

  #searchBulges(): void {
    for (const { members, pair } of this.#closePairs()) {
      const result = members.some((m) => this.isInner(m))
        ? undefined
        : approachBulge(this.#slice, pair);
      const surrounds = ({ status, shape }: Relaxation): boolean =>
        status === "found" && pair.centers.every((center) => radialGap(shape)(center) < 0);
      if (result && surrounds(result) && surrounds(this.polished(result))) {
        this.located.push(result);
      }
    }
  }

  #searchInside(peaks: readonly Peak[]): void {
    for (const peak of peaks) {
      const around = this.located.filter((horizon) => enclosed([peak], horizon).length > 0);
      if (around.length === 0 || around.some((h) => enclosed(peaks, h).length === 1)) continue;
      // The smallest start first: a larger one may drift out to the common horizon.
      for (const start of this.#startsAround([peak], peaks).toReversed()) {
        const result = this.#attempt(start);
        if (result.status === "found" && !around.includes(result)) break;
      }
    }
  }

  /** Surfaces that surround a group of peaks, and keep away from the others. */
  #startsAround(group: readonly Peak[], all: readonly Peak[]): Shape[] {
    const { lo, hi } = boundingBox(group.map(({ position }) => ({ lo: position, hi: position })));
    const center = scale(add(lo, hi), 0.5);
    const reach = (peak: Peak): number => distance(peak.position, center);
    const least = Math.max(...group.map((peak) => 1.1 * reach(peak) + peak.spacing / 2));
    const nearest = Math.min(...all.filter((peak) => !group.includes(peak)).map(reach));
    return this.#startsAbout(center, [least, Math.max(least, 0.45 * nearest)]);
  }

  #startsAbout(center: Vec3, radii: readonly [number, number]): Shape[] {
    return startingSurfaces(this.#slice, { center, radii, bounds: this.#box });
  }

  /** Surfaces within a cell of each other are one horizon: the grid cannot tell them apart. */
  #known(surface: Shape): Relaxation | undefined {
    const blur = Math.max(...this.#levels[0].spacing);
    return this.located.find(({ shape }) => isSame(shape, surface, blur));
  }

  /** Follows one surface. A horizon that is already known comes back as the known one. */
  #attempt(start: Shape): Relaxation {
    const result = approach(this.#slice, start);
    if (result.status !== "found") return result;
    const known = this.#known(result.shape);
    if (!known && this.polished(result).status === "left-the-grid") return this.polished(result);
    if (!known) this.located.push(result);
    return known ?? result;
  }
}

function cutByEdge({ position }: Peak, radius: number): Relaxation {
  return { status: "left-the-grid", shape: sphereShape(position, radius), history: [] };
}

function enclosed(peaks: readonly Peak[], horizon: Relaxation): Peak[] {
  const gap = radialGap(horizon.shape);
  return peaks.filter(({ position }) => gap(position) < 0);
}

/** Single linkage: joins the nearest groups until two are left. */
function split(peaks: readonly Peak[]): Peak[][] {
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

function virtualLevel(slice: Slice | ContinuousSlice, { lo, hi }: Box): Level {
  const values = (points: Float64Array): Float64Array =>
    "values" in slice ? slice.values(points) : valuesOf(slice.sample(points, "values"));
  const step = Math.max(...vec3((i) => hi[i] - lo[i])) / VIRTUAL_POINTS;
  const size = vec3((i) => Math.max(1, Math.floor((hi[i] - lo[i]) / step)));
  return new Level([computedPatch(values, { origin: lo, spacing: [step, step, step], size })], 12);
}
