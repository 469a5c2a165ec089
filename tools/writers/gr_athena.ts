/** Writes an `.athdf` file as GR-Athena++ does. Its ghosts hold NaN, so that any use of them shows. */
import { computedPatch, fieldsOf } from "../../core/grid/patch.ts";
import { range } from "../../core/math/arrays.ts";
import { type Vec3, vec3 } from "../../core/math/vector.ts";
import { boxOfSize, indicesOf } from "../../core/slice/box.ts";
import type { Box } from "../../core/slice/slice.ts";
import type { Centring } from "../../io/codes/code.ts";
import { type Node, Octree } from "../../io/codes/octree.ts";
import { fixedString, writeHdf5 } from "../../io/containers/hdf5/library.ts";

export interface AthdfContent {
  values(points: Float64Array): Float64Array;
  names: readonly string[];
  box: Box;
  roots: Vec3;
  cells: number;
  leaves: readonly Node[];
  centring: Centring;
  ghosts?: number;
  cycle?: number;
  time?: number;
}

export function writeAthdf(path: string, content: AthdfContent): Promise<void> {
  const { values, names, box, roots, cells, leaves, ghosts = 0, cycle = 0, time = 0 } = content;
  const total = vec3((i) => roots[i] * cells);
  const [tree, faces] = [content.centring, "vertex" as const].map((points) =>
    new Octree(box, total, [cells, cells, cells], points)
  );
  const side = cells + 2 * ghosts;
  const data = new Float64Array(names.length * leaves.length * side ** 3).fill(NaN);
  leaves.forEach((leaf, b) =>
    fieldsOf(computedPatch(values, tree.latticeOf(leaf))).forEach((field, v) =>
      indicesOf(boxOfSize([cells, cells, cells], [ghosts, ghosts, ghosts])).forEach(
        ([i, j, k], p) => {
          data[i + side * (j + side * (k + side * (b + leaves.length * v)))] = field[p];
        },
      )
    )
  );
  return writeHdf5(path, (file) => {
    const numbers = {
      NumCycles: [cycle],
      Time: [time],
      RootGridSize: total,
      MeshBlockSize: [side, side, side],
      NumVariables: [names.length],
    };
    for (const [name, list] of Object.entries(numbers)) {
      file.create_attribute(name, Float64Array.from(list));
    }
    file.create_attribute("DatasetNames", "hydro", [], fixedString("hydro"));
    file.create_attribute("VariableNames", [...names], [names.length], "S51");
    file.create_dataset({
      name: "hydro",
      data,
      shape: [names.length, leaves.length, side, side, side],
    });
    file.create_dataset({ name: "Levels", data: Int32Array.from(leaves, ({ level }) => level) });
    file.create_dataset({
      name: "LogicalLocations",
      data: Int32Array.from(leaves.flatMap(({ place }) => place)),
      shape: [leaves.length, 3],
    });
    for (const i of [0, 1, 2]) {
      file.create_attribute(`RootGridX${i + 1}`, Float64Array.of(box.lo[i], box.hi[i], 1));
      const along = leaves.map((leaf) => faces.latticeOf(leaf))
        .flatMap(({ origin, spacing }) =>
          range(0, side).map((k) => origin[i] + (k - ghosts) * spacing[i])
        );
      file.create_dataset({
        name: `x${i + 1}f`,
        data: Float64Array.from(along),
        shape: [leaves.length, side + 1],
      });
    }
  });
}
