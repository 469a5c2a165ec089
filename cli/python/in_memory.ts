/** The analysis of data that Python holds: arrays, or a function. */
import { analyze } from "../../core/analysis/analyze.ts";
import type { Result } from "../../core/analysis/result.ts";
import {
  type FunctionGrid,
  type PointValues,
  sliceFromFunction,
} from "../../core/grid/from_function.ts";
import type { FieldArray, Lattice, Patch } from "../../core/grid/patch.ts";
import { vec3 } from "../../core/math/vector.ts";
import { boxReader, forgetTiles } from "../../io/codes/box_reader.ts";
import { withLibraryAtNeed } from "../../io/containers/hdf5/reader.ts";
import { gridSnapshot } from "../../io/grids/grid_snapshot.ts";
import { analyzeLoaded, inputWarning, optionsAt, resultOf } from "../../run/analyze_iteration.ts";
import { type AnalysisFlags, optionsFrom } from "../analyze.ts";

const NAME = "the arrays";

function patchOf(lattice: Lattice, fields: FieldArray[], transposed: boolean): Patch {
  const { size } = lattice;
  const stored = { size, tile: size, fields: fields.length, transposed, fetch: () => fields };
  return { ...lattice, level: 0, read: boxReader(stored), sourceOf: () => NAME };
}

/** Twelve arrays with z varying fastest, treated as a slice file's are. `iteration` and `time` label them. */
export async function analyzeArrays(
  lattice: Lattice,
  fields: FieldArray[],
  flags: AnalysisFlags,
): Promise<Result> {
  const { iteration = 0, time = 0, totals } = flags;
  const options = { ...await optionsFrom(flags), totals };
  const reversed = { ...lattice, size: vec3((i) => lattice.size[2 - i]) };
  const snapshot = gridSnapshot({
    time,
    description: "ADM",
    precision: fields.some((field) => field instanceof Float32Array) ? "single" : "double",
    patches: [patchOf(lattice, fields, true)],
    symmetries: [],
    reachLowFace: [true, true, true],
    otherReading: {
      difference: "the last three axes of g and K in reverse order. They must be x, y, z",
      patches: () => [patchOf(reversed, fields, false)],
    },
    warnings: [],
  });
  const origin = { name: NAME, warnings: [], contents: { listing: { files: [] } } };
  try {
    const assembly = snapshot.assemble({ name: NAME, symmetry: options.symmetry });
    const loaded = { ...snapshot, ...assembly, iteration };
    return await withLibraryAtNeed(() => analyzeLoaded(origin, loaded, options));
  } finally {
    forgetTiles();
  }
}

export async function analyzeFunction(
  values: PointValues,
  grid: FunctionGrid,
  flags: AnalysisFlags,
): Promise<Result> {
  const { iteration = 0, time = 0, totals } = flags;
  const asked = { ...await optionsFrom(flags), totals };
  const { options, notes } = await withLibraryAtNeed(() => optionsAt(asked, time));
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
