/** The boxes of one GRTeclyn folder as patches of its evolved variables. */
import { InputError } from "../../../core/errors.ts";
import type { Lattice, Patch } from "../../../core/grid/patch.ts";
import { range } from "../../../core/math/arrays.ts";
import { determinant } from "../../../core/math/symmetric.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { boxOfSize, shifted, sizeOf } from "../../../core/slice/box.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { type Domain, domainOf } from "../../catalog/domain.ts";
import { type Header, type HeaderLevel, readLevels } from "../../containers/amrex/header.ts";
import {
  type LevelData,
  readLevelData,
  readPlanes,
  requireWholeFiles,
} from "../../containers/amrex/level_data.ts";
import { gridSnapshot } from "../../grids/grid_snapshot.ts";
import { listOf } from "../../text.ts";
import { boxReader } from "../box_reader.ts";
import { GAUGE, MEANING, missingIn, TO_SAVE, VARIABLES } from "../chombo_variables.ts";
import type { Snapshot } from "../code.ts";
import type { ParameterSearch } from "../parm_parse.ts";
import { fieldsAmong } from "../versions.ts";
import type { Saved } from "./folders.ts";
import { boundariesOf, type Parameters } from "./parameters.ts";

export const PLOT_LINE = `amr.plot_vars = ${TO_SAVE.join(" ")}`;

/** A large box is read in slabs of about this many cells. */
const SLAB = 2 ** 16;

export function latticeOf({ domain: { lo, hi } }: Header, level: HeaderLevel, cells: Box): Lattice {
  // A build in single precision rounds the spacing, which would move the upper reflection off its face.
  const spacing = vec3((i) => (hi[i] - lo[i]) / Math.round((hi[i] - lo[i]) / level.spacing[i]));
  const origin = vec3((i) => lo[i] + (cells.lo[i] + 0.5) * spacing[i]);
  return { origin, spacing, size: sizeOf(cells) };
}

/** A reflection lies on its face of the domain, whatever `center` says. */
export function domainIn(
  header: Header,
  search: ParameterSearch<Parameters>,
  warnings: string[],
): Domain {
  const file = search(header.folder, warnings);
  if (file?.lost.length) {
    warnings.push(
      `${file.path} includes ${
        file.lost[0]
      }, which cannot be read and may state reflection symmetries`,
    );
  }
  const stated = file && boundariesOf(file);
  const { domain, periodic = stated?.periodic } = header;
  return domainOf(
    domain,
    file?.path,
    (axis, side) =>
      periodic?.[axis] ? "periodic" : stated?.reflects[side][axis] ? "reflection" : "outer",
  );
}

/** A checkpoint's ghosts are stale, so none is used. */
function patchesOf(
  { header, variables }: Saved,
  level: HeaderLevel,
  data: LevelData,
  names: readonly string[],
): Patch[] {
  const components = names.map((name) => variables.indexOf(name));
  if (data.components !== variables.length) {
    throw new InputError(
      `Cannot read ${level.stem}_H: it has ${data.components} variables, and level 0 has ${variables.length}`,
    );
  }
  return data.fabs.map((fab) => {
    const size = sizeOf(fab.stored);
    const tile: Vec3 = [size[0], size[1], Math.ceil(SLAB / (size[0] * size[1]))];
    const ghosts = vec3((i) => fab.cells.lo[i] - fab.stored.lo[i]);
    const read = boxReader({
      size,
      tile,
      fields: components.length,
      fetch: ({ lo, hi }) => readPlanes(data, fab, { components, first: lo[2], last: hi[2] }),
    });
    return {
      ...latticeOf(header, level, fab.cells),
      level: level.level,
      read: (box, step, out) => read(shifted(box, ghosts), step, out),
      sourceOf: () => fab.path,
    };
  });
}

/** A checkpoint names no variable, and other codes write the same format. det h = 1 shows that it is ours. */
function requireKnownOrder(folder: string, { size, read }: Patch): void {
  const values = read(boxOfSize(size), Math.ceil(Math.max(...size) / 4));
  const points = range(0, values.length - 1, VARIABLES.length);
  const fitting = points.filter((at) => Math.abs(determinant(values, at) - 1) < 0.05);
  if (fitting.length > points.length / 2) return;
  throw new InputError(
    `Cannot use ${folder}: in GRTeclyn's order of variables, its conformal metric does not have unit determinant`,
  );
}

export function snapshotOf(saved: Saved, search: ParameterSearch<Parameters>): Snapshot {
  const { header, header: { folder } } = saved;
  const missing = missingIn(saved);
  if (missing.length > 0) {
    throw new InputError(
      `Cannot find ${
        listOf(missing, VARIABLES.length)
      } in ${folder}. Use a checkpoint, or set ${PLOT_LINE}`,
    );
  }
  const levels = readLevels(header).map((level) => ({ level, data: readLevelData(header, level) }));
  const sizes = levels.map(({ data }) => requireWholeFiles(data));
  const read = (names: readonly string[]): Patch[] =>
    levels.flatMap(({ level, data }) => patchesOf(saved, level, data, names));
  const patches = read(VARIABLES);
  if (patches.length === 0) throw new InputError(`Cannot use ${folder}: it has no box`);
  if (header.isCheckpoint) requireKnownOrder(folder, patches[0]);
  const warnings = saved.isReplaced
    ? [`${folder} was replaced by a later output of the same name, and may be of another run`]
    : [];
  return gridSnapshot({
    time: header.time,
    patches,
    fields: fieldsAmong([GAUGE], (name) => saved.variables.includes(name), read),
    description: "GRTeclyn",
    variables: MEANING,
    precision: sizes.includes(4) ? "single" : "double",
    // A covered cell is interpolated from the finer level, to fourth order. It is no mean.
    restricts: false,
    domain: domainIn(header, search, warnings),
    warnings,
  });
}
