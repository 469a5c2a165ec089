/**
 * The search of a slice. The candidates are taken together first, and a group that has no horizon is
 * split in two, so that a common horizon is met before those inside it. Then every set of the holes so
 * found that may share a horizon is tried, until nothing changes.
 */
import { inner, multiply } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import { add, distance, scale, type Vec3 } from "../math/vector.ts";
import type { Candidate, DataSlice } from "../data/data_slice.ts";
import type { Box } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { surfaceFields } from "../surface/horizon.ts";
import {
  centroid,
  meanRadius,
  positionsOf,
  radialGap,
  radiusJet,
  type Shape,
  sphereShape,
  volumeRadius,
} from "../surface/shape.ts";
import {
  type Ball,
  ballAround,
  copiesOf,
  hullsAround,
  searchInward,
  spheresAround,
} from "./first_surfaces.ts";
import { enclosed, formLattice, isInside, isSame, setsToTry, split } from "./grouping.ts";
import { largestHorizonIn } from "./mass_bound.ts";
import type { Path } from "./path.ts";
import { overrules, type Setting, type Verdict } from "./single_horizon.ts";

/** Below this ∮ σ² dA a horizon is isolated. */
const SHEAR_FREE = 1e-4;
/** A horizon is born where λ = 0, and so ∮ (σ²/2 + 8π(ρ − j·s)) dA is some 4π. Below this it is old. */
const YOUNG = 0.3;
/** Inside a horizon only the highest candidates are tried. */
const MOST_INSIDE = 16;

/** What is known of a horizon around some candidates. */
export interface Finding extends Verdict {
  group: readonly Candidate[];
}

/** An outermost horizon, or a candidate that may yet have one. */
interface Hole extends Ball {
  candidates: Candidate[];
  shape?: Shape;
}

export class Search {
  readonly found: Verdict[] = [];
  /** The searches for an outermost horizon that found none, as `join` has left them. */
  findings: Finding[] = [];
  /** True where the holes are too many and too close for every set to be tried. */
  isCrowded = false;
  readonly #slice: DataSlice;
  readonly #box: Box;
  readonly #lmax?: number;
  readonly #inflows = new Map<Shape, Inflow>();
  /** What the first pass left, and what was decided on each set of holes. */
  readonly #attempts: Finding[] = [];
  readonly #decided = new Map<string, Finding[]>();
  readonly #widths = new Map<readonly Candidate[], number>();

  constructor(slice: DataSlice, box: Box, lmax?: number) {
    this.#slice = slice;
    this.#box = box;
    this.#lmax = lmax;
  }

  get spacing(): number {
    return Math.max(...this.#slice.finestSpacing(this.#box));
  }

  setting(holes: readonly Candidate[]): Setting {
    return { slice: this.#slice, holes, lmax: this.#lmax, known: (shape) => this.known(shape) };
  }

  /** Surfaces within a cell of each other are one horizon: the data cannot tell them apart. */
  known(surface: Shape): Verdict | undefined {
    return this.found.find(({ shape }) => isSame(shape, surface, this.spacing));
  }

  /** Keeps a new horizon. One that is known comes back as the known one. */
  accept(verdict: Verdict): Verdict {
    if (verdict.kind !== "found") return verdict;
    const known = this.known(verdict.shape);
    if (!known) this.found.push(verdict);
    return known ?? verdict;
  }

  /** The verdicts on surfaces about a point, from a radius down. */
  about(position: Vec3, most: number): Verdict[] {
    return this.#inward([], spheresAround({ position, radius: this.spacing }, most, this.#box));
  }

  /** Finds the outermost horizons around a group of the candidates, or those directly inside `outer`. */
  around(group: readonly Candidate[], all: readonly Candidate[], outer?: Shape): void {
    const isBare = (): boolean => this.#bare(group, outer).length > 0;
    const tryWhole = (): void => {
      const verdicts = isBare() ? this.#inward(group, this.#surfacesAround(group, all)) : [];
      if (!outer) this.#record(verdicts, group);
    };
    if (group.length < 2 || !isBare()) return tryWhole();
    const balls = group.map(ballOf);
    const isLattice = formLattice(balls, this.#slice.cell ?? []);
    // The spheres around a wide group would read most of the data, so its parts come first.
    const isWide = isLattice || this.#widest(group, all) < ballAround(balls).radius;
    if (!isWide) tryWhole();
    for (const part of split(group)) this.around(part, all, outer);
    if (isWide && !isLattice) tryWhole();
  }

  /** Tries every set of the outermost holes that may share a horizon. Each that does changes the sets. */
  join(all: readonly Candidate[]): void {
    const [earlier, decided] = [this.#attempts, this.#decided];
    const keyOf = (group: readonly Candidate[]): string =>
      String(all.flatMap((hole, k) => group.includes(hole) ? k : []));
    for (let count = -1; count < this.found.length;) {
      count = this.found.length;
      const holes = this.#holesOf(all);
      const { sets, isWhole } = setsToTry(holes, this.#slice.cell ?? []);
      this.isCrowded = !isWhole;
      const spanned = (group: readonly Candidate[]): string =>
        keyOf(holes.flatMap(({ candidates }) => candidates).filter((one) => group.includes(one)));
      // An open question about holes that cannot share a horizon is none, unless a surface was trapped.
      const isMoot = ({ kind, group, isTrapped }: Finding): boolean =>
        decided.has(spanned(group)) || (kind === "undecided" && group.length > 1 && !isTrapped);
      const standing: Finding[] = [];
      for (const set of isWhole ? sets : sets.slice(0, holes.length)) {
        const group = set.flatMap(({ candidates }) => candidates);
        const key = keyOf(group);
        const own = earlier.filter((finding) => spanned(finding.group) === key);
        standing.push(...cached(decided, key, () => this.#aroundSet(set, all, own)));
        if (this.found.length > count) break;
      }
      this.findings = [...earlier.filter((finding) => !isMoot(finding)), ...standing];
    }
  }

  /** Searches wider about each candidate that showed nothing, since its neighbours may be no holes either. */
  widen(all: readonly Candidate[]): void {
    const idle = this.#bare(all).filter((hole) => !this.#isOpen(hole));
    const tried: Shape[] = [];
    const isAlike = (a: Shape, b: Shape): boolean =>
      distance(a.center, b.center) + Math.abs(meanRadius(a) - meanRadius(b)) < meanRadius(a) / 2;
    // The lowest first: the peaks around a dip are only its background.
    for (const hole of idle.length > 1 ? idle.toReversed() : []) {
      const bare = this.#bare(idle);
      if (!bare.includes(hole)) continue;
      const surfaces = [
        ...this.#surfacesAround([hole], all.filter((other) => !bare.includes(other))),
      ];
      // Large spheres about neighbours are nearly the same, so only the last of those is tried again.
      const known = surfaces.findIndex((shape) => !tried.some((other) => isAlike(shape, other)));
      surfaces.splice(0, known - 1);
      tried.push(...surfaces);
      this.#record(this.#inward([hole], surfaces).filter(({ isTrapped }) => isTrapped), [hole]);
    }
  }

  /** Tries the middle of the data, where no candidate has led to a horizon. */
  anywhere(): void {
    const { lo, hi } = this.#box;
    const position = scale(add(lo, hi), 0.5);
    const verdicts = this.about(position, Infinity);
    this.#record(verdicts.length > 0 ? verdicts : [noRoom({ position, radius: this.spacing })], []);
  }

  /** Finds the horizons of the holes inside others. An isolated horizon is taken to hold one hole. */
  inside(all: readonly Candidate[]): void {
    for (const horizon of this.found) {
      const holes = enclosed(all, horizon.shape).slice(0, MOST_INSIDE);
      if (holes.length < 2 || this.isIsolated(horizon)) continue;
      for (const part of split(holes)) this.around(part, holes, horizon.shape);
    }
  }

  isIsolated(horizon: Path): boolean {
    return this.#inflow(horizon).shear < SHEAR_FREE;
  }

  isYoung(horizon: Path): boolean {
    const { shear, matter } = this.#inflow(horizon);
    return shear / 2 + matter > YOUNG;
  }

  #inflow({ shape, slice = this.#slice }: Path): Inflow {
    return cached(this.#inflows, shape, () => inflowOf(slice, shape));
  }

  #record(verdicts: readonly Verdict[], group: readonly Candidate[]): void {
    for (const verdict of verdicts) {
      if (verdict.kind !== "found") this.#attempts.push({ ...verdict, group });
    }
  }

  /** Decides on some holes: by spheres, if those have not been tried, and then by surfaces that wrap them. */
  #aroundSet(
    set: readonly Hole[],
    all: readonly Candidate[],
    tried: readonly Verdict[],
  ): Finding[] {
    const group = set.flatMap(({ candidates }) => candidates);
    const isLarger = ({ kind, shape }: Verdict): boolean =>
      kind === "found" && set.every(({ position }) => radialGap(shape)(position) < 0);
    // A minimum excludes only among the surfaces that were followed, so they must surround the holes.
    const excludes = ({ kind, outermost }: Verdict): boolean =>
      kind === "excluded" &&
      set.every(({ shape }) => !shape || isInside(shape, outermost as Shape));
    const spheres = tried.length > 0 ? tried : this.#inward(group, this.#spheresAround(group, all));
    if (spheres.some(isLarger)) return [];
    const open = spheres.filter(({ kind }) => kind === "undecided");
    const last = spheres.at(-1);
    if (last && excludes(last)) return [...open, last].map((verdict) => ({ ...verdict, group }));
    const hulls = this.#inward(group, hullsAround(set));
    if (hulls.some(isLarger)) return [];
    // The mean F of a hull says little, so only a family excludes.
    const exclusion = hulls.findLast((verdict) =>
      excludes(verdict) && verdict.least !== undefined &&
      open.every((one) => overrules(verdict, one))
    );
    const undecided = [...open, ...hulls.filter(({ kind }) => kind === "undecided")];
    const verdict = exclusion ??
      undecided.find(({ lastC, isTrapped }) => lastC === 0 || isTrapped) ??
      undecided.findLast(({ lastC }) => lastC !== undefined) ?? undecided.at(-1) ??
      // A family that ends on the horizon of one hole has slipped through another.
      { ...noRoom(ballAround(set)), ...hulls.length > 0 && { status: "not-star-shaped" as const } };
    return [{ ...verdict, group }];
  }

  #inward(holes: readonly Candidate[], surfaces: Iterable<Shape>): Verdict[] {
    return searchInward(this.setting(holes), surfaces).map((verdict) => this.accept(verdict));
  }

  /** The candidates that no horizon encloses; given `outer`, none that is smaller. */
  #bare(group: readonly Candidate[], outer?: Shape): Candidate[] {
    const taken = this.found
      .filter(({ shape }) => !outer || volumeRadius(shape) < volumeRadius(outer))
      .flatMap(({ shape }) => enclosed(group, shape));
    return group.filter((hole) => !taken.includes(hole));
  }

  /** They surround the group, and keep to its half of the way to any other candidate. */
  #surfacesAround(group: readonly Candidate[], all: readonly Candidate[]): Iterable<Shape> {
    const { excision } = group[0];
    if (!excision || group.length > 1) return this.#spheresAround(group, all);
    const most = Math.min(roomAround(group, all), this.#widest(all, all));
    const room = Math.min(most, distance(this.#box.lo, this.#box.hi) / 2) / volumeRadius(excision);
    return copiesOf(excision, 1, Math.max(1.5, room));
  }

  #spheresAround(group: readonly Candidate[], all: readonly Candidate[]): Iterable<Shape> {
    const { position, radius } = ballAround(group.map(ballOf));
    return spheresAround({ position, radius: 1.1 * radius }, roomAround(group, all), this.#box);
  }

  /** How far the mass about a group lets a horizon reach: πR/2 by the hoop conjecture, and a margin. */
  #widest(group: readonly Candidate[], all: readonly Candidate[]): number {
    return cached(
      this.#widths,
      group,
      () => 2 * largestHorizonIn(this.#slice.rough(), this.#spheresAround(group, all)),
    );
  }

  /** Whether the search about this candidate alone was undecided. */
  #isOpen(hole: Candidate): boolean {
    return this.#attempts.some(({ kind, group }) =>
      kind === "undecided" && group.length === 1 && group[0] === hole
    );
  }

  #holesOf(all: readonly Candidate[]): Hole[] {
    const outermost = this.found.filter(({ shape }) =>
      !this.found.some((other) => isInside(shape, other.shape))
    );
    // Candidates in a trapped region are one question, which is on record.
    const isTrapped = (hole: Candidate): boolean =>
      this.#attempts.some(({ group, isTrapped }) =>
        isTrapped && group.length > 1 && group.includes(hole)
      );
    const open = this.#bare(all).filter((hole) => this.#isOpen(hole) && !isTrapped(hole));
    return [
      ...outermost.map(({ shape }) => ({
        position: centroid(shape),
        radius: volumeRadius(shape),
        candidates: enclosed(all, shape),
        shape,
      })),
      ...open.map((hole) => ({ ...ballOf(hole), candidates: [hole] })),
    ].filter(({ candidates }) => candidates.length > 0);
  }
}

/** ∮ σ² dA and 8π ∮ (ρ − j·s) dA. */
type Inflow = Record<"shear" | "matter", number>;

function inflowOf(slice: DataSlice, shape: Shape): Inflow {
  const grid = gaussGrid(8);
  const radius = radiusJet(shape, grid, 2);
  const samples = slice.sample(positionsOf(shape, grid, radius[0]), "curvature");
  const { shearSquared, density, matter } = surfaceFields(grid, radius, samples);
  const dA = multiply(density, grid.weights);
  return {
    shear: inner(shearSquared, dA),
    matter: inner(matter.energy, dA) - inner(matter.outflow, dA),
  };
}

function roomAround(group: readonly Candidate[], all: readonly Candidate[]): number {
  const { position } = ballAround(group.map(ballOf));
  return all.filter((hole) => !group.includes(hole))
    .reduce((least, hole) => Math.min(least, 0.45 * distance(hole.position, position)), Infinity);
}

function ballOf({ position, spacing, excision }: Candidate): Ball {
  return { position, radius: excision ? volumeRadius(excision) : spacing / 2 };
}

/** The verdict where the data hold no surface around a ball. */
export function noRoom({ position, radius }: Ball): Verdict {
  const shape = sphereShape(position, radius);
  return { kind: "undecided", status: "left-the-grid", shape, history: [] };
}
