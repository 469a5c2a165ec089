/** Lagrange interpolation of the conformal variables, with their derivatives, from a cube of grid points. */
import type { Vec3 } from "../math/vector.ts";
import { heap, reserve, reserveIntegers, simd } from "../simd/kernels.ts";
import { lagrangeWeights, MAX_WIDTH } from "./lagrange.ts";
import type { Box } from "../slice/slice.ts";
import { CONFORMAL, JETS_LENGTH } from "./conformal_variables.ts";

/**
 * Where the cube's points lie in the heap, and the position among them. They lie in up to 4 × 4 × 4
 * blocks, each with 2^bits points along an axis. One object serves position after position.
 */
export class Stencil {
  width = 0;
  /** The start of block (i, j, k), at i + 4j + 16k. */
  readonly blocks: Int32Array = reserveIntegers(64);
  /** The cube's corner within block (0, 0, 0); the bits; and a block's strides along x, y and z. */
  readonly layout: Int32Array = reserveIntegers(7);
  /** The position, in spacings from the cube's corner; and the three spacings. */
  readonly position: Float64Array = reserve(6);
  /** The result: the variables, then their derivatives x, y, z, xx, xy, xz, yy, yz, zz. */
  readonly jets: Float64Array = reserve(JETS_LENGTH);

  /** `index` is the position on the lattice in which the cube is `box`. */
  moveTo({ lo, hi }: Box, index: Vec3, spacing: Vec3): void {
    this.width = hi[0] - lo[0] + 1;
    for (let i = 0; i < 3; i++) {
      this.position[i] = index[i] - lo[i];
      this.position[3 + i] = spacing[i];
    }
  }

  /** Takes the cube from one array, in which its corner is at `start`. */
  useArray(start: number, strides: Vec3): void {
    this.blocks[0] = start;
    this.layout.set([0, 0, 0, 4, ...strides]);
  }
}

/** How often each jet is differentiated along x, y and z. */
const DERIVATIVES = ["000", "100", "010", "001", "200", "110", "101", "020", "011", "002"]
  .map((counts) => [...counts].map(Number));

const weights = [0, 1, 2].map(() => new Float64Array(3 * MAX_WIDTH));
/** The variables on one row along x, then their first and second derivatives along it. */
const row = new Float64Array(3 * CONFORMAL.size);

export function plainInterpolate(stencil: Stencil, order: 0 | 1 | 2): void {
  const { width, blocks, position, jets } = stencil;
  const [wx, wy, wz] = weights;
  const [x, y, z, bits, fields, strideY, strideZ] = stencil.layout;
  const mask = (1 << bits) - 1;
  const count = [1, 4, 10][order];
  weights.forEach((list, i) => lagrangeWeights(width, position[i], position[3 + i], list));
  jets.fill(0);
  for (let k = z; k < z + width; k++) {
    for (let j = y; j < y + width; j++) {
      row.fill(0);
      for (let i = x; i < x + width; i++) {
        const block = blocks[(i >> bits) + 4 * (j >> bits) + 16 * (k >> bits)];
        const point = block + (i & mask) * fields + (j & mask) * strideY + (k & mask) * strideZ;
        for (let d = 0; d <= order; d++) {
          const weight = wx[3 * (i - x) + d];
          for (let f = 0; f < fields; f++) row[fields * d + f] += weight * heap[point + f];
        }
      }
      for (let d = 0; d < count; d++) {
        const counts = DERIVATIVES[d];
        const from = fields * counts[0];
        const weight = wy[3 * (j - y) + counts[1]] * wz[3 * (k - z) + counts[2]];
        for (let f = 0; f < fields; f++) jets[fields * d + f] += weight * row[from + f];
      }
    }
  }
}

/**
 * Fills the stencil's jets up to derivatives of the given order; those of A_ij, to one order less.
 * Fields other than the conformal variables take the order 0.
 */
export function interpolate(stencil: Stencil, order: 0 | 1 | 2): void {
  if (!simd) return plainInterpolate(stencil, order);
  const { blocks, layout, position, width, jets } = stencil;
  simd.interpolate(
    blocks.byteOffset,
    layout.byteOffset,
    position.byteOffset,
    width,
    order,
    jets.byteOffset,
  );
}
