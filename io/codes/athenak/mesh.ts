/** The mesh blocks of one cycle as patches. They are the leaves of an octree, so levels do not overlap. */
import { InputError } from "../../../core/errors.ts";
import { groupBy, minimumBy } from "../../../core/math/arrays.ts";
import { cached } from "../../../core/math/memo.ts";
import { add, formatVector, type Vec3, vec3 } from "../../../core/math/vector.ts";
import { boxOfSize, indicesOf } from "../../../core/slice/box.ts";
import { coveredPatch } from "../../../core/grid/leaves.ts";
import { Level } from "../../../core/grid/level.ts";
import type { Lattice, Patch } from "../../../core/grid/patch.ts";
import { listOf } from "../../text.ts";
import { boxReader } from "../box_reader.ts";
import { type BinFile, blocksOf, type MeshBlock } from "./bin_file.ts";
import type { AthenaInput } from "../athinput.ts";

/** A block is read in slabs of this many planes. */
const SLAB = 8;
const DEEPEST = 30;

type Node = Pick<MeshBlock, "level" | "place">;

function keyOf({ level, place }: Node): string {
  return `${level} ${place}`;
}

/** The octree of a run's root blocks. */
export class Mesh {
  readonly #parameters: AthenaInput;
  readonly #roots: Vec3;
  readonly #cells: Vec3;
  readonly #corner: Vec3;
  readonly #spacing: Vec3;

  constructor(parameters: AthenaInput) {
    const [lo, hi] = ["mesh/x?min", "mesh/x?max"].map((key) => parameters.vector(key));
    const total = parameters.vector("mesh/nx?");
    this.#parameters = parameters;
    this.#cells = parameters.vector("meshblock/nx?");
    this.#roots = vec3((i) => total[i] / this.#cells[i]);
    this.#corner = lo;
    this.#spacing = vec3((i) => (hi[i] - lo[i]) / total[i]);
  }

  latticeOf({ level, place }: Node): Lattice & { level: number } {
    const size = this.#cells;
    const spacing = vec3((i) => this.#spacing[i] / 2 ** level);
    const origin = vec3((i) => this.#corner[i] + (place[i] * size[i] + 0.5) * spacing[i]);
    return { origin, spacing, size, level };
  }

  /** The blocks of one output, from its one file or from that of each rank. They must fill the domain. */
  leavesOf(files: readonly BinFile[]): Map<string, MeshBlock> {
    const leaves = new Map<string, MeshBlock>();
    for (const file of files) {
      for (const block of blocksOf(file, this.#parameters)) {
        const { level, place, corner } = block;
        const { origin, spacing } = this.latticeOf(block);
        const fits = (i: number): boolean =>
          place[i] >= 0 && place[i] < this.#roots[i] * 2 ** level &&
          Math.abs(origin[i] - corner[i] - spacing[i] / 2) < 0.1 * spacing[i];
        if (level < 0 || level > DEEPEST || ![0, 1, 2].every(fits) || leaves.has(keyOf(block))) {
          throw new InputError(
            `Cannot read ${file.path}: a block does not lie where its parameters put it`,
          );
        }
        leaves.set(keyOf(block), block);
      }
    }
    const nodes = new Set([...leaves.keys(), ...this.parentsOf(leaves).map(keyOf)]);
    const hole = this.parentsOf(leaves).flatMap(childrenOf).find((child) =>
      !nodes.has(keyOf(child))
    );
    const rootCount = [...nodes].filter((key) => key.startsWith("0 ")).length;
    if (!hole && rootCount === this.#roots[0] * this.#roots[1] * this.#roots[2]) return leaves;
    const where = hole ? ` near ${formatVector(this.latticeOf(hole).origin)}` : "";
    throw new InputError(
      `Cannot read ${listOf(files.map(({ path }) => path), 3)}: blocks are missing${where}. ` +
        "The file of a rank is missing, or a file is truncated, or the output has a gid",
    );
  }

  /** Every block that has been split, the finest first. */
  parentsOf(leaves: Map<string, Node>): Node[] {
    const parents = new Map<string, Node>();
    for (let node of leaves.values()) {
      while (node.level > 0) {
        node = { level: node.level - 1, place: vec3((i) => Math.floor(node.place[i] / 2)) };
        if (parents.has(keyOf(node))) break;
        parents.set(keyOf(node), node);
      }
    }
    return [...parents.values()].sort((a, b) => b.level - a.level);
  }
}

function childrenOf({ level, place }: Node): Node[] {
  return indicesOf(boxOfSize([2, 2, 2])).map((offset) => ({
    level: level + 1,
    place: add(offset, place, 2),
  }));
}

/** `outputs` has the files of each output at one cycle. A variable comes from the fullest that has it. */
export function meshPatches(
  mesh: Mesh,
  outputs: readonly BinFile[][],
  variables: readonly string[],
): Patch[] {
  const read = new Map<BinFile[], Map<string, MeshBlock>>();
  const sources = variables.map((variable) => {
    const holders = outputs.filter(([file]) => file.variables.includes(variable));
    const files = minimumBy(holders, ([file]) => -file.variables.length);
    return {
      variable,
      path: files[0].path,
      leaves: cached(read, files, () => mesh.leavesOf(files)),
    };
  });
  const [{ leaves }] = sources;
  const sourceOf = (field: number): string => sources[field].path;
  const patches = [...leaves].map(([key, leaf]): Patch => {
    const lattice = mesh.latticeOf(leaf);
    const { size } = lattice;
    const blocks = sources.map((source) => {
      const block = source.leaves.get(key);
      if (block) return block;
      throw new InputError(
        `Cannot combine ${source.path} with ${sourceOf(0)}: they are on different meshes`,
      );
    });
    const tile: Vec3 = [size[0], size[1], SLAB];
    const fetch = ({ lo, hi }: { lo: Vec3; hi: Vec3 }): ReturnType<MeshBlock["read"]>[] =>
      blocks.map((block, field) => withoutGhosts(block, variables[field], lo[2], hi[2]));
    return {
      ...lattice,
      sourceOf,
      read: boxReader({ size, tile, fields: variables.length, fetch }),
    };
  });
  for (const [level, parents] of groupBy(mesh.parentsOf(leaves), (parent) => parent.level)) {
    const finer = new Level(patches.filter((patch) => patch.level === level + 1), variables.length);
    for (const parent of parents) {
      patches.push({ ...coveredPatch(mesh.latticeOf(parent), finer), sourceOf });
    }
  }
  return patches;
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
