/** The mesh blocks of one cycle as patches. They are the leaves of an octree, so levels do not overlap. */
import { InputError } from "../../../core/errors.ts";
import { minimumBy } from "../../../core/math/arrays.ts";
import type { Patch } from "../../../core/grid/patch.ts";
import { memoize } from "../../../core/math/memo.ts";
import { listOf } from "../../text.ts";
import { boxReader, type StoredBox } from "../box_reader.ts";
import { keyOf, Octree } from "../octree.ts";
import { type BinFile, blocksOf, type MeshBlock } from "./bin_file.ts";
import type { AthenaInput } from "../athinput.ts";

/** A block is read in slabs of this many planes. */
const SLAB = 8;

export function octreeOf(parameters: AthenaInput): Octree {
  const [lo, hi, total, cells] = ["mesh/x?min", "mesh/x?max", "mesh/nx?", "meshblock/nx?"].map((
    key,
  ) => parameters.vector(key));
  return new Octree({ lo, hi }, total, cells, "cell");
}

/** The blocks of one output, from its one file or from that of each rank. They must fill the domain. */
function leavesOf(files: readonly BinFile[], parameters: AthenaInput): Map<string, MeshBlock> {
  const tree = octreeOf(parameters);
  const leaves = new Map<string, MeshBlock>();
  for (const file of files) {
    for (const block of blocksOf(file, parameters)) {
      const { origin, spacing } = tree.latticeOf(block);
      const fits = block.corner.every((x, i) =>
        Math.abs(origin[i] - x - spacing[i] / 2) < 0.1 * spacing[i]
      );
      if (!fits || !tree.holds(block) || leaves.has(keyOf(block))) {
        throw new InputError(
          `Cannot read ${file.path}: a block does not lie where its parameters put it`,
        );
      }
      leaves.set(keyOf(block), block);
    }
  }
  if (tree.isFilledBy([...leaves.values()])) return leaves;
  throw new InputError(
    `Cannot read ${listOf(files.map(({ path }) => path), 3)}: blocks are missing. ` +
      "The file of a rank is missing, or a file is truncated, or the output has a gid",
  );
}

/** `outputs` has the files of each output at one cycle. A variable comes from the fullest that has it. */
export function meshPatches(
  parameters: AthenaInput,
  outputs: readonly BinFile[][],
  variables: readonly string[],
): Patch[] {
  const leavesIn = memoize((files: BinFile[]) => leavesOf(files, parameters));
  const sources = variables.map((variable) => {
    const holders = outputs.filter(([file]) => file.variables.includes(variable));
    return minimumBy(holders, ([file]) => -file.variables.length);
  });
  const sourceOf = (field: number): string => sources[field][0].path;
  return octreeOf(parameters).patchesOf(
    [...leavesIn(sources[0]).values()],
    variables.length,
    (leaf, size) => {
      const blocks = sources.map((files, field) => {
        const block = leavesIn(files).get(keyOf(leaf));
        if (block) return block;
        throw new InputError(
          `Cannot combine ${sourceOf(field)} with ${sourceOf(0)}: they are on different meshes`,
        );
      });
      const fetch: StoredBox["fetch"] = ({ lo, hi }) =>
        blocks.map((block, field) => withoutGhosts(block, variables[field], lo[2], hi[2]));
      return {
        sourceOf,
        read: boxReader({ size, tile: [size[0], size[1], SLAB], fields: variables.length, fetch }),
      };
    },
  );
}

/** Ghosts are never used: toward another level they are interpolated, at a low order. */
function withoutGhosts(
  { stored, first, read }: MeshBlock,
  variable: string,
  from: number,
  to: number,
): ReturnType<MeshBlock["read"]> {
  const values = read(variable, from + first[2], to + first[2]);
  if (first[0] + first[1] === 0) return values;
  const [nx, ny] = [0, 1].map((i) => stored[i] - 2 * first[i]);
  const rows = ny * (to - from + 1);
  for (let row = 0; row < rows; row++) {
    const start = first[0] + stored[0] * (first[1] + row % ny + stored[1] * Math.floor(row / ny));
    values.copyWithin(row * nx, start, start + nx);
  }
  return values.slice(0, rows * nx);
}
