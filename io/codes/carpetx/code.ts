/** CarpetX, the Einstein Toolkit's newer driver: openPMD through ADIOS2 or HDF5, one file for each iteration. */
import { basename, dirname, join } from "node:path";
import { InputError, orMistake, orNone } from "../../../core/errors.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { INDEX_FILE } from "../../containers/adios2/open.ts";
import { type Listing, restartOf } from "../../listing.ts";
import type { Code, FileSummary, Survey, Unreadable } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { type Naming, requireOneHistory, requireOneRun } from "../runs.ts";
import { bestOfEach, brokenVersion, type Step } from "../versions.ts";
import { adios2Container, type Container, hdf5Container } from "./container.ts";
import { boxesOf, gridFunctionsOf, mirrorsOf, schemeFor, snapshotOf, timeOf } from "./snapshot.ts";

const FILE_NAME = /\.it(\d+)\.(bp[45]?|h5)$/;

/** What is kept of a file. Its index may be large, and is read again with its data. */
interface Saved extends FileSummary, Step {
  open(): Container;
}

function streamOf({ path }: { path: string }): string {
  return join(dirname(path), basename(path).replace(FILE_NAME, ""));
}

/** One job may write output in several containers, and checkpoints. */
const NAMING: Naming<Saved> = {
  pathOf: ({ path }) => path,
  streamOf,
  areOneJob: (a, b) => streamOf(a) === streamOf(b) || a.isCheckpoint !== b.isCheckpoint,
};

/** Undefined for openPMD that CarpetX did not write. */
function savedIn(container: Container | undefined, open: () => Container): Saved | undefined {
  const functions = container ? gridFunctionsOf(container) : [];
  if (!container || functions.length === 0) return undefined;
  const { path } = container, time = timeOf(container, functions[0]);
  const variables = [...new Set(functions.map(({ variable }) => variable))];
  const { names, missing } = schemeFor(variables),
    isCheckpoint = /chkpt|checkpoint/.test(basename(path));
  return {
    path,
    format: isCheckpoint ? "CarpetX checkpoint" : "CarpetX openPMD",
    dimensions: 3,
    variables,
    iteration: Number(basename(functions[0].iteration)),
    isCheckpoint,
    restart: restartOf(path)?.number ?? -1,
    lacking: missing.length / names.length,
    open,
    time: () => time,
    read: (options) => snapshotOf(open(), options),
  };
}

/** An ADIOS2 file is a folder. A shell's wildcard may name its parts. */
function adios2Folders({ files, folders }: Listing): string[] {
  const indexed = files.filter((path) => basename(path) === INDEX_FILE).map((path) =>
    dirname(path)
  );
  const named = folders.map((path) => path.replace(/[/\\]+$/, "")).filter((path) =>
    FILE_NAME.test(path)
  );
  return [...new Set([...indexed, ...named].map((path) => join(path)))];
}

export const carpetx: Code = {
  name: "CarpetX",
  whatToSave: [
    "A CarpetX run saves what is needed with these lines in its parameter file:",
    "  CarpetX::out_openpmd_every = 64",
    '  CarpetX::out_openpmd_vars = "ADMBaseX::metric ADMBaseX::curv"',
  ],
  async open(listing) {
    const { hdf5, files, unreadable } = await readHdf5Files(listing, (reader, path) => {
      const container = hdf5Container(reader, path);
      return savedIn(container, () => container as Container);
    });
    for (const path of adios2Folders(listing)) {
      const open = (): Container => adios2Container(path),
        saved = orMistake(() => savedIn(open(), open));
      if (saved instanceof InputError) unreadable.push({ path, message: saved.message });
      else if (saved) files.push(saved);
    }
    const complete = files.filter(({ lacking }) => lacking === 0);
    const broken = complete.length > 0 ? unreadable.flatMap(brokenStep) : [];
    return {
      paths: files.map(({ path }) => path),
      unreadable,
      iterations: () =>
        bestOfEach(
          [...files, ...broken],
          (iteration) =>
            requireOneRun(
              complete.filter((file) => file.iteration === iteration),
              iteration,
              NAMING,
            ),
        ),
      requireOneHistory: () =>
        requireOneHistory(complete.map((file) => [file.iteration, file]), NAMING),
      files: () =>
        files.map(({ path, format, dimensions, variables }) => ({
          path,
          format,
          dimensions,
          variables,
        })),
      survey: () => survey(files),
      close: () => hdf5.close(),
    };
  },
};

/** A file that cannot be opened still names its iteration, which a series then shows as a gap. */
function brokenStep(file: Unreadable): Step[] {
  const iteration = FILE_NAME.exec(file.path)?.[1];
  return iteration === undefined ? [] : [brokenVersion(file, Number(iteration))];
}

function survey(files: readonly Saved[]): Survey {
  const steps = [...groupBy(files, ({ iteration }) => iteration).values()].map(([file]) => file)
    .sort((a, b) => a.iteration - b.iteration);
  const [container] = orNone(() => steps.slice(0, 1).map((step) => step.open()));
  const functions = container ? gridFunctionsOf(container) : [];
  const levels = [...groupBy(functions, ({ level }) => level)];
  return {
    iterations: steps.map(({ iteration, time }) => ({ iteration, time: time() })),
    boxes: orNone(() =>
      levels.flatMap(([level, [one]]) => boxesOf(container, one).map((box) => ({ ...box, level })))
    ),
    symmetries: orNone(() => functions.slice(0, 1).flatMap((one) => mirrorsOf(container, one))),
    warnings: [],
  };
}
