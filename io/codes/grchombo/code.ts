/** GRChombo's plot files and checkpoints. */
import { dirname, join } from "node:path";
import { orNone } from "../../../core/errors.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { sizeOf } from "../../../core/slice/box.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { GAUGE, isGeometry, missingIn, VARIABLES } from "../chombo_variables.ts";
import type { Code, RunRecord, Survey, Version } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { type ParameterSearch, parameterSearch } from "../parm_parse.ts";
import { extrasAmong, namedBy } from "../versions.ts";
import { type ChomboFile, readChomboFile, readLevels } from "./file.ts";
import { DIALECT, FILE_NAME, prefixOf } from "./parameters.ts";
import { domainIn, latticeOf, PLOT_LINES, snapshotOf } from "./snapshot.ts";

export const grchombo: Code = {
  name: "GRChombo",
  whatToSave: [
    "GRChombo's checkpoints hold what is needed. So do its plot files, with these lines in the parameter file:",
    ...PLOT_LINES.map((line) => `  ${line}`),
  ],
  async open(listing) {
    const { hdf5, files, unreadable } = await readHdf5Files(listing, readChomboFile);
    const search = parameterSearch(listing, DIALECT);
    const solid = files.filter(({ dimensions }) => dimensions === 3);
    return {
      paths: files.map(({ path }) => path),
      unreadable,
      nameOf: (path) => namedBy(FILE_NAME, path),
      versions: () => solid.map((file) => versionOf(hdf5, file, search)),
      files: () =>
        files.map(({ path, isCheckpoint, dimensions, variables }) => ({
          path,
          format: isCheckpoint ? "GRChombo checkpoint" : "GRChombo plot file",
          dimensions,
          variables,
        })),
      extrasIn: extrasAmong(files, isGeometry, [GAUGE]),
      survey: () => survey(hdf5, solid, search),
      close: () => hdf5.close(),
    };
  },
};

function versionOf(hdf5: Hdf5Reader, file: ChomboFile, search: ParameterSearch): Version {
  const { path, iteration, isCheckpoint, levelCount } = file;
  return {
    path,
    iteration,
    isCheckpoint,
    stream: join(dirname(path), prefixOf(path)),
    record: () => recordOf(hdf5, file),
    lacking: missingIn(file).length / VARIABLES.length,
    finestLevel: () => levelCount - 1,
    time: () => file.time,
    read: () => snapshotOf(hdf5, file, search),
  };
}

/** The same for every level, since a file may have been cut down to its finer ones. */
function recordOf(hdf5: Hdf5Reader, file: ChomboFile): RunRecord {
  const [root] = readLevels(hdf5, { ...file, levelCount: 1 });
  if (!root) return {};
  const { domain, spacing } = root;
  const lengths = sizeOf(domain).map((cells) => Number((cells * spacing).toPrecision(7)));
  return {
    "the domain's size": lengths.join(" × "),
    "dx, doubled or halved to lie from 1 to 2,": String(
      spacing / 2 ** Math.floor(Math.log2(spacing)),
    ),
  };
}

function survey(hdf5: Hdf5Reader, files: readonly ChomboFile[], search: ParameterSearch): Survey {
  const steps = [...groupBy(files, ({ iteration }) => iteration).values()].map(([file]) => file)
    .sort((a, b) => a.iteration - b.iteration);
  const warnings: string[] = [];
  const levels = orNone(() => steps.slice(0, 1).flatMap((first) => readLevels(hdf5, first)));
  return {
    iterations: steps.map(({ iteration, time }) => ({ iteration, time })),
    boxes: levels.flatMap((level) =>
      level.boxes.map(({ cells }) => ({ ...latticeOf(level, cells), level: level.level }))
    ),
    domain:
      orNone(() =>
        levels.slice(0, 1).map((root) => domainIn(root, search(steps[0].path, warnings)))
      )[0],
    warnings,
  };
}
