/** The boxes of one GRChombo file as patches of its evolved variables. */
import { InputError } from "../../../core/errors.ts";
import type { Lattice, Patch } from "../../../core/grid/patch.ts";
import { SYMMETRY_NAMES } from "../../../core/grid/symmetry.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { shifted, sizeOf } from "../../../core/slice/box.ts";
import { cellOf } from "../../../core/slice/periodic_cell.ts";
import type { Box } from "../../../core/slice/slice.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { gridSnapshot } from "../../grids/grid_snapshot.ts";
import { listOf } from "../../text.ts";
import { boxReader, type StoredBox } from "../box_reader.ts";
import { MEANING, missingIn, STORED_ORDER, VARIABLES } from "../chombo_variables.ts";
import type { Snapshot, StatedSymmetry } from "../code.ts";
import { readableInfo } from "../hdf5_box.ts";
import type { ParameterFile, ParameterSearch } from "../parm_parse.ts";
import { sameTime } from "../versions.ts";
import { type ChomboFile, type ChomboLevel, readLevels } from "./file.ts";
import { reflectingFaces } from "./parameters.ts";

export const PLOT_LINES: readonly string[] = [
  `num_plot_vars = ${VARIABLES.length}`,
  `plot_vars = ${STORED_ORDER.join(" ")}`,
];

/** A large box is read in slabs of about this many cells. */
const SLAB = 2 ** 16;

export function latticeOf({ spacing }: ChomboLevel, cells: Box): Lattice {
  const origin = vec3((i) => (cells.lo[i] + 0.5) * spacing);
  return { origin, spacing: [spacing, spacing, spacing], size: sizeOf(cells) };
}

function facesOf({ domain: { lo, hi }, spacing }: ChomboLevel): Box {
  return { lo: vec3((i) => lo[i] * spacing), hi: vec3((i) => (hi[i] + 1) * spacing) };
}

/** A reflection lies on its face of the domain, whatever `center` says. A periodic axis has none. */
export function reflectionsOf(level: ChomboLevel, parameters?: ParameterFile): StatedSymmetry[] {
  if (!parameters) return [];
  const { lo, hi } = facesOf(level);
  const reflects = reflectingFaces(parameters);
  return [0, 1, 2].filter((axis) => !level.periodic[axis]).flatMap((axis) =>
    [lo[axis], hi[axis]].filter((_, side) => reflects[side][axis])
      .map((plane) => ({ name: SYMMETRY_NAMES[axis], plane, source: parameters.path }))
  );
}

/** Ghosts are never used: at the rim of a level they come from the coarser one. */
function patchesOf(
  hdf5: Hdf5Reader,
  file: ChomboFile,
  level: ChomboLevel,
): Patch[] {
  const { path } = file;
  const { ghosts, dataset } = level;
  const components = VARIABLES.map((name) => file.variables.indexOf(name));
  return level.boxes.map(({ cells, start }) => {
    const lattice = latticeOf(level, cells);
    const size = vec3((i) => lattice.size[i] + 2 * ghosts[i]);
    const plane = size[0] * size[1];
    const tile: Vec3 = [size[0], size[1], Math.ceil(SLAB / plane)];
    const fetch = ({ lo, hi }: Box): ReturnType<StoredBox["fetch"]> =>
      components.map((component) => {
        const first = start + plane * (component * size[2] + lo[2]);
        const end = first + plane * (hi[2] - lo[2] + 1);
        return hdf5.with(path, (opened) => opened.read(dataset, [[first, end, 1]]));
      });
    const read = boxReader({ size, tile, fields: components.length, fetch });
    return {
      ...lattice,
      level: level.level,
      read: (box, step, out) => read(shifted(box, ghosts), step, out),
      sourceOf: () => path,
    };
  });
}

export function snapshotOf(hdf5: Hdf5Reader, file: ChomboFile, search: ParameterSearch): Snapshot {
  const { path, time } = file;
  const missing = missingIn(file);
  const warnings: string[] = [];
  if (missing.length > 0) {
    throw new InputError(
      `Cannot find ${listOf(missing, VARIABLES.length)} in ${path}. Use a checkpoint, or set ` +
        PLOT_LINES.join(" and "),
    );
  }
  const all = readLevels(hdf5, file);
  const levels = all.filter((level) => sameTime(level.time, time, level.spacing));
  const stale = all.filter((level) => !levels.includes(level)).map(({ level }) => level);
  if (levels.length === 0) throw new InputError(`Cannot use ${path}: it has no box at its time`);
  if (stale.length > 0) {
    warnings.push(`Level ${listOf(stale)} of ${path} is at another time, and is left out`);
  }
  const isSingle = levels.map(({ dataset }) => readableInfo(hdf5, path, dataset).floatBytes)
    .includes(4);
  const parameters = search(path, warnings);
  const domain = facesOf(levels[0]);
  return gridSnapshot({
    time,
    patches: levels.flatMap((level) => patchesOf(hdf5, file, level)),
    description: "GRChombo",
    variables: MEANING,
    precision: isSingle ? "single" : "double",
    // After the first step a covered cell holds the mean of its eight children.
    restricts: true,
    domain,
    symmetries: reflectionsOf(levels[0], parameters),
    statesSymmetries: parameters !== undefined,
    cell: cellOf(domain, (axis) => levels[0].periodic[axis]),
    warnings,
  });
}
