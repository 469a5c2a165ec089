import { InputError } from "../errors.ts";
import { cached } from "../math/memo.ts";
import { distance, type Vec3, vectorAt } from "../math/vector.ts";
import { BlockStore } from "./block_store.ts";
import { withCoveredRebuilt } from "./covered_cells.ts";
import { lagrangeWeights } from "./lagrange.ts";
import { Level, type LevelValues, type ValueFilter } from "./level.ts";
import type { Patch } from "./patch.ts";
import type { Box } from "./slice.ts";
import type { Stencil } from "./stencil_kernel.ts";

/** The grid points chosen for one position. */
export interface Placement {
  level: Level;
  box: Box;
  /** The position in the level's indices. */
  index: Vec3;
  /** `centred` and `shifted` stencils hold evolved points only. */
  kind: "centred" | "shifted" | "buffer";
}

/** The distance between neighbours among points that cover a surface from pole to pole. */
export function typicalGap(points: Float64Array): number {
  const count = points.length / 3;
  return distance(vectorAt(points, 0), vectorAt(points, count - 1)) * Math.sqrt(Math.PI / count);
}

/** Joins patches into levels, the finest first. */
export function buildLevels(patches: readonly Patch[], fields: number): Level[] {
  const filled = patches.filter((patch) => patch.valid?.length !== 0 || patch.fallback);
  if (filled.length === 0) throw new InputError("Cannot build a slice: there are no grid points");
  return [...new Set(filled.map((patch) => patch.level))].sort((a, b) => b - a)
    .map((level) => new Level(filled.filter((patch) => patch.level === level), fields));
}

/** Refinement levels with their stored values: it chooses and loads the stencil for a position. */
export class Hierarchy {
  readonly levels: readonly Level[];
  readonly #filter: ValueFilter;
  readonly #rebuildsCovered: boolean;
  readonly #views = new Map<number, { values: LevelValues; store: BlockStore }>();

  constructor(
    levels: readonly Level[],
    filter: ValueFilter = (): void => {},
    rebuildsCovered = false,
  ) {
    this.levels = levels;
    this.#filter = filter;
    this.#rebuildsCovered = rebuildsCovered;
  }

  /** A level as stencils of some width see it. Only rebuilt cells depend on that width. */
  #viewOf(level: Level, width: number): { values: LevelValues; store: BlockStore } {
    const rank = this.levels.indexOf(level);
    const finer = this.#rebuildsCovered ? this.levels[rank - 1] : undefined;
    return cached(this.#views, rank + (finer ? width * this.levels.length : 0), () => {
      const stored: LevelValues = (box, spare) => {
        const read = level.read(box, 1, spare);
        this.#filter(read);
        return read;
      };
      const values = finer
        ? withCoveredRebuilt({ level, values: stored }, {
          level: finer,
          ...this.#viewOf(finer, width),
        }, width)
        : stored;
      return { values, store: new BlockStore(level, values) };
    });
  }

  /**
   * The finest level that holds a centred stencil of evolved points; failing that, the finest that
   * holds a shifted one; and only then one with ghost or buffer points. It never extrapolates.
   */
  place(point: Vec3, width: number): Placement | undefined {
    for (const level of this.levels) {
      const index = level.indexOf(point), box = level.centredStencil(index, width, "evolved");
      if (box) return { level, box, index, kind: "centred" };
    }
    for (const trust of ["evolved", "any"] as const) {
      for (const level of this.levels) {
        const index = level.indexOf(point), box = level.shiftedStencil(index, width, trust);
        if (box) return { level, box, index, kind: trust === "any" ? "buffer" : "shifted" };
      }
    }
    return undefined;
  }

  /** `gap` is the typical distance to the neighbouring positions; it affects only the speed. */
  load({ level, box, index }: Placement, stencil: Stencil, gap = 0): void {
    const width = box.hi[0] - box.lo[0] + 1, { store } = this.#viewOf(level, width);
    if (gap > width * level.spacing[0]) store.readAlone(box, stencil);
    else store.gather(box, stencil);
    for (let i = 0; i < 3; i++) {
      lagrangeWeights(stencil.width, index[i] - box.lo[i], level.spacing[i], stencil.weights[i]);
    }
  }
}
