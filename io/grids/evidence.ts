/** What the stored points say of a symmetry or a period, and where their faces may lie. */
import { InputError, orMistake } from "../../core/errors.ts";
import { fieldCount } from "../../core/grid/evolved_variables.ts";
import { buildLevels } from "../../core/grid/hierarchy.ts";
import type { Level } from "../../core/grid/level.ts";
import type { Patch } from "../../core/grid/patch.ts";
import { type Fit, fitOf, type Seam } from "../../core/grid/seam.ts";
import {
  axisOf,
  fixedPoint,
  imageOf,
  imagesOfBox,
  type Symmetry,
  symmetryGroup,
} from "../../core/grid/symmetry.ts";
import { add, vec3 } from "../../core/math/vector.ts";
import { boundingBox } from "../../core/slice/box.ts";
import type { Cell } from "../../core/slice/periodic_cell.ts";
import type { Box } from "../../core/slice/slice.ts";
import type { StoredGrids } from "./stored_grids.ts";

/** The data may hold so many cells beyond a plane of symmetry. */
const GHOSTS = 4.1;

export type Period = Cell[number];
export type Side = keyof Box;

function spanOf(level: Level): Box {
  const { evolved, any } = level.regions;
  const { lo, hi } = boundingBox(evolved.length > 0 ? evolved : any);
  return { lo: level.positionOf(lo), hi: level.positionOf(hi) };
}

export class Evidence {
  readonly #grids: StoredGrids;
  readonly #levels: readonly Level[];
  readonly #coarsest: Level;

  constructor(grids: StoredGrids) {
    this.#grids = grids;
    this.#levels = buildLevels(grids.patches, fieldCount(grids.variables));
    this.#coarsest = this.#levels[this.#levels.length - 1];
  }

  #fitOf(seam: Seam): Fit {
    return fitOf(this.#levels, seam, this.#grids.precision === "single");
  }

  /** Undefined for one that takes no grid points to grid points. A turn goes through the `others`' planes. */
  fitOf(symmetry: Symmetry, others: readonly Symmetry[]): Fit | undefined {
    const [, isometry] = symmetryGroup([symmetry.name]);
    const center = fixedPoint([symmetry, ...others]);
    const image = (patch: Patch): Patch => imageOf(patch, isometry, center);
    const isUneven = (level: Level): boolean =>
      orMistake(() => image(level.asPatch())) instanceof InputError;
    if (this.#levels.some(isUneven)) return undefined;
    for (const axis of [0, 1, 2].filter((i) => isometry.sign[i] < 0)) {
      for (const side of [1, -1]) {
        const fit = this.#fitOf({ axis, side, plane: center[axis], image });
        if (fit !== "untested") return fit;
      }
    }
    return "untested";
  }

  /** Undefined for one that is no whole number of steps. */
  fitOfPeriod({ axis, lo, hi }: Period): Fit | undefined {
    const steps = (hi - lo) / this.#coarsest.spacing[axis];
    if (!(Math.abs(steps - Math.round(steps)) < 1e-6)) return undefined;
    const by = vec3((i) => i === axis ? lo - hi : 0);
    const image = (patch: Patch): Patch => ({ ...patch, origin: add(patch.origin, by) });
    return this.#fitOf({ axis, side: 1, plane: lo, image });
  }

  /** The last points may be the first ones again. */
  periodsOf(axis: number): Period[] {
    const { lo, hi } = spanOf(this.#coarsest);
    return [this.#coarsest.spacing[axis] / 2, 0]
      .map((more) => ({ axis, lo: lo[axis] - more, hi: hi[axis] + more }));
  }

  /** A face lies at the last points, or half a step beyond them, or at 0 behind some ghosts. */
  planesAt(axis: number, side: Side): number[] {
    const edge = spanOf(this.#coarsest)[side][axis];
    const step = this.#coarsest.spacing[axis] * (side === "lo" ? -1 : 1);
    const planes = [edge, edge + step / 2].map((x) => Math.abs(x / step) < 1e-6 ? 0 : x);
    return [...new Set(edge / step > 0 && edge / step < GHOSTS ? [0, ...planes] : planes)];
  }

  /** The face of the stated box that the finest data lie nearer to; else 0. */
  usualPlane(symmetry: Symmetry): number {
    const axis = axisOf(symmetry);
    const { lo, hi } = spanOf(this.#levels[0]);
    const { box } = this.#grids.domain;
    if (!box || Number.isNaN(box.lo[axis] + box.hi[axis])) return 0;
    return lo[axis] - box.lo[axis] > box.hi[axis] - hi[axis] + this.#levels[0].spacing[axis]
      ? box.hi[axis]
      : box.lo[axis];
  }

  /** Whether no image lies beyond a face of the data. */
  isOpen(axis: number, side: Side, symmetries: readonly Symmetry[], cell: Cell): boolean {
    const own = spanOf(this.#coarsest);
    const all = boundingBox(imagesOfBox(own, symmetries, cell));
    return Math.abs(all[side][axis] - own[side][axis]) < GHOSTS * this.#coarsest.spacing[axis];
  }
}
