import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { range } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import { add, formatVector, type Vec3, vec3 } from "../math/vector.ts";
import {
  boundingBox,
  boxOfSize,
  contains,
  countOf,
  covers,
  difference,
  intersection,
  overlaps,
  shifted,
  simplified,
  sizeOf,
} from "../slice/box.ts";
import { copyPart, type Patch } from "./patch.ts";
import type { Box } from "../slice/slice.ts";

/** Which points a stencil may use: evolved ones only, or ghost and buffer points too. */
export type Trust = "evolved" | "any";

/** Writes the conformal variables in a box of a level into `out`, and returns that. */
export type LevelValues = (box: Box, out?: Float64Array) => Float64Array;

/** A box of the level's lattice, and the patch that holds it. */
interface Piece {
  box: Box;
  patch: Patch;
  /** The level's index of the patch's first point. */
  shift: Vec3;
}

/** A point this close below a grid plane counts as on it, so round-off never picks the stencil. */
const ON_PLANE = 1e-7;

/** The patches of one refinement level, joined on their common lattice. */
export class Level {
  readonly number: number;
  /** The position of index (0, 0, 0). */
  readonly origin: Vec3;
  readonly spacing: Vec3;
  readonly fields: number;

  readonly regions: Record<Trust, readonly Box[]>;
  /** Holds every usable index. */
  readonly bounds: Box;
  /** Where pieces overlap, the earlier one wins. */
  readonly #pieces: Piece[];

  constructor(patches: readonly Patch[], fields: number) {
    const { level, origin, spacing } = patches[0];
    this.number = level;
    this.spacing = spacing;
    this.fields = fields;

    this.origin = vec3((i) => origin[i] - Math.floor(origin[i] / spacing[i] + 0.25) * spacing[i]);
    const piecesOf = (boxes: (patch: Patch) => readonly Box[]): Piece[] =>
      patches.flatMap((patch) => {
        const shift = this.#shiftOf(patch);
        return boxes(patch).map((box) => ({ box: shifted(box, shift), patch, shift }));
      });
    const evolved = piecesOf((patch) => patch.valid ?? [boxOfSize(patch.size)]);
    this.#pieces = [...evolved, ...piecesOf((patch) => patch.fallback ? [patch.fallback] : [])];
    this.regions = {
      evolved: simplified(evolved.map(({ box }) => box)),
      any: simplified(this.#pieces.map(({ box }) => box)),
    };
    this.bounds = boundingBox(this.regions.any);
  }

  #shiftOf(patch: Patch): Vec3 {
    const exact = vec3((i) => (patch.origin[i] - this.origin[i]) / this.spacing[i]);
    const shift = vec3((i) => Math.round(exact[i]));
    const source = patch.sourceOf?.(0) ?? "a patch";
    for (let i = 0; i < 3; i++) {
      if (!(patch.spacing[i] > 0) || !Number.isFinite(exact[i])) {
        throw new InputError(
          `Cannot use ${source}: its spacing or its origin is not a valid number`,
        );
      }
      if (patch.size[i] > LIMITS.pointsPerAxis) {
        throw new InputError(
          `Cannot use ${source}: ${
            patch.size[i]
          } points along one axis exceed the limit of ${LIMITS.pointsPerAxis}`,
        );
      }
      const drift = Math.abs(patch.spacing[i] / this.spacing[i] - 1) * patch.size[i];
      if (Math.abs(exact[i] - shift[i]) + drift > 1e-5) {
        throw new InputError(
          `Cannot use ${source}: the piece at ${formatVector(patch.origin)} is not on the same ` +
            `lattice as the rest of level ${this.number}`,
        );
      }
    }
    return shift;
  }

  positionOf(index: Vec3): Vec3 {
    return vec3((i) => this.origin[i] + index[i] * this.spacing[i]);
  }

  /** A position in units of the spacing. */
  indexOf(point: Vec3): Vec3 {
    const { origin, spacing } = this;
    return [
      (point[0] - origin[0]) / spacing[0],
      (point[1] - origin[1]) / spacing[1],
      (point[2] - origin[2]) / spacing[2],
    ];
  }

  /** The stencil centred on a fractional index, if the level holds all of it. */
  centredStencil(index: Vec3, width: number, trust: Trust): Box | undefined {
    const box = centredBox(index, width);
    return overlaps(this.bounds, box) && covers(this.regions[trust], box) ? box : undefined;
  }

  /** The least shifted stencil that the level holds, that surrounds the index, and that suits. */
  shiftedStencil(
    index: Vec3,
    width: number,
    trust: Trust,
    suits: (box: Box) => boolean = () => true,
  ): Box | undefined {
    const cell = {
      lo: vec3((i) => Math.floor(index[i] + ON_PLANE)),
      hi: vec3((i) => Math.ceil(index[i] - ON_PLANE)),
    };
    const region = this.regions[trust];
    if (!contains(this.bounds, cell) || !covers(region, cell)) return undefined;
    const centred = centredBox(index, width);
    const { lo, hi } = boundingBox(region);
    const allowed = { lo: add(lo, centred.lo, -1), hi: add(hi, centred.hi, -1) };
    for (const shift of shiftsFor(width)) {
      if (!contains(allowed, { lo: shift, hi: shift })) continue;
      const box = shifted(centred, shift);
      const fits = contains(box, cell) && covers(region, box);
      if (fits && suits(box)) return box;
    }
    return undefined;
  }

  /** Every `step`-th point of a box, as `Patch.read` gives it; NaN where the level has no data. */
  read(box: Box, step: number, spare?: Float64Array, isSketch?: boolean): Float64Array {
    const { fields } = this;
    let out: Float64Array | undefined;
    let missing = [box];
    for (const { box: held, patch, shift } of this.#pieces) {
      if (!overlaps(held, box)) continue;
      if (!out && contains(held, box)) {
        return patch.read(shifted(box, shift, -1), step, spare, isSketch);
      }
      out ??= new Float64Array(countOf(box, step) * fields).fill(NaN);
      const rest: Box[] = [];
      for (const gap of missing) {
        if (!overlaps(gap, held)) {
          rest.push(gap);
          continue;
        }
        rest.push(...difference(gap, held));
        const part = intersection(box, intersection(gap, held) as Box, step);
        if (!part) continue;
        const data = patch.read(shifted(part, shift, -1), step, undefined, isSketch);
        copyPart(part, { box: part, data }, { box, data: out }, fields, step);
      }
      missing = rest;
      if (missing.length === 0) break;
    }
    return out ?? new Float64Array(countOf(box, step) * fields).fill(NaN);
  }

  /** Its evolved points, however many boxes they lie in. */
  asPatch(evolved = this.regions.evolved): Patch {
    const { bounds, spacing } = this;
    return {
      level: this.number,
      origin: this.positionOf(bounds.lo),
      spacing,
      size: sizeOf(bounds),
      valid: evolved.map((box) => shifted(box, bounds.lo, -1)),
      read: (box, ...rest) => this.read(shifted(box, bounds.lo), ...rest),
      sourceOf: (field) => this.#pieces[0].patch.sourceOf?.(field) ?? "the grid",
    };
  }

  /** The file from which a field comes at an index. */
  sourceOf(index: Vec3, field: number): string | undefined {
    const point = { lo: index, hi: index };
    return this.#pieces.find(({ box }) => contains(box, point))?.patch.sourceOf?.(field);
  }
}

export function centredBox(index: Vec3, width: number): Box {
  const offset = ON_PLANE + 1 - width / 2;
  const last = width - 1;
  const x = Math.floor(index[0] + offset);
  const y = Math.floor(index[1] + offset);
  const z = Math.floor(index[2] + offset);
  return { lo: [x, y, z], hi: [x + last, y + last, z + last] };
}

const shiftLists = new Map<number, Vec3[]>();

/** Every shift of up to half a stencil, the shortest first. */
function shiftsFor(width: number): Vec3[] {
  return cached(shiftLists, width, () => {
    const steps = range(-(width >> 1), width >> 1);
    return steps.flatMap((x) => steps.flatMap((y) => steps.map((z): Vec3 => [x, y, z])))
      .sort((a, b) => Math.hypot(...a) - Math.hypot(...b));
  });
}
