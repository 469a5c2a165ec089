import { boxOfSize } from "./box.ts";
import { MAX_WIDTH } from "./lagrange.ts";
import type { Level, LevelValues } from "./level.ts";
import type { Box } from "./slice.ts";
import { SMOOTH } from "./smooth_variables.ts";
import type { Stencil } from "./stencil_kernel.ts";

/** Numbers that all stores together may hold (64 MB). */
const CAPACITY = 2 ** 23;

/**
 * One cache serves every store, so memory is bounded and, in a series, used again. When it is full a
 * new generation begins, and each store forgets its blocks.
 */
const pool = { values: new Float64Array(0), used: 0, generation: 0 };

function makeRoom(length: number): void {
  if (pool.values.length === 0) pool.values = new Float64Array(CAPACITY);
  if (pool.used + length > CAPACITY) pool.used = 0, pool.generation++;
}

/** A block has 2^BITS points along each axis. */
const BITS = 2;
const BLOCK_LENGTH = SMOOTH.size << 3 * BITS;

/** The cube of a stencil that is read alone. */
const alone = new Float64Array(MAX_WIDTH ** 3 * SMOOTH.size);

/**
 * The parts of a level that stencils have touched, in small cubic blocks. Only a shell around the
 * horizon is ever read, so the cost follows the surface and not the size of the grid.
 */
export class BlockStore {
  readonly #level: Level;
  readonly #values: LevelValues;
  readonly #starts = new Map<number, number>();
  readonly #columns = new Int32Array(MAX_WIDTH);
  readonly #near = new Int32Array(64);
  #generation = 0;

  constructor(level: Level, values: LevelValues) {
    this.#level = level;
    this.#values = values;
  }

  /** Reads a cube for one stencil alone, where no neighbour would share its blocks. */
  readAlone(box: Box, stencil: Stencil): void {
    const width = box.hi[0] - box.lo[0] + 1, count = width * width * width;
    this.#values(box, alone.subarray(0, count * SMOOTH.size));
    for (let n = 0; n < count; n++) stencil.offsets[n] = n * SMOOTH.size;
    stencil.width = width;
    stencil.data = alone;
  }

  /** Points the stencil at the stored values of a cube of grid points. */
  gather({ lo, hi }: Box, stencil: Stencil): void {
    const bits = BITS, mask = (1 << bits) - 1, near = this.#near, columns = this.#columns;
    const fields = SMOOTH.size, { bounds } = this.#level;
    const width = hi[0] - lo[0] + 1, offsets = stencil.offsets;
    const x = lo[0] - bounds.lo[0], y = lo[1] - bounds.lo[1], z = lo[2] - bounds.lo[2];
    const bx = x >> bits, by = y >> bits, bz = z >> bits;
    makeRoom(near.length * BLOCK_LENGTH);
    if (this.#generation !== pool.generation) {
      this.#starts.clear(), this.#generation = pool.generation;
    }
    for (let k = bz; k <= (z + width - 1) >> bits; k++) {
      for (let j = by; j <= (y + width - 1) >> bits; j++) {
        for (let i = bx; i <= (x + width - 1) >> bits; i++) {
          near[i - bx + 4 * (j - by) + 16 * (k - bz)] = this.#startOf(i, j, k);
        }
      }
    }
    for (let i = 0; i < width; i++) columns[i] = ((x + i) & mask) * fields;
    for (let k = z, point = 0; k < z + width; k++) {
      for (let j = y; j < y + width; j++) {
        const blocks = 4 * ((j >> bits) - by) + 16 * ((k >> bits) - bz) - bx;
        const row = ((((k & mask) << bits) + (j & mask)) << bits) * fields;
        for (let i = 0; i < width; i++) {
          offsets[point++] = near[blocks + ((x + i) >> bits)] + row + columns[i];
        }
      }
    }
    stencil.width = width;
    stencil.data = pool.values;
  }

  #startOf(i: number, j: number, k: number): number {
    const bits = BITS, { lo, hi } = this.#level.bounds, side = 1 << bits;
    const key = i + (((hi[0] - lo[0]) >> bits) + 1) * (j + (((hi[1] - lo[1]) >> bits) + 1) * k);
    let start = this.#starts.get(key);
    if (start !== undefined) return start;
    const box = boxOfSize([side, side, side], [
      lo[0] + i * side,
      lo[1] + j * side,
      lo[2] + k * side,
    ]);

    start = pool.used;
    pool.used += BLOCK_LENGTH;
    this.#values(box, pool.values.subarray(start, pool.used));
    this.#starts.set(key, start);
    return start;
  }
}
