/**
 * A patch whose points are costly, and far cheaper in bulk. It keeps what it has been given, in small
 * blocks. When a stencil lacks one, it asks at once for all that the rest of the surface will need.
 */
import { LRUCache } from "lru-cache";
import { type Vec3, vec3, vectorAt } from "../math/vector.ts";
import { boxOfSize, countOf, grown, indicesOf, intersection } from "../slice/box.ts";
import type { Box } from "../slice/slice.ts";
import { centredBox } from "./level.ts";
import { type BoxData, computedPatch, copyPart, type Lattice, type Patch } from "./patch.ts";

/** Points along a block. The blocks are those of `BlockStore`, so that it reads no further. */
const SIDE = 4;
/** A batch has up to 2^17 points, and 400 MB of them are kept. */
const BLOCKS_IN_BATCH = 2 ** 11;
const BLOCKS_KEPT = 2 ** 16;

/** Blocks by their key. */
type Wanted = Map<string, Box>;

export class FunctionPatch implements Patch {
  readonly level = 0;
  readonly origin: Vec3;
  readonly spacing: Vec3;
  readonly size: Vec3;
  readonly #fields: number;
  readonly #values: (points: Float64Array) => Float64Array;
  readonly #blocks = new LRUCache<string, BoxData>({
    maxSize: BLOCKS_KEPT,
    sizeCalculation: () => 1,
  });
  #expected: { points: Float64Array; width: number } = { points: new Float64Array(0), width: 0 };

  constructor(values: (points: Float64Array) => Float64Array, lattice: Lattice, fields: number) {
    this.#fields = fields;
    this.origin = lattice.origin;
    this.spacing = lattice.spacing;
    this.size = lattice.size;
    this.#values = values;
  }

  /** Stencils of this width are about to be read at these positions, in order. */
  expect(points: Float64Array, width: number): void {
    this.#expected = { points, width };
  }

  read(box: Box, step: number, out?: Float64Array): Float64Array {
    // A scan for holes is a large batch already, and would use little of each block.
    if (step > 1) return computedPatch(this.#values, this).read(box, step);
    const needed = this.#blocksOf(box);
    // Getting those that are there keeps them from being forgotten for the new ones.
    if (needed.filter(([key]) => !this.#blocks.get(key)).length > 0) {
      this.#fetch(this.#batchFor(box));
    }
    const data = out ?? new Float64Array(countOf(box) * this.#fields);
    for (const [key] of needed) {
      const block = this.#blocks.get(key) as BoxData;
      copyPart(intersection(box, block.box) as Box, block, { box, data }, this.#fields);
    }
    return data;
  }

  #blocksOf(box: Box): [string, Box][] {
    const whole = boxOfSize(this.size);
    const held = intersection(box, whole);
    if (!held) return [];
    const [lo, hi] = [held.lo, held.hi].map((index) => vec3((i) => Math.floor(index[i] / SIDE)));
    return indicesOf({ lo, hi }).map((block) => {
      const cube = boxOfSize([SIDE, SIDE, SIDE], vec3((i) => SIDE * block[i]));
      return [block.join(), intersection(cube, whole) as Box];
    });
  }

  #addMissing(box: Box, wanted: Wanted): void {
    for (const [key, block] of this.#blocksOf(box)) {
      if (!this.#blocks.has(key)) wanted.set(key, block);
    }
  }

  /** The blocks that a box lacks, and those that are likely to be lacked next. */
  #batchFor(box: Box): Wanted {
    const own: Wanted = new Map();
    this.#addMissing(box, own);
    // Near an edge or an excision, stencils shift by up to half their width.
    for (const shift of [0, this.#expected.width >> 1]) {
      const batch = this.#expectedFrom(own, shift);
      if (batch) return batch;
    }
    this.#addMissing(grown(box, SIDE), own);
    return own;
  }

  /** These blocks, and those of the stencils from the first on that reaches one. */
  #expectedFrom(own: Wanted, shift: number): Wanted | undefined {
    const { points, width } = this.#expected;
    let batch: Wanted | undefined;
    for (let p = 0; 3 * p < points.length && (batch?.size ?? 0) < BLOCKS_IN_BATCH; p++) {
      const point = vectorAt(points, p);
      const index = vec3((i) => (point[i] - this.origin[i]) / this.spacing[i]);
      const stencil = grown(centredBox(index, width), shift);
      if (!batch && this.#blocksOf(stencil).some(([key]) => own.has(key))) batch = new Map(own);
      if (batch) this.#addMissing(stencil, batch);
    }
    return batch;
  }

  #fetch(wanted: Wanted): void {
    const { origin, spacing } = this;
    const boxes = [...wanted.values()];
    const points = new Float64Array(3 * boxes.reduce((sum, box) => sum + countOf(box), 0));
    let at = 0;
    for (const box of boxes) {
      for (const index of indicesOf(box)) {
        for (let i = 0; i < 3; i++) points[at++] = origin[i] + index[i] * spacing[i];
      }
    }
    const values = this.#values(points);
    let first = 0;
    for (const [key, box] of wanted) {
      const end = first + this.#fields * countOf(box);
      this.#blocks.set(key, { box, data: values.slice(first, end) });
      first = end;
    }
  }
}
