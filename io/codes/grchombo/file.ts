/** A plot file or a checkpoint in Chombo's layout: one time, and on each level a list of boxes. */
import { InputError } from "../../../core/errors.ts";
import { range } from "../../../core/math/arrays.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { contains, countOf, sizeOf } from "../../../core/slice/box.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { Attributes, type Hdf5File } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";

export interface ChomboFile {
  path: string;
  /** The steps of level 0. */
  iteration: number;
  time: number;
  dimensions: number;
  isCheckpoint: boolean;
  levelCount: number;
  /** In the order of storage. */
  variables: string[];
}

export interface ChomboLevel {
  level: number;
  spacing: number;
  time: number;
  /** The cells of the whole domain. Cell i has its center at (i + ½) · spacing. */
  domain: Box;
  periodic: boolean[];
  ghosts: Vec3;
  /** Holds each box's variables one after another, with its ghosts and with x varying fastest. */
  dataset: string;
  /** The cells of each box without its ghosts, and where it begins in the dataset. */
  boxes: { cells: Box; start: number }[];
}

/** The attributes of one group, any of which may be demanded. */
function demanding(
  file: Hdf5File,
  path: string,
  group: string,
): (name: string, count?: number) => number[] {
  return (name, count = 1): number[] => {
    const list = new Attributes(file, group).numbers(name);
    if (list?.length === count && list.every(Number.isFinite)) return list;
    throw new InputError(
      `Cannot read ${path}: its group ${group} has no valid attribute "${name}"`,
    );
  };
}

export function readChomboFile(hdf5: Hdf5Reader, path: string): ChomboFile | undefined {
  return hdf5.with(path, (file) => {
    if (!file.members("/Chombo_global")) return undefined;
    const root = new Attributes(file, "/");
    const demand = demanding(file, path, "/");
    const variables: string[] = [];
    for (const [count] = demand("num_components"); variables.length < count;) {
      const key = `component_${variables.length}`;
      const name = root.text(key);
      if (name === undefined) throw new InputError(`Cannot read ${path}: its "${key}" has no name`);
      variables.push(name);
    }
    return {
      path,
      iteration: demand("iteration")[0],
      time: demand("time")[0],
      dimensions: new Attributes(file, "/Chombo_global").number("SpaceDim") ?? 3,
      isCheckpoint: root.has("regrid_interval_0"),
      levelCount: demand("num_levels")[0],
      variables,
    };
  });
}

/** The levels that have boxes, the coarsest first. */
export function readLevels(hdf5: Hdf5Reader, chombo: ChomboFile): ChomboLevel[] {
  return hdf5.with(chombo.path, (file) => {
    const levels: ChomboLevel[] = [];
    while (levels.length < chombo.levelCount) levels.push(readLevel(file, chombo, levels.length));
    const lengths = levels.map(({ domain, spacing }) => sizeOf(domain)[0] * spacing);
    const odd = lengths.findIndex((length) => !(Math.abs(length / lengths[0] - 1) < 1e-6));
    if (odd < 0) return levels.filter(({ boxes }) => boxes.length > 0);
    throw new InputError(
      `Cannot read ${chombo.path}: the spacing of level ${odd} does not fit the domain`,
    );
  });
}

function boxAt(numbers: readonly number[], at: number): Box {
  return { lo: vec3((i) => numbers[at + i]), hi: vec3((i) => numbers[at + 3 + i]) };
}

function readLevel(
  file: Hdf5File,
  { path, variables, time }: ChomboFile,
  level: number,
): ChomboLevel {
  const fail = (cause: string): InputError => new InputError(`Cannot read ${path}: ${cause}`);
  const group = `/level_${level}`;
  const members = file.members(group) ?? [];
  const parts = ["boxes", "data:offsets=0", "data:datatype=0", "data_attributes"];
  const absent = parts.find((name) => !members.includes(name));
  if (absent) throw fail(`${group}/${absent} is missing, as in a file that was not finished`);
  const attributes = new Attributes(file, group);
  const demand = demanding(file, path, group);
  const [spacing] = demand("dx");
  const domain = boxAt(demand("prob_domain", 6), 0);
  if (!(spacing > 0)) throw fail(`the spacing of level ${level} is not positive`);
  const [gx, gy, gz] = demanding(file, path, `${group}/data_attributes`)("outputGhost", 3);
  const corners = file.numbers(`${group}/boxes`);
  const offsets = file.numbers(`${group}/data:offsets=0`);
  const dataset = `${group}/data:datatype=0`;
  const [length] = file.info(dataset).shape;
  if (corners.length !== 6 * (offsets.length - 1) || Math.min(gx, gy, gz, offsets[0]) < 0) {
    throw fail(`on level ${level} the offsets do not fit the boxes`);
  }
  const boxes = range(0, offsets.length - 2).map((k) => {
    const cells = boxAt(corners, 6 * k);
    const [nx, ny, nz] = sizeOf(cells);
    if (Math.min(nx, ny, nz) < 1 || !contains(domain, cells)) {
      throw fail(`box ${k} of level ${level} does not lie in the domain`);
    }
    const needed = (nx + 2 * gx) * (ny + 2 * gy) * (nz + 2 * gz) * variables.length;
    const found = Math.min(offsets[k + 1], length) - offsets[k];
    if (found === needed) return { cells, start: offsets[k] };
    throw fail(
      `on level ${level} the offsets do not fit the boxes: box ${k}, of ${countOf(cells)} cells, ` +
        `needs ${needed} numbers and has ${found}`,
    );
  });
  return {
    level,
    spacing,
    time: attributes.number("time") ?? time,
    domain,
    periodic: [0, 1, 2].map((i) => attributes.number(`is_periodic_${i}`) === 1),
    ghosts: [gx, gy, gz],
    dataset,
    boxes,
  };
}
