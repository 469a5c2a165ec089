/** The analysis of data that Python holds: arrays, or a function. */
import { analyze } from "../core/analysis/analyze.ts";
import type { Result } from "../core/analysis/result.ts";
import {
  FUNCTION_ORDER,
  type FunctionGrid,
  type PointValues,
  sliceFromFunction,
} from "../core/grid/from_function.ts";
import { arrayPatch, type FieldArray, type Lattice, type Patch } from "../core/grid/patch.ts";
import { vec3 } from "../core/math/vector.ts";
import { componentsOf, type FieldName, mapFields, RANKS } from "../core/slice/fields.ts";
import { UNKNOWN_DOMAIN } from "../io/catalog/domain.ts";
import { gridSnapshot } from "../io/grids/grid_snapshot.ts";
import { OTHER_SIGN } from "../io/grids/stored_grids.ts";
import { analyzeLoaded, optionsAt, resultOf } from "./slice/iteration.ts";
import { inputWarning } from "../core/warnings.ts";
import { type AnalysisFlags, optionsFrom } from "./options.ts";

const NAME = "the arrays";

/** The usual mix-ups of axes: which of the arrays' last three would be x, y and z. */
const OTHER_READINGS = [
  { axes: [2, 1, 0], difference: "the last three axes of g and K in reverse order" },
  { axes: [1, 0, 2], difference: 'x and y exchanged, as by np.meshgrid without indexing="ij"' },
];

/** Twelve arrays in C order and then those of the `named` fields, treated as a slice file's are. `iteration` and `time` label them. */
export async function analyzeArrays(
  lattice: Lattice,
  arrays: FieldArray[],
  named: readonly FieldName[],
  flags: AnalysisFlags,
): Promise<Result> {
  const { iteration = 0, time = 0, totals } = flags;
  const options = { ...await optionsFrom(flags), totals };
  const strides = [lattice.size[1] * lattice.size[2], lattice.size[2], 1];
  const rest = arrays.slice(12);
  const patchesOf = (axes: readonly number[], fields = arrays.slice(0, 12)): Patch[] => {
    const size = vec3((i) => lattice.size[axes[i]]);
    const patch = arrayPatch({ ...lattice, size }, fields, 0, vec3((i) => strides[axes[i]]));
    return [{ ...patch, sourceOf: () => NAME }];
  };
  const snapshot = gridSnapshot({
    time,
    description: "ADM",
    fields: mapFields(RANKS, (_, name) => {
      const own = named.includes(name) && rest.splice(0, componentsOf(name));
      return own ? () => patchesOf([0, 1, 2], own) : undefined;
    }),
    precision: arrays.slice(0, 12).some((field) => field instanceof Float32Array)
      ? "single"
      : "double",
    patches: patchesOf([0, 1, 2]),
    domain: UNKNOWN_DOMAIN,
    otherReadings: [
      ...OTHER_READINGS.map(({ axes, difference }) => ({
        difference,
        changes: () => ({ patches: patchesOf(axes) }),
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
