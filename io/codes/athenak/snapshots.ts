/** The forms in which one cycle may have been saved, each as a snapshot. */
import { basename, join } from "node:path";
import { InputError, orNone } from "../../../core/errors.ts";
import type { Lattice, Patch } from "../../../core/grid/patch.ts";
import { groupBy, minimumBy } from "../../../core/math/arrays.ts";
import { UNKNOWN_DOMAIN } from "../../catalog/domain.ts";
import { withFile } from "../../containers/bytes.ts";
import { gridSnapshot } from "../../grids/grid_snapshot.ts";
import { OTHER_FACTORS } from "../../grids/stored_grids.ts";
import { filesIn } from "../../listing.ts";
import { listOf, readText } from "../../text.ts";
import type { CodeOptions, Snapshot } from "../code.ts";
import { fieldsAmong } from "../versions.ts";
import { type BinFile, parametersOf, readBinHeader } from "./bin_file.ts";
import { type Cube, cubePatch } from "./cubes.ts";
import { meshPatches } from "./mesh.ts";
import { AthenaInput } from "../athinput.ts";
import { GAUGES, meaningOf, VARIABLES, type VariableSet } from "./variables.ts";
import { requireFreshAdm, STALE_ADM } from "./stale_blocks.ts";

const COUNTED_TWICE = "Under MPI, AthenaK counts a point of a cart file or a dump twice where it " +
  "lies on a face between two ranks. Save file_type = bin with variable = z4c";

export function missingIn(
  files: readonly { variables: readonly string[] }[],
  set: VariableSet,
): string[] {
  return VARIABLES[set].filter((name) => !files.some(({ variables }) => variables.includes(name)));
}

function requireAll(files: readonly (BinFile | Cube)[], set: VariableSet): void {
  const missing = missingIn(files, set);
  const paths = files.map(({ path }) => path);
  if (missing.length > 0) {
    throw new InputError(`Cannot find ${listOf(missing, 15)} in ${listOf(paths, 3)}`);
  }
}

/** The files of each output, one for each rank. A later repeat of the cycle, as at a run's end, is left out. */
export function outputsOf(files: readonly BinFile[]): BinFile[][] {
  const byName = [...groupBy(files, ({ path }) => basename(path))].sort(([a], [b]) =>
    a < b ? -1 : 1
  );
  const repeats = groupBy(byName, ([name]) => name.replace(/\.\d+\.bin$/, ""));
  return [...repeats.values()].flatMap((
    [[, first]],
  ) => [...groupBy(first, ({ path }) => /rank_\d+.[^/\\]*$/.test(path)).values()]);
}

/** `all` has the `bin` files of one cycle, with whichever variables. */
export function binSnapshot(
  all: readonly BinFile[],
  set: VariableSet,
  options: CodeOptions,
): Snapshot {
  const files = all.filter((file) => missingIn([file], set).length < VARIABLES[set].length);
  requireAll(files, set);
  const first = files.find(({ variables }) => variables.includes(VARIABLES[set][0])) as BinFile;
  const parameters = parametersOf(first);
  const read = (names: readonly string[]): Patch[] =>
    meshPatches(parameters, outputsOf(all), names);
  const patches = read(VARIABLES[set]);
  if (set === "adm") requireFreshAdm(outputsOf(all), parameters);
  return gridSnapshot({
    time: first.time,
    patches,
    fields: fieldsAmong(
      GAUGES,
      (name) => all.some(({ variables }) => variables.includes(name)),
      read,
    ),
    description: `AthenaK ${set} (bin)`,
    variables: meaningOf(set, { path: first.path, parameters }, options),
    precision: files.some(({ valueBytes }) => valueBytes === 4) ? "single" : "double",
    restricts: true,
    domain: parameters.domain,
    causeOfJumps: set === "adm" ? STALE_ADM : undefined,
    warnings: [],
  });
}

/** The copy in any `bin` file of a run, which has the command line's changes too; or else its one input file. */
export function parametersOfRun(run: string): AthenaInput | undefined {
  const bins = ["bin", "bin/rank_00000000"].flatMap((folder) => filesIn(join(run, folder)));
  for (const path of bins.filter((name) => name.endsWith(".bin")).slice(0, 5)) {
    const [found] = orNone(() => {
      const header = withFile(path, (file) => readBinHeader(path, file));
      return header ? [parametersOf(header)] : [];
    });
    if (found) return found;
  }
  const inputs = filesIn(run).filter((path) => /\.athinput$|athinput\.[^/\\]*$/.test(path));
  return inputs.length === 1 ? new AthenaInput(readText(inputs[0]), inputs[0]) : undefined;
}

function overlap(a: Lattice, b: Lattice): boolean {
  const reaches = (from: Lattice, to: Lattice): boolean =>
    from.origin.every((x, i) => x + (from.size[i] - 1) * from.spacing[i] >= to.origin[i]);
  return reaches(a, b) && reaches(b, a);
}

/** Dumps whose centers are guessed may hold different holes in one place. Only one of them can serve. */
function withoutClashes(cubes: readonly Cube[], warnings: string[]): Cube[] {
  const kept = cubes.filter(({ isGuessed }) => !isGuessed);
  for (const cube of cubes.filter(({ isGuessed }) => isGuessed)) {
    const other = kept.find((known) => overlap(known.lattice(), cube.lattice()));
    if (!other) kept.push(cube);
    else {warnings.push(
        `${cube.path} is left out, with any horizon in it: its center is not on record, and it ` +
          `would overlap ${other.path}. Name it alone to analyse it`,
      );}
  }
  return kept;
}

/** Each box becomes a level of its own, the finest highest. */
export function cubeSnapshot(
  cubes: readonly Cube[],
  set: VariableSet,
  run: string,
  options: CodeOptions,
): Snapshot {
  requireAll(cubes, set);
  const variables = VARIABLES[set];
  const holders = cubes.filter((cube) => missingIn([cube], set).length < variables.length);
  const usable = holders.filter((cube) => orNone(() => [cube.lattice()]).length > 0);
  const warnings: string[] = [];
  const placed = withoutClashes(usable, warnings);
  const boxes = [...groupBy(placed, (cube) => JSON.stringify(cube.lattice())).values()]
    .filter((group) => missingIn(group, set).length === 0)
    .sort(([a], [b]) => b.lattice().spacing[0] - a.lattice().spacing[0]);
  // A dump that cannot be read would leave its hole out.
  const broken = holders.find((cube) => !usable.includes(cube));
  if (broken && (boxes.length === 0 || broken.form === "dump")) broken.lattice();
  if (boxes.length === 0) {
    throw new InputError(
      `Cannot combine ${listOf(holders.map(({ path }) => path), 3)}: they are on different grids`,
    );
  }
  const sources = boxes.map((group) =>
    variables.map((name) => minimumBy(group, (cube) => Number(!cube.variables.includes(name))))
  );
  const patches = sources.map((own, level) => cubePatch(own, variables, level));
  const [[first]] = boxes;
  const parameters = parametersOfRun(run);
  warnings.unshift(...boxes.flatMap(([cube]) => cube.warnings));
  return gridSnapshot({
    time: first.time,
    patches,
    fields: fieldsAmong(
      GAUGES,
      (name) => cubes.some((cube) => cube.variables.includes(name)),
      (names) =>
        boxes.flatMap(([box], level) => {
          const beside = cubes.filter((cube) =>
            JSON.stringify(orNone(() => [cube.lattice()])[0]) === JSON.stringify(box.lattice())
          );
          const own = names.flatMap((name) =>
            beside.find((cube) => cube.variables.includes(name)) ?? []
          );
          return own.length < names.length ? [] : cubePatch(own, names, level, patches[level]);
        }),
    ),
    otherReadings: set === "z4c" && !parameters ? OTHER_FACTORS : [],
    description: `AthenaK ${set} (${first.form})`,
    variables: meaningOf(set, { path: first.path, parameters }, options),
    precision: first.isSingle ? "single" : "double",
    domain: parameters?.domain ?? UNKNOWN_DOMAIN,
    causeOfJumps: COUNTED_TWICE,
    unusedFiles: holders.filter((cube) => !sources.flat().includes(cube)).map(({ path }) => path),
    warnings,
  });
}
