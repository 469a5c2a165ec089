/** GRChombo's plot files and checkpoints. */
import { dirname, join } from "node:path";
import { orNone } from "../../../core/errors.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { sizeOf } from "../../../core/slice/box.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { isGeometry, missingIn, VARIABLES } from "../chombo_variables.ts";
import type { Code, RunRecord, Survey, Unreadable, Version } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { type ParameterSearch, parameterSearch } from "../parm_parse.ts";
import { extrasAmong } from "../versions.ts";
import { type ChomboFile, readChomboFile, readLevels } from "./file.ts";
import { DIALECT, FILE_NAME, prefixOf } from "./parameters.ts";
import { latticeOf, PLOT_LINES, reflectionsOf, snapshotOf } from "./snapshot.ts";

function streamOf({ path }: { path: string }): string {
  return join(dirname(path), prefixOf(path));
}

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
      unreadable: unreadable.map((file) => withStep(file, solid)),
      versions: () => solid.map((file) => versionOf(hdf5, file, search)),
      files: () =>
        files.map(({ path, isCheckpoint, dimensions, variables }) => ({
          path,
          format: isCheckpoint ? "GRChombo checkpoint" : "GRChombo plot file",
          dimensions,
          variables,
        })),
      extrasIn: extrasAmong(files, isGeometry),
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
    stream: streamOf(file),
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

/** A file that cannot be opened still names its step, which a series then shows as a gap. */
function withStep(broken: Unreadable, others: readonly ChomboFile[]): Unreadable {
  const step = FILE_NAME.exec(broken.path)?.[1];
  const siblings = others.filter((file) => streamOf(file) === streamOf(broken));
  const isUseless = siblings.length > 0 && siblings.every((file) => missingIn(file).length > 0);
  if (step === undefined || isUseless || others.length === 0) return broken;
  return { ...broken, iteration: Number(step), isCheckpoint: siblings.at(0)?.isCheckpoint };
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
    symmetries: levels.slice(0, 1).flatMap((level) =>
      orNone(() => reflectionsOf(level, search(steps[0].path, warnings)))
    ),
    warnings,
  };
}
