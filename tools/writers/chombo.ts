/** Writes known data in GRChombo's layout, so that the reader can be checked. */
import { range } from "../../core/math/arrays.ts";
import { vec3 } from "../../core/math/vector.ts";
import { grown, sizeOf } from "../../core/slice/box.ts";
import { computedPatch, fieldsOf } from "../../core/grid/patch.ts";
import type { Box } from "../../core/slice/slice.ts";
import { VARIABLES } from "../../io/codes/chombo_variables.ts";
import { type Dataset, fixedString, writeHdf5 } from "../../io/containers/hdf5/library.ts";

export interface ChomboContent {
  /** The fourteen evolved variables at some points, in the order of `VARIABLES`. */
  values(points: Float64Array, level: number): Float64Array;
  /** The spacing of level 0, and its cells along each axis of the domain. */
  spacing: number;
  cells: number;
  /** The boxes of each level. */
  levels: Box[][];
  /** The names to store, in order. One that is not evolved gets zeros. */
  variables?: readonly string[];
  ghosts?: number;
  iteration?: number;
  isCheckpoint?: boolean;
  /** The periodic axes. */
  periodic?: number[];
  /** Spoils the offsets of each level. */
  alterOffsets?(offsets: number[]): number[];
}

type Creation = Parameters<Dataset["create_attribute"]>;

/** The data, shape and type of a list of records of whole numbers. */
function records(names: string[], rows: number[][]): [Creation[1], number[], Creation[3]] {
  const columns = names.map((name, c) => [name, Int32Array.from(rows, (row) => row[c])] as const);
  return [new Map(columns), [rows.length], names.map((name): [string, string] => [name, "<i"])];
}

function boxRecords(boxes: readonly Box[]): ReturnType<typeof records> {
  const names = ["lo", "hi"].flatMap((end) => [..."ijk"].map((axis) => `${end}_${axis}`));
  return records(names, boxes.map(({ lo, hi }) => [...lo, ...hi]));
}

export function writeChomboFile(path: string, content: ChomboContent): Promise<void> {
  const { variables = VARIABLES, ghosts = 0, iteration = 0, levels } = content;
  return writeHdf5(path, (file) => {
    file.create_group("Chombo_global").create_attribute("SpaceDim", 3, [], "<i");
    const counts = { iteration, num_levels: levels.length, num_components: variables.length };
    for (const [name, count] of Object.entries(counts)) {
      file.create_attribute(name, count, [], "<i");
    }
    if (content.isCheckpoint) file.create_attribute("regrid_interval_0", 1, [], "<i");
    file.create_attribute("time", iteration / 4, [], "<d");
    variables.forEach((name, c) =>
      file.create_attribute(`component_${c}`, name, [], fixedString(name))
    );
    levels.forEach((boxes, level) => {
      const group = file.create_group(`level_${level}`);
      const dx = content.spacing / 2 ** level;
      const blocks = boxes.map((box) => {
        const stored = grown(box, ghosts);
        const origin = vec3((i) => (stored.lo[i] + 0.5) * dx);
        const lattice = { origin, spacing: vec3(() => dx), size: sizeOf(stored) };
        const fields = fieldsOf(computedPatch((points) => content.values(points, level), lattice));
        return variables.flatMap((
          name,
        ) => [...fields[VARIABLES.indexOf(name)] ?? fields[0].map(() => 0)]);
      });
      const offsets = range(0, boxes.length).map((k) =>
        blocks.slice(0, k).reduce((n, b) => n + b.length, 0)
      );
      const domain = { lo: vec3(() => 0), hi: vec3(() => content.cells * 2 ** level - 1) };
      const [data, shape, dtype] = boxRecords(boxes);
      group.create_attribute("dx", dx, [], "<d");
      for (const axis of content.periodic ?? []) {
        group.create_attribute(`is_periodic_${axis}`, 1, [], "<i");
      }
      group.create_attribute("prob_domain", ...boxRecords([domain]));
      group.create_dataset({ name: "boxes", data, shape, dtype: dtype ?? undefined });
      group.create_dataset({
        name: "data:offsets=0",
        data: BigInt64Array.from(content.alterOffsets?.(offsets) ?? offsets, BigInt),
      });
      group.create_dataset({ name: "data:datatype=0", data: Float64Array.from(blocks.flat()) });
      group.create_group("data_attributes").create_attribute(
        "outputGhost",
        ...records(["intvecti", "intvectj", "intvectk"], [[ghosts, ghosts, ghosts]]),
      );
    });
  });
}
