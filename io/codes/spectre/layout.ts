/** The elements of one observation in one file: their names, their points and their places. */
import type { Nodes } from "../../../core/elements/axis.ts";
import { MOST_POINTS } from "../../../core/elements/basis.ts";
import { InputError } from "../../../core/errors.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { type Vec3, vectorAt } from "../../../core/math/vector.ts";
import { Attributes, type Hdf5File } from "../../containers/hdf5/file.ts";

/** One observation in one node's file. */
export interface Piece {
  path: string;
  group: string;
}

export interface PlacedElement {
  /** Such as `[B3,(L1I0,L0I0,L2I3)]`. */
  id: string;
  piece: Piece;
  extents: Vec3;
  nodes: Nodes[];
  /** Its points are `count` entries of each dataset, from `first` on. */
  first: number;
  count: number;
}

const NODES: Record<string, Nodes | undefined> = {
  "Legendre GaussLobatto": "lobatto",
  "Legendre Gauss": "gauss",
  "Chebyshev GaussLobatto": "chebyshev-lobatto",
  "Chebyshev Gauss": "chebyshev-gauss",
  "FiniteDifference CellCentered": "cells",
};
const SHELL = "SphericalHarmonic Gauss,SphericalHarmonic Equiangular";

/** Block, then a level and an index for each axis, and perhaps a multigrid level. */
const ID = /^\[B(\d+),\(L(\d+)I\d+,L(\d+)I\d+,L(\d+)I\d+\)(?:,G(\d+))?\]$/;

export function refusal({ path, group }: Piece, cause: string): InputError {
  return new InputError(`Cannot read ${path}: ${cause} (in ${group.slice(1)})`);
}

export function readLayout(file: Hdf5File, piece: Piece): PlacedElement[] {
  const { group } = piece;
  const datasets = file.members(group) ?? [];
  const absent = ["grid_names", "total_extents"].find((name) => !datasets.includes(name));
  if (absent) throw refusal(piece, `${absent} is missing, as when a job was killed`);
  const ids = file.text(`${group}/grid_names`).split(":").filter((id) => id !== "");
  const listOf = (name: string): number[] => {
    const list = file.numbers(`${group}/${name}`);
    if (list.length === 3 * ids.length) return list;
    throw refusal(piece, `${name} has ${list.length} entries for ${ids.length} elements`);
  };
  // The codes changed between releases. Files from before the dictionaries have one kind of point.
  const namesOf = (name: string, dictionary: string, only: string): string[] => {
    const words = new Attributes(file, group).text(dictionary)?.split(",");
    if (!words) return Array(3 * ids.length).fill(only);
    if (!datasets.includes(name)) throw refusal(piece, `${name} is missing`);
    return listOf(name).map((code) => words[code]?.trim() ?? `number ${code}`);
  };
  const allExtents = listOf("total_extents");
  const bases = namesOf("bases", "Basis dictionary", "Legendre");
  const quadratures = namesOf("quadratures", "Quadrature dictionary", "GaussLobatto");
  let end = 0;
  return ids.map((id, e) => {
    const extents = vectorAt(allExtents, e);
    const kinds = [0, 1, 2].map((axis) => `${bases[3 * e + axis]} ${quadratures[3 * e + axis]}`);
    const isShell = String(kinds.slice(1)) === SHELL;
    const nodes = kinds.slice(0, isShell ? 1 : 3).map((kind, axis) => {
      const known = NODES[kind];
      if (known) return known;
      throw refusal(
        piece,
        `element ${id} has the basis ${bases[3 * e + axis]} with the quadrature ` +
          `${quadratures[3 * e + axis]}, which is not supported`,
      );
    });
    const isPossible = extents.every((n) => Number.isInteger(n) && n >= 2 && n <= MOST_POINTS) &&
      (!isShell || extents[2] >= 2 * extents[1] - 1);
    if (!isPossible) throw refusal(piece, `element ${id} has the extents ${extents.join(" × ")}`);
    const count = extents[0] * extents[1] * extents[2];
    end += count;
    return { id, piece, extents, nodes, first: end - count, count };
  });
}

export function pointsIn(elements: readonly PlacedElement[]): number {
  return elements.reduce((sum, { count }) => sum + count, 0);
}

/** The solver may save its coarser grids too. */
export function finestGrid(elements: readonly PlacedElement[]): PlacedElement[] {
  const grids = groupBy(elements, ({ id }) => ID.exec(id)?.[5] ?? "0");
  return [...grids.values()].sort((a, b) => pointsIn(b) - pointsIn(a))[0] ?? [];
}

/** An element at the levels L is 2^−ΣL of its block. This gives the share of each block that is there. */
export function blockShares(elements: readonly PlacedElement[]): Map<number, number> {
  const shares = new Map<number, number>();
  for (const { id } of elements) {
    const [block, ...levels] = ID.exec(id)?.slice(1, 5).map(Number) ?? [];
    if (block === undefined) continue;
    shares.set(block, (shares.get(block) ?? 0) + 2 ** -(levels[0] + levels[1] + levels[2]));
  }
  return shares;
}
