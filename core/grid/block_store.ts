import type { Vec3 } from "../math/vector.ts";
import { Arena, heap, reserve } from "../simd/kernels.ts";
import { countOf } from "../slice/box.ts";
import { MAX_WIDTH } from "./lagrange.ts";
import type { Level, LevelValues } from "./level.ts";
import { layoutIn } from "./patch.ts";
import type { Box } from "../slice/slice.ts";
import { CONFORMAL } from "./conformal_variables.ts";
import type { Stencil } from "./stencil.ts";

/** One cache of 64 MB serves every store, so memory is bounded. */
export const blockCache: Arena = new Arena(2 ** 23);

/** A block has 2^BITS points along each axis. */
const BITS = 2;
const SIDE = 1 << BITS;
const BLOCK_LENGTH = CONFORMAL.size * SIDE ** 3;

/** The cube of a stencil that is read alone. */
const alone = reserve(MAX_WIDTH ** 3 * CONFORMAL.size);

/**
 * The parts of a level that stencils have touched, in small cubic blocks. Only a shell around the
 * horizon is ever read, so the cost follows the surface and not the size of the grid.
 */
export class BlockStore {
  readonly #origin: Vec3;
  readonly #blocksAlong: number[];
  readonly #values: LevelValues;
  readonly #starts = new Map<number, number>();
  #generation = 0;

  constructor({ bounds: { lo, hi } }: Level, values: LevelValues) {
    this.#origin = lo;
    this.#blocksAlong = lo.map((first, i) => ((hi[i] - first) >> BITS) + 1);
    this.#values = values;
  }

  /** Reads a cube for one stencil alone, where no neighbour would share its blocks. */
  readAlone(box: Box, stencil: Stencil): void {
    this.#values(box, alone.subarray(0, countOf(box) * CONFORMAL.size));
    stencil.useArray(alone.byteOffset / 8, layoutIn(box, box, 1, CONFORMAL.size).strides);
  }

  /** Points the stencil at the stored values of a cube of grid points. */
  gather({ lo, hi }: Box, { blocks, layout }: Stencil): void {
    const origin = this.#origin;
    const last = hi[0] - lo[0];
    const x = lo[0] - origin[0];
    const y = lo[1] - origin[1];
    const z = lo[2] - origin[2];
    const bx = x >> BITS;
    const by = y >> BITS;
    const bz = z >> BITS;
    blockCache.makeRoom(blocks.length * BLOCK_LENGTH);
    if (this.#generation !== blockCache.generation) {
      this.#starts.clear();
      this.#generation = blockCache.generation;
    }
    for (let k = bz; k <= (z + last) >> BITS; k++) {
      for (let j = by; j <= (y + last) >> BITS; j++) {
        for (let i = bx; i <= (x + last) >> BITS; i++) {
          const key = i + this.#blocksAlong[0] * (j + this.#blocksAlong[1] * k);
          const start = this.#starts.get(key) ?? this.#read(key, [i, j, k]);
          blocks[i - bx + 4 * (j - by) + 16 * (k - bz)] = start;
        }
      }
    }
    layout[0] = x % SIDE, layout[1] = y % SIDE, layout[2] = z % SIDE;
    layout[3] = BITS, layout[4] = CONFORMAL.size * SIDE, layout[5] = CONFORMAL.size * SIDE * SIDE;
  }

  /** The excised points of a cube. */
  excisedIn(box: Box, probe: Stencil): Vec3[] {
    this.gather(box, probe);
    const excised: Vec3[] = [];
    const { blocks, layout } = probe;
    const { lo, hi } = box;
    const x = layout[0];
    const y = layout[1];
    const z = layout[2];
    const last = hi[0] - lo[0];
    for (let k = z; k <= z + last; k++) {
      for (let j = y; j <= y + last; j++) {
        const row = SIDE * (j % SIDE + SIDE * (k % SIDE));
        for (let i = x; i <= x + last; i++) {
          const block = blocks[(i >> BITS) + 4 * (j >> BITS) + 16 * (k >> BITS)];
          if (!Number.isNaN(heap[block + CONFORMAL.size * (row + i % SIDE)])) continue;
          excised.push([lo[0] + i - x, lo[1] + j - y, lo[2] + k - z]);
        }
      }
    }
    return excised;
  }

  #read(key: number, [i, j, k]: Vec3): number {
    const [x, y, z] = this.#origin;
    const lo: Vec3 = [x + i * SIDE, y + j * SIDE, z + k * SIDE];
    const hi: Vec3 = [lo[0] + SIDE - 1, lo[1] + SIDE - 1, lo[2] + SIDE - 1];
    const start = blockCache.take(BLOCK_LENGTH);
    this.#values({ lo, hi }, heap.subarray(start, start + BLOCK_LENGTH));
    this.#starts.set(key, start);
    return start;
  }
}
