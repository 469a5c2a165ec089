/** GRChombo's plot files and checkpoints. */
import { dirname, join } from "node:path";
import { sizeOf } from "../../../core/slice/box.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { GAUGE, isGeometry, missingIn, VARIABLES } from "../chombo_variables.ts";
import type { Code, RunRecord, Version } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { type ParameterSearch, parameterSearch } from "../parm_parse.ts";
import { extrasAmong, namedBy } from "../versions.ts";
import { type ChomboFile, readChomboFile, readLevels } from "./file.ts";
import { DIALECT, FILE_NAME, prefixOf } from "./parameters.ts";
import { domainIn, latticeOf, PLOT_LINES, snapshotOf } from "./snapshot.ts";

export const grchombo: Code = {
  name: "GRChombo",
  whatToSave: [
    "GRChombo's checkpoints contain what is needed. So do its plot files, with these lines in the parameter file:",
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
    layout(warnings) {
      const levels = readLevels(hdf5, file);
      return {
        boxes: levels.flatMap((own) =>
          own.boxes.map(({ cells }) => ({ ...latticeOf(own, cells), level: own.level }))
        ),
        domain: levels[0] && domainIn(levels[0], search(path, warnings)),
      };
    },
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
