/** Meshes whose blocks are the leaves of an octree, so that no coarse data lie under a fine block. */
import { coveredPatch } from "../../core/grid/leaves.ts";
import { Level } from "../../core/grid/level.ts";
import type { Lattice, Patch } from "../../core/grid/patch.ts";
import { groupBy } from "../../core/math/arrays.ts";
import { add, type Vec3, vec3 } from "../../core/math/vector.ts";
import { boxOfSize, indicesOf } from "../../core/slice/box.ts";
import type { Box } from "../../core/slice/slice.ts";

const DEEPEST = 30;

export interface Node {
  level: number;
  /** Counted in blocks of its own level. */
  place: Vec3;
}

/** A block has the centers of its cells, or their lower vertices, or all their vertices. */
export type Points = "cell" | "vertex" | "closed";

export function keyOf({ level, place }: Node): string {
  return `${level} ${place}`;
}

function childrenOf({ level, place }: Node): Node[] {
  return indicesOf(boxOfSize([2, 2, 2])).map((offset) => ({
    level: level + 1,
    place: add(offset, place, 2),
  }));
}

/** Every block that has been split, the finest first. */
function parentsOf(leaves: readonly Node[]): Node[] {
  const parents = new Map<string, Node>();
  for (let node of leaves) {
    while (node.level > 0) {
      node = { level: node.level - 1, place: vec3((i) => Math.floor(node.place[i] / 2)) };
      if (parents.has(keyOf(node))) break;
      parents.set(keyOf(node), node);
    }
  }
  return [...parents.values()].sort((a, b) => b.level - a.level);
}

export class Octree {
  readonly #box: Box;
  readonly #total: Vec3;
  readonly #cells: Vec3;
  readonly #points: Points;

  /** `total` counts the cells of level 0, and `cells` those of a block. */
  constructor(box: Box, total: Vec3, cells: Vec3, points: Points) {
    this.#box = box;
    this.#total = total;
    this.#cells = cells;
    this.#points = points;
  }

  latticeOf({ level, place }: Node): Lattice & { level: number } {
    const { lo, hi } = this.#box;
    const spacing = vec3((i) => (hi[i] - lo[i]) / this.#total[i] / 2 ** level);
    const first = this.#points === "cell" ? 0.5 : 0;
    const origin = vec3((i) => lo[i] + (place[i] * this.#cells[i] + first) * spacing[i]);
    return {
      origin,
      spacing,
      size: vec3((i) => this.#cells[i] + Number(this.#points === "closed")),
      level,
    };
  }

  holds({ level, place }: Node): boolean {
    return Number.isInteger(level) && level >= 0 && level <= DEEPEST &&
      place.every((k, i) => k >= 0 && k * this.#cells[i] < this.#total[i] * 2 ** level);
  }

  /** The share of the domain that some leaves fill. */
  shareOf(leaves: readonly Node[]): number {
    const root = this.#cells.reduce((share, cells, i) => share * cells / this.#total[i], 1);
    return leaves.reduce((sum, { level }) => sum + root / 8 ** level, 0);
  }

  /** Whether the leaves fill the domain. A sum alone would miss one on a deep level. */
  isFilledBy(leaves: readonly Node[]): boolean {
    const parents = parentsOf(leaves);
    const nodes = new Set([...leaves, ...parents].map(keyOf));
    return Math.abs(this.shareOf(leaves) - 1) < 1e-9 &&
      nodes.size === leaves.length + parents.length &&
      parents.flatMap(childrenOf).every((child) => nodes.has(keyOf(child)));
  }

  /** The leaves, and a stand-in for each block that they cover. */
  patchesOf<N extends Node>(
    leaves: readonly N[],
    fields: number,
    contentOf: (leaf: N, size: Vec3) => Pick<Patch, "read" | "sourceOf">,
  ): Patch[] {
    const patches = leaves.map((leaf): Patch => {
      const lattice = this.latticeOf(leaf);
      return { ...lattice, ...contentOf(leaf, lattice.size) };
    });
    const filled = new Set(leaves.map(keyOf));
    for (const [level, split] of groupBy(parentsOf(leaves), (parent) => parent.level)) {
      const parents = split.filter((parent) =>
        childrenOf(parent).every((child) => filled.has(keyOf(child)))
      );
      if (parents.length === 0) continue;
      const finer = new Level(patches.filter((patch) => patch.level === level + 1), fields);
      for (const parent of parents) {
        filled.add(keyOf(parent));
        patches.push({
          ...coveredPatch(this.latticeOf(parent), finer),
          sourceOf: patches[0].sourceOf,
        });
      }
    }
    return patches;
  }
}
