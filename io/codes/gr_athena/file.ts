/** An `.athdf` file: the mesh's blocks at one time. A `surface` file may hold an interpolated box instead. */
import { InputError } from "../../../core/errors.ts";
import type { Lattice } from "../../../core/grid/patch.ts";
import { range } from "../../../core/math/arrays.ts";
import { type Vec3, vec3, vectorAt } from "../../../core/math/vector.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { expect, typedValue } from "../../containers/bytes.ts";
import { Attributes, type Hdf5File } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import type { FieldSource } from "../hdf5_box.ts";
import { keyOf, type Node, Octree } from "../octree.ts";

export interface AthenaFile {
  path: string;
  time: number;
  cycle?: number;
  dimensions: number;
  /** Without the `geom.` of later versions. */
  variables: string[];
  /** Where each variable lies, for a block of the mesh. */
  sourceOf(variable: string, block: number): Omit<FieldSource, "shift">;
  /** One of the two. */
  root?: { box: Box; total: Vec3 };
  lattice?: Lattice;
}

export interface Blocks {
  leaves: Map<string, Node & { index: number }>;
  /** The cells of a block without its ghosts, and the ghosts on each side. */
  cells: Vec3;
  ghosts: Vec3;
}

const withoutPrefix = (name: string): string => name.replace(/^geom\./, "");

function demanding(file: Hdf5File): (name: string, count: number) => number[] {
  return (name, count) => {
    const list = new Attributes(file, "/").numbers(name);
    expect(
      list?.length === count && list.every(Number.isFinite),
      `it has no valid attribute ${name}`,
    );
    return list;
  };
}

export function readAthenaFile(hdf5: Hdf5Reader, path: string): AthenaFile | undefined {
  return hdf5.with(path, (file) => {
    const root = new Attributes(file, "/");
    if (!root.has("MeshBlockSize")) return readBox(file, path);
    const demand = demanding(file);
    const [datasets, names] = ["DatasetNames", "VariableNames"].map((key) =>
      root.text(key)?.split(",") ?? []
    );
    const counts = demand("NumVariables", datasets.length);
    expect(
      counts.reduce((a, b) => a + b, 0) === names.length && Math.min(...counts) >= 0,
      "it does not name all its variables",
    );
    const places = datasets.flatMap((name, d) =>
      range(0, counts[d] - 1).map((k) => ({ dataset: `/${name}`, k }))
    );
    const variables = names.map(withoutPrefix);
    const [total, axes] = [
      demand("RootGridSize", 3),
      [1, 2, 3].map((i) => demand(`RootGridX${i}`, 3)),
    ];
    expect(axes.every(([, , ratio]) => ratio === 1), "its cells are not of one size");
    const [lo, hi] = [0, 1].map((side) => vec3((i) => typedValue(axes[i][side])));
    return {
      path,
      time: typedValue(demand("Time", 1)[0]),
      cycle: demand("NumCycles", 1)[0],
      dimensions: demand("MeshBlockSize", 3).filter((points) => points > 1).length,
      variables,
      root: { box: { lo, hi }, total: vectorAt(total, 0) },
      sourceOf(variable, block) {
        const { dataset, k } = places[variables.indexOf(variable)];
        return { path, dataset, leading: [k, block] };
      },
    };
  });
}

/** The first box of a file, if its points are evenly spaced. Spheres and cylinders have no x, y and z. */
function readBox(file: Hdf5File, path: string): AthenaFile | undefined {
  const [place, group] = ["/coordinates/00", "/fields/00/geom"];
  const names = file.members(group);
  if (!names || !["T", "x", "y", "z"].every((name) => file.members(place)?.includes(name))) {
    return undefined;
  }
  const axes = ["x", "y", "z"].map((name) => file.numbers(`${place}/${name}`));
  const spacing = vec3((i) => (axes[i][axes[i].length - 1] - axes[i][0]) / (axes[i].length - 1));
  const isEven = axes.every((x, i) =>
    x.every((at, k) => Math.abs(at - x[0] - k * spacing[i]) < 1e-4 * spacing[i])
  );
  if (!isEven) return undefined;
  const variables = names.map(withoutPrefix);
  return {
    path,
    time: typedValue(file.numbers(`${place}/T`)[0]),
    dimensions: 3,
    variables,
    lattice: { origin: vec3((i) => axes[i][0]), spacing, size: vec3((i) => axes[i].length) },
    sourceOf: (variable) => ({ path, dataset: `${group}/${names[variables.indexOf(variable)]}` }),
  };
}

/** Blocks are placed by their logical locations, since in single precision each coordinate is rounded alone. */
export function blocksOf(
  hdf5: Hdf5Reader,
  { path, root, variables, sourceOf }: AthenaFile,
): Blocks {
  const { box, total } = root as NonNullable<AthenaFile["root"]>;
  return hdf5.with(path, (file) => {
    const [levels, places] = ["/Levels", "/LogicalLocations"].map((name) => file.numbers(name));
    const stored = demanding(file)("MeshBlockSize", 3);
    for (const dataset of new Set(variables.map((name) => sourceOf(name, 0).dataset))) {
      const fits = String(file.info(dataset).shape.slice(1)) ===
        String([levels.length, ...stored.toReversed()]);
      expect(
        fits && levels.length > 0 && places.length === 3 * levels.length,
        `the shape of ${dataset} does not fit the blocks`,
      );
    }
    const nodes = levels.map((level, index) => ({ level, place: vectorAt(places, index), index }));
    // The first face of block k lies k (m − 2g) − g cells above the domain's.
    const ghosts = vec3((i) => {
      const [face] = file.read(`/x${i + 1}f`, [[0, 1, 1], [0, 1, 1]]);
      const cells = Math.round(
        (face - box.lo[i]) / (box.hi[i] - box.lo[i]) * total[i] * 2 ** levels[0],
      );
      return (places[i] * stored[i] - cells) / (2 * places[i] + 1);
    });
    const cells = vec3((i) => stored[i] - 2 * ghosts[i]);
    const tree = new Octree(box, total, cells, "cell");
    const leaves = new Map(nodes.map((node) => [keyOf(node), node]));
    const isRegular = ghosts.every((g, i) =>
      Number.isInteger(g) && g >= 0 && cells[i] > 0 && total[i] % cells[i] === 0
    );
    if (isRegular && leaves.size === nodes.length && nodes.every((node) => tree.holds(node))) {
      return { leaves, cells, ghosts };
    }
    throw new InputError(
      `Cannot read ${path}: its blocks do not lie where their locations put them`,
    );
  });
}
