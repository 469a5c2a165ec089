/** Reads parts of a code's boxes on demand, through a cache of bounded size. */
import { LRUCache } from "lru-cache";
import { cached } from "../../core/math/memo.ts";
import { type Vec3, vec3 } from "../../core/math/vector.ts";
import { boxOfSize, contains, countOf, intersection, sizeOf } from "../../core/slice/box.ts";
import {
  copyFields,
  type FieldArray,
  type Layout,
  layoutIn,
  type Patch,
} from "../../core/grid/patch.ts";
import type { Box } from "../../core/slice/slice.ts";
import { giveBack } from "../containers/spare_arrays.ts";

const BUDGET = 96 * 2 ** 20;
/** What an array costs beside its values, in bytes, with the room that the collector keeps for it. */
const OVERHEAD = 2500;

/** The tiles of all boxes. A stencil may touch eight, so one counts for no more than an eighth. */
const tiles = new LRUCache<string, FieldArray[]>({
  maxSize: BUDGET,
  sizeCalculation: (fields) =>
    Math.min(BUDGET / 8, fields.reduce((sum, field) => sum + field.byteLength + OVERHEAD, 0)),
});
let boxCount = 0;

export function forgetTiles(): void {
  giveBack([...tiles.values()].flat());
  tiles.clear();
}

/** How the fields of one box lie in a code's files. */
export interface StoredBox {
  size: Vec3;
  fields: number;
  /** The box is fetched and cached in tiles of this size. */
  tile: Vec3;
  /** True when z varies fastest. */
  transposed?: boolean;
  /** For any other order: the strides along x, y and z in a part of this size. */
  stridesOf?(size: Vec3): Vec3;
  /** True when `fetch` also takes any part of the box at any step, for less than its tiles cost. */
  canSkip?: boolean;
  /** A tile, as one array for each field. */
  fetch(box: Box, step: number): FieldArray[];
  /** The same for any part at any step, with one field standing in for all; see `Patch.read`. */
  sketch?(box: Box, step: number): FieldArray[];
}

export function boxReader(stored: StoredBox): Patch["read"] {
  const { fields, tile } = stored;
  const whole = boxOfSize(stored.size);
  const id = boxCount++;
  return (
    box,
    step,
    out = new Float64Array(countOf(box, step) * fields),
    isSketch,
  ): Float64Array => {
    const copy = (part: Box, arrays: FieldArray[], from: Layout): Float64Array =>
      copyFields(sizeOf(part, step), arrays, from, out, layoutIn(box, part, step, fields));
    // A coarse scan of a large box would pull in every tile.
    const arrays = (isSketch && stored.sketch?.(box, step)) ||
      (step > 1 && stored.canSkip && stored.fetch(box, step));
    if (arrays) return copy(box, arrays, storedLayout(stored, box, step, box, step));
    for (let k = Math.floor(box.lo[2] / tile[2]); k * tile[2] <= box.hi[2]; k++) {
      for (let j = Math.floor(box.lo[1] / tile[1]); j * tile[1] <= box.hi[1]; j++) {
        for (let i = Math.floor(box.lo[0] / tile[0]); i * tile[0] <= box.hi[0]; i++) {
          const corner: Vec3 = [i * tile[0], j * tile[1], k * tile[2]];
          const held = intersection(boxOfSize(tile, corner), whole) as Box;
          const part = contains(held, box) ? box : intersection(box, held, step);
          if (!part) continue;
          const arrays = cached(tiles, `${id} ${i} ${j} ${k}`, () => stored.fetch(held, 1));
          copy(part, arrays, storedLayout(stored, held, 1, part, step));
        }
      }
    }
    return out;
  };
}

/** Where `part`, at `step`, lies in an array that holds `held` at `heldStep`. */
function storedLayout(
  { transposed, stridesOf }: StoredBox,
  held: Box,
  heldStep: number,
  part: Box,
  step: number,
): Layout {
  const [nx, ny, nz] = sizeOf(held, heldStep);
  const unit = stridesOf?.([nx, ny, nz]) ?? (transposed ? [ny * nz, nz, 1] : [1, nx, nx * ny]);
  let start = 0;
  for (let i = 0; i < 3; i++) start += unit[i] * (part.lo[i] - held.lo[i]) / heldStep;
  return { start, strides: vec3((i) => unit[i] * step / heldStep) };
}
