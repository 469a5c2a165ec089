import type { Candidate } from "../data/data_slice.ts";
import { InputError } from "../errors.ts";
import { minimumBy } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import { distance, type Vec3, vectorAt } from "../math/vector.ts";
import { BlockStore } from "./block_store.ts";
import { contains, countOf } from "../slice/box.ts";
import { withRestriction } from "./restriction.ts";
import { Level, type LevelValues } from "./level.ts";
import type { Patch } from "./patch.ts";
import type { Box } from "../slice/slice.ts";
import { Stencil } from "./stencil.ts";

/** The grid points chosen for one position. */
export interface Placement {
  level: Level;
  box: Box;
  /** The position in the level's indices. */
  index: Vec3;
  /**
   * All but `buffer` hold evolved points only. A `finer` one is off center too, but more accurate than
   * the centred one that a coarser level has.
   */
  kind: "centred" | "finer" | "shifted" | "buffer";
  /** True when excised points have moved the stencil. */
  avoidsExcised?: boolean;
}

/** The distance between neighbours among points that cover a surface from pole to pole. */
export function typicalGap(points: Float64Array): number {
  const count = points.length / 3;
  return distance(vectorAt(points, 0), vectorAt(points, count - 1)) * Math.sqrt(Math.PI / count);
}

const built = new WeakMap<readonly Patch[], readonly Level[]>();

/** Joins patches into levels, the finest first. A list of patches must not change afterwards. */
export function buildLevels(patches: readonly Patch[], fields: number): readonly Level[] {
  return cached(built, patches, () => newLevels(patches, fields));
}

function newLevels(patches: readonly Patch[], fields: number): Level[] {
  const filled = patches.filter((patch) => patch.valid?.length !== 0 || patch.fallback);
  if (filled.length === 0) throw new InputError("Cannot build a slice: there are no grid points");
  return [...new Set(filled.map((patch) => patch.level))].sort((a, b) => b - a)
    .map((level) => new Level(filled.filter((patch) => patch.level === level), fields));
}

/** From the stored values to those that stencils interpolate. */
export interface Decoder {
  /** How many of those a point has. */
  fields: number;
  /** It may change the stored values, and `room`. */
  decode(stored: Float64Array, out: Float64Array, room?: Float64Array): void;
}

/**
 * The error of a stencil's slope, up to a common factor. Lagrange's remainder gives k!(n − k)! hⁿ at
 * point k of n + 1; this takes the outer one of the two about the position, on the worst axis. In the
 * outermost cell second derivatives and noise lose all that half the spacing gains, so that never wins.
 */
function errorOf({ level, box, index }: Placement): number {
  const n = box.hi[0] - box.lo[0];
  return Math.max(...index.map((x, i) => {
    const k = Math.floor(Math.min(x - box.lo[i], box.hi[i] - x));
    if (k < 1) return Infinity;
    let product = level.spacing[i] ** n;
    for (let j = 0; j <= n; j++) product *= Math.abs(j - k) || 1;
    return product;
  }));
}

interface View {
  values: LevelValues;
  store: BlockStore;
}

const probe = new Stencil();
/** Enough for the stored values of a block, or of a stencil. */
const MOST_SPARE = 2 ** 15;

/** Refinement levels with their stored values: it chooses and loads the stencil for a position. */
export class Hierarchy {
  readonly levels: readonly Level[];
  /** Set once a stencil has met a point that is excised, or seems so. */
  hasExcised = false;
  /** Those of each field that has been scanned. */
  readonly peaks = new Map<string, Candidate[]>();
  readonly #decoder: Decoder;
  /** For each level, whether its cells under the finer one are interpolated from that. */
  readonly #rebuilt: boolean[];
  readonly #views = new Map<number, View>();
  /** Its own, since reading may call a user's function, and that may sample another grid. */
  #spare = new Float64Array(0);
  readonly #coarser = new Map<number, Hierarchy>();

  constructor(levels: readonly Level[], decoder: Decoder, restricts = false) {
    this.levels = levels;
    this.#decoder = decoder;
    // A point that the finer level has too is a copy. Interpolating it would spread a bad neighbour.
    const isCopy = (level: Level, finer: Level): boolean =>
      [level.origin, level.positionOf([1, 1, 1])].flatMap((point) => finer.indexOf(point))
        .every((index) => Math.abs(index - Math.round(index)) < 1e-4);
    this.#rebuilt = levels.map((level, k) => restricts && k > 0 && !isCopy(level, levels[k - 1]));
  }

  /** With `change` applied to the stored values. */
  changed(change: (stored: Float64Array) => void): Hierarchy {
    const { fields, decode } = this.#decoder;
    const decoder: Decoder = {
      fields,
      decode: (stored, out, room) => (change(stored), decode(stored, out, room)),
    };
    return new Hierarchy(this.levels, decoder, this.#rebuilt.includes(true));
  }

  /** The coarsest level that has a spacing, and those below it; undefined if that leaves none out. */
  coarsened(spacing: number): Hierarchy | undefined {
    const rank = this.levels.findLastIndex((level) => Math.max(...level.spacing) <= spacing);
    if (rank < 1) return undefined;
    return cached(this.#coarser, rank, () => new Hierarchy(this.levels.slice(rank), this.#decoder));
  }

  /** A level as stencils of some width see it. Only rebuilt cells depend on that width. */
  #viewOf(level: Level, width: number): View {
    const rank = this.levels.indexOf(level);
    const finer = this.#rebuilt[rank] ? this.levels[rank - 1] : undefined;
    const key = rank + (finer ? width * this.levels.length : 0);
    return this.#views.get(key) ?? this.#newView(key, level, finer, width);
  }

  /** Apart from `#viewOf`, which would else allocate for these closures at every position. */
  #newView(key: number, level: Level, finer: Level | undefined, width: number): View {
    const { fields, decode } = this.#decoder;
    return cached(this.#views, key, () => {
      const stored: LevelValues = (box, out = new Float64Array(countOf(box) * fields)) => {
        const length = countOf(box) * level.fields;
        const fits = length <= MOST_SPARE;
        const wanted = length + 12 * countOf(box);
        if (fits && this.#spare.length < wanted) this.#spare = new Float64Array(wanted);
        const spare = fits ? this.#spare : undefined;
        const read = level.read(box, 1, spare?.subarray(0, length));
        const room = spare?.subarray(length, wanted);
        decode(read, out, room);
        return out;
      };
      const values = finer
        ? withRestriction(
          { level, values: stored },
          {
            level: finer,
            ...this.#viewOf(finer, width),
          },
          width,
          fields,
        )
        : stored;
      return { values, store: new BlockStore(level, values, fields) };
    });
  }

  /**
   * The finest level that holds a centred stencil of evolved points, unless a shifted one on a finer
   * level is more accurate. Failing that, the finest that holds a shifted one; and only then one with
   * ghost or buffer points. It never extrapolates.
   */
  place(point: Vec3, width: number): Placement | undefined {
    for (const level of this.levels) {
      const index = level.indexOf(point);
      const box = level.centredStencil(index, width, "evolved");
      if (box) return this.#bestOf({ level, box, index, kind: "centred" }, point, width);
    }
    return this.#placeShifted(point, width);
  }

  #bestOf(centred: Placement, point: Vec3, width: number): Placement {
    for (const level of this.levels) {
      if (level === centred.level) break;
      const index = level.indexOf(point);
      const box = level.shiftedStencil(index, width, "evolved");
      if (!box) continue;
      const finer: Placement = { level, box, index, kind: "finer" };
      if (errorOf(finer) < errorOf(centred)) return finer;
    }
    return centred;
  }

  /** As `place`, but the stencil shifts away from excised points as it does from a boundary. */
  placeClear(point: Vec3, width: number): Placement | undefined {
    const usual = this.place(point, width);
    if (!usual || !this.#nearestExcised(usual)) return usual;
    const clear = this.#placeShifted(point, width, (level, index) => {
      const met: Box[] = [];
      return (box) => {
        if (met.some((excised) => contains(box, excised))) return false;
        const excised = this.#nearestExcised({ level, box, index });
        if (excised) met.push({ lo: excised, hi: excised });
        return !excised;
      };
    });
    return clear && { ...clear, avoidsExcised: true };
  }

  #placeShifted(
    point: Vec3,
    width: number,
    testOn?: (level: Level, index: Vec3) => (box: Box) => boolean,
  ): Placement | undefined {
    for (const trust of ["evolved", "any"] as const) {
      for (const level of this.levels) {
        const index = level.indexOf(point);
        const box = level.shiftedStencil(index, width, trust, testOn?.(level, index));
        if (box) return { level, box, index, kind: trust === "any" ? "buffer" : "shifted" };
      }
    }
    return undefined;
  }

  /** The excised point of a stencil that lies nearest to its position. */
  #nearestExcised({ level, box, index }: Omit<Placement, "kind">): Vec3 | undefined {
    const excised = this.#viewOf(level, box.hi[0] - box.lo[0] + 1).store.excisedIn(box, probe);
    return excised.length > 0 ? minimumBy(excised, (point) => distance(point, index)) : undefined;
  }

  /** `gap` is the typical distance to the neighbouring positions; it affects only the speed. */
  load({ level, box, index }: Placement, stencil: Stencil, gap = 0): void {
    const width = box.hi[0] - box.lo[0] + 1;
    const { store } = this.#viewOf(level, width);
    if (gap > width * level.spacing[0]) store.gatherSparse(box, stencil);
    else store.gather(box, stencil);
    stencil.moveTo(box, index, level.spacing);
  }
}
