/** The boxes of one GRChombo file as patches of its evolved variables. */
import { InputError } from "../../../core/errors.ts";
import type { Lattice, Patch } from "../../../core/grid/patch.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { shifted, sizeOf } from "../../../core/slice/box.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { type Domain, domainOf } from "../../catalog/domain.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { gridSnapshot } from "../../grids/grid_snapshot.ts";
import { listOf } from "../../text.ts";
import { boxReader, type StoredBox } from "../box_reader.ts";
import { GAUGE, MEANING, missingIn, TO_SAVE, VARIABLES } from "../chombo_variables.ts";
import type { Snapshot } from "../code.ts";
import { readableInfo } from "../hdf5_box.ts";
import type { ParameterFile, ParameterSearch } from "../parm_parse.ts";
import { fieldsAmong, sameTime } from "../versions.ts";
import { type ChomboFile, type ChomboLevel, readLevels } from "./file.ts";
import { reflectingFaces } from "./parameters.ts";

export const PLOT_LINES: readonly string[] = [
  `num_plot_vars = ${TO_SAVE.length}`,
  `plot_vars = ${TO_SAVE.join(" ")}`,
];

/** A large box is read in slabs of about this many cells. */
const SLAB = 2 ** 16;

export function latticeOf({ spacing }: ChomboLevel, cells: Box): Lattice {
  const origin = vec3((i) => (cells.lo[i] + 0.5) * spacing);
  return { origin, spacing: [spacing, spacing, spacing], size: sizeOf(cells) };
}

/** A reflection lies on its face of the domain, whatever `center` says. */
export function domainIn(
  { domain, spacing, periodic }: ChomboLevel,
  parameters?: ParameterFile,
): Domain {
  const reflects = parameters && reflectingFaces(parameters);
  return domainOf(
    { lo: vec3((i) => domain.lo[i] * spacing), hi: vec3((i) => (domain.hi[i] + 1) * spacing) },
    parameters?.path,
    (axis, side) => periodic[axis] ? "periodic" : reflects?.[side][axis] ? "reflection" : "outer",
  );
}

/** Ghosts are never used: at the rim of a level they come from the coarser one. */
function patchesOf(
  hdf5: Hdf5Reader,
  file: ChomboFile,
  level: ChomboLevel,
  names: readonly string[],
): Patch[] {
  const { path } = file;
  const { ghosts, dataset } = level;
  const components = names.map((name) => file.variables.indexOf(name));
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
  const levels = readLevels(hdf5, file);
  if (levels.length === 0) throw new InputError(`Cannot use ${path}: it has no box`);
  const isSingle = levels.map(({ dataset }) => readableInfo(hdf5, path, dataset).floatBytes)
    .includes(4);
  const read = (names: readonly string[]): Patch[] =>
    levels.flatMap((level) => patchesOf(hdf5, file, level, names));
  return gridSnapshot({
    time,
    patches: read(VARIABLES),
    fields: fieldsAmong([GAUGE], (name) => file.variables.includes(name), read),
    description: "GRChombo",
    variables: MEANING,
    precision: isSingle ? "single" : "double",
    // After the first step a covered cell holds the mean of its eight children.
    restricts: true,
    domain: domainIn(levels[0], search(path, warnings)),
    staleLevels: levels.filter((own) => !sameTime(own.time, time, own.spacing)).map(({ level }) =>
      level
    ),
    warnings,
  });
}
