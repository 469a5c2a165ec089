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

/** The cube of a stencil that is read alone, or a block on its way into the cache. */
const alone = reserve(MAX_WIDTH ** 3 * CONFORMAL.size);

/**
 * The parts of a level that stencils have touched, in small cubic blocks. Only a shell around the
 * horizon is ever read, so the cost follows the surface and not the size of the grid.
 */
export class BlockStore {
  readonly #origin: Vec3;
  readonly #blocksAlong: number[];
  readonly #values: LevelValues;
  /** The numbers at each point. */
  readonly #fields: number;
  readonly #block: Float64Array;
  readonly #starts = new Map<number, number>();
  #generation = 0;
  /** How many more cubes are read alone. After that many, keeping all of a small level is cheaper. */
  #aloneLeft: number;

  constructor({ bounds: { lo, hi } }: Level, values: LevelValues, fields: number) {
    this.#origin = lo;
    this.#blocksAlong = lo.map((first, i) => ((hi[i] - first) >> BITS) + 1);
    this.#values = values;
    this.#fields = fields;
    this.#block = alone.subarray(0, fields * SIDE ** 3);
    const count = this.#blocksAlong.reduce((a, b) => a * b);
    this.#aloneLeft = count * this.#block.length < blockCache.length ? count / 8 : Infinity;
  }

  /** As `gather`, for a stencil that shares its blocks with no neighbour. */
  gatherSparse(box: Box, stencil: Stencil): void {
    if (this.#aloneLeft-- > 0) this.#readAlone(box, stencil);
    else this.gather(box, stencil);
  }

  #readAlone(box: Box, stencil: Stencil): void {
    this.#values(box, alone.subarray(0, countOf(box) * this.#fields));
    stencil.useArray(alone.byteOffset / 8, layoutIn(box, box, 1, this.#fields).strides);
  }

  /**
   * Points the stencil at the stored values of a cube of grid points. Reading may call a user's function
   * that samples another grid, with this stencil and this cache, so after any reading it looks again.
   */
  gather(box: Box, stencil: Stencil): void {
    if (!this.#lookUp(box, stencil, true) && !this.#lookUp(box, stencil, false)) {
      this.#readAlone(box, stencil);
    }
  }

  /** Whether all the blocks were in the cache. */
  #lookUp({ lo, hi }: Box, { blocks, layout }: Stencil, reads: boolean): boolean {
    const origin = this.#origin;
    const last = hi[0] - lo[0];
    const x = lo[0] - origin[0];
    const y = lo[1] - origin[1];
    const z = lo[2] - origin[2];
    const bx = x >> BITS;
    const by = y >> BITS;
    const bz = z >> BITS;
    let isComplete = true;
    this.#forgetVoid();
    for (let k = bz; k <= (z + last) >> BITS; k++) {
      for (let j = by; j <= (y + last) >> BITS; j++) {
        for (let i = bx; i <= (x + last) >> BITS; i++) {
          const key = i + this.#blocksAlong[0] * (j + this.#blocksAlong[1] * k);
          const start = this.#starts.get(key);
          if (start !== undefined) blocks[i - bx + 4 * (j - by) + 16 * (k - bz)] = start;
          else if (reads) this.#read(key, [i, j, k]);
          isComplete &&= start !== undefined;
        }
      }
    }
    layout[0] = x % SIDE, layout[1] = y % SIDE, layout[2] = z % SIDE;
    layout[3] = BITS, layout[4] = this.#fields;
    layout[5] = this.#fields * SIDE, layout[6] = this.#fields * SIDE * SIDE;
    return isComplete;
  }

  #forgetVoid(): void {
    if (this.#generation === blockCache.generation) return;
    this.#starts.clear();
    this.#generation = blockCache.generation;
  }

  /** The excised points of a cube. */
  excisedIn(box: Box, probe: Stencil): Vec3[] {
    this.gather(box, probe);
    const excised: Vec3[] = [];
    const { blocks, layout } = probe;
    const { lo, hi } = box;
    const [x, y, z, bits, fields, strideY, strideZ] = layout;
    const mask = (1 << bits) - 1;
    const last = hi[0] - lo[0];
    for (let k = z; k <= z + last; k++) {
      for (let j = y; j <= y + last; j++) {
        const row = (j & mask) * strideY + (k & mask) * strideZ;
        for (let i = x; i <= x + last; i++) {
          const block = blocks[(i >> bits) + 4 * (j >> bits) + 16 * (k >> bits)];
          if (!Number.isNaN(heap[block + row + fields * (i & mask)])) continue;
          excised.push([lo[0] + i - x, lo[1] + j - y, lo[2] + k - z]);
        }
      }
    }
    return excised;
  }

  #read(key: number, [i, j, k]: Vec3): void {
    const [x, y, z] = this.#origin;
    const lo: Vec3 = [x + i * SIDE, y + j * SIDE, z + k * SIDE];
    const hi: Vec3 = [lo[0] + SIDE - 1, lo[1] + SIDE - 1, lo[2] + SIDE - 1];
    this.#values({ lo, hi }, this.#block);
    const start = blockCache.take(this.#block.length);
    heap.set(this.#block, start);
    this.#forgetVoid();
    this.#starts.set(key, start);
  }
}
