/**
 * The search of a slice. All candidates are taken together first, and a group that has no horizon is
 * split in two. So a common horizon is met before those inside it. Every verdict is recorded here.
 */
import { inner, minimumBy, multiply } from "../math/arrays.ts";
import { cached, once } from "../math/memo.ts";
import { add, distance, scale, type Vec3 } from "../math/vector.ts";
import type { Candidate, DataSlice } from "../data/data_slice.ts";
import type { Box } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { surfaceFields } from "../surface/horizon.ts";
import {
  centroid,
  positionsOf,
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
import { enclosed, isSame, mayShareHorizon, split } from "./grouping.ts";
import { largestHorizonIn } from "./mass_bound.ts";
import type { Path } from "./path.ts";
import { formLattice } from "./periodic_images.ts";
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

export class Search {
  readonly found: Verdict[] = [];
  /** The searches for an outermost horizon that found none. */
  readonly findings: Finding[] = [];
  readonly #slice: DataSlice;
  readonly #box: Box;
  readonly #lmax?: number;
  readonly #inflows = new Map<Shape, Inflow>();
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
    if (this.#bare(group, outer).length === 0) return;
    const parts = group.length > 1 ? split(group) : [];
    const searchParts = once(() => parts.forEach((part) => this.around(part, all, outer)));
    const { cell = [] } = this.#slice;
    if (formLattice(cell, parts.map((part) => part.map(ballOf)))) {
      searchParts();
      if (formLattice(cell, parts.map((part) => this.#ballsOf(part)))) return;
    }
    // The spheres around a wide group would read most of the data. Where both its mass and its
    // holes' distance rule out a common horizon, they are spared.
    if (parts.length > 0 && this.#widest(group, all) < ballAround(group.map(ballOf)).radius) {
      searchParts();
      const [a, b] = parts.map((part) => this.#ballsOf(part));
      if (this.#bare(group, outer).length === 0 && !mayShareHorizon(a, b)) return;
    }
    let verdicts = this.#inward(group, this.#surfacesAround(group, all));
    if (parts.length > 0 && (this.#bare(group, outer).length > 0 || !settles(verdicts, group))) {
      searchParts();
      if (!outer && !settles(verdicts, group)) verdicts = this.#aroundParts(parts, verdicts);
    }
    if (!outer) this.#record(verdicts, group);
  }

  /** Searches wider about each candidate that showed nothing, since its neighbours may be no holes either. */
  widen(all: readonly Candidate[]): void {
    const idle = this.#bare(all).filter((hole) => !this.#isOpen(hole));
    // The lowest first: the peaks around a dip are only its background.
    for (const hole of idle.length > 1 ? idle.toReversed() : []) {
      const bare = this.#bare(idle);
      if (!bare.includes(hole)) continue;
      const surfaces = this.#surfacesAround([hole], all.filter((other) => !bare.includes(other)));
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
      if (verdict.kind !== "found") this.findings.push({ ...verdict, group });
    }
  }

  /** Decides on a group that no sphere could, from what is known of its two parts. */
  #aroundParts(parts: readonly Candidate[][], earlier: readonly Verdict[]): Verdict[] {
    const group = parts.flat();
    const [a, b] = parts.map((part) => this.#ballsOf(part));
    const undecided = earlier.filter(({ kind }) => kind === "undecided");
    if (!mayShareHorizon(a, b)) return undecided.filter(({ isTrapped }) => isTrapped);
    const verdicts = this.#inward(group, hullsAround([...a, ...b]))
      .filter((verdict) => undecided.every((undecided) => overrules(verdict, undecided)))
      // The mean F of a hull says little, so only a family excludes.
      .filter(({ kind, least }) => kind !== "excluded" || least !== undefined);
    if (settles(verdicts, group)) return verdicts.slice(-1);
    const tried = [...earlier, ...verdicts];
    const last = undecided.find(({ lastC }) => lastC === 0) ??
      tried.findLast(({ lastC }) => lastC !== undefined) ?? tried.at(-1);
    if (last?.kind === "undecided") return [last];
    // A family that ends on the horizon of one part has slipped through the other.
    return [{ ...noRoom(ballAround([...a, ...b])), ...last && { status: "not-star-shaped" } }];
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
    return this.findings.some(({ kind, group }) =>
      kind === "undecided" && group.length === 1 && group[0] === hole
    );
  }

  /** The holes of a group: its outermost horizons, and the candidates that may yet have one. */
  #ballsOf(group: readonly Candidate[]): Ball[] {
    const horizons = new Set(group.flatMap((hole) => {
      const around = this.found.filter(({ shape }) => enclosed([hole], shape).length > 0);
      return around.length > 0 ? [minimumBy(around, ({ shape }) => -volumeRadius(shape))] : [];
    }));
    const open = this.#bare(group).filter((hole) => this.#isOpen(hole));
    return [
      ...[...horizons].map(({ shape }) => ({
        position: centroid(shape),
        radius: volumeRadius(shape),
      })),
      ...open.map(ballOf),
    ];
  }
}

/** Whether the last verdict excludes a horizon around the whole group, or gives one. */
function settles(verdicts: readonly Verdict[], group: readonly Candidate[]): boolean {
  const last = verdicts.at(-1);
  if (last?.kind !== "found") return last?.kind === "excluded";
  return enclosed(group, last.shape).length === group.length;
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
