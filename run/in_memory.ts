/** The analysis of data that Python holds: arrays, or a function. */
import { analyze } from "../core/analysis/analyze.ts";
import type { Result } from "../core/analysis/result.ts";
import {
  FUNCTION_ORDER,
  type FunctionGrid,
  type PointValues,
  sliceFromFunction,
} from "../core/grid/from_function.ts";
import type { Lattice } from "../core/grid/patch.ts";
import { componentsOf, type FieldName, mapFields, RANKS } from "../core/slice/fields.ts";
import { UNKNOWN_DOMAIN } from "../io/catalog/domain.ts";
import { forgetTiles } from "../io/codes/box_reader.ts";
import { gridSnapshot } from "../io/grids/grid_snapshot.ts";
import { OTHER_SIGN } from "../io/grids/stored_grids.ts";
import { type Cubes, type RemotePatch, remotePatch } from "./remote_patch.ts";
import { analyzeLoaded, optionsAt, resultOf } from "./slice/iteration.ts";
import { inputWarning } from "../core/warnings.ts";
import { type AnalysisFlags, optionsFrom } from "./options.ts";

const NAME = "the arrays";

/** The usual mix-ups of axes: which of the arrays' last three would be x, y and z. */
const OTHER_READINGS = [
  { axes: [2, 1, 0], difference: "the last three axes of g and K in reverse order" },
  { axes: [1, 0, 2], difference: 'x and y exchanged, as by np.meshgrid without indexing="ij"' },
];

export interface HeldArrays {
  lattice: Lattice;
  /** Those that there are beside γ_ij and K_ij. */
  fields: readonly FieldName[];
  precision: "single" | "double";
}

/** They are treated as a slice file's are. `iteration` and `time` label them. */
export async function analyzeArrays(
  { lattice, fields, precision }: HeldArrays,
  cubesOf: (name: FieldName | "geometry") => Cubes,
  flags: AnalysisFlags,
): Promise<Result> {
  const { iteration = 0, time = 0, totals } = flags;
  const options = { ...await optionsFrom(flags), totals };
  const patchOf = (name: FieldName | "geometry", axes?: number[]): RemotePatch => ({
    ...remotePatch(lattice, cubesOf(name), name === "geometry" ? 12 : componentsOf(name), axes),
    sourceOf: () => NAME,
  });
  const own = patchOf("geometry");
  forgetTiles();
  const snapshot = gridSnapshot({
    time,
    description: "ADM",
    fields: mapFields(
      RANKS,
      (_, name) => fields.includes(name) ? () => [patchOf(name)] : undefined,
    ),
    precision,
    patches: [own],
    beforeSampling: own.expect,
    domain: UNKNOWN_DOMAIN,
    otherReadings: [
      ...OTHER_READINGS.map(({ axes, difference }) => ({
        difference,
        changes: () => ({ patches: [patchOf("geometry", axes)], beforeSampling: undefined }),
      })),
      OTHER_SIGN,
    ],
    warnings: [],
  });
  const assembly = snapshot.assemble({ name: NAME, symmetry: options.symmetry });
  const origin = { name: NAME, warnings: [], contents: { listing: { files: [] } } };
  return analyzeLoaded(origin, { ...snapshot, ...assembly, iteration }, options);
}

export async function analyzeFunction(
  values: PointValues,
  grid: FunctionGrid,
  flags: AnalysisFlags,
): Promise<Result> {
  const { iteration = 0, time = 0, order = FUNCTION_ORDER, totals } = flags;
  const asked = { ...await optionsFrom(flags), order, totals };
  const { options, notes } = optionsAt(asked, time);
  let isSingle = false;
  const watched: PointValues = (points) => {
    const answer = values(points);
    isSingle ||= answer instanceof Float32Array;
    return answer;
  };
  const analysis = analyze(sliceFromFunction(watched, grid), options);
  return resultOf(analysis, options, {
    iteration,
    time,
    warnings: notes.map(inputWarning),
    symmetry: [],
    symmetrySource: null,
    variables: "ADM",
    precision: isSingle ? "single" : "double",
  });
}
